"""What `tardy explain` reads, works out and prints."""
