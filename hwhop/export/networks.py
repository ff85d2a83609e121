"""A saved network as C arrays, so that firmware can load it without Python."""

import re
from pathlib import Path
from typing import Any

from hwhop.formats.atomic import PathArgument
from hwhop.spec.design import Design
from hwhop.spec.interface import Interface
from hwhop.spec.job import AnyJob
from hwhop.spec.register_map import RegisterMap


def label_of(path: PathArgument) -> str:
    """The file's stem, reduced to what a C identifier may contain."""
    return re.sub(r"[^a-z0-9]+", "_", Path(path).stem.lower()).strip("_") or "saved"


def network_context(
    design: Design, interface: Interface, label: str, job: AnyJob
) -> dict[str, Any]:
    """What `network.h.j2` needs: each region's contents for the job's first run.

    They are bytes on the link, and 32-bit words on a bus.
    """
    job = interface.job_as_run(job)
    first_run = design.encode_run(job, 0, int(job.seeds()[0]))
    if interface.name == "link":
        inputs = design.inputs.region.words(first_run.pop("inputs"))
        contents = design.encode_job(job) | first_run
        return {"label": label, "blocks": contents, "inputs": inputs}
    register_map = RegisterMap(design, interface)
    windows = register_map.windows
    contents = first_run | register_map.job_contents(job)
    blocks = {name: windows[name].split(data) for name, data in contents.items() if name in windows}
    return {"label": label, "blocks": blocks}
