"""The error that users see in place of a traceback."""


class InputError(ValueError):
    """Bad usage or input. The text names the file, the place in it and the cause."""
