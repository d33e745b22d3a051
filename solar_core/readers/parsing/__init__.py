"""Bytes to cells: containers, text, numbers, time stamps and the vocabulary of headings."""
