"""CREA_MAILLAGE, MODI_MAILLAGE and ordered groups, against meshes built directly and against geometry."""

import numpy as np
import pytest
from helpers.decks import run_deck, try_deck

from aster_lite.mesh import CELL_TYPES, Mesh, editing, topology
from aster_lite.mesh.grids import MeshBuilder, lattice

READ = "mesh = LIRE_MAILLAGE()\n"
X = np.linspace(0, 2, 3)


def block(cell_type="HEXA8"):
    """The box [0, 2] x [0, 1] x [0, 3]. The normals of ``bottom`` and of ``top`` are both +z."""
    builder, points = MeshBuilder(), lattice(X, X / 2, 1.5 * X)
    builder.add(points, "solid", cell_type=cell_type)
    builder.add(points[:, :, 0], "bottom")
    builder.add(points[:, :, -1], "top")
    builder.add_nodes(points[0, 0, 0], "origin")
    builder.add_nodes(points[:, 0, 0], "edge")
    return builder.build()


def plate():
    builder, points = MeshBuilder(), lattice(X, X)
    builder.add(points, "plate")
    builder.add(points[:, 0], "south")
    builder.add(points[:, -1], "north")
    builder.add_nodes(points[0, 0], "origin")
    return builder.build()


def corners(mesh, group):
    (cells,) = mesh.blocks_of(mesh.cell_group(group))
    return mesh.coordinates[cells.connectivity]


def normals(mesh, group):
    x = corners(mesh, group)
    return np.cross(x[:, 1] - x[:, 0], x[:, 2] - x[:, 0] if x.shape[1] > 2 else (0, 0, 1))


def created(folder, keywords, mesh):
    return run_deck(folder, f"{READ}new = CREA_MAILLAGE(MAILLAGE=mesh, {keywords})", mesh)["new"]


def modified(folder, keywords, mesh):
    return run_deck(folder, f"{READ}MODI_MAILLAGE(reuse=mesh, MAILLAGE=mesh, {keywords})", mesh)["mesh"]


def test_a_node_named_twice_gets_one_point_cell(tmp_path):
    points = "CREA_POI1=(_F(NOM_GROUP_MA='a', GROUP_NO='edge'), _F(NOM_GROUP_MA='b', GROUP_NO='origin'))"
    mesh = created(tmp_path, points, block())
    assert mesh.cell_count == block().cell_count + 3
    assert np.isin(mesh.cell_group("b"), mesh.cell_group("a")).all()
    assert corners(mesh, "b").tolist() == [[[0, 0, 0]]]
    assert mesh.cell_names[mesh.cell_group("b")[0]] == mesh.node_names[mesh.node_group("origin")[0]]


@pytest.mark.parametrize("cell_type", ["HEXA8", "PENTA6", "TETRA4"])
def test_quadratic_cells_share_their_middles_and_go_back(cell_type):
    builder = MeshBuilder()
    builder.add(lattice(X, X, X), "solid", cell_type=cell_type)
    mesh = builder.build()
    raised = editing.quadratic(mesh, np.arange(mesh.cell_count))
    x, kind = corners(raised, "solid"), raised.blocks[0].type
    assert not kind.is_linear
    assert np.allclose(x, np.stack([x[:, list(parents)].mean(axis=1) for parents in kind.parents], axis=1))
    assert len(np.unique(raised.coordinates, axis=0)) == raised.node_count
    lowered = editing.linear(raised, np.arange(mesh.cell_count))
    assert np.array_equal(lowered.coordinates, mesh.coordinates)
    assert np.array_equal(lowered.blocks[0].connectivity, mesh.blocks[0].connectivity)


