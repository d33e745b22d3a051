"""Charts: results in, a titled figure and its data out."""
