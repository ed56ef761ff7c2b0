"""From a command line to validated settings for each cell.

Begin with `request`, which reads the command line through `overrides`. `expand` turns a request
into cells, and asks `points` for each one's config. `compose` and `layers` have Hydra unroll the
files of a `library`. `interpolation` resolves `${…}`, `unused` refuses unknown keys, and `schema`
checks the values. `migration` keeps the defaults of earlier releases.
"""
