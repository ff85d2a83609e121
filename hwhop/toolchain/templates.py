"""Fills in the templates of testbenches, headers and notes."""

from typing import Any

import jinja2

from hwhop.toolchain.writer.modules import plain_text


def rendered(template: str, **context: Any) -> str:
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["placed"] = _placed
    environment.filters["comment"] = lambda text: plain_text(str(text)).replace("*/", "* /")
    environment.filters["cell"] = lambda text: text.replace("|", "\\|")
    return environment.from_string(template).render(context)


def _placed(fields: tuple[Any, ...], unit: str) -> list[tuple[int, Any]]:
    """Each field with its offset in `unit`, which is "words" or "bits"."""
    sizes = [getattr(field, unit) for field in fields]
    return [(sum(sizes[:number]), field) for number, field in enumerate(fields)]
