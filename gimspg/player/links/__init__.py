"""From a link's parameters to a scenario and solvers, and back."""
