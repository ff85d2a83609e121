"""The names that the input gave to nodes or variables, as answers give them back."""

from collections.abc import Hashable
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from hwhop.formats.lists.entries import Names
from hwhop.spec.errors import InputError

_MOST_SHOWN = 100


def require_one_each(names: Names, size: int) -> None:
    if len(names) not in (0, size):
        raise InputError(f"{len(names):,} names for {size:,} neurons; give one each")


def listed(names: Names, chosen: NDArray[np.bool_] | None = None) -> list[Hashable]:
    every = names.tolist() if isinstance(names, np.ndarray) else list(names)
    return every if chosen is None else list(compress(every, chosen))


def name_line(title: str, names: list[Hashable]) -> str:
    """A line of an answer's text. Unprintable characters cannot reach the terminal."""
    shown = [
        text if (text := str(name)).isprintable() else repr(text) for name in names[:_MOST_SHOWN]
    ]
    more = f" and {len(names) - _MOST_SHOWN:,} more" if len(names) > _MOST_SHOWN else ""
    return f"\n{title}: {', '.join(shown) or 'none'}{more}"
