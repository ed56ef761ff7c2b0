"""The simulation of a job shop, what a rule may see of it, and the hand-made rules.

Begin with `passes`, which runs a rule through the `simulation`. That reads the `orders` and changes
a `floor`. Its decisions come from `fixed_routes`, `pairs` or `routing`, by the kind of shop, and
all three are made of the same `steps`.

`facts` and `option_facts` are what terminals are made of, and `describing` chooses between them.
`rules` are the hand-made rules, `policies` searches for lists of them, and `decisions` serves
look-ahead.
"""
