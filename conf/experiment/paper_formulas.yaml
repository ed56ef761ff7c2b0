# @package _global_
# The paper's study 3: evolving a formula (Tables 35 to 37).
name: paper_formulas
select: train  # as the paper does
studies:
  one_size_formulas:
    - method=formula
    - problem=full_grid
    - problem.n=12,25,50,100
  mixed_size_formulas:
    - method=formula
    - problem=setvar1,setvar2,setvar3,setvar4,setvar5
