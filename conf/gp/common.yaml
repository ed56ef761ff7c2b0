# @package gp
# Every GP setting. The values are those of the paper's study 3, or Koza's where it is silent.
population_size: 200  # programs in each generation
generations: 50  # after the first, random one
selection:  # further keys under it are its arguments
  _target_: tournament  # or lexicase, or a MODULE.FUNCTION of your own
tournament_size: 4  # a parent is the best of this many, drawn at random
variation:  # likewise
  _target_: uniform  # any node is as likely; koza picks an inner one 9 times in 10; or your own

# How a child is made. The four rates must add up to 1.
crossover_rate: 0.5
subtree_mutation_rate: 0.5  # a subtree is replaced by a new one
point_mutation_rate: 0.0  # a node is replaced by another
reproduction_rate: 0.0  # the parent is copied
insertion_share: 0.0  # of subtree mutations, those that keep the old subtree under a new function

# A single leaf has depth 0. In a policy, null gives the paper's value for n.
initial_min_depth: 2
initial_max_depth: 6  # of the first generation's trees
mutation_depth: 4  # of a mutation's new subtree
max_depth: 17  # also caps the three depths above
max_size: null  # nodes; null leaves only the limit of the program format

elitism: 0  # how many of the best pass unchanged into the next generation
parsimony: 0.0  # selection sees fitness × (1 + parsimony × size)
drop_duplicates: false  # of programs with the same fitness, only the smallest may breed

fitness: absolute  # absolute: summed tardiness; relative: its mean ratio to WMDD's
relative_floor: 20.0  # the least divisor of relative fitness, in units of mean p × mean w
batch_size: null  # each generation sees this many training instances, drawn afresh; null is all
rotate: false  # take the batches in turn, and judge each generation's champion only at the end
cut_off: null  # in a simulated shop, stop a program once it cannot be in this best share
merge_twins: true  # there, programs that agree on a sample of decisions share one simulation
select_on: train  # where a run picks its result: train or validation; last: the last generation's best

initial_programs: []  # program texts or files that join the first generation
terminals: null  # null is the method's standard set, with weight terminals if jobs are weighted
functions: ["+", "-", "*", "/"]  # also min, max and less
constants: null  # null: 201 constants from 0.001 to 100; [LEAST, GREATEST]: real ones from this range
fit_constants: 0  # passes to spend on fitting the result's constants, after the last generation
adfs: 0  # automatically defined functions, for formula and dynamic
