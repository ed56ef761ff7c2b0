"""The simulation of a job shop, what a rule may see of it, and the hand-made rules."""
