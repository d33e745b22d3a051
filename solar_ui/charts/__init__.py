"""Functions that turn results into charts, each a titled Plotly figure with its data."""
