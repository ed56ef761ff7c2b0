# The eight jobs of the report's Table 1, in every split.
name: table1
