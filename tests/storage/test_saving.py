"""What a saved study holds, and which files are refused or kept."""

import subprocess
import sys

import h5py
import numpy as np
import pytest
from helpers.decks import Run, write_study
from helpers.tanks import dry_deck, tank
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import aster_lite
from aster_lite.cli.running import run_study
from aster_lite.cli.saving import Bases
from aster_lite.storage.study_file import load_study, save_study

FIRST = (
    dry_deck(2)
    + """
water = _F(RHO=1000.0, GROUP_MA_MOUILLE=('wall', 'floor'), COTE='INTERIEUR', Z_SURFACE_LIBRE=1.5)
wet = CALC_MODES_MOUILLES(MATR_RIGI=k, MATR_MASS=m, FLUIDE=water, SEISME=_F(AXES='X'))
swell = FORMULE(NOM_PARA=('Z', 'INST'), VALE='peak * Z * sin(INST)', peak=1e4)
push = AFFE_CHAR_MECA_F(MODELE=model, FORCE_COQUE=_F(GROUP_MA='shell', PRES=swell), VERI_NORM='NON',
                        FORCE_NODALE=_F(GROUP_NO='base', FZ=DEFI_CONSTANTE(VALE=0.0)))
shells = dict(CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=steel)),
              CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='shell', EPAIS=0.01)))
clamp = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_NO='base', LIAISON='ENCASTRE'))
"""
)


def empty_study(folder):
    return run_study(write_study(folder, "pass"))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    deck = write_study(folder, FIRST, tank(quarter=2, layers=4))
    assert run_study(deck, bases=Bases(save=folder / "tank.h5")).record.error is None
    return folder / "tank.h5"


leaves = st.none() | st.booleans() | st.integers() | st.floats() | st.complex_numbers() | st.text()
leaves |= arrays.arrays(
    st.sampled_from(["f8", "i4", "c16", "?", "U3", "S2"]), arrays.array_shapes(min_dims=0, min_side=0)
)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.recursive(
        leaves, lambda inner: st.lists(inner) | st.tuples(inner) | st.dictionaries(st.text(), inner), max_leaves=6
    )
)
def test_plain_variables_come_back(tmp_path_factory, value):
    folder = tmp_path_factory.mktemp("plain")
    before, after = empty_study(folder), empty_study(folder)
    before.interpreter.variables["value"] = value
    save_study(before, folder / "plain.h5")
    load_study(after, folder / "plain.h5")
    assert repr(after.interpreter.variables["value"]) == repr(value)


def test_a_formula_that_calls_a_function_of_the_deck_is_named(tmp_path):
    deck = "def f(x): return x\ng = FORMULE(NOM_PARA='X', VALE='f(X)', f=f)\nh = FORMULE(NOM_PARA='X', VALE='sin(X)')"
    run = Run(run_study(write_study(tmp_path, deck), bases=Bases(save=tmp_path / "s.h5")))
    assert run.alarms["NOT_SAVED"].startswith("g cannot be saved")
    assert {name: each(0.5) for name, each in aster_lite.load(tmp_path / "s.h5").items()} == {"h": np.sin(0.5)}


def test_setting_a_saved_variable_anew_raises_an_alarm(tmp_path):
    deck, file = write_study(tmp_path, "rho = 1000.0"), tmp_path / "s.h5"
    run_study(deck, bases=Bases(save=file))
    for rho, alarms in ((1000.0, []), (800.0, ["SAVED_VALUE_CHANGED"])):
        assert list(Run(run_study(deck, overrides={"rho": rho}, bases=Bases(resume=file))).alarms) == alarms


def test_a_study_is_not_saved_where_the_report_will_be_written(tmp_path):
    error = run_study(write_study(tmp_path, "x = 1"), bases=Bases(save=tmp_path / "study.json")).record.error
    assert "a report of the run" in error.message


