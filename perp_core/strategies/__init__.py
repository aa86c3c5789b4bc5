"""Ways to choose a path: one file a strategy, and one registry."""
