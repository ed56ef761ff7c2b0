name: files
path: null             # a folder of job lists, or one file that holds several
glob: "*"              # which files of the folder to read; "**/*.csv" descends
validation_share: 0.2  # the rest, after both shares, is for training
test_share: 0.2        # all files are for testing if no method trains
validation_path: null  # fixes that set in place of its share: a folder, a file or a pattern of files
test_path: null        # likewise. With both, all other lists in `path` are for training
optima: null           # a file of optima or best known values, which then need no search
# The rest are the flags of `tardy solve`.
machines: null         # as --machines
objective: null        # as --objective
setups: null           # as --setups
resources: null        # as --resources
downtime: null         # as --downtime
alternatives: false    # as --alternatives
where: null            # as --where; a list for several conditions
strict: false          # as --strict
ignore: null           # as --ignore
format: null           # as --format
columns: null          # as --columns
jobs: null             # as --jobs
start: null            # as --start
hours: null            # as --hours
holidays: null         # as --holidays
unit: null             # as --unit
sheet: null            # as --sheet
dates: null            # as --dates
decimal: null          # as --decimal
encoding: null         # as --encoding
