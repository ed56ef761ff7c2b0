"""The terminal, signals, and text that is safe to show."""
