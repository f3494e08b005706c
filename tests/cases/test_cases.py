"""The case tests: their decks hold the references, which are closed forms or published figures."""

import functools
import json
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pytest

from aster_lite.cli.replay import cases
from aster_lite.cli.running import run_study
from aster_lite.mesh.formats import read_mesh, write_mesh

CASES = cases()
LARGE = ("bundle", "earthquake", "exchanger", "hull", "tank")
MESHED_BY_SCRIPT = [name for name, export in CASES.items() if export.with_suffix(".med").exists()]


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    """The record of a case, which is run once."""

    @functools.cache
    def record_of(name):
        return run_study(CASES[name], output=tmp_path_factory.mktemp(name)).record

    return record_of


def made_mesh(name, folder, *refinement):
    make_mesh = runpy.run_path(str(CASES[name].with_name("make_mesh.py")))["make_mesh"]
    write_mesh(make_mesh(*refinement), folder / "made.med", "med")
    return folder / "made.med"


def verdict(record, legend):
    (found,) = (verdict for verdict in record.verdicts if verdict.legend == legend)
    return found


def test_the_cases_are_found():
    assert {"cylinders", "three_tubes", "fdlv102", "fdlv106", "fdlv107"} <= set(MESHED_BY_SCRIPT)


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.slow] * (name in LARGE)) for name in CASES])
def test_a_case_meets_its_references_without_an_alarm(name, replayed):
    record = replayed(name)
    assert record.error is None
    assert record.verdicts
    assert [verdict for verdict in record.verdicts if not verdict.passed or verdict.skipped] == []
    assert [alarm for alarm in record.alarms if not alarm.ignored] == []
    assert record.exit_status == 0


@pytest.mark.parametrize("name", MESHED_BY_SCRIPT)
def test_the_stored_mesh_is_what_its_script_makes(name, tmp_path):
    stored, made = read_mesh(CASES[name].with_suffix(".med")), read_mesh(made_mesh(name, tmp_path))
    np.testing.assert_allclose(stored.coordinates, made.coordinates, rtol=0, atol=1e-12)
    np.testing.assert_equal(
        *(
            [{block.type.name: block.connectivity for block in mesh.blocks}, mesh.node_groups, mesh.cell_groups]
            for mesh in (stored, made)
        )
    )


def test_the_right_wall_of_fdlv102_is_the_left_one_turned_and_shifted():
    mesh = read_mesh(CASES["fdlv102"].with_suffix(".med"))
    left, right = (
        mesh.coordinates[mesh.nodes_of(mesh.cell_group(group))] @ [1, 1j, 0] for group in ("left_wall", "right_wall")
    )
    assert len(left) == len(right)
    assert np.abs((1 - 1j * left)[:, None] - right).min(axis=0).max() < 1e-12


@pytest.mark.parametrize(
    ("name", "legends", "gap"),
    [
        ("fdlv106", ["added mass, kg", "same, with the end effect"], 0.0005),
        ("fdlv107", ["added mass, kg", "added stiffness at 4 m/s, N/m"], 0.0025),
    ],
)
def test_refining_the_mesh_closes_the_gap_to_the_closed_forms(name, legends, gap, replayed, tmp_path):
    """The stored meshes have refinement 2. The closed forms themselves neglect terms in (radius / length)^2."""
    coarse = run_study(CASES[name], {20: made_mesh(name, tmp_path, 1)}, tmp_path).record
    for legend in legends:
        before, after = (verdict(record, legend).error for record in (coarse, replayed(name)))
        assert after < gap < before, legend
        assert after < 0.6 * before, legend


@pytest.mark.parametrize(
    ("name", "legend", "stable", "unstable", "power", "critical"),
    [
        ("fdlv106", "damping ratio at {:g} m/s", 4.0, 4.5, 1, 4.24),
        ("fdlv107", "omega^2 at {:g} m/s, 1/s^2", 2.65, 2.73, 2, 2.688),
    ],
)
def test_stability_is_lost_at_the_speed_of_the_closed_form(name, legend, stable, unstable, power, critical, replayed):
    """Damping is linear in the speed, and omega^2 in its square."""
    before, after = (verdict(replayed(name), legend.format(speed)).computed for speed in (stable, unstable))
    assert before > 0 > after
    crossing = np.interp(0, [after, before], [unstable**power, stable**power]) ** (1 / power)
    assert crossing == pytest.approx(critical, rel=0.002)
    assert replayed(name).tables["critical"].column("VITESSE") == pytest.approx([crossing], rel=1e-5)
    assert {alarm.identifier for alarm in replayed(name).alarms} == {"FLUTTER" if power == 1 else "NEGATIVE_FREQUENCY"}


def test_another_density_fails_the_wet_checks_with_exit_status_1(tmp_path):
    folder = shutil.copytree(CASES["fdlv102"].parent, tmp_path / "case")
    deck = folder / "fdlv102.comm"
    deck.write_text(deck.read_text("utf-8").replace("rho = 1000.0", "rho = 1100.0"), "utf-8")
    command = [sys.executable, "-m", "aster_lite", "run", "fdlv102.export"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert run.returncode == 1, run.stderr
    assert "NOOK" in run.stdout
    assert "Traceback" not in run.stderr
    checks = json.loads((folder / "fdlv102.json").read_text("utf-8"))["checks"]
    assert [check["passed"] for check in checks[:13]] == 4 * [True] + 9 * [False]  # the dry frequencies come first
