"""The best system size at an export price, after Comello and Reichelstein (2016)."""
