import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.static_modes import joined, orthonormalised
from aster_lite.dynamics.substructures.parts import Basis, classical_basis
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Integer, Ref, YesNo, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study

from .._shared.agreement import places, same_unknowns
from .._shared.solver import SOLVER
from ._wet_shapes import check_dry

COUNTS = Integer("How many of the first shapes of each to keep. By default all.", many=True, at_least=0)
RITZ_SOURCES = ("MODE_MECA", "BASE_MODALE", "MODE_INTF")


@command(
    {
        "CLASSIQUE": Block(
            "Natural modes, followed by the static shapes of the interfaces.",
            {
                "INTERF_DYNA": Ref("The interfaces.", "interf_dyna_clas", required=True),
                "MODE_MECA": Ref("The natural modes.", "mode_meca", required=True, many=True),
                "NMAX_MODE": COUNTS,
            },
        ),
        "RITZ": Block(
            "A basis of any shapes, one set after the other.",
            {**dict.fromkeys(RITZ_SOURCES, Ref("The shapes.", "mode_meca", many=True)), "NMAX_MODE": COUNTS},
            [exactly_one(*RITZ_SOURCES)],
            many=True,
        ),
        "INTERF_DYNA": Ref("With RITZ: the interfaces.", "interf_dyna_clas"),
        "NUME_REF": Ref("With RITZ: a numbering of the same unknowns.", "nume_ddl"),
        "ORTHO": YesNo("With RITZ: make the shapes orthonormal for MATRICE.", default="NON"),
        "MATRICE": Ref("With ORTHO: the matrix for which the shapes are orthonormal.", "matr_asse_depl_r"),
        "SOLVEUR": SOLVER,
        **unsupported("DIAG_MASS ORTHO_BASE LIST_AMOR"),
    },
    [exactly_one("CLASSIQUE", "RITZ")],
    returns="mode_meca",
    solves=True,
    example="basis = DEFI_BASE_MODALE(CLASSIQUE=_F(INTERF_DYNA=ends, MODE_MECA=modes))",
)
def defi_base_modale(given: Keywords, study: Study) -> Basis:
    """Gather the shapes that stand for a structure or a substructure."""
    if classical := given["CLASSIQUE"]:
        same_unknowns(places(classical, "INTERF_DYNA", "MODE_MECA"))
        check_dry(places(classical, "MODE_MECA"))
        return classical_basis(joined(_cut(classical, "MODE_MECA")), classical["INTERF_DYNA"])
    sources = [(part, part.which(*RITZ_SOURCES)) for part in given["RITZ"]]
    same_unknowns([*sources, *places(given, "INTERF_DYNA", "NUME_REF", "MATRICE")])
    check_dry(sources)
    shapes = joined([modes for source in sources for modes in _cut(*source)])
    if given["ORTHO"]:
        with given.blame("MATRICE"):
            shapes = orthonormalised(shapes, given.require("MATRICE", "ORTHO='OUI'"))
    inherited = (getattr(modes, "interfaces", None) for part, keyword in sources for modes in part[keyword])
    return Basis.of([shapes], given["INTERF_DYNA"] or next(filter(None, inherited), None))


def _cut(given: Keywords, keyword: str) -> list[Modes]:
    sets, counts = given[keyword], given["NMAX_MODE"]
    if len(counts) not in (0, 1, len(sets)):
        raise given.error("NMAX_MODE", f"found {len(counts)} values for {len(sets)} sets", "give one, or one for each")
    counts = counts if len(counts) == len(sets) else (counts or (None,)) * len(sets)
    return [modes.take(np.arange(len(modes))[:count]) for modes, count in zip(sets, counts, strict=True)]
