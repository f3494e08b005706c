"""Slips in a seismic deck that would give a wrong load: its units, its symmetry, its damping and its prestress."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck
from helpers.sloshing import shell_deck, wet

from aster_lite.mesh.grids import MeshBuilder, lattice

CLAMPED = "DDL_IMPO=_F(GROUP_NO='base', LIAISON='ENCASTRE')"
DRY = "modes = CALC_MODES(MATR_RIGI=k, MATR_MASS=m, CALC_FREQ=_F(NMAX_FREQ=3))\n"
WATER = "RHO=1000.0, GROUP_MA_MOUILLE='shell', COTE='INTERIEUR', Z_SURFACE_LIBRE=2.0, Z_FOND=0.0, PRECISION=1.0"
RECORD = """
times = [0.01 * step for step in range(101)]
record = DEFI_FONCTION(NOM_PARA='INST', ABSCISSE=times, ORDONNEE=[3.0 * sin(20 * time) for time in times])
in_g = CALC_FONCTION(SPEC_OSCI=_F(FONCTION=record, AMOR_REDUIT=0.05, FREQ=(0.1, 3.0, 30.0), NORME=9.81))
"""


def shaken(excitation, more=""):
    return f"""COMB_SISM_MODAL(MODE_MECA=modes, AMOR_REDUIT=0.05, EXCIT=_F({excitation}), COMB_MODE=_F(TYPE='CQC'),
        CORR_STAT='OUI', OPTION='DEPL', RESULTANTE=_F(TABLE=CO('base')), {more})
"""


def flat(value, axes="(1.0, 0.0, 0.0)"):
    return f"TRI_AXE={axes}, SPEC_OSCI=DEFI_CONSTANTE(VALE={value})"


def shell(points, **settings):
    builder = MeshBuilder()
    builder.add(points, "shell", **settings)
    builder.add_nodes(points[:, 0], "base")
    builder.add_nodes(points[[0, -1], 1:], "plane")
    return builder.build()


def slab(metre=1.0):
    return shell(metre * lattice([0, 1], [0, 1, 2], [0])[:, :, 0])


def wall(turns, **settings):
    angles, heights = np.moveaxis(lattice(turns, np.linspace(0, 2, 3)), -1, 0)
    return shell(np.stack([np.cos(angles), np.sin(angles), heights], axis=-1), **settings)


@pytest.mark.parametrize(
    ("metre", "young", "density", "value", "printed", "is_slip"),
    [
        (1.0, 2.1e11, 7850.0, 0.3, "0.3 (0.0306 g)", False),  # a weak earthquake, for all that one can tell
        (1e3, 2.1e6, 7.85e-9, 2943.0, "2943 (0.3 g)", False),
        (1e3, 2.1e6, 7.85e-9, 2.943, "2.943 (0.0003 g)", True),
        (1.0, 2.1e11, 7.85e-9, 2.943, "2.943 (model units)", False),  # a density that stands for no mass tells no unit
    ],
)
def test_the_peak_acceleration_is_given_in_g_where_the_units_are_known(
    tmp_path, metre, young, density, value, printed, is_slip
):
    deck = shell_deck(thickness=0.01 * metre, supports=CLAMPED, young=young, density=density)
    run = run_deck(tmp_path, deck + DRY + shaken(flat(value, "(0.0, 0.0, 1.0)")), slab(metre))
    assert f"Peak acceleration read along Z: {printed}" in run.message
    assert ("SPECTRUM_UNITS" in run.alarms) == is_slip


@pytest.mark.parametrize(
    ("spectrum", "is_slip"),
    [
        ("in_g", True),
        ("in_g, ECHELLE=9.81", False),
        ("CALC_FONCTION(COMB=_F(FONCTION=in_g, COEF=9.81))", False),
    ],
)
def test_a_spectrum_that_the_deck_divided_by_gravity_must_be_multiplied_again(tmp_path, spectrum, is_slip):
    deck = shell_deck(supports=CLAMPED) + DRY + RECORD + shaken(f"AXE=(0.0, 0.0, 1.0), SPEC_OSCI={spectrum}")
    assert ("SPECTRUM_UNITS" in run_deck(tmp_path, deck, slab()).alarms) == is_slip


def test_a_transient_gives_the_peak_of_its_record(tmp_path):
    """It lies between two steps."""
    deck = shell_deck(supports=CLAMPED)
    deck += """
