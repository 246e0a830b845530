"""The two columns of the sheet: the elastic design (4.3) and the rupture design (4.4)."""

from calcs.framework.text import Amount, Text, _
from calcs.framework.work import NAN, Work, known, largest, max_formula
from calcs.iso13704 import annex_g, thickness
from calcs.iso13704.floats import ROUNDOFF
from calcs.sheets.common import lookups
from calcs.sheets.common.metal import Metal
from calcs.sheets.tube.overrides import Overrides

_PRINTABLE_B = 1e-3  # Below it, the printed digits no longer satisfy Equation (G.19).
_FROM_THE_CURVE = (
    "larson_miller_constant",
    "larson_miller",
    "allowable_stress",
    "stress_thickness",
    "exponent",
    "b",
    "corrosion_fraction",
    "minimum_thickness",
)


def from_inside(work: Work) -> bool:
    return "outside_diameter" not in work.case.stored and "nps" not in work.case.stored


def in_creep_range(work: Work) -> bool:
    """False once the rupture column has said that it is not."""
    line = work.lines.get("rupture.minimum_thickness")
    return line is None or line.value is not None


def put_design_temperature(work: Work, column: str, sources: list[str]) -> None:
    """A column's T_max, the highest of the lines `sources`, and its T_d (2.5)."""
    metal_id = f"{column}.metal_temperature"
    if sources[1:]:
        work.put(metal_id, largest(*(work[source] for source in sources)), max_formula(sources), "2.5")
    else:
        work.repeat(metal_id, sources[0])
    design = work[metal_id] + work["temperature_allowance"]
    work.put(f"{column}.design_temperature", design, f"{metal_id} + temperature_allowance", "2.5")


def put_stress_thickness(work: Work, line_id: str, pressure_id: str, allowable_id: str, clause: str) -> float:
    """Equation (2) or (4), from whichever diameter the case gives."""
    pressure, allowable = work[pressure_id], work[allowable_id]
    if pressure >= 2 * allowable:
        message = _(
            "No wall can carry {pressure} at an allowable stress of {allowable}: the pressure is twice the allowable"
            " or more.",
            pressure=work.amount(pressure_id),
            allowable=work.amount(allowable_id),
        )
        work.find("no-possible-wall", "error", message)
        return NAN
    if from_inside(work):
        wall = thickness.stress_thickness_from_inside(pressure, work["inside_diameter"], allowable)
        return work.put(
            line_id, wall, f"{pressure_id} * inside_diameter / (2 * {allowable_id} - {pressure_id})", clause
        )
    wall = thickness.stress_thickness(pressure, work["outside_diameter"], allowable)
    return work.put(line_id, wall, f"{pressure_id} * outside_diameter / (2 * {allowable_id} + {pressure_id})", clause)


def _elastic_allowable(work: Work, metal: Metal, overrides: Overrides) -> None:
    temperature = work["elastic.design_temperature"]
    found = lookups.yield_strength(metal, temperature)
    strength = overrides.put(work, "yield_strength", found.value, clause="5.5", origin="curve", source=found.source)
    allowable = lookups.elastic_allowable(metal, temperature)
    if "elastic_allowable" in overrides:
        if (
            overrides.put(work, "elastic_allowable", allowable.value, clause="5.2") > strength
            and "yield_strength" in overrides
        ):
            work.lines.pop("elastic.allowable_stress")
            work.refuse("overrides.elastic_allowable", _("It cannot be above the entered yield strength."))
    elif metal.material.elastic_allowable and "yield_strength" not in overrides:
        work.put("elastic.allowable_stress", allowable.value, clause="5.2", origin="curve", source=allowable.source)
    else:
        formula = f"{metal.elastic_formula} * elastic.yield_strength"
        work.put("elastic.allowable_stress", metal.elastic_factor * strength, formula, "5.2")
    if not known(allowable.value) and "elastic_allowable" not in overrides and "yield_strength" not in overrides:
        lookups.report_no_curve(work, metal, _("elastic allowable stress"), temperature)


