# The paper's Table 7A. Its own replication keeps it apart from the other set-ups.
defaults: [_generated, _self_]
name: setvar1
replications: [6]
