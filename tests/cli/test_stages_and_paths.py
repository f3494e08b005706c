"""Several decks in one study, and the files that a deck names itself."""

import pytest
from helpers.decks import Run, run_deck, try_deck

from aster_lite.cli.running import run_study

TABLE = "table = CREA_TABLE(LISTE=_F(PARA='A', LISTE_I=({value},)))\nIMPR_TABLE(TABLE=table, UNITE=30)\n"


def test_decks_run_in_order_on_the_same_variables(tmp_path):
    (tmp_path / "first.comm").write_text("DEBUT()\nsteel = DEFI_MATERIAU(ELAS=_F(E=7.0, NU=0.3))\nx = 2\nFIN()")
    (tmp_path / "second.com1").write_text("POURSUITE()\nx *= 21\nsame = steel\nFIN()")
    (tmp_path / "both.export").write_text("F comm first.comm D 1\nF com1 second.com1 D 1")
    run = Run(run_study(tmp_path / "both.export"))
    assert (run.status, run["x"], run["same"].young_modulus) == (0, 42, 7.0)


def test_poursuite_alone_is_refused(tmp_path):
    run = try_deck(tmp_path, "POURSUITE()\nprint(wet)")
    assert run.status == 2
    assert "--resume FILE" in run.error.remedy
    assert "list the earlier decks" in run.error.remedy


def test_a_unit_takes_one_named_file_after_another(tmp_path):
    deck = "".join(
        f"DEFI_FICHIER(UNITE=30, FICHIER='./out/{name}.txt')\n{TABLE.format(value=value)}"
        "DEFI_FICHIER(ACTION='LIBERER', UNITE=30)\n"
        for name, value in (("a", 1111), ("b", 2222))
    )
    run_deck(tmp_path, deck)
    first, second = ((tmp_path / "out" / name).read_text() for name in ("a.txt", "b.txt"))
    assert ("1111" in first, "2222" in first, "1111" in second, "2222" in second) == (True, False, False, True)


def test_append_keeps_what_the_file_holds(tmp_path):
    (tmp_path / "log.txt").write_text("earlier\n")
    run_deck(tmp_path, "DEFI_FICHIER(UNITE=30, FICHIER='log.txt', ACCES='APPEND')\n" + TABLE.format(value=1111))
    text = (tmp_path / "log.txt").read_text()
    assert text.startswith("earlier\n")
    assert "1111" in text


@pytest.mark.parametrize("call", ["DEFI_FICHIER(UNITE=30, FICHIER={!r})", "INCLUDE(DONNEE={!r})"])
@pytest.mark.parametrize("name", ["../secret.comm", "{outside}", "link.comm", "folder/../../secret.comm", ".hidden/a"])
def test_a_deck_names_no_file_outside_its_folders(tmp_path, call, name):
    secret, folder = tmp_path / "secret.comm", tmp_path / "study"
    secret.write_text("x = 1\n")
    folder.mkdir()
    if name == "link.comm":
        try:
            (folder / name).symlink_to(secret)
        except OSError:
            pytest.skip("this system forbids links")
    run = try_deck(folder, call.format(name.format(outside=secret)) + "\n" + TABLE.format(value=1))
    assert run.status == 2
    assert "outside the study and output folders" in run.error.message
    assert secret.read_text() == "x = 1\n"


def test_trust_lifts_that_rule(tmp_path):
    (tmp_path / "shared.comm").write_text("x = 1\n")
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "a.comm").write_text("INCLUDE(DONNEE='../shared.comm')")
    assert Run(run_study(tmp_path / "study" / "a.comm", trusted=True))["x"] == 1


@pytest.mark.parametrize("name", ["study.comm", "other.comm", "script.py"])
def test_a_deck_replaces_no_deck_and_no_script(tmp_path, name):
    (tmp_path / "other.comm").write_text("x = 1\n")
    (tmp_path / "script.py").write_text("x = 1\n")
    run = run_deck(tmp_path, f"DEFI_FICHIER(UNITE=30, FICHIER={name!r})\n" + TABLE.format(value=1111))
    assert "INPUT_KEPT" in run.alarms
    assert (tmp_path / name).read_text().startswith(("x = 1", "DEFI_FICHIER"))
    assert "1111" in (tmp_path / "study.30.txt").read_text()


def test_a_deck_that_includes_itself_is_refused(tmp_path):
    run = try_deck(tmp_path, "INCLUDE(DONNEE='study.comm')")
    assert run.status == 2
    assert "includes itself" in run.error.remedy
