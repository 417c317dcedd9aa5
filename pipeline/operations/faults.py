"""Faults of unattended work, which are recorded and not raised to a user."""

from pipeline.errors import InputError, SetupError
from pipeline.messages import message


class OutageError(SetupError):
    """A service does not answer. Asking it again costs nothing."""


def described(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.filename:
        return message("{path}: {error}.", path=error.filename, error=error)
    if isinstance(error, OSError):
        return message("{error}.", error=error)
    return message("An unexpected fault occurred: {error}.", error=repr(error))
