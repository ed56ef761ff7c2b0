"""From programs to vector code."""
