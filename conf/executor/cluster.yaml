# A Ray cluster that is already running.
name: cluster
address: null  # HOST:PORT of its head; null: RAY_ADDRESS; auto: that, or else your node on this machine
