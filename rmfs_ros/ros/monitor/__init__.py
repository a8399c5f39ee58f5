"""What the monitor publishes: markers, diagnostics and the report."""
