"""`hwhop.generate`."""

import os
from dataclasses import replace
from typing import Annotated, Any, Unpack

from hwhop.designs.choice import DesignArgument, DesignSource, choose
from hwhop.designs.interfaces import SizesAndPorts, split_options
from hwhop.export.networks import label_of
from hwhop.formats.atomic import PathArgument
from hwhop.problems.answer import Answer
from hwhop.problems.options import OUTPUT
from hwhop.problems.saved import load_task
from hwhop.spec.bipolar import BipolarDesign
from hwhop.spec.design import Design
from hwhop.spec.errors import InputError
from hwhop.spec.job import AnyJob
from hwhop.spec.kinds import require_fit
from hwhop.spec.options import Flag, public


class GenerateAnswer(Answer):
    files: list[str]
    design: dict[str, Any]
    interface: str


@public
def generate(
    source: DesignArgument,
    folder: Annotated[PathArgument, Flag("where to write", "DIR", names=OUTPUT)],
    *,
    preload: Annotated[bool, Flag("put a saved network into the Verilog")] = True,
    name: Annotated[str, Flag("of the module, its files and its macros", "NAME")] = "hwhop_core",
    networks: Annotated[
        list[PathArgument] | None,
        Flag("write this one as C arrays too", "FILE.hwhop", names=("--network",), repeated=True),
    ] = None,
    **options: Unpack[SizesAndPorts],
) -> GenerateAnswer:
    """Write `hwhop_core.v` and its companions."""
    from hwhop.export.files import export

    sizes, interface = split_options(options)
    chosen = choose(source, **sizes)
    if networks and interface.name == "stream":
        interface = replace(interface, write_port=True)
    arrays = _networks(chosen.design, source, chosen.job, networks or [])
    job = chosen.job if preload else None
    written = export(chosen.design, folder, job, name=name, interface=interface, networks=arrays)
    files = [str(file) for file in written]
    text = "\n".join([f"{chosen.design}:", *(f"  {file}" for file in files)])
    values = {"files": files, "design": chosen.design.described(), "interface": interface.name}
    return GenerateAnswer(values, text)


def _networks(
    design: Design, source: DesignSource, own: AnyJob | None, paths: list[PathArgument]
) -> dict[str, AnyJob]:
    """By the names that they have in C."""
    label = label_of(source) if isinstance(source, str | os.PathLike) else "saved"
    jobs = {} if own is None else {label: own}
    if isinstance(design, BipolarDesign) and design.learning:
        jobs.setdefault("blank", design.blank_job())
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if label_of(path) in jobs:
            raise InputError(
                f"two networks would be called {label_of(path)} in C; rename one", path
            )
        job = jobs[label_of(path)] = load_task(path).job
        try:
            require_fit(design, job)
        except InputError as error:
            raise InputError(str(error), path) from None
    return jobs
