import json

import pytest


@pytest.fixture(autouse=True)
def table(tmp_path):
    rows = [f"{'AB'[i % 2]},{2024 + i % 3},{i % 11},{i * 37 % 601}" for i in range(600)]
    rows[300:300] = ["C,2024,1,positive", "=,,2,7"]
    (tmp_path / "f.csv").write_text("\n".join(["Site,year,x,y", *rows]))


@pytest.mark.parametrize("command", ["interval", "share --upper 9", "band --x x --content 0.5"])
@pytest.mark.parametrize(
    ("flags", "n"),
    [
        ("--where Site=A", 300),
        ("--where site=a --where 2=2025", 100),
        ("--where Site=A --where Site=B", 600),
    ],
)
def test_every_command_takes_it(command, flags, n, run):
    status, out, notes = run(f"{command} f.csv --column y --json {flags}")
    assert (status, json.loads(out)["n"]) == (0, n) and f"kept {n} of 602" in notes


@pytest.mark.parametrize("condition", [("year", ""), ("Site", "=")])
def test_an_empty_label_and_a_sign(condition, values, tmp_path):
    assert values(tmp_path / "f.csv", where=[condition]) == [7]


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--where Site", 2, "as in unit=mg/L"),
        ("--where Sight=A", 1, "Did you mean 'Site'"),
        ("--where Site=D", 1, "only 'A', 'B', 'C'"),
        ("--where Site=C --where year=2025", 1, "every --where"),
        ("--where Site=C", 1, "Row 302 holds 'positive'"),
    ],
)
def test_refusals(flags, status, message, run):
    found, _, notes = run(f"interval f.csv --column y {flags}")
    assert found == status and message in notes
