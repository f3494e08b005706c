import numpy as np

from aster_lite.arrays import Indices
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Ref, Yes, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one
from aster_lite.language.study.state import Study
from aster_lite.model.cell_fields import CellField
from aster_lite.model.levels import LEVELS
from aster_lite.results import extracts
from aster_lite.results.result import Result

from .._shared.field_names import FieldName
from .._shared.places import CELLS, cells_of
from .._shared.results import FIELDS, PHYSICAL_RESULTS, field_at
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_holding


@command(
    {
        "RESULTAT": Ref("The result.", PHYSICAL_RESULTS, required=True),
        "EXTR_COQUE": Block(
            "Keep one level of one layer of the shells. The components lose their suffix: SIXX_SUP2 becomes SIXX.",
            {
                "NOM_CHAM": FieldName(
                    "Strains, stresses or criteria, in _ELGA or _ELNO form.", required=True, many=True
                ),
                "NUME_COUCHE": Integer("The layer or the ply, from 1 at the bottom.", required=True, at_least=1),
                "NIVE_COUCHE": Choice(
                    "The bottom, the middle or the top of the layer.", " ".join(LEVELS), required=True
                ),
            },
        ),
        "COQU_EXCENT": Block(
            "Take the moments of offset shells about their mid-surface, and not about the mesh.",
            {
                "NOM_CHAM": Choice("The section forces.", "EFGE_ELNO EFGE_ELGA", required=True),
                "MODI_PLAN": Yes("Move the moments.", required=True, harmless=True),
            },
            many=True,
        ),
        **CELLS,
        **STEPS,
        **unsupported("MIN_MAX_SP", "take the extremes of the components _INF, _MOY and _SUP with POST_RELEVE_T"),
        **unsupported("EXTR_TUYAU EXTR_PMF"),
    },
    [exactly_one("EXTR_COQUE", "COQU_EXCENT"), ONE_WAY_TO_STEPS],
    returns="mult_elas",
    example="top = POST_CHAMP(RESULTAT=static, EXTR_COQUE=_F(NOM_CHAM='SIGM_ELNO', NUME_COUCHE=1, NIVE_COUCHE='SUP'))",
)
def post_champ(given: Keywords, study: Study) -> Result:
    """Make a result of some fields of shells: at one level of their thickness, or about their mid-surface.

    CALC_CHAMP can then take their means at the nodes, and their criteria.
    """
    result: Result = given["RESULTAT"]
    level = given["EXTR_COQUE"]
    wanted = [(level, name) for name in level["NOM_CHAM"]] if level else []
    wanted += [(part, part["NOM_CHAM"]) for part in given["COQU_EXCENT"]]
    steps, fields = np.unique(steps_holding(given, result, wanted[0][1])), {}
    for part, name in wanted:
        with part.blame("NOM_CHAM"):
            source = _source(given, part, name, steps)
            if level:
                found = extracts.at_level(source, level["NUME_COUCHE"] - 1, LEVELS.index(level["NIVE_COUCHE"]))
            elif result.structure and result.fields:
                found = extracts.about_mid_surface(source, result.structure)
            else:
                message = "this result holds peaks or extracts, whose moments cannot be moved"
                raise given.error("RESULTAT", message, "give the result that CALC_CHAMP computed them on")
        fields[FIELDS[name]] = found
    return extracts.Extract.of(result.take(steps), fields)


def _source(given: Keywords, part: Keywords, name: str, steps: Indices) -> CellField:
    source = field_at(given["RESULTAT"], name, steps)
    if not isinstance(source, CellField):
        remedy = "name its _ELNO form, then take the means with CALC_CHAMP"
        raise part.error("NOM_CHAM", f"{name} is a field of nodes", remedy)
    return extracts.within(source, cells_of(given, source.mesh)) if given.which(*CELLS) else source
