# @package _global_
# All three studies of Dimopoulos and Zalzala (1998), at full size.
defaults: [paper_heuristics, paper_policies, paper_formulas, _self_]
name: paper
