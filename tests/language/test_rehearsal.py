"""A run is refused before it computes, for all that its text shows of the calls that are sure to run."""

from dataclasses import replace

import numpy as np
import pytest
from helpers.chains import chain, chain_deck
from helpers.decks import run_deck, try_deck, write_study

from aster_lite import journal
from aster_lite.cli import main
from aster_lite.cli.running import run_study
from aster_lite.commands.mesh import lire_maillage

START = "f = DEFI_FONCTION(NOM_PARA='INST', VALE=(0., 1., 1., 3.))\n"
FAULTY = "DEFI_CONSTANTE(VALE=1., OOPS=2)"


def faults(run):
    return [(error["line"], error["keyword"]) for error in run.report["errors"]]


def test_all_the_errors_come_at_once_and_nothing_runs(tmp_path):
    deck = START + (
        "g = CALC_FONCTION(INTEGRE=_F(FONCTION=f, METHODE='GAUSS'))\n"
        "h = STAT_NON_LINE(MODELE=g)\n"
        "k = CALC_FONCTION(DERIVE=_F(FONCTION=h), OOPS=1)\n"
        "CALC_FONCTION(ABS=_F(FONCTION=k))\n"
        "CALC_FONCTIONS()\n"
    )
    run = try_deck(tmp_path, deck)
    assert faults(run) == [(2, "INTEGRE.METHODE"), (3, ""), (4, "OOPS"), (6, "")]
    assert (run.status, run.study.record.command_count) == (2, 0)
    real, misspelt = run.report["errors"][1], run.report["errors"][3]
    assert "command of Code_Aster" in real["text"] and "did you mean" not in real["remedy"]
    assert misspelt["remedy"] == "did you mean CALC_FONCTION?"
    assert all(f"study.comm:{line}:" in run.message for line in (2, 3, 4, 6))


@pytest.mark.parametrize(
    "text",
    [
        f"for i in range(3): {FAULTY}",
        f"def make(): return {FAULTY}\nmake()",
        f"fine = True\nif fine: {FAULTY}",
        "words = dict(VALE=1., OOPS=2)\nDEFI_CONSTANTE(**words)",
        "DEFI_CONSTANTE(VALE=2 * f(0.5), OOPS=2)",
        f"peak = f(0.5)\nif peak > 1: print(peak)\n{FAULTY}",
        "INCLUDE(DONNEE='part.inc')",
    ],
)
def test_a_call_that_is_sure_to_run_is_refused_early(tmp_path, text):
    (tmp_path / "part.inc").write_text(FAULTY)
    run = try_deck(tmp_path, START + text)
    assert ([keyword for _, keyword in faults(run)], run.study.record.command_count) == (["OOPS"], 0)


@pytest.mark.parametrize(
    "text",
    [
        f"if False: {FAULTY}",
        f"def never(): {FAULTY}",
        f"FIN()\n{FAULTY}",
        f"if f(0.5) < 0: {FAULTY}",
        f"if f(0.5) > 0: FIN()\n{FAULTY}",
        f"def stop():\n    if f(0.5) > 0: FIN()\nstop()\n{FAULTY}",
        f"for i in (0, 1):\n    if i: {FAULTY}\n    if f(0.5) > 0: break",
        "words = {}\ndef fill(): words['VALE'] = f(0.5)\nfill()\nDEFI_CONSTANTE(**words)",
        "way = 'GAUSS'\nif f(0.5) > 0: way = 'SIMPSON'\nCALC_FONCTION(INTEGRE=_F(FONCTION=f, METHODE=way))",
        "DEFI_LIST_REEL(VALE=f.Absc())",
    ],
)
def test_no_other_is(tmp_path, text):
    assert try_deck(tmp_path, START + text).status == 0


def test_a_trusted_deck_is_checked_too_and_its_code_runs_once(tmp_path):
    count = f"with open({str(tmp_path / 'count')!r}, 'a') as file:\n    file.write('x')\n"
    own = "class TWICE:\n    pass\nTWICE()\n"
    assert run_study(write_study(tmp_path, count + own + "FIN()\n"), trusted=True).record.exit_status == 0
    assert run_study(write_study(tmp_path, count + FAULTY), trusted=True).record.error.keyword == "OOPS"
    assert (tmp_path / "count").read_text() == "x"


def test_a_refused_keyword_brings_no_second_error(tmp_path, capsys):
    deck = START + (
        "g = CALC_FONCTION(FRACTILE=_F(FONCTION=f))\n"
        "ASSEMBLAGE(OOPS=1, MATR_ASSE=_F(MATRICE=CO('k'), OPTION='RIGI_MECA'))\n"
        "FACTORISER(reuse=k, MATR_ASSE=k)\n"
    )
    assert main(["check", str(write_study(tmp_path, deck))]) == 2
    assert "2 errors" in capsys.readouterr().out
    assert faults(try_deck(tmp_path, deck)) == [(2, "FRACTILE"), (3, "OOPS")]


