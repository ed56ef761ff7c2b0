# @package _global_
# The paper's study 1: GP as a solver for one instance (Tables 2A and 5 to 19).
name: paper_heuristics
studies:
  heuristics:
    - method=edd,spt,mon,gpc,gls,sa,gsa,nbr,mnbr
    - problem=grid
    - problem.n=12,25,50,100
  single_rules:
    - method=edd,spt,mst,lpt,mon
    - problem=table1
  terminal_sets:
    - method=gpc
    - problem=table1
    - runs=20
    - >-
      gp.terminals=
      [EDD,MON], [SPT,MON], [EDD,MST], [SPT,MST], [MON,LPT], [MST,LPT], [EDD,LPT], [LPT,SPT],
      [MON,MST], [SPT,EDD], [EDD,LPT,MON], [LPT,MON,MST], [EDD,MST,MON], [EDD,LPT,MST],
      [SPT,EDD,LPT], [SPT,EDD,MON], [SPT,EDD,MST], [SPT,LPT,MON], [SPT,MON,MST], [SPT,LPT,MST],
      [EDD,LPT,MST,MON], [SPT,EDD,LPT,MST], [SPT,EDD,LPT,MON], [SPT,EDD,MST,MON],
      [SPT,LPT,MST,MON], [SPT,EDD,LPT,MST,MON]
