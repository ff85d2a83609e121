"""Hopfield networks on FPGAs: the model, the Verilog and the board give the same bits."""

import lazy_loader

from hwhop import moved
from hwhop.spec.version import __version__ as __version__

# The public names are listed in __init__.pyi, where editors find them. Each loads on first use, so
# that `hwhop --help` does not wait for NumPy, Numba or Amaranth.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

moved.install()
