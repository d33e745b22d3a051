"""Battery dispatch: the self-consumption rule, and the exact optimum against hourly prices."""
