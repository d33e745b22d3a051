"""When a system pays back, after La Monaca and Ryan (2016) and Hoshen (2023)."""
