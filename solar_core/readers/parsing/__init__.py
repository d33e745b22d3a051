"""Low-level parsing of archives, text, numbers, timestamps and column headings."""
