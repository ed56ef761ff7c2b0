name: files
path: null             # a folder of job lists, or one file that holds several
glob: "*"              # which files of the folder to read; "**/*.csv" descends
validation_share: 0.2  # the rest, after both shares, is for training
test_share: 0.2
optima: null           # a file of optima or best known values, which then need no search
# As the flags of `tardy solve`:
machines: null
objective: null
setups: null
ignore: null
format: null
columns: null
jobs: null
start: null
hours: null
holidays: null
unit: null
sheet: null
dates: null
decimal: null
encoding: null
