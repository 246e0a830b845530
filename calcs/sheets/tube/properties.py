"""The metal's physical properties on a sheet: entered, or from the alloy's data at the mean wall temperature."""

from collections.abc import Callable, Iterable

from calcs.framework.sheet import Severity
from calcs.framework.text import Amount, _
from calcs.framework.work import NAN, Work, known
from calcs.sheets.common.gaps import report_gaps
from calcs.sheets.common.metal import Metal
from calcs.sheets.common.plausibility import PHYSICAL_NAMES, PLAUSIBLE
from materials.curves import Grade
from materials.physical import Fit, Property, Tabulated

_SETTLED = 1e-10  # In K.


def conductivity(work: Work, metal: Metal, key: str) -> Callable[[float], float]:
    """λ against temperature, for iterating. `put_property` then refuses a result that is outside the fit."""
    fit = metal.material.physical("conductivity")
    if fit is None or work.case.gives(key):
        entered = work[key]
        return lambda temperature: entered
    return fit.nearest


def mean_temperature(surface: float, rise_times_conductivity: float, conductivity: Callable[[float], float]) -> float:
    """The temperature half-way through the wall, from one surface's. The rise is negative from the hot side."""
    mean = surface
    for _pass in range(100):
        mean, before = surface + rise_times_conductivity / conductivity(mean) / 2, mean
        if not abs(mean - before) > _SETTLED:
            return mean
    return NAN


def put_property(
    work: Work, metal: Metal, key: str, name: Property, temperature: float, severity: Severity = "error"
) -> float:
    """The value of an input that the alloy fills in. Where it has none, a finding of this severity says so."""
    fit = metal.material.physical(name)
    if work.case.gives(key):
        usual = fit.at(temperature) if fit else NAN
        if work[key] > usual * PLAUSIBLE or work[key] < usual / PLAUSIBLE:
            message = _(
                "The entered {what} of {entered} is far from this alloy's {usual}. Check its unit.",
                what=PHYSICAL_NAMES[name],
                entered=work.amount(key),
                usual=Amount(usual, work.lines[key].quantity),
            )
            work.find("unusual-property", "warning", message, key)
        return work[key]
    if isinstance(fit, Tabulated) and fit.covers(temperature):
        return work.put(key, fit.at(temperature), origin="curve", source=metal.cite(fit.source, Grade.COMPANY))
    if isinstance(fit, Fit) and fit.covers(temperature):
        source = _("Fit to {table}, within {error}", table=fit.source, error=Amount(fit.error, "share"))
        if metal.alloy.id in fit.proxy_for:
            source = _("{source}; from a similar alloy", source=source)
            message = _(
                "The {what} is that of a similar alloy. Enter the maker's value if you have it.",
                what=PHYSICAL_NAMES[name],
            )
            work.find("proxy-property", "note", message, key)
        return work.put(key, fit.at(temperature), origin="curve", source=source)
    if fit is None:
        message = _(
            "There is no {what} for {alloy}. Fill in this field: {key}.",
            what=PHYSICAL_NAMES[name],
            alloy=metal.alloy.title,
            key=work.case.schema.named(key),
        )
    elif known(temperature):
        message = _(
            "The {what} of {alloy} is known from {coldest} to {hottest}, and the wall is at about {temperature}. Fill"
            " in this field: {key}.",
            what=PHYSICAL_NAMES[name],
            alloy=metal.alloy.title,
            coldest=Amount(fit.range_c[0], "temperature"),
            hottest=Amount(fit.range_c[1], "temperature"),
            temperature=Amount(temperature, "temperature"),
            key=work.case.schema.named(key),
        )
    else:
        return NAN
    work.find("no-curve" if severity == "error" else "thermal-stress-not-checked", severity, message, key)
    if fit is None:
        report_gaps(work, metal)
    return NAN


def conductivity_holds(work: Work, metal: Metal, key: str, temperatures: Iterable[float]) -> bool:
    """For walls that were solved with `conductivity` and have no lines of their own. If not, an error says so."""
    fit = metal.material.physical("conductivity")
    if fit is None or work.case.gives(key):
        return True
    outside = [temperature for temperature in temperatures if known(temperature) and not fit.covers(temperature)]
    return not outside or known(put_property(work, metal, key, "conductivity", outside[0]))