def elastic_design(work: Work, metal: Metal, overrides: Overrides) -> None:
    """The elastic column, from its design temperature on."""
    _elastic_allowable(work, metal, overrides)
    wall = put_stress_thickness(
        work, "elastic.stress_thickness", "elastic_pressure", "elastic.allowable_stress", "4.3 eq:2"
    )
    minimum = thickness.minimum_thickness(wall, work["corrosion_allowance"], 1.0)
    work.put("elastic.minimum_thickness", minimum, "elastic.stress_thickness + corrosion_allowance", "4.3 eq:3")


def reaches_elastic_allowable(work: Work, metal: Metal) -> bool:
    """Whether the top of the rupture curve is at σ_el or above it."""
    curve = metal.material.rupture_minimum
    return curve is not None and curve.range_mpa[1] >= work["elastic.allowable_stress"]


def _below_creep_range(work: Work, metal: Metal) -> Text | None:
    """Why the rupture design cannot govern, if its strength is above the whole curve and the curve's top above σ_el."""
    curve = metal.material.rupture_minimum
    if curve is None or not curve.is_above_top(work["rupture.design_temperature"], work["design_life"]):
        return None
    if not reaches_elastic_allowable(work, metal):
        return None
    return _(
        "The rupture strength is above the top of its curve, which is above the elastic allowable stress ({source})",
        source=metal.cite(curve.source, curve.grade),
    )


def _rupture_allowable(work: Work, metal: Metal, overrides: Overrides) -> float:
    temperature, life = work["rupture.design_temperature"], work["design_life"]
    curve, found = metal.material.rupture_minimum, lookups.rupture_allowable(metal, temperature, life)
    entered = "rupture_allowable" in overrides
    if curve and known(found.value) and not entered:
        work.put("rupture.larson_miller_constant", curve.constant, clause="H.3", origin="table")
        formula = (
            "(rupture.design_temperature + CURVE_ZERO) * (rupture.larson_miller_constant + lg(design_life)) / 1000"
        )
        work.put("rupture.larson_miller", curve.parameter(temperature, life), formula, "5.6 eq:15")
    elif not entered and known(life) and not above_limit(work, metal):
        undecided = (
            curve is not None and curve.is_above_top(temperature, life) and not known(work["elastic.allowable_stress"])
        )
        if not undecided:
            lookups.report_no_curve(work, metal, _("rupture allowable stress"), temperature)
    usable = NAN if entered and above_limit(work, metal) else found.value
    return overrides.put(work, "rupture_allowable", usable, clause="5.3", origin="curve", source=found.source)


_G19 = (
    "1 == ((1 / (1 + {f} * {b} - {b})) ** ({n} - 1) - (1 / (1 + {f} * {b})) ** ({n} - 1)) / (({n} - 1) * {b})"
).format(f="rupture.corrosion_fraction", b="rupture.b", n="rupture.exponent")


def _corrosion_fraction(work: Work, metal: Metal, overrides: Overrides, wall: float) -> float:
    temperature, allowance = work["rupture.design_temperature"], work["corrosion_allowance"]
    found = lookups.rupture_exponent(work, metal, temperature)
    exponent = overrides.put(
        work, "rupture_exponent", found.value, clause="5.4 eq:H.4", origin="curve", source=found.source
    )
    if (
        not known(found.value)
        and "rupture_exponent" not in overrides
        and "corrosion_fraction" not in overrides
        and allowance
    ):
        lookups.report_no_curve(work, metal, _("rupture exponent"), temperature)
    b = work.put("rupture.b", allowance / wall, "corrosion_allowance / rupture.stress_thickness", "4.4")
    solved = float(annex_g.corrosion_fraction(b, exponent)) if known(b, exponent) else NAN
    formula, source = (
        _G19 if b > _PRINTABLE_B and exponent != 1 else "",
        _("Solved from Equation ({#eq:G.19}), which Figure {#figure:1} plots"),
    )
    if known(b, exponent) and not known(solved):
        solved, formula, source = (
            1.0,
            "",
            _("Equation ({#eq:G.19}) has no solution for this B and n, so the whole allowance is added"),
        )
        work.find("full-corrosion-allowance", "note", _("{reason}.", reason=source))
    fraction = overrides.put(work, "corrosion_fraction", solved, formula, "4.4 eq:G.19", source=source)
    if "corrosion_fraction" in overrides and b * (1 - fraction) >= 1:
        work.lines.pop("rupture.corrosion_fraction")
        return work.refuse(
            "overrides.corrosion_fraction", _("With it, the wall would corrode away within the design life.")
        )
    return fraction


