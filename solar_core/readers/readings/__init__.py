"""Cells to time series: tables, Green Button, NEM12, and the filling of gaps."""
