"""Records of installed systems, and of incomes."""
