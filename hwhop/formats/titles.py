"""What the titles of columns mean, however they are spelt: `stop_lat`, `decimalLatitude`."""

import re
from collections.abc import Sequence
from functools import lru_cache

Titles = Sequence[str]

LATITUDE = r"lat(deg|dd)?|.*latitud(e|ine)?|breite(ngrad)?"
LONGITUDE = r"(lon|long|lng)(deg|dd)?|.*longitud(e|ine)?|l(ä|ae)nge(ngrad)?"
X = r"x(coord.*|pos.*|km|m)?|(coord.*|pos|utm|[pc])x|east(ing)?"
Y = r"y(coord.*|pos.*|km|m)?|(coord.*|pos|utm|[pc])y|north(ing)?"
Z = r"z(coord.*|pos.*|km|m)?|(coord.*|pos|utm|[pc])z"
NAME = r"(city|place|stop|site)?name|city|town|place|location|label|stop|site|station|customer"
IDENTIFIER = r"id|[fog]id|objectid|no|nr|num(ber)?|index|idx|key|code|zip|node|point"
VALUE = (
    r"w|weights?|val(ue)?s?|costs?|bias|coef(f|ficient)?|coupling|strength|data|freq|count"
    r"|dist(ance)?s?|length|km|capacity"
)

_ENDS = (
    (
        r"(source|src|from|origin|start|tail)(node|id)*",
        r"(target|de?st|destination|to|end|head)(node|id)*",
    ),
    ("rows?", "col(umn)?s?"),
    ("(node|vertex)1", "(node|vertex)2"),
    ("level0", "level1"),
)
_LETTERS = (("u", "v"), ("i", "j"))
_INDEX = re.compile(r"|#|unnamed: \d+(\.\d+)?|index|idx|level_0|\.\.\.\d|row[._]?names?", re.I)
_GENERIC = re.compile(r"(v|x|var|col|column|c)?[ _]?\d*|[a-z]", re.I)
_MOST_TITLES = 256


@lru_cache(1024)
def _words(title: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


def meaning(titles: Titles, pattern: str) -> list[int]:
    """The columns whose whole title matches or, if there are none, one of its words."""
    matches = re.compile(pattern).fullmatch
    split = [_words(title[:100]) for title in titles[:_MOST_TITLES]]
    whole = [at for at, words in enumerate(split) if matches("".join(words))]
    return whole or [at for at, words in enumerate(split) if words[1:] and any(map(matches, words))]


def geographic(titles: Titles) -> tuple[list[int], list[int]]:
    """The candidates for latitude, and for longitude."""
    found = meaning(titles, LATITUDE), meaning(titles, LONGITUDE)
    # Such as the US Census's INTPTLAT and INTPTLONG.
    run_on = meaning(titles, ".+lat"), meaning(titles, ".+(lon|long|lng)")
    return run_on if all(run_on) and not any(found) else found


def has_coordinates(titles: Titles) -> bool:
    return all(geographic(titles)) or bool(meaning(titles, X) and meaning(titles, Y))


def worded_ends(titles: Titles) -> list[int]:
    """The two columns of a list's nodes, if words such as `source` and `target` name them."""
    for first, second in _ENDS:
        for source, target in zip(meaning(titles, first), meaning(titles, second), strict=False):
            if source != target:
                return [source, target]
    return []


def ends(titles: Titles) -> list[int]:
    """The two columns of a list's nodes, also by weaker signs: `i, j` or `person1, person2`.

    Such titles could also be the labels of a matrix.
    """
    if found := worded_ends(titles):
        return found
    lower = [title.lower() for title in titles[:_MOST_TITLES]]
    for pair in _LETTERS:
        if set(pair) <= set(lower) and sum(len(title) == 1 for title in lower) <= 4:
            return [lower.index(letter) for letter in pair]
    # Exactly two of a series: with `x0` or `x3` beside them, `x1, x2` are no pair of nodes.
    for first, second, third in ("123", "abc"):
        for at, title in enumerate(lower):
            stem = title.removesuffix(first)
            siblings = stem + second in lower and not {stem + third, stem + "0"} & set(lower)
            if stem not in (title, "") and siblings:
                return [at, lower.index(stem + second)]
    return []


def are_known(titles: Titles) -> bool:
    """Whether they name coordinates, or the two nodes of a list."""
    return has_coordinates(titles) or bool(ends(titles))


def is_index(title: str) -> bool:
    """What pandas and R call the column of row labels, also after reading it back."""
    return _INDEX.fullmatch(title) is not None


def are_generic(titles: Titles) -> bool:
    """Such as `V1, V2` or `0, 1`, which say nothing of their columns."""
    return all(map(_GENERIC.fullmatch, titles))