@pytest.mark.parametrize(
    "request_", ["IMPR_CONCEPT(CONCEPT=_F(CHARGE=f))", "IMPR_FONCTION(FORMAT='AGRAF', COURBE=_F(FONCTION=f))"]
)
def test_an_output_that_cannot_be_served_is_an_alarm(tmp_path, request_):
    run = run_deck(tmp_path, f"{START}{request_}\nlast = f(1.0)")
    assert (list(run.alarms), run["last"]) == (["OUTPUT_SKIPPED"], 3.0)


@pytest.mark.parametrize("trusted", [False, True])
def test_code_asters_own_modules_may_be_imported_but_not_used(tmp_path, trusted):
    imports = "import aster\nfrom Utilitai.partition import *\nfrom code_aster.Messages import UTMESS\n"
    record = run_study(write_study(tmp_path, imports + "FIN()"), trusted=trusted).record
    assert [(alarm.identifier, alarm.location.line) for alarm in record.alarms] == [
        ("IMPORT_SKIPPED", n) for n in (1, 2, 3)
    ]
    assert record.exit_status == 0
    error = run_study(write_study(tmp_path, imports + "UTMESS('I', 'X')"), trusted=trusted).record.error
    assert (error.location.line, error.exit_status) == (4, 2)
    assert "code_aster.Messages.UTMESS" in error.message


def test_an_undefined_name_is_refused_early(tmp_path):
    run = try_deck(tmp_path, f"{START}peak = f(0.5)\nCALC_FONCTION(ABS=_F(FONCTION=ff))")
    assert (run.error.message, run.error.location.line) == ("the name ff is not defined", 3)
    assert run.study.record.command_count == 0


def test_a_wrong_group_after_a_solve_is_refused_early(tmp_path):
    table = "CREA_TABLE(RESU=_F(RESULTAT=modes, NOM_CHAM='DEPL', NOM_CMP='DX', GROUP_NO='{}'))\n"
    solve = f"{chain_deck()}modes = CALC_MODES(MATR_RIGI=K, MATR_MASS=M, CALC_FREQ=_F(NMAX_FREQ=2))\n"
    run = try_deck(tmp_path, solve + table.format("tipp") + FAULTY, chain())
    assert ([keyword for _, keyword in faults(run)], run.study.record.command_count) == (["RESU.GROUP_NO", "OOPS"], 0)
    add = "DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_NO=_F(NOM='ends', UNION=('root', 'tip')))"
    for edit in (add, f"if modes.LIST_VARI_ACCES()['FREQ'][0] > 0: {add}"):
        run_deck(tmp_path, f"{solve}{edit}\n{table.format('ends')}", chain())


SOLVE = f"{chain_deck()}modes = CALC_MODES(MATR_RIGI=K, MATR_MASS=M, CALC_FREQ=_F(NMAX_FREQ=2))\n"
READ = "CREA_TABLE(RESU=_F(RESULTAT=modes, NOM_CHAM='{}'))\n"


@pytest.mark.parametrize(("name", "remedy"), [("DEPLL", "did you mean DEPL"), ("EFGE_ELNO", "CALC_CHAMP")])
def test_a_wrong_field_is_refused_before_the_solve(tmp_path, name, remedy):
    run = try_deck(tmp_path, SOLVE + READ.format(name), chain())
    assert (run.error.keyword, run.study.record.command_count) == ("RESU.NOM_CHAM", 0)
    assert remedy in run.error.remedy


@pytest.mark.parametrize("condition", ["", "if modes.LIST_VARI_ACCES()['FREQ'][0] > 0: "])
def test_a_field_that_the_deck_may_compute_is_not_refused(tmp_path, condition):
    derive = "CALC_CHAMP(reuse=modes, RESULTAT=modes, CONTRAINTE='EFGE_ELNO')"
    assert try_deck(tmp_path, f"{SOLVE}{condition}{derive}\n{READ.format('EFGE_ELNO')}", chain()).status == 0


def test_a_mesh_that_is_read_ahead_is_not_read_again_and_keeps_its_alarms(tmp_path, monkeypatch):
    readings, read = [], lire_maillage.read_mesh

    def reading(path, *arguments, **options):
        readings.append(path)
        journal.alarm("MESH_READER_WARNING", "A remark of the reader.")
        return read(path, *arguments, **options)

    monkeypatch.setattr(lire_maillage, "read_mesh", reading)
    table = "CREA_TABLE(RESU=_F(RESULTAT=modes, NOM_CHAM='DEPL', NOM_CMP='DX', GROUP_MA='{}'))\n"
    mesh = chain()
    mesh = replace(mesh, cell_groups={**mesh.cell_groups, "late": np.arange(1)})
    run = run_deck(tmp_path, SOLVE + table.format("late"), mesh)
    assert (len(readings), list(run.alarms)) == (1, ["MESH_READER_WARNING"])
