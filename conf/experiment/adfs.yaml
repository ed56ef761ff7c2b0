# @package _global_
# Do automatically defined functions help? Every cell has the same budget of evaluations.
name: adfs
problem:
  validation_replications: 5
  test_replications: 10
studies:
  formula: [method=formula, "gp.adfs=0,1,2", runs=30]
  dynamic: [method=dynamic, "gp.adfs=0,1,2", runs=30]
