"""A fleet controller and simulator for warehouses where robots carry pods to pickers."""

__version__ = "0.1.0"
