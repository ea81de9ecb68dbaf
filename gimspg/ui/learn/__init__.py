"""The chapters of the Learn page, one a file."""
