"""The files that a visitor takes away: reports, workbooks and saved scenarios."""
