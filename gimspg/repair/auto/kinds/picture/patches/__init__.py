"""A photograph is not of low rank, but a stack of its similar patches is."""
