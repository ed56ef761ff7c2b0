"""What headings say, in many languages, and which row of a grid is the header."""
