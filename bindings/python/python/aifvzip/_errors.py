"""The exceptions for data that cannot be decoded."""


class Error(ValueError):
    """Data could not be decoded. The base of the package's own exceptions."""


class FormatError(Error):
    """The data is not an archive or a saved code, is damaged, or is from a newer version."""


class TruncatedError(FormatError, EOFError):
    """The data ends too early."""


class SavedCodeError(Error):
    """The archive needs a saved code, and none or another was given."""


class TooLargeError(Error):
    """The result is longer than `max_length`, or than `out`."""


# Tracebacks and pickles then give the public names.
for _exception in (Error, FormatError, TruncatedError, SavedCodeError, TooLargeError):
    _exception.__module__ = "aifvzip"
