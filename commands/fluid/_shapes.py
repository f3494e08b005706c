"""The keywords that say how the wall moves."""

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.dynamics.modal.modes import NATURAL, Modes
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace, translations_of
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.errors import listing
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.interface.node_matching import WallMotion
from aster_lite.fluid.interface.wall import Wall
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Integer, Keyword, Ref, YesNo
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import Rule, exactly_one, excludes, needs
from aster_lite.model.coupling.fluid_terms import WHOLE, FluidTerm, Pressures
from aster_lite.model.families import Discrete
from aster_lite.model.fields import Field
from aster_lite.model.model import Structure
from aster_lite.model.numbering import TRANSLATIONS, Numbering, Space

from .._shared.agreement import same_mesh
from ._departures import announce_dry_shapes, announce_transfer
from ._matching import MATCHING, account_for, matching_of

MODES: dict[str, Keyword] = {
    "MODE_MECA": Ref("The dry modes.", "mode_meca"),
    "MODELE_GENE": Ref("Linked substructures, whose shapes move the wall.", "modele_gene"),
    "NUME_DDL_GENE": Ref("The numbering of the shapes, with full storage.", "nume_ddl_gene"),
    "NUME_MODE_MECA": Integer("The NUME_MODE of the modes to wet. The others get zeros.", many=True),
    "AVEC_MODE_STAT": YesNo("With 'NON', static shapes get zeros.", default="OUI"),
    **MATCHING,
}
FIELDS = Ref("Displacement fields that move the wall, one for each row of the matrix.", "cham_no", many=True)


def shape_rules(*fields: str) -> list[Rule]:
    """``fields`` names the keyword, if any, that takes plain fields."""
    return [
        exactly_one("MODE_MECA", "MODELE_GENE", *fields),
        needs("MODE_MECA", "NUME_DDL_GENE"),
        needs("MODELE_GENE", "NUME_DDL_GENE"),
        *(excludes(name, "NUME_DDL_GENE", "NUME_MODE_MECA") for name in fields),
    ]


@frozen
class Shapes:
    """``values`` lie on the boundary of the fluid, a column for each unknown of ``space``."""

    motion: WallMotion
    values: Field
    space: Space

    def fluid_term(self, wall: Wall, quantity: str, pressures: Pressures, count: int) -> FluidTerm:
        """The term of a matrix or a force, whose ``count`` columns have these ``pressures``."""
        parts = self.space.substructures if isinstance(self.space, LinkedModel) else [WHOLE]
        return FluidTerm(
            quantity, dict(zip(parts, self.motion.interfaces(wall), strict=True)), pressures, np.eye(count)
        )


def wall_shapes(given: Keywords, fluid: Structure, interface: Indices, fields: str) -> Shapes:
    """``fields`` names the keyword that takes plain fields in this command."""
    keyword = given.which("MODE_MECA", "MODELE_GENE") or fields
    name = ", ".join(concept.nom for concept in given.raw(keyword))
    space: Space
    if keyword == "MODELE_GENE":
        space = model = _linked_model(given)
        sources = [_wetted(given, placed.part.basis) for placed in model.substructures.values()]
        bodies = [
            Body(f"substructure {name}", placed.part.numbering, placed.part.basis.structure, placed.placement)
            for name, placed in model.substructures.items()
        ]
        _check_axis(given, fluid, bodies)
    elif keyword == "MODE_MECA":
        space = _modal_space(given)
        sources = [_wetted(given, given["MODE_MECA"].take(np.arange(space.size)))]
        bodies = [Body(name, sources[0].numbering, given["MODE_MECA"].structure)]
    else:
        space, sources = ShapeSpace(given[fields]), [side_by_side(given, fields)]
        bodies = [Body(name, sources[0].numbering)]
        given.ignore("AVEC_MODE_STAT")
    if any(np.iscomplexobj(source.values) for source in sources) or not all(body.moves.any() for body in bodies):
        raise given.error(keyword, f"{name} holds no real displacement", "give real values of DX, DY or DZ")
    _check_symmetry(fluid, bodies)
    motion = WallMotion.of(bodies, fluid, interface, matching_of(given))
    account_for(given, motion, sources)
    announce_transfer(given, motion, matching_of(given).tolerance)
    if keyword == "MODE_MECA" and (sources[0].values != given["MODE_MECA"].shapes[:, : space.size]).any():
        announce_dry_shapes(given, motion)
    return Shapes(motion, motion.carry(sources), space)


