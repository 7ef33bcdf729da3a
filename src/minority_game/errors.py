"""The errors and warnings that a user is meant to read."""


class InputError(ValueError):
    """A parameter, config or stored file that cannot be used. The message names the cause."""


class TooLargeError(InputError, MemoryError):
    """A computation that would not fit in the memory this process may use."""


class AccuracyWarning(UserWarning):
    """Part of a result rests on too little data to be trusted."""


class SlowWarning(RuntimeWarning):
    """The compiled engines are out of reach, and a run will take far longer without them."""
