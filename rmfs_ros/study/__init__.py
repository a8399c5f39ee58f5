"""The computational study of Xie, Thieme, Krenzler and Li, section 4."""
