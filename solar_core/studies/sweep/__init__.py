"""Parameter sweeps, which run any study over a grid of scenario values and give one table."""
