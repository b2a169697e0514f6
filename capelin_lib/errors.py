"""What the library raises when it has no answer, and when its answer is doubtful."""


class InputError(ValueError):
    """The input cannot give an answer. The message names the cause and the way out."""


class CapelinWarning(UserWarning):
    """There is an answer, but it is doubtful. The message names the cause and the way out."""


class DataUnavailableError(InputError):
    """A third-party data file is not on this machine, and could not be downloaded."""
