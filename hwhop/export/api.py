"""`hwhop.generate`."""

from typing import Annotated, Any, Unpack

from hwhop.designs.choice import DesignArgument, choose
from hwhop.designs.sizes import Sizes
from hwhop.formats.atomic import PathArgument
from hwhop.problems.answer import Answer
from hwhop.problems.options import OUTPUT
from hwhop.spec.options import Flag, public


class GenerateAnswer(Answer):
    files: list[str]
    design: dict[str, Any]


@public
def generate(
    source: DesignArgument,
    folder: Annotated[PathArgument, Flag("where to write", "DIR", names=OUTPUT)],
    *,
    bus: Annotated[str | None, Flag("write only this wrapper: axi or wishbone", "BUS")] = None,
    preload: Annotated[bool, Flag("put a saved network into the Verilog")] = True,
    name: Annotated[str, Flag("of the module, its files and its macros", "NAME")] = "hwhop_core",
    **sizes: Unpack[Sizes],
) -> GenerateAnswer:
    """Write `hwhop_core.v` and its companions."""
    from hwhop.export.files import export

    chosen = choose(source, **sizes)
    files = [
        str(file)
        for file in export(chosen.design, folder, chosen.job if preload else None, bus, name=name)
    ]
    text = "\n".join([f"{chosen.design}:", *(f"  {file}" for file in files)])
    return GenerateAnswer({"files": files, "design": chosen.design.described()}, text)
