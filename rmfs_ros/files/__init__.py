"""Reading and writing files. The modules here serve every format: text, YAML and validation."""
