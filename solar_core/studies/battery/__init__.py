"""What a battery earns its owner and the grid, after Forrester, Barbose and Miller (2022)."""
