# Jobs keep arriving, as in Holthaus and Rajendran (1997). An instance is one stream of jobs.
name: dynamic_shop
machines: 10          # this and the next two take a number or a list
utilisation: 0.85     # the share of the time that a machine is busy
due_factor: 4.0       # a job is due this many times its work after its arrival
operations: [2, 10]   # the fewest and the most of a job; never more than there are machines
weights: [1, 2, 2, 2, 4]  # each entry is as likely
warm_up: 1000         # jobs that do not count
n: 4000               # the jobs after them, which all count
objective: weighted_tardiness  # or tardiness, weighted_flowtime, flowtime, which are means over the jobs; or tardy_jobs, max_tardiness, max_flowtime
replications: 50      # how many streams of each class, or a list of their numbers
validation_replications: 10  # streams to select a rule on
test_replications: null  # streams to test it on; null: the same as `replications`
