"""ORIENTATION, in AFFE_CARA_ELEM."""

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.elements import frames
from aster_lite.elements.geometry import DegenerateCells
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Real
from aster_lite.language.keywords.given import Keywords
from aster_lite.mesh.vectors import padded
from aster_lite.model.families.line import Line
from aster_lite.model.model import Model
from aster_lite.model.sections import Orientation, Properties

from .._shared.places import NAMED_CELLS, SOME_NAMED_CELLS, cells_of

VALUE_COUNTS = {"ANGL_VRIL": (1,), "VECT_Y": (3, 2), "ANGL_NAUT": (3, 1), "VECT_X_Y": (6, 4)}

ORIENTATION = Block(
    "Local axes. The last one given for a cell wins.",
    {
        **NAMED_CELLS,
        "CARA": Choice(
            "For a segment, a twist in degrees (ANGL_VRIL) or a vector of its x-y plane (VECT_Y). For a point or "
            "a segment of no length, three angles (ANGL_NAUT) or x and a vector of the x-y plane (VECT_X_Y).",
            " ".join(VALUE_COUNTS),
            refused="GENE_TUYAU",
            required=True,
        ),
        "VALE": Real("The angles or the vectors.", required=True, many=True),
        "PRECISION": Real("The length below which a discrete link counts as a point.", at_least=0),
        "CRITERE": Harmless("Concerns pipes, which are not supported."),
    },
    [SOME_NAMED_CELLS],
    many=True,
)


def warn_of_global_matrices(properties: Properties) -> None:
    """An orientation does not turn the matrices that are given in global axes."""
    cells = properties.orientations.cells
    local, directed = np.zeros((2, len(cells)), dtype=bool)
    for matrices in properties.discrete.values():
        local |= matrices.gather(cells, "local") == 1
        directed |= matrices.gather(cells, "is_directed") == 1
    if len(unturned := cells[directed & ~local]):
        alarm(
            "KEYWORD_WITHOUT_EFFECT",
            f"ORIENTATION does not turn the matrices of {properties.mesh.describe_cells(unturned)}, which are all in "
            "global axes. Give them with REPERE='LOCAL' if it should.",
        )


def orientation_of(given: Keywords, model: Model) -> tuple[Indices, Orientation]:
    mesh = model.mesh
    form, values, cells = given["CARA"], np.array(given["VALE"]), cells_of(given, mesh)
    if len(values) not in VALUE_COUNTS[form]:
        raise given.error("VALE", f"found {len(values)} values", f"{form} takes {VALUE_COUNTS[form][0]}")
    vectors = [padded(part) for part in np.split(values, 2 if form == "VECT_X_Y" else 1)]
    for block in mesh.blocks_of(cells):
        ends = mesh.coordinates[block.connectivity[:, :2]]
        directions = ends[:, -1] - ends[:, 0]
        is_point = np.linalg.norm(directions, axis=1) <= given.get("PRECISION", 0.0)
        is_point &= ~np.isin(block.cells, model.cells(family=Line))  # however short, its x axis runs along it
        if (wrong := is_point != (form in ("ANGL_NAUT", "VECT_X_Y"))).any():
            remedy = "use ANGL_VRIL or VECT_Y on segments, and ANGL_NAUT or VECT_X_Y on cells of no length"
            raise given.error("CARA", f"{form} does not suit {mesh.describe_cells(block.cells[wrong])}", remedy)
        if form == "VECT_Y":
            try:
                frames.frame_from_vectors(directions, vectors[0])
            except DegenerateCells as error:
                message = f"the vector is null or runs along {mesh.describe_cells(block.cells[error.rows])}"
                raise given.error("VALE", message, error.remedy) from None
    with given.blame("VALE"):
        match form:
            case "ANGL_VRIL":
                return cells, Orientation(twist=float(np.radians(values[0])))
            case "VECT_Y":
                return cells, Orientation(y_axis=vectors[0])
            case "ANGL_NAUT":
                return cells, Orientation(frame=frames.nautical_frame(np.radians(vectors[0])))
        return cells, Orientation(frame=frames.frame_from_vectors(*vectors))
