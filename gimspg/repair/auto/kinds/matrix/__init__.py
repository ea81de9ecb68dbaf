"""A matrix whose order means nothing, and the global low-rank models that other kinds borrow."""
