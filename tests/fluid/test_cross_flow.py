"""CALC_STAB_FAISCEAU, against the closed forms of a pinned tube."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.tubes import LINE_MASS, OUTER, RADIUS, WATER, dry_tubes, pinned_frequency, upright, water, wet

from aster_lite.output.html.page import page

CONSTANTS = "CSTE_CONNORS=3.0, AMOR_REDUIT=0.02, STROUHAL=0.2"


def screened(speed, direction="(1.0, 0.0, 0.0)", name="risk", constants=CONSTANTS):
    return f"{name} = CALC_STAB_FAISCEAU(MODE_MECA=wet, VITE={speed}, DIRECTION={direction}, {constants})\n"


def critical_speed(added):
    return 3.0 * pinned_frequency(added) * np.sqrt(2 * np.pi * 0.02 * (LINE_MASS + added) / WATER)


@pytest.mark.slow
def test_a_pinned_tube(tmp_path):
    """The mean of z^2 under sin^2(pi z) is 1/3 - 1/(2 pi^2). Of a slanting flow, only the part across counts."""
    deck = dry_tubes() + wet(water(), "NMAX_FREQ=4") + "ramp = FORMULE(NOM_PARA='Z', VALE='Z')\n"
    deck += screened(0.5) + screened(0.5, "(3.0, 0.0, 4.0)", "slanting") + screened("ramp", name="rising")
    run = run_deck(tmp_path, deck, upright([0], cells=12))
    frequency, critical = pinned_frequency(WATER * OUTER), critical_speed(WATER * OUTER)
    for name, speed in (("risk", 0.5), ("slanting", 0.3), ("rising", np.sqrt(1 / 3 - 1 / (2 * np.pi**2)))):
        row = run[name].rows[0]
        expected = {
            "FREQ": frequency,
            "VITE_EFFICACE": speed,
            "VITE_CRITIQUE": critical,
            "RAPPORT": speed / critical,
            "RAPPORT_SILLAGE": 0.2 * speed / (2 * RADIUS) / frequency,
        }
        assert {key: row[key] for key in expected} == pytest.approx(expected, rel=1e-4)
    assert run["risk"].rows[2]["RAPPORT"] == pytest.approx(0.5 / critical / 4, rel=1e-3)
    assert not run.alarms
    html = page("tube", run.study.record, {"wet": run["wet"]})
    assert "Speed / critical speed" in html
    assert "could not be drawn" not in html


def test_the_worst_of_like_tubes_is_not_hidden_in_a_mixture(tmp_path):
    """Three confined tubes share one frequency, and only the last is in the fast flow."""
    deck = dry_tubes() + wet(water(more="R_CONFINEMENT=0.02"), "NMAX_FREQ=6")
    deck += "jet = FORMULE(NOM_PARA='X', VALE='X / 4')\n" + screened("jet")
    run = run_deck(tmp_path, deck, upright([0, 1, 2]))
    expected = np.repeat([0, 0.25, 0.5], 2) / critical_speed(WATER * OUTER * 5 / 3)
    assert sorted(run["risk"].column("RAPPORT")) == pytest.approx(expected, abs=1e-4)


def test_too_few_modes_raise_an_alarm(tmp_path):
    """The flow is fastest near a support, where the first mode hardly moves."""
    deck = dry_tubes() + wet(water()) + "inlet = FORMULE(NOM_PARA='Z', VALE='8 * exp(-20 * Z)')\n" + screened("inlet")
    assert "HIGHER_MODES_UNSCREENED" in run_deck(tmp_path, deck, upright([0])).alarms


@pytest.mark.parametrize(
    ("side", "call", "words"),
    [
        ("INTERIEUR", screened(1.0), "from outside"),
        ("EXTERIEUR", screened(1.0, "(0.0, 0.0, 1.0)"), "no flow crosses"),
        ("EXTERIEUR", screened(1.0, constants=f"{CONSTANTS}, AMOR_FLUIDE='OUI'"), "no viscous damping"),
    ],
)
def test_slips_are_refused(tmp_path, side, call, words):
    assert words in try_deck(tmp_path, dry_tubes() + wet(water(side)) + call, upright([0], cells=2)).error.message


@pytest.mark.parametrize("call", [screened(0.0005), screened(0.5, "(0.0001, 0.0, 1.0)")], ids=["units", "along"])
def test_a_negligible_flow_raises_an_alarm(tmp_path, call):
    assert "CROSS_FLOW_NEGLIGIBLE" in run_deck(tmp_path, dry_tubes() + wet(water()) + call, upright([0])).alarms


def tabulated(values, axis="Z"):
    return f"jet = DEFI_FONCTION(NOM_PARA='{axis}', VALE={values}, PROL_GAUCHE='CONSTANT', PROL_DROITE='CONSTANT')\n"


@pytest.mark.parametrize(("start", "end"), [(0.0, 0.07), (0.41, 0.44), (0.3, 0.8)])
def test_a_jet_may_start_and_end_within_a_cell(tmp_path, start, end):
    """The integral of 2 sin^2(pi z) is z - sin(2 pi z) / (2 pi)."""
    deck = dry_tubes() + wet(water()) + f"jet = FORMULE(NOM_PARA='Z', VALE='1.0 if {start} < Z < {end} else 0.0')\n"
    row = run_deck(tmp_path, deck + screened("jet"), upright([0], cells=4))["risk"].rows[0]
    share = end - start - (np.sin(2 * np.pi * end) - np.sin(2 * np.pi * start)) / (2 * np.pi)
    assert row["VITE_EFFICACE"] == pytest.approx(np.sqrt(share), rel=1e-3)
    assert abs(row["RAPPORT"] * critical_speed(WATER * OUTER) / np.sqrt(share) - 1) < row["ERREUR"] < 0.003


@pytest.mark.parametrize(
    ("call", "alarms"),
    [
        (tabulated((0.3, 0.5, 0.301, 0.2)) + screened("jet"), set()),
        (tabulated((0.0, 0.5, 0.0003, 0.5, 0.0004, 0.2)) + screened("jet"), {"SPEED_OFF_THE_TUBES"}),
        (tabulated((0.0, 0.5, 300.0, 0.2)) + screened("jet"), {"SPEED_OFF_THE_TUBES"}),
        (tabulated((0.3, 0.5, 0.4, 0.2), "X") + screened("jet"), {"SPEED_OFF_THE_TUBES"}),
        (screened(0.5, constants="CSTE_CONNORS=3.0, AMOR_REDUIT=0.5"), {"DAMPING_RATIO"}),
        (screened(1.01 * critical_speed(WATER * OUTER)), {"TUBES_UNSTABLE"}),
    ],
    ids=["step", "small abscissae", "large abscissae", "axis", "percentage", "unstable"],
)
def test_alarms_on_the_flow_and_the_damping(tmp_path, call, alarms):
    assert set(run_deck(tmp_path, dry_tubes() + wet(water()) + call, upright([0], cells=4)).alarms) == alarms
