# One process, for debugging.
name: inline
