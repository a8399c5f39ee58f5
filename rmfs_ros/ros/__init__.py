"""The plumbing that all nodes share: it connects controllers to topics, services, a clock and the store."""
