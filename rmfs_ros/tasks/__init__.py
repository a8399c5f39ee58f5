"""The task allocator: which robot does what, and where pods are parked."""
