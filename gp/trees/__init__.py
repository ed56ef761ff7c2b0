"""Programs: their primitives, text, files and variation."""
