from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.responses.response import Response
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.elements.location import locate
from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, Ref, Yes, YesNo, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one, excludes
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh
from aster_lite.model.fields import Field
from aster_lite.model.model import Structure
from aster_lite.model.transfer import Transfer
from aster_lite.results.result import Result

from .._shared.field_names import StoredField
from .._shared.places import CELLS, NAMED_CELLS, NODES, members, side_keywords, side_nodes
from .._shared.results import FIELDS, PHYSICAL_RESULTS, field, field_names
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_of

DIMENSIONS = {"3D": 3, "2D": 2, "2.5D": 2, "1.5D": 1}
FAR = 0.1  # the default DISTANCE_ALARME, beside the size of the cell
FORCES = ("FORC_NODA", "REAC_NODA")
CASE: Keyword = Choice("Search only volumes, plane cells, faces or segments.", " ".join(DIMENSIONS), refused="0D")


@command(
    {
        "RESULTAT": Ref("The result to project.", PHYSICAL_RESULTS),
        "CHAM_GD": Ref("A lone field of nodes to project.", "cham_no"),
        "PROJECTION": YesNo("With 'NON', return the projection itself, for MATR_PROJECTION.", default="OUI"),
        "MATR_PROJECTION": Ref("A projection that is already computed.", "corresp_2_mailla"),
        "MODELE_1": Ref("The model whose cells hold the values.", "modele"),
        "MAILLAGE_1": Ref("The mesh whose cells hold the values.", "maillage"),
        "MODELE_2": Ref("The model whose nodes receive the values.", "modele"),
        "MAILLAGE_2": Ref("The mesh whose nodes receive the values.", "maillage"),
        "METHODE": Choice(
            "Shape functions give the values.",
            "AUTO COLLOCATION",
            refused="NUAGE_DEG_0 NUAGE_DEG_1 ECLA_PG COUPLAGE SOUS_POINT",
            harmless=True,
        ),
        "VIS_A_VIS": Block(
            "Nodes (2) that look only in some cells (1). Other nodes get no value. The last _F wins.",
            {
                **side_keywords("1", CELLS),
                **side_keywords("2", NODES),
                "CAS_FIGURE": CASE,
                **unsupported("TRANSF_GEOM_1 TRANSF_GEOM_2", "move a mesh with MODI_MAILLAGE"),
            },
            [at_least_one(*side_keywords("1", CELLS)), at_least_one(*side_keywords("2", NODES))],
            many=True,
        ),
        "CAS_FIGURE": CASE,
        "DISTANCE_MAX": Real("A node that is farther from the cells gets no value.", at_least=0),
        "DISTANCE_ALARME": Real(f"A node this far raises an alarm. By default {FAR:g} of its cell's size.", at_least=0),
        "ALARME": YesNo("Whether a node beyond DISTANCE_ALARME raises an alarm.", default="OUI", harmless=True),
        "PROL_ZERO": YesNo("Give zero to the nodes that get no value.", default="NON", harmless=True),
        "NUME_DDL": Ref("Put the motion on the unknowns of this numbering.", "nume_ddl"),
        "NOM_CHAM": StoredField("The fields of the result to project.", many=True),
        "TOUT_CHAM": Yes("Project all its fields of nodes but forces. This is the default.", harmless=True),
        **STEPS,
        "TYPE_CHAM": Choice("The new fields lie at nodes.", "NOEU", harmless=True),
        **unsupported("TRANSF_GEOM_1 TRANSF_GEOM_2", "move a mesh with MODI_MAILLAGE"),
        **unsupported("CARA_ELEM CHAM_NO_REFE NOM_PARA"),
    },
    [
        exactly_one("MODELE_1", "MAILLAGE_1", "MATR_PROJECTION"),
        at_least_one("MODELE_2", "MAILLAGE_2", "MATR_PROJECTION"),
        at_most_one("MODELE_2", "MAILLAGE_2"),
        at_most_one("RESULTAT", "CHAM_GD"),
        at_most_one("NOM_CHAM", "TOUT_CHAM"),
        excludes("MATR_PROJECTION", "VIS_A_VIS"),
        ONE_WAY_TO_STEPS,
    ],
    returns=lambda given: (
        given.concept(key).kind if (key := given.which("RESULTAT", "CHAM_GD")) else "corresp_2_mailla"
    ),
    example="on_fine = PROJ_CHAMP(RESULTAT=modes, MODELE_1=coarse, MODELE_2=fine)",
)
def proj_champ(given: Keywords, study: Study) -> Result | Field | Transfer:
    """Interpolate fields of nodes on another mesh, component by component and with no lever arm."""
    keyword = given.which("RESULTAT", "CHAM_GD")
    if given["PROJECTION"] != bool(keyword):
        message = "there is nothing to project" if given["PROJECTION"] else f"found {keyword}"
        raise given.error("PROJECTION", message, "give RESULTAT or CHAM_GD, or else PROJECTION='NON'")
    transfer: Transfer = given["MATR_PROJECTION"] or _transfer(given)
    for name in filter(given.__contains__, ("MODELE_2", "NUME_DDL")):
        if given[name].mesh is not transfer.target:
            raise given.error(name, "it does not lie on the second mesh", "build it on the mesh that gets the values")
    if not keyword:
        return transfer

    def carry(source: Field) -> Field:
        with given.blame(keyword):
            return _numbered(given, transfer.carry(source, given["PROL_ZERO"]))

    return carry(given["CHAM_GD"]) if keyword == "CHAM_GD" else _projected(given, carry)


