"""Readers for records of installed PV systems and for tables of county incomes."""
