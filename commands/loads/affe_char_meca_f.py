from aster_lite.language.command import command
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one
from aster_lite.language.study.state import Study
from aster_lite.model.loads.load import Load

from ._imposed import FUNCTION
from ._mechanical import PUSHES, load_keywords, mechanical_load
from ._supports import SUPPORTS


@command(
    load_keywords(FUNCTION),
    [at_least_one(*SUPPORTS, *PUSHES)],
    returns="char_meca",
    example="water = AFFE_CHAR_MECA_F(MODELE=model, PRES_REP=_F(GROUP_MA='wall', PRES=hydrostatic))",
)
def affe_char_meca_f(given: Keywords, study: Study) -> Load:
    """Support and load a structure as AFFE_CHAR_MECA does, with functions of place and time for values."""
    return mechanical_load(given)
