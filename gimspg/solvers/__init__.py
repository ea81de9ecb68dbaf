"""One method per file, and the one driver that runs them."""
