"""From cells to exact values: numbers, lengths of time and dates."""
