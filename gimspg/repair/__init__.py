"""The automatic mode and users' files. Nothing below this package knows of it."""
