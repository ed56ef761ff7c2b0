"""The formats of published benchmarks, read into tables.

Begin with `formats`, which chooses among `orlib`, `cicirello`, `jsplib` and `fjsp`. `lines` holds
what they share.
"""
