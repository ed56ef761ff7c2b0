"""One or more identical machines, with release dates and set-ups."""