DYNA_VIBRA(TYPE_CALCUL='TRAN', BASE_CALCUL='PHYS', MATR_RIGI=k, MATR_MASS=m, SCHEMA_TEMPS=_F(SCHEMA='NEWMARK'),
    INCREMENT=_F(INST_INIT=0.0, INST_FIN=0.02, PAS=0.004), EXCIT=_F(
        VECT_ASSE=CALC_CHAR_SEISME(MATR_MASS=m, DIRECTION=(0.0, 0.0, 1.0), MONO_APPUI='OUI'),
        FONC_MULT=DEFI_FONCTION(NOM_PARA='INST', VALE=(0.0, 0.0, 0.01, -4.905, 0.02, 0.0))))
"""
    assert "of the supports in EXCIT 1: 4.905 (0.5 g)." in run_deck(tmp_path, deck, slab()).message


@pytest.mark.slow
@pytest.mark.parametrize(
    "earthquake",
    [
        shaken(flat(1.0, "(1.0, 1.0, 0.0)")),
        "PROJ_BASE(BASE=modes, VECT_ASSE_GENE=_F(VECTEUR=CO('force'), TYPE_VECT='FORC', VECT_ASSE=CALC_CHAR_SEISME("
        "MATR_MASS=m, DIRECTION=(0.0, 1.0, 0.0), MONO_APPUI='OUI')))",
    ],
    ids=["spectrum", "force"],
)
def test_half_a_tank_is_not_shaken_across_its_plane(tmp_path, earthquake):
    """Its liquid would have no mass along that axis."""
    held = "DDL_IMPO=(_F(GROUP_NO='base', LIAISON='ENCASTRE'), _F(GROUP_NO='plane', DY=0.0, DRX=0.0, DRZ=0.0))"
    deck = shell_deck(supports=held) + wet(f"_F({WATER}, PLAN_SYME=_F(AXE='Y'))", "SEISME=_F(AXES='X')", "modes")
    run = try_deck(
        tmp_path, deck + shaken(flat(1.0)).replace("base", "sound") + earthquake, wall(np.arange(5) * np.pi / 4)
    )
    assert run["sound"].rows[0]["RESULT_X"] > 1000
    assert "along Y" in run.error.message


@pytest.mark.slow
def test_ratios_that_count_the_sloshing_modes_do_not_slide_onto_the_others(tmp_path):
    """The mode of the structure would get the first ratio, which was meant for the liquid."""
    deck = shell_deck(supports=CLAMPED) + wet(f"_F({WATER}, PESA_Z=9.81, NMAX_BALLOTTEMENT=1)", name="modes")
    deck += shaken(flat(1.0), "BALLOTTEMENT=_F(AMOR_REDUIT=0.005)").replace("=0.05", "=(0.005, 0.05)")
    run = try_deck(tmp_path, deck, wall(np.arange(8) * np.pi / 4, periodic=0))
    assert "found 2 damping ratios, and 1 of the modes" in run.error.message


@pytest.mark.slow
def test_a_prestress_in_the_stiffness_may_be_counted_again(tmp_path):
    """The deck adds the hoop tension of the pressure by hand, and then gives that pressure to the fluid."""
    deck = shell_deck(supports=CLAMPED)
    deck += f"""
study = dict(MODELE=model, CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=steel)),
             CARA_ELEM=AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='shell', EPAIS=0.01)))
load = AFFE_CHAR_MECA(MODELE=model, {CLAMPED}, PRES_REP=_F(GROUP_MA='shell', PRES=-1e6))
static = MECA_STATIQUE(EXCIT=_F(CHARGE=load), **study)
sag = CREA_CHAMP(OPERATION='EXTR', TYPE_CHAM='NOEU_DEPL_R', RESULTAT=static, NOM_CHAM='DEPL', NUME_ORDRE=1)
tension = ASSE_MATRICE(MATR_ELEM=CALC_MATR_ELEM(OPTION='RIGI_GEOM_COMPLETE', DEPL=sag, **study), NUME_DDL=unknowns)
"""
    pressurised = f"_F({WATER}, PRES=1e6)"
    deck += wet(pressurised, name="once")
    deck += "k = COMB_MATR_ASSE(COMB_R=(_F(MATR_ASSE=k, COEF_R=1.0), _F(MATR_ASSE=tension, COEF_R=1.0)))\n"
    run = run_deck(tmp_path, deck + wet(pressurised, name="twice"), wall(np.arange(16) * np.pi / 8, periodic=0))
    assert run["twice"].frequencies[0] > 1.01 * run["once"].frequencies[0]
    assert sum(alarm.identifier == "PRESTRESS_COUNTED_TWICE" for alarm in run.study.record.alarms) == 1
