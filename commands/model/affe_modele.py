import numpy as np

from aster_lite.arrays import Indices
from aster_lite.elements.solid import Kinematics
from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Ref, harmless, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.model.families import Bar, Beam, Conductor, CurvedShell, Discrete, Facet, Family, Solid
from aster_lite.model.families.acoustic import AcousticFluid, CouplingWall, FreeSurface
from aster_lite.model.model import Model

from .._shared.places import CELLS, SOME_CELLS, cells_of

FAMILIES: dict[str, dict[str, Family]] = {
    "MECANIQUE": {
        "3D": Solid(Kinematics.SPACE),
        "D_PLAN": Solid(Kinematics.PLANE_STRAIN),
        "C_PLAN": Solid(Kinematics.PLANE_STRESS),
        "AXIS": Solid(Kinematics.AXISYMMETRIC),
        "DKT": Facet(),
        "DST": Facet(thick=True),
        "COQUE_3D": CurvedShell(),
        "POU_D_E": Beam(timoshenko=False),
        "POU_D_T": Beam(timoshenko=True),
        "BARRE": Bar(),
        "DIS_T": Discrete(3, rotations=False),
        "DIS_TR": Discrete(3, rotations=True),
        "2D_DIS_T": Discrete(2, rotations=False),
        "2D_DIS_TR": Discrete(2, rotations=True),
        "3D_FLUIDE": AcousticFluid(Kinematics.SPACE),
        "2D_FLUIDE": AcousticFluid(Kinematics.PLANE_STRAIN),
        "AXIS_FLUIDE": AcousticFluid(Kinematics.AXISYMMETRIC),
        "FLUI_STRU": CouplingWall(Kinematics.SPACE),
        "2D_FLUI_STRU": CouplingWall(Kinematics.PLANE_STRAIN),
        "AXIS_FLUI_STRU": CouplingWall(Kinematics.AXISYMMETRIC),
        "2D_FLUI_PESA": FreeSurface(),
    },
    "THERMIQUE": {
        "3D": Conductor(Kinematics.SPACE),
        "PLAN": Conductor(Kinematics.PLANE_STRAIN),
        "AXIS": Conductor(Kinematics.AXISYMMETRIC),
    },
}
MODELISATIONS = " ".join(dict.fromkeys(name for names in FAMILIES.values() for name in names))


@command(
    {
        "MAILLAGE": Ref("The mesh.", "maillage", required=True),
        "AFFE": Block(
            "An element for some cells. Cells that it does not fit keep theirs; otherwise the last one wins.",
            {
                **CELLS,
                "PHENOMENE": Choice(
                    "The fluid of an added mass is THERMIQUE.",
                    "MECANIQUE THERMIQUE",
                    refused="ACOUSTIQUE",
                    required=True,
                ),
                "MODELISATION": Choice(
                    "The element.",
                    MODELISATIONS,
                    refused="3D_FLUI_ABSO 2D_FLUI_ABSO AXIS_FLUI_ABSO POU_FLUI_STRU "
                    "3D_SI AXIS_SI D_PLAN_SI C_PLAN_SI DKTG Q4G COQUE_AXIS POU_D_TG POU_D_EM POU_C_T",
                    required=True,
                ),
                "FORMULATION": Choice(
                    "The unknowns of fluid elements: pressure and potential.",
                    "U_P_PHI",
                    refused="U_P U_PSI",
                    harmless=True,
                ),
            },
            [SOME_CELLS],
            required=True,
            many=True,
        ),
        **harmless("DISTRIBUTION PARTITION GRANDEUR_CARA VERI_JACOBIEN VERI_NORM_IFS VERI_PLAN VERIF", "Tuning."),
        **unsupported("AFFE_SOUS_STRUC"),
    },
    returns="modele",
    example="""
        model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(GROUP_MA='wall', PHENOMENE='MECANIQUE', MODELISATION='DKT'))
    """,
)
def affe_modele(given: Keywords, study: Study) -> Model:
    """Put elements on the cells of a mesh."""
    mesh = given["MAILLAGE"]
    assignments = []
    for affe in given["AFFE"]:
        name, known = affe["MODELISATION"], FAMILIES[affe["PHENOMENE"]]
        if affe["PHENOMENE"] != given["AFFE"][0]["PHENOMENE"]:
            raise affe.error("PHENOMENE", "the model mixes two phenomena", "make a model for each")
        if name not in known:
            remedy = f"the choices are {listing(known, 30)}"
            raise affe.error("MODELISATION", f"{name!r} is not a {affe['PHENOMENE']} element", remedy)
        cells = cells_of(affe, mesh)
        types = [block.type for block in mesh.blocks_of(cells)]
        if not any(map(known[name].fits, types)):
            alarm(
                "NO_CELL_FITS",
                f"{name} fits none of the cells of line {affe.location().line}: {listing(types)}.",
            )
        assignments.append((cells, known[name]))
    model = Model.assign(mesh, assignments)
    if not model.parts:
        raise given.error("AFFE", "no cell receives an element", "choose a MODELISATION that fits the cells")
    _check_coverage(given, model, np.concatenate([cells for cells, _ in assignments]))
    note(", ".join(f"{len(block)} {block.type.name}" for _, block in model.parts) + " receive an element.")
    return model


def _check_coverage(given: Keywords, model: Model, wanted: Indices) -> None:
    mesh = model.mesh
    highest = max(block.type.dimension for _, block in model.parts)
    bare = [
        block.cells
        for block in mesh.blocks_of(wanted[~model.families.covers(wanted)])
        if block.type.dimension >= highest
    ]
    if bare:
        alarm(
            "CELLS_LEFT_OUT",
            f"No element fits {mesh.describe_cells(np.concatenate(bare))}: they are left out.",
        )
    if len({family.dimension for family, _ in model.parts}) > 1:
        alarm("MIXED_DIMENSIONS", "The model mixes plane elements and elements in space.")
    continua = AcousticFluid | CouplingWall | Solid | Conductor
    if len({family.axisymmetric for family, _ in model.parts if isinstance(family, continua)}) > 1:
        alarm("MIXED_AXIS", "The model mixes AXIS elements, which count per radian, and others, which do not.")
    require_plane(given, "AFFE", model)


def require_plane(given: Keywords, keyword: str, model: Model) -> None:
    """Plane elements read only X and Y."""
    mesh = model.mesh
    for family, block in model.parts:
        if family.dimension == 2 and mesh.dimension == 3:
            x = mesh.coordinates[block.connectivity]
            if np.ptp(x[..., 2], axis=1).max() > 1e-6 * np.ptp(x, axis=1).max():
                message = f"plane elements lie on {block.type.name} cells that are not parallel to the XY plane"
                raise given.error(keyword, message, "mesh a plane model in the XY plane")
