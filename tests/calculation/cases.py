"""Cases to start from, and short ways to read a sheet."""

from calcs.sheets import calculate, read_case

ELASTIC = {
    "material": "347",
    "outside_diameter": "168.3 mm",
    "elastic_pressure": "6.2 MPa",
    "corrosion_allowance": "3.2 mm",
    "metal_temperature": "410 degC",
}
"""Example 6.1."""
RUPTURE = {**ELASTIC, "rupture_pressure": "5.8 MPa", "metal_temperature": "690 degC"}
"""Example 6.3."""
RUN_INPUTS = {
    "start_temperature": "635 degC",
    "end_temperature": "690 degC",
    "duration": "1 yr",
    "corrosion_rate": "0.33 mm/yr",
}
RUN = {**RUPTURE, "metal_temperature": None, "run": RUN_INPUTS}
"""Example 6.4."""


def sheet_of(base, **changes):
    return calculate(read_case({**base, **changes}))


def values(sheet, units="si"):
    return {name: result["value"] for name, result in sheet.results(units).items()}


def results_of(base, **changes):
    return values(sheet_of(base, **changes))


def codes(sheet):
    """The most severe finding of each code."""
    return {finding.code: finding.severity for finding in reversed(sheet.findings)}


def message(sheet, code):
    return " ".join(" ".join(str(finding.message) for finding in sheet.findings if finding.code == code).split())
