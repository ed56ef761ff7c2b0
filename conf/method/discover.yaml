# @package _global_
# Learn a weighted sum of terms, which gradients pick and fit.
method: discover
runs: 1
discover:
  budget: 200  # the work of a run, in millions of decisions
  terms: 36  # the most that the rule may have
  fewest_terms: 3  # a run also gives smaller rules, down to this size
  rounds: 20  # in each, it looks for new terms, fits the weights and prunes
  gradient: auto  # from noisy passes or from shaken weights; auto chooses
  breeds: true  # whether trees are bred as factors, beside those of single terminals
  bounded: false  # keep each factor near the values that it had in training, for longer lists
  longer: 1  # half of the validation lists are this many times as long as the problem says
  terminals: null  # null is all that the problem has, but no due dates unless the objective has
  initial_programs: []  # texts or files, which become terms and which the result must beat
