"""Compile a trained network onto an RRAM compute-in-memory accelerator, and simulate it.

>>> result = bitfold.run("lenet5.onnx", pictures, labels, settings={"adc.bits": 2})
>>> result.report["run"]["top1"]

docs/python.md is the manual.
"""

from . import _native
from ._commands import chips, compare, compile, run, sweep
from ._errors import (BitfoldError, BitfoldWarning, BusError, CheckError, InputError, MapperError,
                      MismatchError)
from ._hardware import Hardware
from ._image import Image, Layer, Plane, Segment, Tile
from ._ous import Mapper, Ou, check_ous, pack
from ._pe import Pe
from ._program import EXAMPLE_MODEL
from ._results import Comparison, Run, Sweep
from ._table import Table

__version__: str = _native.version()

__all__ = [
    "BitfoldError", "BitfoldWarning", "BusError", "CheckError", "Comparison", "EXAMPLE_MODEL",
    "Hardware", "Image", "InputError", "Layer", "Mapper", "MapperError", "MismatchError", "Ou",
    "Pe", "Plane", "Run", "Segment", "Sweep", "Table", "Tile", "check_ous", "chips", "compare",
    "compile", "pack", "run", "sweep",
]

# Tracebacks, help and pickles then use the public names.
for _public in map(globals().get, __all__):
    if isinstance(_public, type):
        _public.__module__ = __name__