def _linked_model(given: Keywords) -> LinkedModel:
    model: LinkedModel = given["MODELE_GENE"]
    if given["NUME_DDL_GENE"] is not model:
        message = f"{given.concept('NUME_DDL_GENE').nom} does not number MODELE_GENE={given.concept('MODELE_GENE').nom}"
        raise given.error("NUME_DDL_GENE", message, "make it from this MODELE_GENE")
    if "NUME_MODE_MECA" in given:
        raise given.error("NUME_MODE_MECA", "substructures have no common NUME_MODE", "use NMAX_MODE in their bases")
    return model


def _check_axis(given: Keywords, fluid: Structure, bodies: list[Body]) -> None:
    """A plane fluid needs parts that stay in its plane, and an axisymmetric one parts that stay on its axis."""
    for body in bodies if fluid.model.dimension == 2 else ():
        turn, shift = body.placement.turn, body.placement.translation
        if turn[2, :2].any() or (fluid.model.is_axisymmetric and (turn[0, 0] < 1 - 1e-12 or shift[0])):
            message = f"{body.name} is placed off the {'axis' if fluid.model.is_axisymmetric else 'plane'} of the fluid"
            raise given.error("MODELE_GENE", message, "correct its ANGL_NAUT and TRANS")


def _check_symmetry(fluid: Structure, bodies: list[Body]) -> None:
    """Axisymmetric matrices are per radian, and add to no others. Springs and masses are what the user makes them."""
    for name, model in ((body.name, body.structure.model) for body in bodies if body.structure):
        is_discrete = len(model.cells()) == len(model.cells(family=Discrete))
        if model.is_axisymmetric != fluid.model.is_axisymmetric and not is_discrete:
            alarm(
                "AXIS_MISMATCH",
                f"Of the fluid and {name}, only one is axisymmetric. Its matrices are per radian and the other's "
                "are not, so they cannot be added. Use MODELISATION='AXIS' for both, or for neither.",
            )


def _modal_space(given: Keywords) -> ModalSpace:
    modes, numbering = given["MODE_MECA"], given["NUME_DDL_GENE"]
    name = given.concept("NUME_DDL_GENE").nom
    if not isinstance(numbering, ModalSpace) or not modes.stands_for(numbering.basis):
        message = f"{name} does not number MODE_MECA={given.concept('MODE_MECA').nom}"
        raise given.error("NUME_DDL_GENE", message, "make it from these modes, once they have their final norm")
    if numbering.diagonal:
        message = f"{name} stores the diagonal only, and the fluid couples the modes"
        raise given.error("NUME_DDL_GENE", message, "make it with STOCKAGE='PLEIN'")
    if isinstance(numbering.basis.space, Numbering):
        return ModalSpace(modes.take(np.arange(numbering.size)))
    return numbering


def _wetted(given: Keywords, modes: Modes) -> Field:
    """The shapes of ``modes``, with zeros for those that are to stay dry."""
    wet = (modes.parameters["kind"] == NATURAL) | given["AVEC_MODE_STAT"]
    if "NUME_MODE_MECA" in given:
        if len(unknown := np.setdiff1d(given["NUME_MODE_MECA"], modes.ranks)):
            remedy = f"the NUME_MODE of these modes are {listing(modes.ranks, 20)}"
            raise given.error("NUME_MODE_MECA", f"there is no mode {listing(unknown)}", remedy)
        wet &= np.isin(modes.ranks, given["NUME_MODE_MECA"])
    return Field(modes.space, modes.shapes if wet.all() else modes.shapes * wet)


def side_by_side(given: Keywords, keyword: str) -> Field:
    """The fields of ``keyword`` as the columns of one."""
    same_mesh(given, keyword)
    fields = given[keyword]
    carriers = [field.numbering.owners[0][field.numbering.mask(TRANSLATIONS)] for field in fields]
    if idle := [concept.nom for concept, own in zip(given.raw(keyword), carriers, strict=True) if not len(own)]:
        raise given.error(keyword, f"{listing(idle)} holds no real displacement", "give real values of DX, DY or DZ")
    return translations_of(fields, np.unique(np.concatenate(carriers)))
