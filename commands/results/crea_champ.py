import numpy as np

from aster_lite.errors import listing, suggest
from aster_lite.journal import alarm
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Complex, Real, Ref, Text, YesNo, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one, needs
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh
from aster_lite.model.cell_fields import CellField
from aster_lite.model.conduction import FLUXES
from aster_lite.model.families.line import SECTION_FORCES
from aster_lite.model.fields import Field
from aster_lite.model.numbering import MOTIONS, POTENTIAL, PRESSURE, TEMPERATURE, WAVE_HEIGHT, Numbering

from .._shared.agreement import same_mesh
from .._shared.field_names import StoredField
from .._shared.places import NODES, SOME_NODES, nodes_of
from .._shared.results import PHYSICAL_RESULTS, field_at
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, one_step, steps_holding
from ._field_operations import AXES, OPERATION_KEYWORDS, OPERATION_RULES, OPERATIONS, geometry

COMPONENTS = {
    "DEPL": (*MOTIONS, PRESSURE, POTENTIAL, WAVE_HEIGHT),
    "TEMP": (TEMPERATURE,),
    "PRES": ("PRES",),
    "FLUX": FLUXES,
    "GEOM": AXES,
    "NEUT": tuple(f"X{rank}" for rank in range(1, 31)),
}
DERIVED = {"SIEF": "SIGM SIEF EFGE SIPO SIPM SIEQ", "EPSI": "EPSI EPEQ", "ENER": "EPOT ECIN"}
"""Quantities of CALC_CHAMP, and how the names of their fields start."""
ASSIGNABLE = {**COMPONENTS, "SIEF": ("SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ", *SECTION_FORCES.values())}
PLACES = {"points": "ELGA", "nodes": "ELNO", "cell": "ELEM"}


def _places(quantity: str) -> list[str]:
    return ["NOEU"] if quantity in ("DEPL", "TEMP", "PRES", "GEOM", "NEUT") else ["NOEU", *PLACES.values()]


@command(
    {
        "OPERATION": Choice(
            "Assign values; extract a field; piece fields together, or add them; go from complex to real, or back; "
            "or take the mean normals of GROUP_MA.",
            f"AFFE EXTR {' '.join(OPERATIONS)}",
            refused="ASSE_DEPL EVAL DISC",
            required=True,
        ),
        "TYPE_CHAM": Choice(
            "Where the field lies, its quantity, and whether it is real or complex.",
            " ".join(
                f"{where}_{quantity}_{scalar}"
                for quantity in (*COMPONENTS, *DERIVED)
                for where in _places(quantity)
                for scalar in "RC"
            ),
            required=True,
        ),
        "MAILLAGE": Ref("The mesh.", "maillage"),
        "MODELE": Ref("A model, which stands for its mesh.", "modele"),
        "AFFE": Block(
            "Values at some nodes. The last one given to a component of a node wins.",
            {
                **NODES,
                "NOM_CMP": Text("The components.", required=True, many=True),
                "VALE": Real("The values of the components.", many=True),
                "VALE_C": Complex("The complex values of the components.", many=True),
                **unsupported("VALE_F VALE_I"),
            },
            [SOME_NODES, exactly_one("VALE", "VALE_C")],
            many=True,
        ),
        "NUME_DDL": Ref("Give the field the unknowns of this numbering.", "nume_ddl"),
        "CHAM_NO": Ref("Give the new field the unknowns of this one.", "cham_no"),
        "PROL_ZERO": YesNo("Unknowns without a value are meant to be zero.", default="NON", harmless=True),
        "RESULTAT": Ref("For EXTR: the result.", PHYSICAL_RESULTS),
        "NOM_CHAM": StoredField(
            "The field of RESULTAT, or GEOMETRIE for the coordinates of MAILLAGE.", others=("GEOMETRIE",)
        ),
        **STEPS,
        "INTERPOL": Choice("Take a stored step.", "NON", refused="LIN", harmless=True),
        **OPERATION_KEYWORDS,
        **unsupported("CHAM_F CHAM_PARA TABLE TYPE_MAXI"),
    },
    [
        needs("OPERATION=AFFE", "AFFE"),
        at_least_one("MAILLAGE", "MODELE", "NUME_DDL", when="OPERATION=AFFE"),
        needs("OPERATION=EXTR", "NOM_CHAM"),
        *OPERATION_RULES,
        at_most_one("NUME_DDL", "CHAM_NO"),
        ONE_WAY_TO_STEPS,
    ],
    returns=lambda given: "cham_no" if given["TYPE_CHAM"].startswith("NOEU") else "cham_elem",
    example="""
        sway = CREA_CHAMP(
            OPERATION='AFFE',
            TYPE_CHAM='NOEU_DEPL_R',
            MAILLAGE=mesh,
            AFFE=_F(GROUP_MA='tube', NOM_CMP=('DX', 'DY'), VALE=(1.0, 0.0)),
        )
    """,
)
def crea_champ(given: Keywords, study: Study) -> Field | CellField:
    """Make a field from values or from other fields, or take one out of a result."""
    same_mesh(given, "MAILLAGE", "MODELE", "NUME_DDL", "CHAM_NO", "RESULTAT")
    made = {"AFFE": _assigned, "EXTR": _extracted, **OPERATIONS}[given["OPERATION"]](given)
    if given["OPERATION"] in ("AFFE", "ASSE") and given.which("NUME_DDL", "CHAM_NO") and isinstance(made, Field):
        wanted = given["NUME_DDL"] or given["CHAM_NO"].numbering
        if wanted.mesh is not made.mesh:
            raise given.error("NUME_DDL", "the fields lie on another mesh", "carry them over with PROJ_CHAMP")
        made = _renumbered(made, wanted, given["PROL_ZERO"])
    where, quantity, scalar = given["TYPE_CHAM"].split("_")
    lies = PLACES[made.where] if isinstance(made, CellField) else "NOEU"
    is_complex = np.iscomplexobj(made.all_values())
    if quantity in DERIVED:
        fits = given["OPERATION"] != "EXTR" or given["NOM_CHAM"][:4] in DERIVED[quantity].split()
    else:
        fits = set(made.components) <= set(COMPONENTS[quantity])
    if lies != where or not fits or (scalar == "R" and is_complex):
        found = f"{'complex' if is_complex else 'real'} {listing(made.components)}"
        raise given.error("TYPE_CHAM", f"the field is of type {lies} and holds {found}", "choose the type that fits")
    return made.mapped(lambda values: values.astype(complex)) if scalar == "C" else made


