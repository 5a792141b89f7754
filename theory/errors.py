class InputError(ValueError):
    """Bad input. The message names the place, the cause and the mend; the command line prints it and exits with 2."""
