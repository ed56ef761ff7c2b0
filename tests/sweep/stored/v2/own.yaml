method: dynamic
problem: {name: job_shop, n: 4, machines: 3, replications: 2, validation_replications: 1, test_replications: 1}
runs: 1
gp: {generations: 1, population_size: 12, batch_size: 1}
