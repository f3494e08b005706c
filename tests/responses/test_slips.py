"""Slips in a deck that would give a wrong response raise an alarm, and the correct deck beside each raises none."""

import numpy as np
import pytest
from helpers.chains import COUNT, MASS, SPRING, chain, chain_deck
from helpers.decks import run_deck, try_deck

START = f"""{chain_deck()}
modes = CALC_MODES(MATR_RIGI=K, MATR_MASS=M, CALC_FREQ=_F(NMAX_FREQ=2))
shaking = CALC_CHAR_SEISME(MATR_MASS=M, MONO_APPUI='OUI', DIRECTION=(1.0, 0.0, 0.0))
static = MODE_STATIQUE(MATR_RIGI=K, MATR_MASS=M, PSEUDO_MODE=_F(AXE='X'))
pulse = DEFI_FONCTION(NOM_PARA='INST', VALE=(0.0, 0.0, 0.002, 1.0, 0.004, 0.0), PROL_DROITE='CONSTANT')
jump = DEFI_FONCTION(NOM_PARA='INST', VALE=(0.0, 1.0, 0.505, 1.0, 0.505001, 0.0), PROL_DROITE='CONSTANT')
def modal(basis=modes, factor=jump, kind='FORC', start=None, step=0.01, ratio=0.02):
    PROJ_BASE(BASE=basis, MATR_ASSE_GENE=(_F(MATRICE=CO('k'), MATR_ASSE=K), _F(MATRICE=CO('m'), MATR_ASSE=M)),
              VECT_ASSE_GENE=_F(VECTEUR=CO('f'), VECT_ASSE=shaking, TYPE_VECT=kind))
    return DYNA_VIBRA(
        TYPE_CALCUL='TRAN', BASE_CALCUL='GENE', MODELE=model, CARA_ELEM=cara, MATR_RIGI=k, MATR_MASS=m,
        AMOR_MODAL=_F(AMOR_REDUIT=ratio), SCHEMA_TEMPS=_F(SCHEMA='EXACT'), INCREMENT=_F(PAS=step, INST_FIN=100 * step),
        EXCIT=_F(VECT_ASSE_GENE=f, FONC_MULT=factor), **(dict(ETAT_INIT=_F(DEPL=f)) if start else dict()))
def thrown(**where):
    speed = CREA_CHAMP(OPERATION='AFFE', TYPE_CHAM='NOEU_DEPL_R', MAILLAGE=mesh,
                       AFFE=_F(NOM_CMP='DX', VALE=2.0, **where))
    return DYNA_VIBRA(TYPE_CALCUL='TRAN', BASE_CALCUL='PHYS', MATR_RIGI=K, MATR_MASS=M, ETAT_INIT=_F(VITE=speed),
                      INCREMENT=_F(PAS=0.01, INST_FIN=0.3))
"""


@pytest.mark.parametrize(
    ("call", "alarms"),
    [
        ("modal()", []),
        ("modal(factor=pulse, step=0.001)", []),
        ("modal(factor=pulse)", ["LOAD_BETWEEN_STEPS"]),
        ("modal(kind='DEPL')", ["VECTOR_TYPE"]),
        ("modal(start=True)", ["VECTOR_TYPE"]),
        ("modal(ratio=5.0)", ["DAMPING_RATIO"]),
        ("modal(); COMB_MATR_ASSE(CALC_AMOR_GENE=_F(MASS_GENE=m, RIGI_GENE=k, AMOR_REDUIT=5.0))", ["DAMPING_RATIO"]),
        ("MACR_ELEM_DYNA(BASE_MODALE=modes, AMOR_REDUIT=5.0)", ["DAMPING_RATIO"]),
        ("M = K; thrown(GROUP_MA='masses')", ["MATRIX_MISPLACED"]),
        ("INFO_MODE(MATR_RIGI=M, MATR_MASS=K, FREQ=(0.0, 5.0))", ["MATRIX_MISPLACED"]),
        ("MODE_STATIQUE(MATR_RIGI=M, MATR_MASS=K, PSEUDO_MODE=_F(AXE='X'))", ["MATRIX_MISPLACED"]),
        (
            "modal(DEFI_BASE_MODALE(RITZ=(_F(MODE_MECA=modes), _F(MODE_INTF=static)), NUME_REF=numbering))",
            ["DAMPING_NOT_MODAL"],
        ),
        ("thrown(TOUT='OUI')", ["START_BREAKS_SUPPORTS"]),
    ],
)
def test_alarms(tmp_path, call, alarms):
    assert list(run_deck(tmp_path, START + call, chain()).alarms) == alarms


def test_a_start_given_on_some_nodes_keeps_its_energy(tmp_path):
    run = run_deck(tmp_path, START + "run = thrown(GROUP_MA='masses')", chain())
    u, v = (run["run"].fields[name].all_values("DX") for name in ("displacement", "velocity"))
    assert SPRING * (np.diff(u, axis=0) ** 2).sum(axis=0) + MASS * (v**2).sum(axis=0) == pytest.approx(4 * MASS * COUNT)
    assert not run.alarms


def test_instants_are_found_among_steps_shorter_than_the_tolerance(tmp_path):
    deck = f"""{START}
AT_TIP = dict(RESU_GENE=modal(step=1e-7), NOM_CHAM='DEPL', NOM_CMP='DX', GROUP_NO='tip')
every, some = RECU_FONCTION(**AT_TIP), RECU_FONCTION(INST=(0.0, 3e-7), **AT_TIP)
RECU_FONCTION(INST=2.5e-7, CRITERE='ABSOLU', **AT_TIP)
"""
    run = try_deck(tmp_path, deck, chain())
    assert list(run["some"].values) == pytest.approx(run["every"].values[[0, 3]], rel=1e-9, abs=0)
    assert "steps match" in run.error.message


def test_instants_must_increase(tmp_path):
    deck = f"""{chain_deck()}
DYNA_VIBRA(TYPE_CALCUL='TRAN', BASE_CALCUL='PHYS', MATR_RIGI=K, MATR_MASS=M,
           INCREMENT=_F(LIST_INST=DEFI_LIST_REEL(VALE=(0.0, 0.01, 0.2, 0.03))))
"""
    assert try_deck(tmp_path, deck, chain()).error.message == "the instant 0.03 follows 0.2"
