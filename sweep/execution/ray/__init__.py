"""Running batches on Ray, and running its nodes. No other package knows Ray.

Begin with `pool`. It never imports Ray itself: it sends `messages` over a `link` to the `relay`, a
process of its own that starts or joins the `cluster`. `services`, `agents` and `environment` keep a
node small and off the internet. `standing` is `tardy cluster`.
"""
