enabled: true  # log to MLflow
# A database URL, or the address of an `mlflow server`. MLFLOW_TRACKING_URI sets the default.
uri: ${mlflow:uri,sqlite:///mlflow.db}
# Its name. MLFLOW_EXPERIMENT_NAME or MLFLOW_EXPERIMENT_ID sets the default.
experiment: ${mlflow:experiment,tardy-sweep}
detail: cell  # `run` adds a nested MLflow run for each GP run