def _extracted(given: Keywords) -> Field | CellField:
    if given["NOM_CHAM"] == "GEOMETRIE":
        mesh = given.require("MAILLAGE", "NOM_CHAM='GEOMETRIE'")
        return geometry(mesh, np.arange(mesh.node_count), mesh.coordinates)
    result = given.require("RESULTAT", "OPERATION='EXTR'")
    step = one_step(given, steps_holding(given, result, given["NOM_CHAM"]))
    with given.blame("NOM_CHAM"):
        return field_at(result, given["NOM_CHAM"], np.array([step])).take(0)


def _assigned(given: Keywords) -> Field:
    mesh: Mesh = given["MAILLAGE"] or (given["MODELE"] or given["NUME_DDL"]).mesh
    if not (known := ASSIGNABLE.get(given["TYPE_CHAM"].split("_")[1])):
        raise given.error("TYPE_CHAM", "such a field cannot be assigned", "compute it with CALC_CHAMP, and extract it")
    parts = []
    for part in given["AFFE"]:
        names, values = part["NOM_CMP"], part["VALE"] or part["VALE_C"]
        if unknown := [name for name in names if name not in known]:
            message = f"{unknown[0]!r} is not a component of this type of field"
            raise part.error("NOM_CMP", message, suggest(unknown[0], known))
        if len(names) != len(values):
            message = f"found {len(values)} values for {len(names)} components"
            raise part.error("NOM_CMP", message, "give one value for each")
        parts.append((nodes_of(part, mesh), names, values))
    numbering = Numbering.build(mesh, [(nodes, names) for nodes, names, _ in parts])
    vector = np.zeros(numbering.size, dtype=np.result_type(*(np.array(values) for *_, values in parts)))
    for nodes, names, values in parts:
        vector[numbering.unknowns(nodes, names)] = values
    return Field(numbering, vector)


def _renumbered(source: Field, numbering: Numbering, zeros_are_meant: bool) -> Field:
    carried, lost, unset = source.carried_to(numbering)
    if len(lost):
        alarm("VALUES_DROPPED", f"The numbering has no {source.space.describe(lost)}: these values are dropped.")
    if len(unset) and not zeros_are_meant:
        alarm(
            "ZEROS_ASSUMED",
            f"{numbering.describe(unset)} get no value, and are zero. PROL_ZERO='OUI' says so.",
        )
    return carried
