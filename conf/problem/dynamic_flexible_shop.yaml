# Jobs keep arriving, and each operation has a choice of machines, as in Zhang's benchmark, MTGP.
name: dynamic_flexible_shop
machines: 10          # this and the next two take a number or a list
utilisation: 0.85     # the share of the time that a machine is busy
due_factor: 1.5       # a job is due this many mean operations for each of its own after its arrival
operations: [1, 10]   # the fewest and the most of a job
options: [1, 10]      # the fewest and the most machines of an operation; never more than there are
times: [1, 99]        # the least and the most that an operation takes at speed 1
speeds: [1, 1]        # the least and the most of a machine
transport: [0, 0]     # the least and the most time between two machines
breakdowns: 0.0       # the share of the time that a machine is under repair
repair_time: 100.0    # the mean of one repair
convention: ours      # mtgp: that benchmark's order of events and way of counting
weights: [1, 2, 2, 2, 4]  # each entry is as likely
warm_up: 1000         # jobs that do not count
n: 5000               # the jobs after them, which all count
objective: weighted_tardiness  # or tardiness, weighted_flowtime, flowtime, which are means over the jobs; or tardy_jobs, max_tardiness, max_flowtime
replications: 50      # how many streams of each class, or a list of their numbers
validation_replications: 10  # streams to select a rule on
test_replications: null  # streams to test it on; null: the same as `replications`
