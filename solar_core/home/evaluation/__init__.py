"""The evaluator, which takes a home to its hourly flows, its bills and its cash flow."""
