# A Ray cluster that is already running.
name: cluster
address: null  # HOST:PORT of its head