def rupture_design(work: Work, metal: Metal, overrides: Overrides) -> None:
    """The rupture column, from its design temperature on. `apply_limit` must follow."""
    if "rupture_allowable" not in overrides and (reason := _below_creep_range(work, metal)):
        work.say("rupture.allowable_stress", _("not in the creep range"), "4.1", source=reason)
        work.say("rupture.minimum_thickness", _("not in the creep range"))
        return
    if not known(_rupture_allowable(work, metal, overrides)):
        return
    wall = put_stress_thickness(
        work, "rupture.stress_thickness", "rupture_pressure", "rupture.allowable_stress", "4.4 eq:4"
    )
    fraction, allowance = _corrosion_fraction(work, metal, overrides, wall), work["corrosion_allowance"]
    if allowance == 0 and not known(fraction):
        work.put("rupture.minimum_thickness", wall, "rupture.stress_thickness", "4.4 eq:5")
    else:
        formula = "rupture.stress_thickness + rupture.corrosion_fraction * corrosion_allowance"
        work.put(
            "rupture.minimum_thickness", thickness.minimum_thickness(wall, allowance, fraction), formula, "4.4 eq:5"
        )


def above_limit(work: Work, metal: Metal) -> bool:
    return work["rupture.design_temperature"] > metal.limit + ROUNDOFF


def report_above_limit(work: Work, temperature: float, metal: Metal) -> None:
    message = _(
        "The rupture design temperature of {temperature} is above the limit of {limit} (Table {#table:4}), where the"
        " curves must not be used ({#5.6}). Choose another alloy, or enter an allowable stress with its source.",
        temperature=Amount(temperature, "temperature", "up"),
        limit=Amount(metal.limit, "temperature"),
    )
    work.find("above-limiting-temperature", "error", message)


def apply_limit(work: Work, metal: Metal, overrides: Overrides) -> None:
    """Above Table 4 the curves must not be used (5.6): only an entered allowable lets the rupture design stand."""
    work.put("limiting_temperature", metal.limit, clause="5.7 table:4", origin="table")
    if not above_limit(work, metal):
        return
    if "rupture_allowable" in overrides:
        message = _(
            "The rupture design temperature of {temperature} is above the limit of {limit} (Table {#table:4}). The"
            " design uses the entered allowable stress, and a rupture exponent from the curve is unreliable here.",
            temperature=Amount(work["rupture.design_temperature"], "temperature", "up"),
            limit=work.amount("limiting_temperature"),
        )
        work.find("above-limiting-temperature", "deviation", message)
        return
    report_above_limit(work, work["rupture.design_temperature"], metal)
    for name in _FROM_THE_CURVE:
        work.lines.pop(f"rupture.{name}", None)


def put_outside_diameter(work: Work) -> float:
    """D_o: as given, or from D_i* and the larger stress thickness."""
    if not from_inside(work):
        return work["outside_diameter"]
    walls = ["elastic.stress_thickness", *(["rupture.stress_thickness"] if in_creep_range(work) else [])]
    wall = largest(*(work[line] for line in walls))
    formula = f"inside_diameter + 2 * {max_formula(walls)}"
    return work.put("outside_diameter", work["inside_diameter"] + 2 * wall, formula, "2.9")