def test_raising_in_two_steps_warns_then_conforms(tmp_path):
    deck = """
part = CREA_MAILLAGE(MAILLAGE=mesh, LINE_QUAD=_F(GROUP_MA='top', PREF_NOEUD='Q', PREF_NUME=5))
whole = CREA_MAILLAGE(MAILLAGE=part, LINE_QUAD=_F(TOUT='OUI', PREF_NOEUD='Q'))
back = CREA_MAILLAGE(MAILLAGE=whole, QUAD_LINE=_F(TOUT='OUI'))
DEFI_GROUP(MAILLAGE=whole, CREA_GROUP_NO=_F(NOM='middles', GROUP_MA='solid', CRIT_NOEUD='MILIEU'))
"""
    run = run_deck(tmp_path, READ + deck, block())
    assert "MIXED_ORDERS" in run.alarms
    assert run["part"].node_names[27] == "Q5"
    assert len(set(run["whole"].node_names.array)) == run["whole"].node_count == 27 + 54
    assert run["whole"].node_group("middles").tolist() == list(range(27, 81))
    assert run["back"].node_count == run["mesh"].node_count == 27


@pytest.mark.parametrize(("mesh", "alarms"), [(block, ["MID_NODES_NOT_IN_GROUP"]), (plate, [])])
def test_a_node_group_along_edges_is_said_to_miss_their_new_nodes(tmp_path, mesh, alarms):
    run = run_deck(tmp_path, READ + "raised = CREA_MAILLAGE(MAILLAGE=mesh, LINE_QUAD=_F(TOUT='OUI'))", mesh())
    assert list(run.alarms) == alarms


def test_triangles_keep_the_area_the_side_and_the_groups(tmp_path):
    mesh = created(tmp_path, "MODI_MAILLE=_F(OPTION='QUAD_TRIA3', GROUP_MA='plate')", plate())
    assert normals(mesh, "plate").tolist() == [[0, 0, 1]] * 8
    assert [mesh.cell_names[cell] for cell in mesh.cell_group("plate")] == [f"MS{k}" for k in range(1, 9)]
    assert np.array_equal(corners(mesh, "north"), corners(plate(), "north"))


def test_copies_lie_on_their_originals(tmp_path):
    mesh = created(tmp_path, "CREA_MAILLE=_F(NOM='liner', GROUP_MA='top', PREF_MAILLE='L')", block())
    assert np.array_equal(corners(mesh, "liner"), corners(mesh, "top"))
    assert not np.isin(mesh.cell_group("liner"), mesh.cell_group("top")).any()


def test_a_part_keeps_its_place(tmp_path):
    mesh = created(tmp_path, "RESTREINT=_F(GROUP_MA='top', GROUP_NO='origin')", block())
    assert (mesh.node_count, list(mesh.cell_groups), list(mesh.node_groups)) == (10, ["top"], ["origin"])
    assert np.array_equal(corners(mesh, "top"), corners(block(), "top"))


def test_skins_point_outwards(tmp_path):
    mesh = modified(tmp_path, "ORIE_PEAU_3D=_F(GROUP_MA=('top', 'bottom'))", block())
    assert (normals(mesh, "top")[:, 2] > 0).all() and (normals(mesh, "bottom")[:, 2] < 0).all()
    mesh = modified(tmp_path, "ORIE_PEAU=_F(GROUP_MA_PEAU=('north', 'south'))", plate())
    assert (normals(mesh, "north")[:, 1] > 0).all() and (normals(mesh, "south")[:, 1] < 0).all()


def test_shells_and_lines_follow_a_vector(tmp_path):
    keywords = """ORIE_NORM_COQUE=_F(GROUP_MA='plate', VECT_NORM=(0, 0, -1), GROUP_NO='origin'),
                  ORIE_LIGNE=_F(GROUP_MA='south', VECT_TANG=(-1, 0), GROUP_NO='origin')"""
    mesh = modified(tmp_path, keywords, topology.flip_cells(plate(), np.array([1, 2, 5])))
    assert (normals(mesh, "plate")[:, 2] < 0).all()
    assert (np.diff(corners(mesh, "south")[..., 0]) < 0).all()


