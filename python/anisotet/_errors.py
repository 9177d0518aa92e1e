"""What the module raises and warns of."""

import warnings
from collections.abc import Iterable


class Error(RuntimeError):
    """Any failure of the library, such as a solve that does not converge."""


class InputError(Error, ValueError):
    """A fault in what was given. The message names the place, the cause and the cure."""


class AnisotetWarning(UserWarning):
    """Something was mended, left out or not reached."""


def warn_of(messages: Iterable[str]) -> None:
    """Warns at the line that called the public function."""
    for message in messages:
        warnings.warn(message, AnisotetWarning, stacklevel=3)
