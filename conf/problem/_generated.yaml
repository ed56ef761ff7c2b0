n: null                        # a number or a list; like T and R, it replaces the preset's values
T: null
R: null
replications: 1                # how many instances of each class, or a list of their numbers
validation_replications: null  # null: the same as `replications`
test_replications: null
weighted: false                # weights uniform in 1…10
clip_due_dates: false          # raise negative due dates to 0
