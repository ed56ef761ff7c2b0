defaults: [dynamic, _self_]
problem: []
