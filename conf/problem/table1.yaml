# The eight jobs of the paper's Table 1, in every split.
name: table1
objective: null  # null is tardiness; any other takes the methods of identical machines
