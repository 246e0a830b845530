"""Heaterweb: the wall thickness of fired-heater tubes to ISO 13704.

    import heaterweb

    result = heaterweb.calculate(
        material="TP347",
        outside_diameter="168.3 mm",
        elastic_pressure="6.2 MPa",
        metal_temperature="410 degC",
        corrosion_allowance="3.2 mm",
    )
    result.value("minimum_thickness", "in")

The names in `__all__` are the public interface. They need no database and no settings.
"""

from typing import TYPE_CHECKING

from calcs.version import VERSION

if TYPE_CHECKING:
    from heaterweb.library.cases import InputError, allowables, calculate, calculate_coil, calculate_file
    from heaterweb.library.results import Finding, Result
    from heaterweb.library.sweeps import Sweep, sweep

__version__ = VERSION
__all__ = [
    "Finding",
    "InputError",
    "Result",
    "Sweep",
    "allowables",
    "calculate",
    "calculate_coil",
    "calculate_file",
    "sweep",
]

if not TYPE_CHECKING:
    # On first use, so that the commands and the server start without NumPy.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from heaterweb.library import cases, results, sweeps

        return getattr(next(module for module in (results, cases, sweeps) if hasattr(module, name)), name)

    def __dir__():
        return [*__all__, "__version__"]
