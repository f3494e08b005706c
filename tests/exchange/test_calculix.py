"""Truth: CalculiX itself, against our own deck of the same input file."""

import re

import numpy as np
import pytest
from helpers.damage import damaged
from helpers.decks import run_deck
from helpers.foreign_files import calculix_input, plate, wet
from helpers.mesh_samples import alarms
from helpers.other_programs import run_program
from hypothesis import given, settings
from hypothesis import strategies as st

import aster_lite
from aster_lite.mesh.formats import read_mesh
from aster_lite.mesh.grids import MeshBuilder, lattice

DECK = """
DEBUT()
mesh = LIRE_MAILLAGE()
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='{kind}'))
steel = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=DEFI_MATERIAU(ELAS=_F(E=2e11, NU=0.3, RHO=7800.0))))
section = dict()
if '{kind}' == 'DKT':
    section['CARA_ELEM'] = AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='body', EPAIS=0.01))
clamp = AFFE_CHAR_MECA(MODELE=model, DDL_IMPO=_F(GROUP_NO='root', LIAISON='ENCASTRE'))
ASSEMBLAGE(MODELE=model, CHAM_MATER=steel, CHARGE=clamp, NUME_DDL=CO('unknowns'), **section,
           MATR_ASSE=(_F(MATRICE=CO('k'), OPTION='RIGI_MECA'), _F(MATRICE=CO('m'), OPTION='MASS_MECA')))
water = _F(RHO=1000.0, GROUP_MA_MOUILLE='body', COTE='{side}')
wet = CALC_MODES_MOUILLES(MATR_RIGI=k, MATR_MASS=m, NMAX_FREQ=4, FLUIDE=water)
"""


def solve(folder, text, name="study"):
    (folder / f"{name}.inp").write_text(text)
    run_program("ccx", name, folder=folder)
    return folder / f"{name}.frd"


@pytest.mark.slow
def test_a_twisted_solid_blade(tmp_path):
    x, y, z = np.moveaxis(lattice(np.linspace(0, 1, 11), np.linspace(-0.2, 0.2, 5), [-0.03, 0, 0.03]), -1, 0)
    points = np.stack([x, y * np.cos(x / 2) - z * np.sin(x / 2), y * np.sin(x / 2) + z * np.cos(x / 2)], axis=-1)
    builder = MeshBuilder()
    builder.add(points, "body", cell_type="HEXA20")
    builder.add_nodes(points[0], "root")
    report = wet(
        solve(tmp_path, calculix_input(builder.build(), "C3D20")), "--side", "outside", "--count", "4", "--html"
    )
    assert not re.search(r"The [a-z ]+ could not be drawn: ", (tmp_path / "study.html").read_text("utf-8"))
    (tmp_path / "study.21").write_bytes((tmp_path / "study.frd").read_bytes())
    run = run_deck(tmp_path, DECK.format(kind="3D", side="EXTERIEUR") + "theirs = LIRE_RESU(UNITE=21, MAILLAGE=mesh)")
    assert run["theirs"].frequencies == pytest.approx(report["modes"]["dry"]["frequencies"])
    ours = run["wet"]
    assert report["modes"]["wet"]["frequencies"] == pytest.approx(ours.frequencies, rel=0.003)
    masses = np.array(report["modes"]["wet"]["effective_masses"])
    assert masses[0] == pytest.approx(ours.parameters["effective_mass"][0], rel=0.01, abs=0.01)


@pytest.mark.slow
def test_a_shell_plate(tmp_path):
    report = wet(solve(tmp_path, calculix_input(plate((12, 6), "QUAD8"), "S8R")), "--side", "outside", "--count", "4")
    run = run_deck(tmp_path, DECK.format(kind="DKT", side="DEUX_COTES"), plate((12, 6)))
    assert report["modes"]["wet"]["frequencies"] == pytest.approx(run["wet"].frequencies, rel=0.03)


