"""The formats of published benchmarks, read into tables."""
