"""What CALC_MATR_ELEM, ASSE_MATRICE and ASSEMBLAGE share."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from aster_lite.journal import note
from aster_lite.language.keywords.declarations import Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.loads.acoustic import IMPEDANCE, Absorber, impedance_matrix
from aster_lite.model.loads.load import Load
from aster_lite.model.matrices import Matrix, naming_unknowns
from aster_lite.model.model import Model, Structure
from aster_lite.model.numbering import Numbering
from aster_lite.model.operators import structure_matrix
from aster_lite.results.prestress import GEOMETRIC_STIFFNESS

from ..loads._acoustic import ABSORBERS
from ..loads._kinds import LOADS
from ._geometric import geometric_matrix
from ._kinds import OPTIONS

SUPPORTING = Ref("The loads whose supports apply.", LOADS, many=True)
KINEMATIC = Ref("Further supports. Give the same to every matrix.", "char_cine_meca char_cine_ther", many=True)


def quantity_of(given: Keywords, model: Model) -> str:
    """What OPTION asks for."""
    quantity, ending = OPTIONS[given["OPTION"]]
    if model.is_mechanical != ending.startswith("depl"):
        message = f"{given['OPTION']} does not suit a {'mechanical' if model.is_mechanical else 'thermal'} model"
        raise given.error("OPTION", message, "choose another option or another model")
    return quantity


def matrix_of(given: Keywords, structure: Structure, quantity: str, loads: Sequence[Load]) -> Matrix:
    """Assemble ``quantity``, under the supports of ``loads``. ``given`` holds OPTION and its own keywords."""
    if quantity == GEOMETRIC_STIFFNESS:
        matrix = geometric_matrix(given, structure)
    elif quantity == IMPEDANCE:
        matrix = impedance_matrix(structure, _absorbers(given, loads))
    else:
        return structure_matrix(structure, quantity, loads)
    return replace(matrix, space=structure.model.numbering.constrained(load.constraints for load in loads))


def _absorbers(given: Keywords, loads: Sequence[Load]) -> list[Absorber]:
    keyword = "IMPE_FACE" if given["OPTION"] == "IMPE_MECA" else "ONDE_FLUI"
    _, kind = ABSORBERS[keyword]
    if not (found := [action for load in loads for action in load.actions if isinstance(action, kind)]):
        raise given.error("OPTION", f"no load of CHARGE has {keyword}", "add the load that has it to CHARGE")
    return found


def supported(numbering: Numbering, given: Keywords, keyword: str) -> Numbering:
    """The numbering, also under the supports of the loads in ``keyword``."""
    with given.blame(keyword):
        return consistent(numbering.constrained(load.constraints for load in given[keyword]))


def consistent(numbering: Numbering) -> Numbering:
    """The numbering, once it is known that its loads do not contradict each other."""
    with naming_unknowns(numbering):
        numbering.constraints.require_consistent()
    return numbering


def compare_supports(given: Keywords, keyword: str, relations: Collection[Constraints], numbering: Numbering) -> None:
    """The supports that ``keyword`` brings must be among those of NUME_DDL."""
    if set(relations) == set(numbering.relations):
        return
    ours = given.concept(keyword).nom if keyword in given else "this command"
    names = f"{ours} and NUME_DDL={given.concept('NUME_DDL').nom}"
    if not set(relations) <= set(numbering.relations):
        raise given.error(keyword, f"{names} have different supports", "give both the same CHARGE")
    note(f"{names} have different supports. Those of the numbering apply.")
