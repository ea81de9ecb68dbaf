"""Robust statistics, regression and interpolation, written once for every kind of data."""
