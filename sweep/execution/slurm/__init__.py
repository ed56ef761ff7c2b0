"""Running a command under SLURM.

On a login node, `submission` sends the whole command off as a job, and `following` shows how it
goes by asking the `queue`. In the job, `job` runs the command, and `allocation` gives it a private
Ray with a `node` on each machine.
"""
