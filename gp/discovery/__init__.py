"""`method=discover`: a rule as a weighted sum of terms, which gradients pick and fit.

Begin with `learner`, which takes the `steps` in turn. A rule is defined in `terms`.
"""
