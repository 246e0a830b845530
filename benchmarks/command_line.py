"""`heaterweb calc` on one case, as a whole process, beside importing `scipy.optimize`."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import Ratio, seconds
from benchmarks._records import CASE

ROUNDS = 9


def run() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.json")
        path.write_text(json.dumps(CASE), "utf-8")
        works = [
            partial(subprocess.run, [sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
            for arguments in (["-m", "heaterweb", "calc", str(path)], ["-c", "import scipy.optimize"])
        ]
        calc, importing = zip(*([seconds(work, 1) for work in works] for _ in range(ROUNDS)), strict=True)
    yield Ratio("calc on one case over importing scipy.optimize", min(calc), min(importing), at_most=2)
