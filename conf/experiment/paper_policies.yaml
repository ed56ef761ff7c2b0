# @package _global_
# The paper's study 2: a sequence of rules as a policy (Tables 22 to 33).
name: paper_policies
select: train  # as the paper does
studies:
  policies:
    - method=policy
    - problem=full_grid
    - problem.n=12,25,50,100
    - problem.replications=[1],[2],[3],[4],[5]  # set-ups A to E
