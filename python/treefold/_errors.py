"""Exceptions and warnings. Each keeps its arguments in `args`, so that it can be pickled."""

import warnings
from types import SimpleNamespace

_SHOWN = 10


# Not a dataclass: importing those takes longer than parsing a small corpus.
class Diagnostic(SimpleNamespace):
    """A message about a place in a file. Lines and columns count from 1."""

    path: str
    line: int
    column: int
    severity: str
    message: str
    excerpt: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}:{self.column}: {self.severity}: {self.message}\n{self.excerpt}"


class Error(Exception):
    """The base of treefold's exceptions. A sentence outside the language is an answer, not an error."""


class ReadError(Error, ValueError):
    """A grammar or a tree is malformed. `path`, `line` and `column` are those of the first diagnostic."""

    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = diagnostics
        first = diagnostics[0]
        self.path, self.line, self.column = first.path, first.line, first.column

    def __str__(self) -> str:
        shown = self.diagnostics[:_SHOWN]
        rest = len(self.diagnostics) - _SHOWN
        return "\n".join(map(str, shown)) + (f"\nand {rest} more in `diagnostics`" if rest > 0 else "")


class LimitError(Error):
    """The work would go beyond a limit. `limit` is "memory", "time", or "size" for a fixed one."""

    def __init__(self, message: str, limit: str) -> None:
        super().__init__(message, limit)
        self.limit = limit

    def __str__(self) -> str:
        return str(self.args[0])


class UnsupportedError(Error, ValueError):
    """The request makes no sense for this grammar, tree or sentence. `reason` is a code, as "diverges"."""

    reason: str | None = None


class NoBestError(Error):
    """A cycle of rules weighs more than 1, so each derivation is beaten by a longer one."""


class ReadWarning(UserWarning):
    """A grammar is used, but may not mean what its author meant."""


def warn(diagnostics: list[Diagnostic]) -> None:
    for diagnostic in diagnostics[:_SHOWN]:
        warnings.warn(str(diagnostic), ReadWarning, stacklevel=2)
