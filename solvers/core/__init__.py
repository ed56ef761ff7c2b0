"""What every shop shares: compiling, random numbers, the clock and errors."""
