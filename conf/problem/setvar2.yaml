# The paper's Table 8A. Its own replication keeps it apart from the other set-ups.
defaults: [_generated, _self_]
name: setvar2
replications: [7]
