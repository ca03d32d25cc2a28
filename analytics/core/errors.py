class QuakelensError(ValueError):
    """Bad input or an unfit selection. The message names the cause and is shown to the user as it is."""
