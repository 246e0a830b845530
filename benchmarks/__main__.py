"""Runs each benchmark in a process of its own, with an empty data folder. Exits 1 if a target is missed."""

import argparse
import importlib
import os
import pkgutil
import platform
import subprocess
import sys
import tempfile

import benchmarks


def report(name: str) -> bool:
    held = True
    for ratio in importlib.import_module(f"benchmarks.{name}").run():
        target = f"at least {ratio.at_least:g}" if ratio.at_least else f"at most {ratio.at_most:g}"
        figures = f"{ratio.numerator:.4g} {ratio.unit} / {ratio.denominator:.4g} {ratio.unit} = {ratio.value:.3g}"
        print(f"{'ok    ' if ratio.holds else 'MISSED'} {name}: {ratio.what}: {figures} ({target})", flush=True)
        held &= ratio.holds
    return held


def main() -> int:
    known = [module.name for module in pkgutil.iter_modules(benchmarks.__path__) if not module.name.startswith("_")]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(known)}; all if none is given")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.names) - set(known):
        parser.error(f"there is no benchmark named {', '.join(sorted(unknown))}")
    if options.here:
        return 0 if report(options.names[0]) else 1
    print(
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores",
        flush=True,
    )
    failed = False
    for name in options.names or known:
        with tempfile.TemporaryDirectory() as folder:
            environment = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
            command = [sys.executable, "-m", "benchmarks", "--here", name]
            failed |= subprocess.run(command, env=environment | {"HEATERWEB_DATA_DIR": folder}).returncode != 0
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
