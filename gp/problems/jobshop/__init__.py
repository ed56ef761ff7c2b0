"""Rules for the job shop: their terminals, and how they are scored by simulation.

Begin with `plain`. `flexible` adds a choice of machines to it.
"""
