"""The player and the lessons with no server: Python in a browser's worker, and its pages."""
