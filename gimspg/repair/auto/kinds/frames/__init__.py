"""A clip from a fixed camera, with a frame in each column."""
