"""The output folder: the journal, and the files derived from it."""
