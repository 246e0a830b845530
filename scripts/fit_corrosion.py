"""Fit materials/data/corrosion.json to tables of corrosion rates and Nelson limits: fit_corrosion.py FOLDER.

The folder holds corrosion_sulfidic.csv, corrosion_h2_h2s.csv, corrosion_oxidation.csv and nelson_points.csv, in the
units of API 581 and API 941. docs/corrosion.md says where ours came from.
"""

import csv
import json
import math
import re
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy import constants
from scipy.optimize import least_squares

from materials.alloys import DATA
from materials.corrosion import FLOOR, limit_of, rate_of

CARBON = ["low-carbon", "medium-carbon"]
LOW_ALLOY = ["1.25cr-0.5mo", "2.25cr-1mo", "3cr-1mo"]
NO_MOLYBDENUM = ["304h", "321", "321h", "347", "347h"]
CHROMIUM = {
    "5cr": ("5Cr", ["5cr-0.5mo", "5cr-0.5mo-si"]),
    "7cr": ("7Cr", ["7cr-0.5mo"]),
    "9cr": ("9Cr", ["9cr-1mo", "9cr-1mo-v"]),
}
SULFIDIC = {
    "carbon-steel": ("C", CARBON),
    "1cr-to-3cr": ("1Cr–3Cr", LOW_ALLOY),
    **CHROMIUM,
    "austenitic-no-mo": ("304, 321, 347", NO_MOLYBDENUM),
    "316-mo-below-2.5": ("316", ["316h", "316l"]),
}
HYDROGEN_SULFIDE = {
    "carbon-steel-to-3cr": ("C–3Cr", [*CARBON, "c-0.5mo", *LOW_ALLOY]),
    **CHROMIUM,
    "austenitic": ("304, 316, 321, 347", [*NO_MOLYBDENUM, "316h", "316l"]),
}
OXIDATION = {
    "carbon-steel": ("C", CARBON),
    "1.25cr": ("1¼Cr", ["1.25cr-0.5mo"]),
    "2.25cr": ("2¼Cr", ["2.25cr-1mo"]),
    **CHROMIUM,
    "304": ("304", ["304h"]),
    "310-hk": ("HK", ["hk-40"]),
    "800h-hp": ("800H", ["800h", "800ht"]),
}
NELSON = {
    "carbon-steel-pwht": ("C", CARBON),
    "1.25cr-0.5mo": ("1¼Cr-½Mo", ["1.25cr-0.5mo"]),
    "2.25cr-1mo": ("2¼Cr-1Mo", ["2.25cr-1mo"]),
    "3cr-1mo": ("3Cr-1Mo", ["3cr-1mo", "5cr-0.5mo", "5cr-0.5mo-si"]),
    "6cr-0.5mo": ("6Cr-½Mo", ["7cr-0.5mo", "9cr-1mo", "9cr-1mo-v"]),
}


def table(name):
    with (Path(sys.argv[1]) / f"{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def celsius(rows, column):
    return np.array([(float(row[column]) - 32) / 1.8 for row in rows])


def short(numbers):
    return [float(f"{number:.7g}") for number in numbers]


def fit_rates(rows, group, alloys, content=None):
    temperatures = celsius(rows, "temperature_f")
    contents = np.array([float(row[content]) if content else 1.0 for row in rows])
    rates = np.array([float(row["rate_mpy"]) * FLOOR for row in rows])

    def misses(coefficients):
        return np.log(rates / [rate_of(coefficients, *point) for point in zip(temperatures, contents, strict=True)])

    above = rates > 1.5 * FLOOR
    if above.any():
        x, s = 1000 / (temperatures + 273.15), np.log(contents)
        terms = np.array([x**0, x, x * x, s, s * s][: 5 if content else 3]).T
        start = np.linalg.lstsq(terms[above], np.log(rates[above] / FLOOR))[0]
        coefficients = short(least_squares(misses, start, x_scale="jac").x)
    else:
        coefficients = [-10.0]  # The whole table is at its floor.
    missed = misses(coefficients)
    return {
        "group": group,
        "alloys": alloys,
        "coefficients": coefficients,
        "temperatures": [temperatures.min(), temperatures.max()],
        "contents": [contents.min(), contents.max()],
        "typical_error": round(math.sqrt(np.mean(missed**2)), 2),
        "table_over_fit": [
            math.floor(100 * np.exp(missed.min()) + 1e-6) / 100,
            math.ceil(100 * np.exp(missed.max()) - 1e-6) / 100,
        ],
    }


def fit_nelson(rows, group, alloys):
    pressures = np.array([float(row["h2_partial_pressure_psia"]) * constants.psi / 1e6 for row in rows])
    limits = celsius(rows, "temperature_limit_f")
    between = np.concatenate([np.linspace(*pair, 5) for pair in pairwise(pressures)])

    def misses(coefficients):
        return np.array([limit_of(coefficients, p) for p in between]) - np.interp(between, pressures, limits)

    bounds = [0, 0, 0, 1e-3, 0.1], [1000, 5000, 5, 100, 40]
    starts = ([limits[-1], limits[0] - limits[-1], 0.05, knee, k] for knee, k in ((0.5, 1), (5, 5), (9, 15)))
    best = min((least_squares(misses, start, bounds=bounds) for start in starts), key=lambda found: found.cost)
    return {
        "group": group,
        "alloys": alloys,
        "coefficients": short(best.x),
        "pressures": [pressures.min(), pressures.max()],
        "largest_error": math.ceil(np.abs(misses(short(best.x))).max()),
    }


def of(rows, group, column="material_group"):
    return [row for row in rows if row[column] == group]


def least_acidic(rows):
    """Without the column that is open towards higher temperatures."""
    least = min(float(row["tan_mg_koh_per_g"]) for row in rows)
    return [row for row in rows if float(row["tan_mg_koh_per_g"]) == least and row["temperature_relation"] != ">"]


def main():
    oils, sulfides, air = table("corrosion_sulfidic"), table("corrosion_h2_h2s"), table("corrosion_oxidation")
    rates = {
        "sulfur-oil": [
            fit_rates(least_acidic(of(oils, key)), *said, "sulfur_wt_pct") for key, said in SULFIDIC.items()
        ],
        "oxidation": [fit_rates(of(air, key), *said) for key, said in OXIDATION.items()],
    }
    for fluid in ("naphtha", "gas-oil"):
        rows = [row for row in sulfides if row["hydrocarbon_type"] in {fluid, "any"}]
        rates[f"h2s-{fluid}"] = [
            fit_rates(of(rows, key), *said, "h2s_mol_pct") for key, said in HYDROGEN_SULFIDE.items()
        ]
    nelson = [fit_nelson(of(table("nelson_points"), key, "steel"), *said) for key, said in NELSON.items()]
    text = json.dumps({"rates": rates, "nelson": nelson}, indent=1, ensure_ascii=False)
    text = re.sub(r"\[[^\[\]{}]*\]", lambda found: json.dumps(json.loads(found[0])), text)
    (DATA / "corrosion.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
