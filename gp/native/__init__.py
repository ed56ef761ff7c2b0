"""Vector lanes and sorts, for kernels."""
