"""`hwhop.design`."""

from typing import Unpack

from hwhop.designs.choice import DesignArgument, choose
from hwhop.designs.sizes import Sizes
from hwhop.spec.design import Design
from hwhop.spec.options import public


@public
def design(source: DesignArgument = None, **sizes: Unpack[Sizes]) -> Design:
    """The design of a file or a task, or of sizes: `design(neurons=64, weight_bits=4)`."""
    return choose(source, **sizes).design
