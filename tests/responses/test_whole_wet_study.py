"""DYNA_LINE on a stiff tank of water, against the impulsive pressure of a rigid cylinder."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.tanks import RHO, dry_deck, tank
from scipy.special import ive

NU = (2 * np.arange(400) + 1) * np.pi / 2
AT_THE_FOOT = RHO * 2 * np.sum((-1) ** np.arange(len(NU)) * 2 * ive(1, NU) / (ive(0, NU) + ive(2, NU)) / NU**2)
"""Per unit acceleration, for a radius and a depth of 1."""


@pytest.mark.slow
@pytest.mark.parametrize(
    "fluid",
    [
        "FLUIDE=_F(RHO=1000.0, GROUP_MA='water', GROUP_MA_LIBRE='top')",
        "IFS='OUI', GROUP_MA_FLUIDE='water', GROUP_MA_INTERF='wall', MODELISATION_FLU='3D', RHO_FLUIDE=_F(RHO=1000.0), "
        "PRESSION_FLU_IMPO=_F(GROUP_NO='top', PRES_FLUIDE=0.0)",
    ],
    ids=["FLUIDE", "IFS"],
)
def test_a_slow_earthquake_gives_the_impulsive_pressure(tmp_path, fluid):
    deck = f"""{dry_deck(1, 0.02)}
shaken = DYNA_LINE(MODELE=model, CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(GROUP_MA='shell', MATER=steel)),
    CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='shell', EPAIS=0.02)),
    CHARGE=AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_NO='base', LIAISON='ENCASTRE')), {fluid},
    TYPE_CALCUL='TRAN', BASE_CALCUL='GENE', BANDE_ANALYSE=33.0, AMORTISSEMENT=_F(TYPE_AMOR='MODAL', AMOR_REDUIT=0.05),
    EXCIT=_F(TYPE_APPUI='MONO', DIRECTION=(1., 0., 0.), ACCE=DEFI_FONCTION(NOM_PARA='INST', VALE=(0, 0, 1, 3))),
    SCHEMA_TEMPS=_F(SCHEMA='EXACT'), INCREMENT=_F(INST_FIN=1.0, PAS=0.25))
"""
    run = run_deck(tmp_path, deck, tank(1.0, 1.0, 1.0, quarter=6, layers=6))
    assert run["shaken"].derived["pressure"].values[:, -1].max() == pytest.approx(3 * AT_THE_FOOT, rel=0.02)
    assert run["shaken"].fields["absolute acceleration"].all_values("DX")[:, -1] == pytest.approx(3, rel=1e-3)
    assert ("WHOLE_WET_STUDY" in run.departures) == ("IFS" in fluid)


def test_the_density_of_a_part_of_the_fluid_is_not_dropped(tmp_path):
    deck = f"""{dry_deck(1, 0.02)}
DEFI_GROUP(reuse=mesh, MAILLAGE=mesh, CREA_GROUP_MA=_F(NOM='oil', GROUP_MA='water', NUME_FIN=2))
DYNA_LINE(MODELE=model, CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(GROUP_MA='shell', MATER=steel)),
    CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='shell', EPAIS=0.02)),
    IFS='OUI', GROUP_MA_FLUIDE='water', RHO_FLUIDE=(_F(RHO=1000.0), _F(RHO=800.0, GROUP_MA='oil')),
    TYPE_CALCUL='TRAN', BASE_CALCUL='GENE', BANDE_ANALYSE=33.0, INCREMENT=_F(INST_FIN=1.0, PAS=0.25))
"""
    error = try_deck(tmp_path, deck, tank(1.0, 1.0, 1.0, quarter=2, layers=2)).error
    assert (error.keyword, "oil" in error.message) == ("RHO_FLUIDE", True)
