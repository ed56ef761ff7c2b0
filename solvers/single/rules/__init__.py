"""Hand-made dispatching rules."""
