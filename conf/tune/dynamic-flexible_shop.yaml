defaults: [dynamic-job_shop, _self_]