def test_motions_apply_in_a_fixed_order_and_reach_the_model(tmp_path):
    deck = """
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', PHENOMENE='MECANIQUE', MODELISATION='3D'))
matter = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT='OUI', MATER=DEFI_MATERIAU(ELAS=_F(E=1, NU=0, RHO=5))))
MODI_MAILLAGE(MAILLAGE=mesh, ECHELLE=2, SYMETRIE=_F(POINT=(0, 0, 1), AXE_1=(1, 0, 0), AXE_2=(1, 1, 0)),
              ROTATION=_F(POIN_1=(1, 0, 0), POIN_2=(1, 0, 4), ANGLE=90), TRANSLATION=(3, 0, 0),
              ORIE_PEAU_3D=_F(GROUP_MA='top'))
body = POST_ELEM(MODELE=model, CHAM_MATER=matter, MASS_INER=_F(TOUT='OUI'))
found = [body[name, 1] for name in ('MASSE', 'CDG_X', 'CDG_Y', 'CDG_Z')]
"""
    run = run_deck(tmp_path, READ + deck, block())
    # The centre: (1, .5, 1.5), (4, .5, 1.5), (.5, 3, 1.5), (.5, 3, .5), and twice that.
    assert run["found"] == pytest.approx([5 * 6 * 8, 1, 6, 1])
    assert (normals(run["mesh"], "top")[:, 2] < 0).all()


def ring(closed):
    """Nodes 3, 0, 4, 1, 2 follow each other along x, on segments given out of order."""
    segments = [[4, 1], [3, 0], [1, 2], [0, 4]] + [[2, 3]] * closed
    nodes = {"a": [3], "b": [1], "z": [2], "all": range(5)}
    points = np.column_stack([[1, 3, 4, 0, 2], np.zeros(5)])
    return Mesh.from_arrays(points, [(CELL_TYPES["SEG2"], segments)], nodes, {"line": range(len(segments))})


@pytest.mark.parametrize(
    ("closed", "keywords", "expected"),
    [
        (False, "OPTION='NOEUD_ORDO', GROUP_MA='line'", [0, 1, 2, 3, 4]),
        (False, "OPTION='NOEUD_ORDO', GROUP_MA='line', GROUP_NO_ORIG='z', GROUP_NO_EXTR='b'", [4, 3]),
        (True, "OPTION='NOEUD_ORDO', GROUP_MA='line', GROUP_NO_ORIG='b'", [3, 4, 0, 1, 2]),
        (
            False,
            "OPTION='SEGM_DROI_ORDO', GROUP_NO='all', GROUP_NO_ORIG='z', GROUP_NO_EXTR='a', "
            "PRECISION=1e-6, CRITERE='RELATIF'",
            [4, 3, 2, 1, 0],
        ),
    ],
)
def test_ordered_groups(tmp_path, closed, keywords, expected):
    deck = f"{READ}DEFI_GROUP(MAILLAGE=mesh, CREA_GROUP_NO=_F(NOM='path', {keywords}))"
    mesh = run_deck(tmp_path, deck, ring(closed))["mesh"]
    assert mesh.coordinates[mesh.node_group("path"), 0].tolist() == expected


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ("MODI_MAILLAGE(MAILLAGE=mesh, ORIE_PEAU_3D=_F(GROUP_MA='solid'))", "takes only faces"),
        ("MODI_MAILLAGE(MAILLAGE=mesh, ROTATION=_F(POIN_1=(0, 0, 0), ANGLE=3))", "DIR"),
        ("MODI_MAILLAGE(MAILLAGE=mesh, ORIE_NORM_COQUE=_F(GROUP_MA='top', GROUP_NO='origin'))", "no effect"),
        ("CREA_MAILLAGE(MAILLAGE=mesh, CREA_POI1=_F(NOM_GROUP_MA='top', TOUT='OUI'))", "top exists"),
        ("CREA_MAILLAGE(MAILLAGE=mesh, CREA_POI1=_F(TOUT='OUI'), LINE_QUAD=_F(TOUT='OUI'))", "none of"),
        ("DEFI_GROUP(MAILLAGE=mesh, CREA_GROUP_NO=_F(NOM='p', OPTION='NOEUD_ORDO', GROUP_MA='top'))", "only segments"),
    ],
)
def test_mistakes_are_named(tmp_path, call, words):
    run = try_deck(tmp_path, READ + call, block())
    assert run.status == 2 and words in str(run.error)
