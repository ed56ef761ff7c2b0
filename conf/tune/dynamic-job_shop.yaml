defaults: [dynamic-dynamic_shop, _self_]
budget: 6000
