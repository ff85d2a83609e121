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
    folder: Annotated[PathArgument, Flag("the folder for the files", "DIR", names=OUTPUT)],
    *,
    preload: Annotated[bool, Flag("preload a saved network into the Verilog")] = True,
    name: Annotated[
        str, Flag("the name of the top module, its files and its C macros", "NAME")
    ] = "hwhop_core",
    networks: Annotated[
        list[PathArgument] | None,
        Flag(
            "also write this saved network as C arrays, for firmware to load",
            "FILE.hwhop",
            names=("--network",),
            repeated=True,
        ),
    ] = None,
    **options: Unpack[SizesAndPorts],
) -> GenerateAnswer:
    """Write a core's Verilog, with its testbench, C header and notes, into `folder`."""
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
    """The jobs to write as C arrays, by their names in C.

    They are the source's `own`, a blank network if the design learns, and those in `paths`.
    """
    own_label = label_of(source) if isinstance(source, str | os.PathLike) else "saved"
    jobs = {} if own is None else {own_label: own}
    if isinstance(design, BipolarDesign) and design.learning:
        jobs.setdefault("blank", design.blank_job())
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    for path in paths:
        label = label_of(path)
        if label in jobs:
            raise InputError(f"two networks would be called {label} in C; rename one", path)
        jobs[label] = load_task(path).job
        try:
            require_fit(design, jobs[label])
        except InputError as error:
            raise InputError(str(error), path) from None
    return jobs
