# The paper's Table 9A. Its own replication keeps it apart from the other set-ups.
defaults: [_generated, _self_]
name: setvar3
replications: [8]
