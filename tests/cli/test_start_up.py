"""What a small study imports, since imports take half of its time, and how its process ends."""

import subprocess
import sys

import pytest

SCIPY = "integrate io linalg sparse.linalg spatial special"
HEAVY = "h5py jinja2 meshio plotly pyamg rich " + " ".join(f"scipy.{name}" for name in SCIPY.split())
UNRELATED = "api dynamics.seismic dynamics.transient exchange fluid output.html solvers.distributed storage.study_file"
DECK = """
DEBUT()
mesh = LIRE_MAILLAGE(FORMAT='ASTER')
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='C_PLAN'))
steel = DEFI_MATERIAU(ELAS=_F(E=2.1e11, NU=0.3, RHO=7800.0))
ASSEMBLAGE(
    MODELE=model,
    CHAM_MATER=AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=steel)),
    CHARGE=AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(NOEUD=('N1', 'N2'), DX=0.0, DY=0.0)),
    NUME_DDL=CO('unknowns'),
    MATR_ASSE=(_F(MATRICE=CO('k'), OPTION='RIGI_MECA'), _F(MATRICE=CO('m'), OPTION='MASS_MECA')),
)
modes = CALC_MODES(MATR_RIGI=k, MATR_MASS=m, CALC_FREQ=_F(NMAX_FREQ=2))
FIN()
"""
MESH = "COOR_2D\nN1 0 0\nN2 1 0\nN3 1 1\nN4 0 1\nFINSF\nQUAD4\nM1 N1 N2 N3 N4\nFINSF\nFIN\n"
PROGRAM = "import sys; from aster_lite.cli import main; status = main(); print(*sys.modules); sys.exit(status)"


def test_dry_modes_import_nothing_heavy_or_unrelated(tmp_path):
    (tmp_path / "plate.comm").write_text(DECK)
    (tmp_path / "plate.mail").write_text(MESH)
    command = [sys.executable, "-c", PROGRAM, "run", "plate.comm", "--unit", "20=plate.mail"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    imported = set(output.splitlines()[-1].split())
    assert "aster_lite.dynamics.modal.solve" in imported
    assert not imported & {*HEAVY.split(), *(f"aster_lite.{name}" for name in UNRELATED.split())}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("deck", "options", "status"),
    [
        ("print('said')\n1 / 0", [], 2),
        ("print('said')\nleft = open('left.txt', 'w')\nleft.write('all')", ["--trust"], 0),
    ],
)
def test_the_end_of_the_process_loses_no_output(tmp_path, deck, options, status):
    (tmp_path / "study.comm").write_text(deck)
    command = [sys.executable, "-m", "aster_lite", "run", "study.comm", *options]
    process = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == status
    assert "said" in process.stdout
    assert [file.read_text() for file in tmp_path.glob("left.txt")] == (["all"] if options else [])
