enabled: true
uri: sqlite:///mlflow.db  # or the address of an `mlflow server`
experiment: tardy-sweep
detail: cell              # `run` adds a nested MLflow run for each GP run
