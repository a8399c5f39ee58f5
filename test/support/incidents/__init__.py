"""Seeded incidents against the real controllers, in one process. `benchmarks/incidents.py` runs them by the thousand."""
