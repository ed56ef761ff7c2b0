"""What several folders need: the terminal, signals, safe text, and the ways to a database."""
