# Static job shops after Taillard: every job visits every machine, for a time from 1 to 99.
name: job_shop
n: 15                 # jobs. This and the next three take a number or a list
machines: 15          # each job has an operation on every one
due_factor: 1.5       # if the objective needs it: a job is due this many times its work after its release
release_spread: 0.0   # releases are uniform up to this many times a machine's mean work
objective: makespan   # or tardiness, flowtime, tardy_jobs, max_tardiness, max_flowtime
weighted: false       # the first fifth of the jobs weigh 4, the last fifth 1, and the others 2
replications: 20      # how many instances of each class, or a list of their numbers
validation_replications: null  # null: the same as `replications`
test_replications: null  # null: the same as `replications`
