"""Section 4 of the paper: its experiments, its printed figures, and how ours compare."""
