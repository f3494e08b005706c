import numpy as np
from scipy import sparse

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.modes import RIGID_FREQUENCY, Modes
from aster_lite.dynamics.modal.rigid_body_modes import report_rigid_body_modes
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace
from aster_lite.errors import listing
from aster_lite.fluid.at_rest import added_mass_and_errors, added_mass_errors
from aster_lite.fluid.gravity.loading import LoadedFluid, models_of, with_models
from aster_lite.fluid.gravity.modes import loaded_modes
from aster_lite.fluid.gravity.omissions import review_omissions
from aster_lite.fluid.interface.body import Body
from aster_lite.fluid.modes.direct import ModeRequest
from aster_lite.fluid.modes.refinement import refined_on_dry_modes
from aster_lite.journal import note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Output, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, excludes, needs, together
from aster_lite.language.study.state import Study
from aster_lite.mesh.vectors import padded
from aster_lite.model.coupling.accuracy import Errors
from aster_lite.model.coupling.fluid_terms import FluidTerm
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import TRANSLATIONS, Numbering, Space
from aster_lite.model.rigid import require_resistance
from aster_lite.output.listings import added_matrix_listing, mode_listing

from .._shared.agreement import places, same_mesh, same_supports
from .._shared.solver import SOLVER
from ._beams import FLOW_MATRICES, check_flow, publish_flow_matrices
from ._dry_basis import dry_modes_of, review_dry_basis
from ._errors import ERROR_THRESHOLD, list_mass_errors, review_added_mass, review_frequencies
from ._fluids import FLUID, dimension_of, fluids_of
from ._gravity import PRESTRESS, first_condition, is_prestressed, restoring_stiffness
from ._panels import require_symmetric_quake, rigid_motions
from ._shapes import FIELDS, side_by_side
from ._viscosity import damped, refuse_viscosity

EXPECTED_MOTIONS = 100  # that an eigensolver gives the fluid, beside five for each mode


@command(
    {
        "MATR_RIGI": Ref("The stiffness of the dry structure. Its supports apply.", "matr_asse_depl_r"),
        "MATR_MASS": Ref("The mass of the dry structure.", "matr_asse_depl_r"),
        "MODE_MECA": Ref("Dry modes to solve on, in place of the matrices. They truncate the problem.", "mode_meca"),
        "CHAM_NO": FIELDS,
        "CORPS_RIGIDE": Block(
            "The rigid motions of MAILLAGE: translations, then rotations. Six in space, and three in a plane.",
            {"CENTRE": Real("The centre of the rotations.", required=True, sizes=(2, 3))},
        ),
        "MAILLAGE": Ref("The mesh of the body.", "maillage"),
        "FLUIDE": FLUID,
        "PRECONTRAINTE": PRESTRESS,
        "MATR_MASS_AJOU": Output(
            "A name for the added mass on the dry modes, or on the other shapes.", "matr_asse_gene_r"
        ),
        **FLOW_MATRICES,
        "NMAX_FREQ": Integer("How many of the lowest wet modes: by default 10, or all those of MODE_MECA.", at_least=1),
        "FREQ_MAX": Real("The frequency, in Hz, up to which every wet mode is wanted.", above=0),
        "SEISME": Block(
            "The modes that an earthquake drives, as Ritz vectors. They are added to any lowest modes asked for.",
            {
                "AXES": Choice("The axes along which the ground moves.", "X Y Z", many=True, required=True),
                "MASS_EFFE_UN": Real("The share of the mass to reach along each.", default=0.95, above=0, at_most=1),
            },
        ),
        "SEUIL": Real("The truncation error of a frequency above which an alarm is raised.", default=0.01, above=0),
        "SEUIL_ERREUR": ERROR_THRESHOLD,
        "INFO": Integer("With 2, MESSAGE lists the added mass.", default=1, at_least=0, at_most=2, harmless=True),
        "SOLVEUR": SOLVER,
    },
    [
        exactly_one("MATR_RIGI", "MODE_MECA", "CHAM_NO", "CORPS_RIGIDE"),
        together("MATR_RIGI", "MATR_MASS"),
        needs("CORPS_RIGIDE", "MAILLAGE"),
        needs("SEISME", "MATR_RIGI"),
        at_most_one("NMAX_FREQ", "FREQ_MAX"),
        excludes("MATR_RIGI", "MATR_MASS_AJOU", "MATR_RIGI_AJOU"),
    ],
    returns=lambda given: "mode_meca" if given.which("MATR_RIGI", "MODE_MECA") else "matr_asse_gene_r",
    solves=True,
    example="""
        wet = CALC_MODES_MOUILLES(
            MATR_RIGI=stiffness,
            MATR_MASS=mass,
            NMAX_FREQ=10,
            FLUIDE=(
                _F(RHO=1000.0, GROUP_MA='ballast', GROUP_MA_LIBRE='top'),
                _F(RHO=1025.0, GROUP_MA_MOUILLE='hull', COTE='EXTERIEUR', Z_SURFACE_LIBRE=0.0),
            ),
        )
    """,
)
def calc_modes_mouilles(given: Keywords, study: Study) -> Modes | Matrix:
    """Compute wet modes, from the matrices or from dry modes. From fields or rigid motions, give the added mass."""
    same_mesh(given, "MAILLAGE", "MATR_RIGI", "MODE_MECA", "CHAM_NO")
    check_flow(given)
    if "MATR_RIGI" in given:
        return damped(study, _from_matrices(given, study))
    if "MODE_MECA" in given and first_condition(given):
        return damped(study, _from_matrices_of_dry_modes(given, study))
    if "MODE_MECA" in given:
        return damped(study, _from_dry_modes(given, study))
    refuse_viscosity(given)
    return _added_mass(given, study)


