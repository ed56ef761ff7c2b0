"""For each shop: its terminals, and how a program is scored."""