def _side(given: Keywords, side: str) -> tuple[Mesh, Indices]:
    """The mesh, and the cells of the model if there is one."""
    if model := given[f"MODELE_{side}"]:
        return model.mesh, np.union1d(model.cells(), model.cells(boundary=True))
    return given[f"MAILLAGE_{side}"], np.arange(given[f"MAILLAGE_{side}"].cell_count)


def _transfer(given: Keywords) -> Transfer:
    (source, cells), (target, carrying) = _side(given, "1"), _side(given, "2")
    wanted = target.nodes_of(carrying) if "MODELE_2" in given else np.arange(target.node_count)
    transfer = Transfer.empty(source, target, wanted)
    for part in given["VIS_A_VIS"] or [given]:
        among, nodes = cells, wanted
        if part is not given and "TOUT_1" not in part:
            among = np.intersect1d(cells, members(part, source, *side_keywords("1", NAMED_CELLS)))
        if part is not given and "TOUT_2" not in part:
            nodes = np.intersect1d(wanted, side_nodes(part, target, "2"))
        if case := part["CAS_FIGURE"] or given["CAS_FIGURE"]:
            fitting = [block.cells for block in source.blocks if block.type.dimension == DIMENSIONS[case]]
            among = np.intersect1d(among, np.concatenate([among[:0], *fitting]))
        with part.blame():
            found = locate(source, among, target.coordinates[nodes])
        near = found.gaps <= given.get("DISTANCE_MAX", np.inf)
        if not near.all():
            note(f"Beyond DISTANCE_MAX, there is no value for {target.describe_nodes(nodes[~near])}.")
        if (far := near & (found.gaps > given.get("DISTANCE_ALARME", FAR * found.sizes))).any() and given["ALARME"]:
            alarm(
                "PROJECTED_FROM_AFAR",
                f"The values of {target.describe_nodes(nodes[far])} come from up to {found.gaps[far].max():.3g} away. "
                "Check that the meshes overlap; pair their parts with VIS_A_VIS, or set DISTANCE_MAX.",
            )
        transfer = transfer.reaching(nodes[near], found.weights[np.flatnonzero(near)])
    return transfer


def _numbered(given: Keywords, carried: Field) -> Field:
    numbering = given["NUME_DDL"]
    if not numbering or not set(carried.components) & set(numbering.components):
        return carried
    places = numbering.places_in(carried.numbering)
    if len(unset := np.flatnonzero(places < 0)) and not given["PROL_ZERO"]:
        raise given.error("NUME_DDL", f"there is no value for {numbering.describe(unset)}", "give PROL_ZERO='OUI'")
    values = carried.values[places]
    values[unset] = 0.0
    return Field(numbering, values)


def _projected(given: Keywords, carry: Callable[[Field], Field]) -> Result:
    """The new result keeps its steps, but not its loads, matrices or fluids, which lie on the first mesh."""
    result: Result = given["RESULTAT"].take(steps_of(given, given["RESULTAT"]))
    whole = [name for name in field_names(result) if FIELDS[name] not in result.partial]
    nodal = [name for name in whole if isinstance(field(result, name), Field) and name not in FORCES]
    if name := next((name for name in given["NOM_CHAM"] if name not in nodal), ""):
        with given.blame("NOM_CHAM"):
            field(result, name)
        message = f"{name} is a field of {'forces, whose sum would change' if name in FORCES else 'cells'}"
        raise given.error("NOM_CHAM", message, "project DEPL or a _NOEU field; derive the others with CALC_CHAMP")
    if not given["NOM_CHAM"] and (left := [name for name in field_names(result) if name not in nodal]):
        note(f"Fields of cells, nodal forces and fields that some steps lack are not projected: {listing(left)}.")
    carried = {
        FIELDS[name]: carry(found)
        for name in given["NOM_CHAM"] or nodal
        if isinstance(found := field(result, name), Field)
    }
    if isinstance(result, Modes):
        result = replace(result, system=DynamicSystem(origin=result.system), dry=None)
    elif isinstance(result, Response):
        result = replace(result, system=DynamicSystem(origin=result.system))
    return replace(
        result,
        parameters={
            name: values for name, values in result.parameters.items() if name not in ("load_factors", "unknown")
        },
        fields={name: values for name, values in carried.items() if name in result.fields},
        derived={name: values for name, values in carried.items() if name not in result.fields},
        partial={},
        recipes={},
        structure=Structure.of(given["MODELE_2"]) if "MODELE_2" in given else None,
        loads=(),
        fluid_terms=(),
    )
