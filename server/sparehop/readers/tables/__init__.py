"""Rows and columns: finding a table in a text, and what its headings and cells mean."""