def test_a_result_that_the_deck_writes_is_not_replaced_by_the_study(tmp_path):
    deck = write_study(tmp_path, f"open({str(tmp_path / 's.h5')!r}, 'w').close()")
    assert (
        "not a saved study" in run_study(deck, trusted=True, bases=Bases(save=tmp_path / "s.h5")).record.error.message
    )
    assert not (tmp_path / "s.h5").read_bytes()


@pytest.mark.parametrize(
    ("deck", "resumes"), [("print('#'); POURSUITE()", True), ("'''Unlike POURSUITE():'''\nDEBUT()", False)]
)
def test_a_base_line_resumes_only_a_deck_that_calls_poursuite(tmp_path, deck, resumes):
    run_study(write_study(tmp_path, "x = 1"), bases=Bases(save=tmp_path / "s.h5"))
    write_study(tmp_path, deck)
    (tmp_path / "later.export").write_text("F comm study.comm D 1\nR base s.h5 D 0\n")
    study = run_study(tmp_path / "later.export")
    assert (study.record.error, "x" in study.interpreter.variables) == (None, resumes)


def test_a_loaded_study_prints_what_it_holds(saved):
    shown = str(aster_lite.load(saved))
    assert "dry: 2 modes" in shown
    assert shown.splitlines()[-1].startswith(f"{saved} holds mesh, ")


def test_a_cut_or_damaged_file_is_refused_or_unharmed(tmp_path, saved):
    data, random, whole = saved.read_bytes(), np.random.default_rng(0), aster_lite.load(saved)["wet"].field()
    for place in (10, len(data) // 2, len(data) - 1):
        (tmp_path / "cut.h5").write_bytes(data[:place])
        with pytest.raises(aster_lite.InputError, match="cut short or damaged"):
            aster_lite.load(tmp_path / "cut.h5")
    refusals = 0
    for place in random.integers(len(data), size=6):
        (tmp_path / "bad.h5").write_bytes(data[:place] + bytes([data[place] ^ 16]) + data[place + 1 :])
        try:
            assert np.array_equal(aster_lite.load(tmp_path / "bad.h5")["wet"].field(), whole)
        except aster_lite.InputError:
            refusals += 1
    assert refusals >= 3


def test_other_files_are_refused_with_the_cause_and_kept(tmp_path, saved):
    (later := tmp_path / "later.h5").write_bytes(saved.read_bytes())
    with h5py.File(later, "r+") as file:
        file.attrs["format"] = 2
    (base := tmp_path / "base").mkdir()
    (base / "glob.1").write_bytes(bytes(64))
    for path, cause in ((later, "format 2"), (base, "base of Code_Aster"), (saved.with_name("study.20"), "a mesh")):
        with pytest.raises(aster_lite.InputError, match=cause):
            aster_lite.load(path)
    deck = write_study(tmp_path, "x = 1")
    assert "not a saved study" in run_study(deck, bases=Bases(save=deck)).record.error.message
    assert deck.read_text() == "x = 1"


@pytest.mark.slow
def test_a_run_killed_while_it_saves_leaves_the_earlier_file(tmp_path, saved):
    (file := tmp_path / "tank.h5").write_bytes(saved.read_bytes())
    script = f"""
import os, aster_lite
from aster_lite.storage import study_file
write = study_file._write_array
study_file._write_array = lambda group, name, array: os._exit(9) if name == "20" else write(group, name, array)
aster_lite.run({str(write_study(tmp_path, "x = 1"))!r}, resume={str(file)!r}, save={str(file)!r})
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 9
    assert file.read_bytes() == saved.read_bytes()


def test_a_large_study_can_be_saved_again_over_itself(tmp_path):
    deck, file = (
        write_study(tmp_path, "import numpy\nx = [numpy.ones(2000) * i for i in range(90)]"),
        tmp_path / "s.h5",
    )
    for _ in range(2):
        assert run_study(deck, bases=Bases(save=file)).record.error is None
    assert file.stat().st_size > 90 * 8 * 2000
