"""The keywords of forces that are spread over cells."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import field

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.errors import UnsupportedError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.mesh import CellType
from aster_lite.mesh.vectors import padded
from aster_lite.model.cell_map import CellMap
from aster_lite.model.families import Family, Shell, Solid
from aster_lite.model.families.acoustic import CouplingWall
from aster_lite.model.families.line import Line
from aster_lite.model.loads.forces import Traction, Weight
from aster_lite.model.model import Model

from .._shared.places import CELLS, NAMED_CELLS, SOME_CELLS, cells_of
from ._nodal_forces import FORCES, MOMENTS
from ._normals import require_oriented

Component = tuple[int, bool, float]
"""The axis, whether it is a local one, and the sign, as ``Traction`` takes them."""

Fits = Callable[[Family, CellType], bool]
"""Whether an element of a family, on a type of cell, can bear a load."""

GLOBAL: dict[str, Component] = {name: (axis, False, 1.0) for axis, name in enumerate(FORCES + MOMENTS)}
GLOBAL_FORCES = {name: GLOBAL[name] for name in FORCES}
PRESSURE: dict[str, Component] = {"PRES": (2, True, -1.0)}


@frozen
class Spread:
    """A keyword: its components, and the elements that it ``fits``, which are ``bearers`` in words."""

    help: str
    components: Mapping[str, Component]
    bearers: str
    fits: Fits
    refused: str = ""
    options: Mapping[str, Keyword] = field(default_factory=dict)

    def block(self, value: Keyword) -> Block:
        keywords = {**CELLS, **dict.fromkeys(self.components, value), **self.options, **unsupported(self.refused)}
        help = f"{self.help} The last value given to a component of a cell wins."
        return Block(help, keywords, [SOME_CELLS, at_least_one(*self.components)], many=True)


def _solid(family: Family, cell_type: CellType, *dimensions: tuple[int, int]) -> bool:
    """Whether it is a solid, with one of some pairs of dimensions: that of the cell and that of the space."""
    return isinstance(family, Solid) and (cell_type.dimension, family.dimension) in dimensions


def _shell(family: Family, cell_type: CellType, dimension: int = 2) -> bool:
    return isinstance(family, Shell) and cell_type.dimension == dimension


SPREADS = {
    "PRES_REP": Spread(
        "A pressure, against the normal of each cell. In the plane, CISA_2D pulls from its first node to its second.",
        {**PRESSURE, "CISA_2D": (0, True, 1.0)},
        "shells, the boundary of a solid or the wall of a fluid",
        lambda family, cell: (
            isinstance(family, CouplingWall) or _solid(family, cell, (2, 3), (1, 2)) or _shell(family, cell)
        ),
    ),
    "FORCE_FACE": Spread(
        "A force per unit area of a solid.",
        GLOBAL_FORCES,
        "faces of a 3D solid",
        lambda family, cell: _solid(family, cell, (2, 3)),
    ),
    "FORCE_CONTOUR": Spread(
        "A force per unit area of the boundary of a plane or axisymmetric solid.",
        GLOBAL_FORCES,
        "edges of a plane solid",
        lambda family, cell: _solid(family, cell, (1, 2)),
    ),
    "FORCE_ARETE": Spread(
        "A force or a moment per unit length of an edge.",
        GLOBAL,
        "edges of a shell or of a 3D solid",
        lambda family, cell: _solid(family, cell, (1, 3)) or _shell(family, cell, 1),
    ),
    "FORCE_INTERNE": Spread(
        "A force per unit volume.", GLOBAL_FORCES, "solids", lambda family, cell: _solid(family, cell, (3, 3), (2, 2))
    ),
    "FORCE_POUTRE": Spread(
        "A force per unit length, linear along each cell. N, VY and VZ are in its own axes.",
        {**GLOBAL_FORCES, "N": (0, True, 1.0), "VY": (1, True, 1.0), "VZ": (2, True, 1.0)},
        "beams or bars",
        lambda family, cell: isinstance(family, Line),
        refused="MX MY MZ MT MFY MFZ MGX MGY MGZ",
        options={"TYPE_CHARGE": Choice("A plain force.", "FORCE", refused="VENT", harmless=True)},
    ),
    "FORCE_COQUE": Spread(
        "A force or a moment per unit area of a shell. F3 is along its normal, and PRES against it.",
        {**GLOBAL, **PRESSURE, "F3": (2, True, 1.0)},
        "shells",
        _shell,
        refused="F1 F2 MF1 MF2",
        options={"PLAN": Choice("The level of a load along the normal.", "MAIL INF MOY SUP", harmless=True)},
    ),
}

GRAVITY = Block(
    "The weight of the elements.",
    {
        **NAMED_CELLS,
        "GRAVITE": Real("The acceleration.", required=True),
        "DIRECTION": Real("Where it pulls to. Its length does not count.", required=True, sizes=(2, 3)),
    },
)


def tractions(given: Keywords, model: Model) -> Iterator[Traction]:
    """One for each component that the keywords of SPREADS give. The caller gives them their time."""
    for keyword, spread in SPREADS.items():
        parts = [(part, bearing_cells(part, model, spread.bearers, spread.fits)) for part in given[keyword]]
        _check(parts, model, spread, given["VERI_NORM"])
        for name, (axis, local, sign) in spread.components.items():
            if assigned := [(cells, part[name]) for part, cells in parts if name in part]:
                values = CellMap.assign(model.mesh.cell_count, assigned)
                yield Traction(values.cells, axis, local, values, None, sign)


def bearing_cells(given: Keywords, model: Model, bearers: str, fits: Fits) -> Indices:
    """The cells named whose element ``fits`` the load. ``bearers`` names such elements in messages."""
    mesh, named = model.mesh, cells_of(given, model.mesh)
    fitting = [block.cells for family, block in model.parts if fits(family, block.type)]
    bears = np.isin(named, np.concatenate([np.zeros(0, dtype=int), *fitting]))
    if not bears.any():
        message = f"this load acts on {bearers}, and the model has none among {mesh.describe_cells(named)}"
        raise given.error(given.which(*CELLS), message, "name such cells, and include them in AFFE_MODELE")
    if not bears.all() and "TOUT" not in given:
        alarm(
            "CELLS_NOT_LOADED",
            f"{given.path} of line {given.location().line} acts on {bearers} of the model, so it leaves "
            f"{mesh.describe_cells(named[~bears])} unloaded.",
        )
    return named[bears]


def _check(parts: Sequence[tuple[Keywords, Indices]], model: Model, spread: Spread, check_normals: bool) -> None:
    in_axes = np.zeros((2, model.mesh.cell_count), dtype=bool)
    for part, cells in parts:
        if "CISA_2D" in part and model.dimension == 3:
            raise part.error("CISA_2D", "the model is not plane", "use FORCE_FACE or FORCE_COQUE")
        if "PLAN" in part and part["PLAN"] != "MAIL" and part.which(*FORCES):
            message = "a force in global axes can only act on the mesh"
            raise part.locate(UnsupportedError(message, "leave PLAN out, and add its moment with MX, MY, MZ"), "PLAN")
        if check_normals and (name := part.which("PRES", "CISA_2D", "F3")):
            with part.blame(name):
                require_oriented(model, np.setdiff1d(cells, model.cells(family=CouplingWall)))
        for name in filter(part.__contains__, spread.components):
            in_axes[int(spread.components[name][1]), cells] = True
        if len(both := np.flatnonzero(in_axes.all(axis=0))):
            message = f"global and local components are both given to {model.mesh.describe_cells(both)}"
            raise part.error("", message, "put them in two loads, which add up")


def weight(given: Keywords, model: Model) -> Weight:
    direction = padded(given["DIRECTION"])
    if not direction.any():
        raise given.error("DIRECTION", "found a null vector", "give the direction that gravity pulls to")
    if (model.dimension == 2 and direction[2]) or (model.is_axisymmetric and direction[0]):
        remedy = "give a direction along Y" if model.is_axisymmetric else "give a direction in the plane"
        raise given.error("DIRECTION", "this model cannot move that way", remedy)
    cells = model.cells()
    if given.which(*NAMED_CELLS):
        bearers = "solids, shells, beams or masses"
        cells = bearing_cells(given, model, bearers, lambda family, cell: not family.is_boundary(cell))
    return Weight(cells, given["GRAVITE"] * direction / np.linalg.norm(direction))
