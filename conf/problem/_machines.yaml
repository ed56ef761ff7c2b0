# Each key down to `weighted` takes one value or a list.
n: 50                          # jobs
T: [0.3, 0.6, 0.9]             # the tardiness factor
R: [0.25, 0.75]                # the relative range of due dates
machines: 1                    # identical ones
release_spread: 0.0            # the latest release date, as a share of the makespan
setup_severity: 0.0            # the mean set-up, as a share of the mean processing time
families: 0                    # of jobs that share set-ups; with 0, each job has its own
recipe: potts                  # for times, weights and due dates: potts or lee
weighted: true                 # false makes every weight 1
objective: tardiness           # or makespan, flowtime, tardy_jobs, max_tardiness, max_flowtime
replications: 1                # how many instances of each class, or a list of their numbers
validation_replications: null  # null: the same as `replications`
test_replications: null        # likewise
