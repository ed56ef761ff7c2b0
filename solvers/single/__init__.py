"""One machine, with every job ready at the start."""
