"""From a command line to validated settings for each cell."""
