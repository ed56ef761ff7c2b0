"""Small helpers that several packages need, and that know nothing of sweeps.

`terminal` says messages, `signals` handles Ctrl-C, and `cores` counts cores. `passwords` and
`safe_text` make text fit to show. `urls`, `databases` and `locks` serve the MLflow and Optuna
stores. `identity` decides which config keys are hashed.
"""
