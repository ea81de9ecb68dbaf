"""Data that lists only its observed entries: long tables and MatrixMarket files."""
