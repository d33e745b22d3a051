"""Battery dispatch: the self-consumption rule, and the optimum for hourly prices or a whole bill."""
