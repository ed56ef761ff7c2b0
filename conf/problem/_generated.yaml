n: null                        # a number or a list; like T and R, it replaces the preset's values
T: null                        # the tardiness factor, from 0 to 2
R: null                        # the relative range of due dates, from 0 to 2
replications: 1                # how many instances of each class, or a list of their numbers
validation_replications: null  # null: the same as `replications`
test_replications: null        # null: the same as `replications`
objective: null                # null is tardiness; any other takes the methods of identical machines
weighted: false                # weights uniform in 1…10
clip_due_dates: false          # raise negative due dates to 0
times: uniform                 # or lognormal, bimodal, batches, steps; a list is a mix, as in the next two
due_dates: range               # by T and R; or weekly, proportional, shared
weights: null                  # uniform, classes or by_size, which imply `weighted`
held_out: null                 # names in those three whose families are only tested on
