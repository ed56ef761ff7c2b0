# Static flexible job shops: Taillard's, in which an operation may also run on further machines.
name: flexible_shop
n: 15                 # jobs. This and the next eight take a number or a list
machines: 10          # in the shop
operations: null      # of each job; null: as many as there are machines
flexibility: 0.3      # the chance that an operation can run on each machine besides its own
time_spread: 0.0      # 0: its time is the same on all of them; 1: each has its own, from 1 to 99
imbalance: 0.0        # the share of operations whose own machine is one of a few busy ones
setup_severity: 0.0   # the mean set-up between two families, in mean operations; each machine has its own
due_factor: 1.5       # if the objective needs it: a job is due this many times its least work after its release
release_spread: 0.0   # releases are uniform up to this many times a machine's mean work
families: 5           # with set-ups, each job belongs to one of so many
objective: makespan   # or tardiness, flowtime, tardy_jobs, max_tardiness, max_flowtime
weighted: false       # the first fifth of the jobs weigh 4, the last fifth 1, and the others 2
replications: 20      # how many instances of each class, or a list of their numbers
validation_replications: null  # null: the same as `replications`
test_replications: null  # null: the same as `replications`
