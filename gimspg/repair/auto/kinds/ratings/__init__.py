"""Ratings and other sparse data, solved on factors without an m×n array."""
