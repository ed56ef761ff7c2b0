# @package _global_
# The paper's study 3: evolve a formula that ranks the jobs once.
defaults:
  - /gp/common
  - _self_

method: formula
runs: 20
