import json
import subprocess
import sys
from pathlib import Path

import pytest

from heaterweb.cli import main
from tests.calculation.cases import ELASTIC


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        path = tmp_path / f"{name}.json"
        path.write_text(content if isinstance(content, str) else json.dumps(content, ensure_ascii=False), encoding)
        return str(path)

    return write


def test_one_line_per_case_in_order_also_when_refused(write, capsys):
    files = [
        write("good", ELASTIC),
        write("broken", "{"),
        "missing.json",
        write("hot", {**ELASTIC, "metal_temperature": "900 C"}),
    ]
    assert main(["calc", *files, "--json"]) == 2
    lines = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [(line["name"], line["verdict"]) for line in lines] == [
        ("good", "ok"),
        ("broken", "error"),
        ("missing", "error"),
        ("hot", "error"),
    ]
    assert lines[0]["results"]["minimum_thickness"] == {"value": pytest.approx(7.2, abs=0.1), "unit": "mm"}
    assert lines[0]["results"]["governing"] == {"value": "elastic"}
    assert lines[1]["findings"][0]["code"] == "invalid-input"


@pytest.mark.parametrize(
    ("changes", "status"),
    [({}, 0), ({"design_life": "30 yr"}, 1), ({"rupture_pressure": "7 MPa"}, 1), ({"bore": "x"}, 2)],
)
def test_exit_status(write, changes, status):
    assert main(["calc", write("case", {**ELASTIC, **changes})]) == status


def test_results_in_usc_units(write, capsys):
    main(["calc", write("case", ELASTIC), "--json", "--units", "usc"])
    assert json.loads(capsys.readouterr().out)["results"]["elastic.design_temperature"] == {
        "value": pytest.approx(797),
        "unit": "degF",
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(write, capsys, encoding):
    assert main(["calc", write("case", {**ELASTIC, "metal_temperature": "410 °C"}, encoding)]) == 0
    assert "T_d = 425.0 °C" in capsys.readouterr().out


def test_a_key_given_twice_is_refused(write, capsys):
    assert main(["calc", write("case", '{"material": "347", "material": "321"}')]) == 2
    assert "“material” is given twice" in capsys.readouterr().out


def test_it_needs_no_django(write):
    call = f"main(['calc', {write('case', ELASTIC)!r}])"
    script = f"import sys; from heaterweb.cli import main; {call}; sys.exit('django' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True).returncode
        == 0
    )
