"""The resolution of a scenario's keys and files into a home."""
