"""Sweeps, comparisons and the tables of the paper."""
