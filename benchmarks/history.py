"""A life sheet from a million readings in a clean CSV, beside pandas reading that file and parsing its dates."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import Ratio, megabytes, seconds
from calcs.documents.charts import chart_svg
from calcs.exchange.case_files import load_case
from calcs.exchange.life.sample import INPUTS
from calcs.framework.display import Style
from calcs.sheets import Sheet, calculate
from calcs.sheets.life.plant import cache

_PEAK = """
import resource, sys, heaterweb
heaterweb.calculate(sys.argv[1])
status = open("/proc/self/status").read() if sys.platform == "linux" else ""
print(int(status.split("VmHWM:")[1].split()[0]) * 1024 if status else resource.getrusage(0).ru_maxrss)
"""


def write_history(folder: Path, count: int, thermocouples: int = 1, *, dirty: bool = False) -> Path:
    """Readings every two minutes, and a case file beside them. In a dirty file, one number in twenty is `Bad`."""
    random = np.random.default_rng(count)
    columns = {"time": pd.date_range("2019-01-01", periods=count, freq="2min")}
    table = pd.DataFrame(columns | {"pressure [MPa]": random.normal(4, 0.05, count).round(3)})
    for number in range(thermocouples):
        table[f"temperature {number + 1} [degC]"] = random.normal(650, 6, count).round(2)
    if dirty:
        for name in table.columns[1:]:
            table.loc[random.random(count) < 0.05, name] = np.nan
    path = folder / f"{count}-{thermocouples}-{dirty}.json"
    table.to_csv(path.with_suffix(".csv"), index=False, na_rep="Bad")
    case = {key: said for key, said in INPUTS.items() if key != "probability"}
    if count < 1_000_000:  # It ends years before the sample's later inspections.
        case |= {"thickness_readings": case["thickness_readings"][:1], "future.corrosion_rate": "0.2 mm/yr"}
    path.write_text(json.dumps(case | {"history_file": path.with_suffix(".csv").name}))
    return path


def _assess(path: Path) -> Sheet:
    cache.forget()
    sheet = calculate(load_case(path))
    assert sheet.verdict == "ok"
    return sheet


def _times(work: Callable[[], object]) -> tuple[float, float]:
    """By the clock, and the processor's time in all threads."""
    start = time.process_time()
    return seconds(work, 1), time.process_time() - start


def _against_pandas(what: str, path: Path, at_most: float = float("inf")) -> tuple[Ratio, Ratio]:
    """In turns, so that other work on the machine slows both alike. The target is for the time by the clock."""
    baseline = partial(pd.read_csv, path.with_suffix(".csv"), parse_dates=["time"], na_values=["Bad"])
    ours, theirs = np.min([(_times(partial(_assess, path)), _times(baseline)) for _ in range(7)], axis=0).tolist()
    what = f"{what}, file to result, over read_csv of pandas {pd.__version__}"
    return Ratio(what, ours[0], theirs[0], at_most=at_most), Ratio("the same in processor time", ours[1], theirs[1])


def run() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large = write_history(folder, 100_000), write_history(folder, 1_000_000)
        whole, busy = _against_pandas("a million clean rows", large, 3)
        yield from (whole, busy)
        yield from _against_pandas("a million rows with bad cells", write_history(folder, 1_000_000, dirty=True), 6)
        yield Ratio("time for ten times the rows", whole.numerator, seconds(partial(_assess, small), 5), at_most=12)
        peak = float(subprocess.check_output([sys.executable, "-c", _PEAK, str(large)])) / 1e6
        yield Ratio("peak memory of the whole process, over the limit", peak, 500, "MB", at_most=1)
        used = [megabytes(partial(_assess, path)) for path in (large, small)]
        yield Ratio("memory for ten times the rows", *used, "MB", at_most=12)
        sheet, case = _assess(large), load_case(large)
        typing = seconds(partial(calculate, case.changed({"future.temperature": "660 degC"})))
        yield Ratio("a change of the future, over file to result", typing, whole.numerator, at_most=0.2)
        chart = next(one for section in sheet.sections for one in section.figures if one.id == "readings")
        yield Ratio("chart of a million points, over 20 kB", len(chart_svg(chart, Style())) / 1e3, 20, "kB", at_most=1)
        yield from _against_pandas("eight thermocouples in 125 000 rows", write_history(folder, 125_000, 8))
