"""`method=discover`: a rule as a weighted sum of terms, which gradients pick and fit."""
