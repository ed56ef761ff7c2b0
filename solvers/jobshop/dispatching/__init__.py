"""The simulation of a job shop, what a rule may see of it, and the hand-made rules.

Begin with `passes`, which runs a rule through the `simulation` of a `floor`. `facts` are what
terminals are made of.
"""
