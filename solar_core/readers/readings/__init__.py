"""Reading time series from tables, Green Button and NEM12 files, and filling their gaps."""