@pytest.mark.parametrize(
    ("element", "cell_type"), [("S4", "QUAD4"), ("S3", "TRIA3"), ("S8R", "QUAD8"), ("S6", "TRIA6")]
)
def test_folded_shells_come_back_on_their_mid_surface(tmp_path, element, cell_type):
    builder, points = MeshBuilder(), lattice(*[np.linspace(0, 1, 3)] * 3)
    for side in (points[0], points[-1], points[:, 0], points[:, -1], points[:, :, 0]):
        builder.add(side, "body", cell_type=cell_type)
    builder.add_nodes(points[:, 0, 0], "root")
    model = builder.build()
    found = read_mesh(solve(tmp_path, calculix_input(model, element, count=2)))
    assert found.node_count == model.node_count
    assert [block.type.name for block in found.blocks] == [cell_type]
    ours, theirs = (mesh.coordinates[mesh.blocks[0].connectivity] for mesh in (found, model))
    assert ours == pytest.approx(theirs, abs=1e-5)


@pytest.fixture(scope="module")
def forms(tmp_path_factory):
    """One plate, with its modes written in several ways."""
    folder, turn = (
        tmp_path_factory.mktemp("forms"),
        "*NSET, NSET=tip\n5, 6\n*TRANSFORM, NSET=tip, TYPE=C\n0,0,1, 1,1,3\n",
    )
    requests = {
        "text": "*NODE FILE",
        "binary": "*NODE OUTPUT",
        "flat": "*NODE FILE, OUTPUT=2D",
        "local": "*NODE FILE, OUTPUT=2D, GLOBAL=NO",
        "local_thick": "*NODE FILE, GLOBAL=NO",
    }
    return {
        name: solve(folder, calculix_input(plate((2, 1)), "S4", 2, each, turn), name) for name, each in requests.items()
    }


@pytest.mark.parametrize("form", ["binary", "flat", "local", "local_thick"])
def test_each_form_of_output_gives_the_same_shapes(forms, form):
    one, other = (aster_lite.read_modes(forms[name], forms["text"].with_suffix(".inp")) for name in ("text", form))
    assert other.frequencies == pytest.approx(one.frequencies)
    assert other.field() == pytest.approx(one.field(), abs=1e-4)


@pytest.mark.filterwarnings("ignore:LINEAR_ELEMENTS_BEND")
def test_three_digit_exponents(forms, tmp_path):
    lines = forms["text"].read_text().splitlines(keepends=True)
    widened = [
        line[:13] + "".join(f"{line[k : k + 10].strip()}0{line[k + 10 : k + 12]}" for k in (13, 25, 37)) + "\n"
        if line.startswith(" -1") and "E" in line
        else line
        for line in lines
    ]
    (tmp_path / "a.frd").write_text("".join(widened), newline="\r\n")
    assert np.array_equal(
        aster_lite.read_modes(tmp_path / "a.frd").field(), aster_lite.read_modes(forms["text"]).field()
    )


def test_a_frd_lacks_the_sets_and_the_numbers_of_its_model(forms, tmp_path):
    for options in (["--group", "body"], ["--export", tmp_path / "a.pch"]):
        assert ".inp" in wet(forms["text"], "--side", "both", *options, status=2)["error"]["remedy"]


@pytest.mark.parametrize("form", ["text", "binary"])
def test_a_cut_file_is_refused(forms, tmp_path, form):
    content = forms[form].read_bytes()
    for length in range(10, len(content) - 6, 131):
        (tmp_path / "a.frd").write_bytes(content[:length])
        with pytest.raises(aster_lite.InputError, match=r"a\.frd:\d+"):
            aster_lite.read_modes(tmp_path / "a.frd")


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(data=st.data(), form=st.sampled_from(["text", "binary"]))
def test_a_damaged_file_is_read_or_refused(forms, tmp_path, data, form):
    (tmp_path / "a.frd").write_bytes(data.draw(damaged(forms[form].read_bytes())))
    try:
        with alarms():
            assert np.isfinite(aster_lite.read_modes(tmp_path / "a.frd").frequencies).all()
    except aster_lite.InputError as error:
        assert error.location and error.remedy
