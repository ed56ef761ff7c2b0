"""Running a command under SLURM.

On a login node, `submission` sends the whole command off as a job and `following` shows how it
goes. In the job, `job` runs it, and `allocation` gives it a private Ray over the job's nodes.
"""
