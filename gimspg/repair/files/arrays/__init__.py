"""NumPy's and MATLAB's arrays."""
