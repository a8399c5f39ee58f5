"""Seeded incidents against the real controllers, in one process."""
