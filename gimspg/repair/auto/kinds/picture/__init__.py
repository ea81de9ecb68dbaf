"""A picture: entries are pixels."""
