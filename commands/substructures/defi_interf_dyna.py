import numpy as np

from aster_lite.dynamics.substructures.parts import FIXED, FREE, HARMONIC, PLAIN, Interface, Interfaces
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, Text
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.model.numbering import MOTIONS

from .._shared.places import NAMED_NODES, SOME_NAMED_NODES, nodes_of

KINDS = {"CRAIGB": FIXED, "CB_HARMO": HARMONIC, "MNEAL": FREE, "AUCUN": PLAIN}


@command(
    {
        "NUME_DDL": Ref("The numbering of the part.", "nume_ddl", required=True),
        "INTERFACE": Block(
            "An interface. Several _F of one name add up.",
            {
                "NOM": Text("Its name.", required=True),
                "TYPE": Choice(
                    "Blocked, with static (CRAIGB) or harmonic shapes; free (MNEAL); or without shapes.",
                    " ".join(KINDS),
                    required=True,
                ),
                **NAMED_NODES,
                "MASQUE": Choice("Components that links do not tie.", " ".join(MOTIONS), many=True),
            },
            [SOME_NAMED_NODES],
            required=True,
            many=True,
        ),
        "FREQ": Real("The frequency of CB_HARMO, in Hz.", default=1.0),
    },
    returns="interf_dyna_clas",
    example="""
        ends = DEFI_INTERF_DYNA(NUME_DDL=numbering, INTERFACE=_F(NOM='right', TYPE='CRAIGB', GROUP_NO='right'))
    """,
)
def defi_interf_dyna(given: Keywords, study: Study) -> Interfaces:
    """Name the nodes by which a substructure can be linked to others."""
    numbering = given["NUME_DDL"]
    named: dict[str, Interface] = {}
    for part in given["INTERFACE"]:
        with part.blame():
            new = Interface.at(numbering, KINDS[part["TYPE"]], nodes_of(part, numbering.mesh), part["MASQUE"])
        for name, other in named.items():
            if other.kind != new.kind and (name == part["NOM"] or np.isin(new.nodes, other.nodes).any()):
                message = f"this interface shares nodes or its name with {name}, which has another TYPE"
                raise part.error("TYPE", message, "give both the same TYPE")
        if old := named.get(part["NOM"]):
            nodes = np.append(old.nodes, new.nodes[~np.isin(new.nodes, old.nodes)])
            new = Interface(new.kind, nodes, np.union1d(old.unknowns, new.unknowns))
        named[part["NOM"]] = new
    return Interfaces(numbering, named, given["FREQ"])
