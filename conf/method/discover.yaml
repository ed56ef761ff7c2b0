# @package _global_
# Learn a weighted sum of terms, which gradients pick and fit.
method: discover
runs: 1
discover:
  budget: 250  # the work of a run, in millions of decisions
  terms: 24  # the most that the rule may have
  rounds: 24  # in each, it looks for new terms, fits the weights and prunes
  gradient: auto  # from noisy passes or from shaken weights; auto chooses
  breeds: true  # whether trees are bred as factors, beside those of single terminals
  longer: 1  # half of the validation lists are this many times as long as the problem says
  terminals: null  # null is all that the problem has
  initial_programs: []  # texts or files, which become terms and which the result must beat
