defaults: [gpc, _self_]
