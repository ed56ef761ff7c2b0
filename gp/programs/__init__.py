"""Programs of any kind: their text and files, and how they are evolved and applied."""
