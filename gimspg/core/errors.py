"""The error for what a caller gave, as opposed to a fault in the code."""


class InputError(ValueError):
    """A setting or some data was refused. The message names the cause and a remedy."""
