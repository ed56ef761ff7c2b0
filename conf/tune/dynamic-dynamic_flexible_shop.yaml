defaults: [dynamic-dynamic_shop, _self_]
