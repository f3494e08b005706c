from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.language.study.state import Study
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.loads.load import Load
from aster_lite.model.model import Model

from .._shared.places import NODES, SOME_NODES
from ._history import KeywordHistory
from ._imposed import FUNCTION, Sampler, imposed_values, model_of
from ._supports import COMPONENTS, components_of


@command(
    {
        "MODELE": Ref("The model.", "modele", required=True),
        "MECA_IMPO": Block(
            "Imposed displacements and rotations. The last value given to a component of a node wins.",
            {**NODES, **dict.fromkeys(COMPONENTS, FUNCTION)},
            [SOME_NODES, at_least_one(*COMPONENTS)],
            required=True,
            many=True,
        ),
        **unsupported("THER_IMPO"),
    },
    returns="char_cine_meca",
    example="settlement = AFFE_CHAR_CINE_F(MODELE=model, MECA_IMPO=_F(GROUP_NO='base', DZ=sinking))",
)
def affe_char_cine_f(given: Keywords, study: Study) -> Load:
    """Impose values that are functions of place and time, as AFFE_CHAR_CINE imposes numbers."""
    return KinematicHistory.load(given, model_of(given, mechanical=True), given["MECA_IMPO"])


class KinematicHistory(KeywordHistory):
    command = "AFFE_CHAR_CINE_F"

    @staticmethod
    def supports(given: Keywords, model: Model, sample: Sampler) -> Constraints:
        return imposed_values(model.numbering, [(part, components_of(part)) for part in given["MECA_IMPO"]], sample)
