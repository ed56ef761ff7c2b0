# An embedded Ray on loopback, started and stopped with the command.
name: local
workers: null  # null: one for each core
