from dataclasses import replace

import numpy as np

from aster_lite.dynamics.modal import normalisation
from aster_lite.dynamics.modal.modes import Modes, ModeShapes, modal_parameters
from aster_lite.errors import suggest
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Ref, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one, needs
from aster_lite.language.study.state import Study
from aster_lite.model.numbering import MOTIONS, Numbering

from .._shared.agreement import places, same_unknowns
from .._shared.places import NAMED_NODES, SOME_NAMED_NODES, one_node
from ._norms import ANY_MODES, NORM, named, normalised

WAYS = ("NORME", *NAMED_NODES, "AVEC_CMP", "SANS_CMP")
MATRICES = "matr_asse_depl_r matr_asse_depl_c matr_asse_gene_r"
MULTIPLIERS = "LAGR"  # Code_Aster's name for unknowns that are eliminated here


@command(
    {
        "MODE": Ref("The modes.", f"{ANY_MODES} mode_flamb", required=True),
        "NORME": NORM,
        **NAMED_NODES,
        "NOM_CMP": Text("The component that becomes +1 at the one node named."),
        "AVEC_CMP": Text("The largest of these components becomes +1.", many=True),
        "SANS_CMP": Text("The largest component that is not one of these becomes +1.", many=True),
        "MODE_SIGNE": Block(
            "Last, give one component a sign. For real modes.",
            {
                **NAMED_NODES,
                "NOM_CMP": Text("The component.", required=True),
                "SIGNE": Choice("The sign to give to NOM_CMP.", "POSITIF NEGATIF", default="POSITIF"),
            },
            [SOME_NAMED_NODES],
        ),
        "RAIDE": Ref("A stiffness to use instead of that of the modes.", MATRICES),
        "MASSE": Ref("A mass to use instead of that of the modes.", MATRICES),
        "AMOR": Ref("A damping to use instead of that of the modes.", MATRICES),
    },
    [at_least_one(*WAYS, "MODE_SIGNE"), at_most_one(*WAYS), *(needs(name, "NOM_CMP") for name in NAMED_NODES)],
    returns=lambda given: given.concept("MODE").kind,
    reuses="MODE",
    example="modes = NORM_MODE(reuse=modes, MODE=modes, NORME='MASS_GENE')",
)
def norm_mode(given: Keywords, study: Study) -> ModeShapes:
    """Scale modes. Their modal masses, stiffnesses and participation factors follow."""
    modes = _with_matrices(given, given["MODE"])
    if way := given.which(*WAYS):
        with given.blame(way):
            modes = _scaled(given, way, modes)
    if sign := given["MODE_SIGNE"]:
        with sign.blame():
            modes = normalisation.to_sign(modes, _unknown(sign, modes)[0], positive=sign["SIGNE"] == "POSITIF")
    return modes


def _with_matrices(given: Keywords, modes: ModeShapes) -> ModeShapes:
    if not (keyword := given.which("RAIDE", "MASSE", "AMOR")):
        return modes
    if not isinstance(modes, Modes):
        raise given.error(keyword, "buckling modes have no modal parameters", f"remove {keyword}")
    if modes.system.stores_energy_elsewhere:
        message = "the modal parameters of these modes count PESA_Z, PRES or CELE_R, which no matrix holds"
        raise given.error(keyword, message, "leave the matrices out")
    same_unknowns(places(given, "MODE", "RAIDE", "MASSE", "AMOR"))
    k, m, c = given.get("RAIDE", modes.stiffness), given.get("MASSE", modes.mass), given.get("AMOR", modes.damping)
    system = replace(modes.system, stiffness=k, mass=m, damping=c)
    parameters = {**modes.parameters, **modal_parameters(modes.fields["displacement"], system, modes.fluid_terms)}
    return replace(modes, parameters=parameters, system=system)


def _scaled(given: Keywords, way: str, modes: ModeShapes) -> ModeShapes:
    if way == "NORME":
        return normalised(given, modes)
    if way in NAMED_NODES:
        unknown, place = _unknown(given, modes)
        return named(normalisation.to_component(modes, unknown), f"NOEUD: {place}")
    present, listed = _numbering(given, way, modes).components, given[way]
    for name in listed:
        if name not in (*present, *MOTIONS, MULTIPLIERS):
            raise given.error(way, f"there is no component {name}", suggest(name, present, "components"))
    components = [name for name in present if (name in listed) == (way == "AVEC_CMP")]
    return named(normalisation.to_largest(modes, components), f"{way}: {' '.join(listed)}")


def _numbering(given: Keywords, keyword: str, modes: ModeShapes) -> Numbering:
    if not isinstance(modes.space, Numbering):
        raise given.error(
            keyword, "generalised modes have no nodes or components", "use NORME, or REST_GENE_PHYS first"
        )
    return modes.space


def _unknown(given: Keywords, modes: ModeShapes) -> tuple[int, str]:
    """The number of NOM_CMP at the one node, and the names of both."""
    numbering, name = _numbering(given, "NOM_CMP", modes), given["NOM_CMP"]
    node = one_node(given, numbering.mesh)
    with given.blame("NOM_CMP"):
        return int(numbering.require(np.array([node]), name)[0]), f"{numbering.mesh.node_names[node]} {name}"
