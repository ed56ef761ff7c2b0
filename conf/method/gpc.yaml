# @package _global_
# The paper's study 1: evolve a sequence of rules for each instance, with a policy's settings.
defaults:
  - policy
  - _self_

method: gpc
runs: 1
