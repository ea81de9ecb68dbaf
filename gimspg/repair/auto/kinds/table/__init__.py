"""A table: rows are cases, and columns are variables."""