def _from_matrices(given: Keywords, study: Study) -> Modes:
    same_supports(places(given, "MATR_RIGI", "MATR_MASS"))
    stiffness, mass = given["MATR_RIGI"], given["MATR_MASS"]
    for keyword, role in (("MATR_RIGI", "stiffness"), ("MATR_MASS", "mass")):
        if (quantity := given[keyword].quantity) and not quantity.endswith(role):
            raise given.error(keyword, f"{given.concept(keyword).nom} is a {quantity}", f"give a {role}")
        if not given[keyword].is_symmetric:
            raise given.error(keyword, f"{given.concept(keyword).nom} is not symmetric", "give a symmetric matrix")
    require_resistance([stiffness, mass])
    body = Body(given.concept("MATR_RIGI").nom, stiffness.space, stiffness.structure or mass.structure)
    request = _request(given, body)
    fluids = fluids_of(given, study, body, EXPECTED_MOTIONS + 5 * (request.count or 0), repeated=True)
    return _solved(given, "MATR_RIGI", stiffness, mass, fluids, request)


def _solved(
    given: Keywords, keyword: str, stiffness: Matrix, mass: Matrix, fluids: list[LoadedFluid], request: ModeRequest
) -> Modes:
    with given.blame(keyword):
        modes = loaded_modes(stiffness, mass, fluids, request, is_prestressed(given))
    note(mode_listing(modes))
    is_held_by_fluid = (modes.natures != "structure") & (np.abs(modes.frequencies) >= RIGID_FREQUENCY)
    if len(others := np.flatnonzero(~is_held_by_fluid)):
        report_rigid_body_modes(modes.take(others), stiffness, mass, RIGID_FREQUENCY)
    review_frequencies(given, modes)
    review_omissions(modes, with_models(fluids, modes.system.fluids))
    return modes


def _from_matrices_of_dry_modes(given: Keywords, study: Study) -> Modes:
    """Prestress, sloshing and sound all need shapes that dry modes lack."""
    dry, name = dry_modes_of(given), given.concept("MODE_MECA").nom
    if not (dry.system.is_complete and dry.stiffness and dry.mass):
        message = f"PESA_Z, PRES and CELE_R need the matrices of the whole structure, which {name} lacks"
        raise given.error("MODE_MECA", message, "give MATR_RIGI and MATR_MASS")
    note(f"With PESA_Z, PRES or CELE_R, the wet modes are solved on the matrices of {name}: nothing is truncated.")
    body, highest = Body(name, dry.fields["displacement"].numbering, dry.structure), given["FREQ_MAX"]
    request = ModeRequest(given["NMAX_FREQ"] or (None if highest else len(dry)), highest)
    fluids = fluids_of(given, study, body, EXPECTED_MOTIONS + 5 * len(dry), repeated=True)
    wet, space = _solved(given, "MODE_MECA", dry.stiffness, dry.mass, fluids, request), ModalSpace(dry)
    given.ignore("SEUIL")
    if "MATR_MASS_AJOU" in given:
        added, errors = added_mass_and_errors(models_of(fluids), dry.fields["displacement"], refine=False)
        list_mass_errors(errors)
        _publish(given, study, added, FluidTerm.unknown("mass", space.size), space, errors)
    if steady := wet.system.steady_stiffness:
        _publish_stiffness(given, study, dry.shapes.T @ (steady @ dry.shapes), space)
    return wet


