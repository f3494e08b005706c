"""Slips in the data of a seismic design, on a pile whose foot is not at the origin."""

import pytest
from helpers.decks import run_deck, try_deck
from helpers.tubes import CLAMPED, dry_tubes, polylines, water, wet

PERIODS, PLATEAU = (0.01, 0.2, 0.6, 2.0, 4.0), (3.0, 7.0, 7.0, 2.1, 0.5)
IN_PERIODS = [value for point in zip(PERIODS, PLATEAU, strict=True) for value in point]
IN_HERTZ = [value for period, level in zip(PERIODS[::-1], PLATEAU[::-1], strict=True) for value in (1 / period, level)]
SLIPS = {"MOMENT_ABOUT_ORIGIN", "SPECTRUM_IN_PERIODS"}


def shaken(spectrum=IN_HERTZ, resultant=""):
    return f"""{dry_tubes(CLAMPED)}{wet(water())}
spectrum = DEFI_FONCTION(NOM_PARA='FREQ', VALE={spectrum}, PROL_DROITE='CONSTANT')
COMB_SISM_MODAL(MODE_MECA=wet, AMOR_REDUIT=0.05, EXCIT=_F(AXE=(1.0, 0.0, 0.0), SPEC_OSCI=spectrum), OPTION='DEPL',
                COMB_MODE=_F(TYPE='CQC'), RESULTANTE=_F(TABLE=CO('base'), {resultant}))
"""


def pile(x, z):
    return polylines([(x, 0, z), (x, 0, z + 1)], cells=4)


@pytest.mark.parametrize(
    ("deck", "foot", "alarms"),
    [
        (shaken(), (0, -0.7), {"MOMENT_ABOUT_ORIGIN"}),
        (shaken(), (5, 0), set()),
        (shaken(IN_PERIODS), (0, 0), {"SPECTRUM_IN_PERIODS"}),
    ],
    ids=["below", "aside", "periods"],
)
def test_alarms(tmp_path, deck, foot, alarms):
    assert SLIPS & set(run_deck(tmp_path, deck, pile(*foot)).alarms) == alarms


def test_the_message_file_holds_the_loads(tmp_path):
    """The first mode of a cantilever has its resultant at 0.7265 of its height."""
    run = run_deck(tmp_path, shaken(resultant="POINT=(0.0, 0.0, -0.7)"), pile(0, -0.7))
    (row,) = run["base"].rows
    assert row["MOMENT_Y"] / row["RESULT_X"] == pytest.approx(0.7265, rel=1e-3)
    assert f"{row['MOMENT_Y']:.6g}" in run.message.partition("Peak loads on the base, about (0, 0, -0.7)")[2]
    assert not SLIPS & set(run.alarms)


def test_a_cell_group_for_nodes_names_the_command_that_mends_it(tmp_path):
    assert "CREA_GROUP_NO" in str(try_deck(tmp_path, shaken(resultant="GROUP_NO='tubes'"), pile(0, 0)).error)
