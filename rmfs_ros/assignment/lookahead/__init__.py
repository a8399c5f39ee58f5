"""The `lookahead` objective: a plan of pod visits that is improved while robots drive. See docs/planner.md."""