def _request(given: Keywords, body: Body) -> ModeRequest:
    count, highest = given["NMAX_FREQ"], given["FREQ_MAX"]
    if not (quake := given["SEISME"]):
        return ModeRequest(count or (None if highest else 10), highest)
    model = body.structure.model if body.structure else None
    possible = "Y" if model and model.is_axisymmetric else "XYZ"[: dimension_of(given, body)]
    if stray := [axis for axis in quake["AXES"] if axis not in possible]:
        raise quake.error("AXES", f"this model cannot be shaken along {stray[0]}", f"give {listing(possible)}")
    require_symmetric_quake(quake, given["FLUIDE"])
    return ModeRequest(count, highest, sorted({"XYZ".index(axis) for axis in quake["AXES"]}), quake["MASS_EFFE_UN"])


def _from_dry_modes(given: Keywords, study: Study) -> Modes:
    dry = dry_modes_of(given)
    body = Body(given.concept("MODE_MECA").nom, dry.fields["displacement"].numbering, dry.structure)
    fluids = fluids_of(given, study, body, len(dry) + EXPECTED_MOTIONS // 2, repeated=True)
    with given.blame("FREQ_MAX" if "FREQ_MAX" in given else "MODE_MECA"):
        basis, wet = refined_on_dry_modes(dry, models_of(fluids), given["NMAX_FREQ"], given.get("FREQ_MAX", np.inf))
    fluids, errors = with_models(fluids, wet.system.fluids), Errors()
    if "MATR_MASS_AJOU" in given:
        list_mass_errors(errors := added_mass_errors(models_of(fluids), dry.fields["displacement"]))
    _publish(given, study, *basis.added_mass, ModalSpace(dry), errors)
    publish_flow_matrices(given, study, dry, body)
    note(mode_listing(wet))
    review_dry_basis(given, study, basis, wet)
    review_frequencies(given, wet)
    review_omissions(wet, fluids)
    return wet


def _given_fields(given: Keywords) -> tuple[Body, Field]:
    shapes = side_by_side(given, "CHAM_NO")
    body = Body(listing(concept.nom for concept in given.raw("CHAM_NO")), shapes.numbering)
    if np.iscomplexobj(shapes.values) or not body.moves.any():
        raise given.error("CHAM_NO", f"{body.name} holds no real displacement", "give real values of DX, DY or DZ")
    return body, shapes


def _rigid_body(given: Keywords) -> tuple[Body, Field]:
    mesh, centre = given["MAILLAGE"], given["CORPS_RIGIDE"]["CENTRE"]
    numbering = Numbering.build(mesh, [(np.arange(mesh.node_count), TRANSLATIONS)])
    body = Body(given.concept("MAILLAGE").nom, numbering, is_rigid=True)
    dimension = dimension_of(given, body)
    if any(part["MODELISATION"] == "AXIS" for part in given["FLUIDE"]):
        raise given.error("CORPS_RIGIDE", "only one rigid motion is axisymmetric", "give it as CHAM_NO, with DY=1")
    if len(centre) < dimension:
        raise given["CORPS_RIGIDE"].error("CENTRE", "found 2 values, and the body is in space", "give x, y and z")
    motions = rigid_motions(given["FLUIDE"], mesh.coordinates, padded(centre), dimension)
    return body, Field(numbering, motions.reshape(numbering.size, -1))


def _added_mass(given: Keywords, study: Study) -> Matrix:
    body, shapes = _given_fields(given) if "CHAM_NO" in given else _rigid_body(given)
    fluids = fluids_of(given, study, body, shapes.values.shape[1])
    models = models_of(fluids)
    if "CHAM_NO" in given:
        space = ShapeSpace(given["CHAM_NO"])
    else:
        space = ShapeSpace.of_rigid_motions(shapes, dimension_of(given, body), models.interface.wetted_nodes)
    if first_condition(given):
        _publish_stiffness(given, study, restoring_stiffness(given, fluids, shapes), space)
    values, errors = added_mass_and_errors(models, shapes)
    matrix = _publish(given, study, values, FluidTerm.unknown("mass", space.size), space, errors)
    review_added_mass(given, errors)
    return matrix


def _publish_stiffness(given: Keywords, study: Study, values: Floats, space: Space) -> None:
    values, terms = sparse.csr_array((values + values.T) / 2), (FluidTerm.unknown("stiffness", space.size),)
    study.publish(given, "MATR_RIGI_AJOU", Matrix(values, space, quantity="stiffness", added=True, fluid_terms=terms))


def _publish(given: Keywords, study: Study, values: Floats, term: FluidTerm, space: Space, errors: Errors) -> Matrix:
    if given["INFO"] == 2 or "MODE_MECA" not in given:
        note(added_matrix_listing("mass", values))
    matrix = Matrix(sparse.csr_array(values), space, quantity="mass", added=True, fluid_terms=(term,), errors=errors)
    study.publish(given, "MATR_MASS_AJOU", matrix)
    return matrix
