method: dynamic
problem: {name: full_grid, n: [6], T: 0.6, R: 0.4}
runs: 1
gp: {generations: 1, population_size: 8, adfs: 1}
