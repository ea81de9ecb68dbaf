"""A series, or a panel of them: rows are times."""
