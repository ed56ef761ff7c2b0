# @package _global_
# Fit the constants of a given formula, and leave its form as it is.
method: fit
runs: 1
rule: null  # a program's text or file, or a folder of such files, which gives a cell for each
fit:
  passes: 50000  # through one training instance each
