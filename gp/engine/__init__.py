"""Tree-based genetic programming, for any problem. Begin with the loop in `evolution`.

In each generation `selection` picks parents from the `population`, `breeding` makes children with
the kernels in `variation`, and `scoring` or `simulating` gives them their fitness. The `archive`
keeps the best.

`seams` says what a problem must provide, and `learner` is the seam that GP itself fills. `nsga2` is
the variant for several objectives, and `constants` fits a program's constants.
"""
