# A private Ray on loopback, started and stopped with the command.
name: local
workers: null  # null: one for each core, and none for work that ends before Ray could start
