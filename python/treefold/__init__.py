"""A fast, exact parser for multi-dimensional tree grammars.

>>> import treefold
>>> treefold.Grammar.example("3d").parse("abaaabbbecccc").count
20
"""

from ._errors import Diagnostic, Error, LimitError, NoBestError, ReadError, ReadWarning, UnsupportedError
from ._native import ExpectedCounts, Forest, Grammar, Node, Plan, Tree, __version__, plan

__all__ = [
    "Diagnostic",
    "Error",
    "ExpectedCounts",
    "Forest",
    "Grammar",
    "LimitError",
    "NoBestError",
    "Node",
    "Plan",
    "ReadError",
    "ReadWarning",
    "Tree",
    "UnsupportedError",
    "__version__",
    "plan",
]
