# On a login node, a SLURM job that is submitted again until the work is done. Inside a job, its nodes.
name: slurm
nodes: null      # null: one
cpus: null       # on each node; null: whole nodes
time: null       # of each job, as sbatch takes it: 30, '4:00:00' or '2-0'; null: the partition's default
partition: null  # null: the cluster's default
account: null    # the one to charge; null: your default
options: null    # further options of sbatch: '--mem=8G --qos=long'
detach: false    # true: return once the job is submitted; repeating the command attaches
