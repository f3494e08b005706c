"""The keywords that describe a structure: its model, its materials and its properties."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from aster_lite.language.keywords.declarations import Keyword, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.model import MissingData, Structure
from aster_lite.results.result import Result

from .agreement import same_mesh

STRUCTURE: dict[str, Keyword] = {
    "MODELE": Ref("The model.", "modele", required=True),
    "CHAM_MATER": Ref("The materials of the model.", "cham_mater"),
    "CARA_ELEM": Ref("The properties of its shells, beams and discrete elements.", "cara_elem"),
}
OPTIONAL_STRUCTURE = {name: replace(declared, required=False) for name, declared in STRUCTURE.items()}

_SOURCES = {
    "material": ("CHAM_MATER", "assign them a material in AFFE_MATERIAU"),
    "young modulus": ("CHAM_MATER", "give their material ELAS=_F(E=..., NU=...)"),
    "density": ("CHAM_MATER", "give RHO in the ELAS of their material"),
    "conductivity": ("CHAM_MATER", "give their material THER=_F(LAMBDA=...)"),
    "fluid density": ("CHAM_MATER", "give the fluid's density as RHO_CP in the THER of their material"),
    "acoustic density": ("CHAM_MATER", "give them the material of their fluid, with FLUIDE=_F(RHO=...)"),
    "sound speed": ("CHAM_MATER", "give CELE_R in the FLUIDE of their material"),
    "gravity": ("CHAM_MATER", "give PESA_Z in the FLUIDE of their material"),
    "thickness": ("CARA_ELEM", "give them COQUE=_F(EPAIS=...) in AFFE_CARA_ELEM"),
    "section": ("CARA_ELEM", "give them POUTRE or BARRE in AFFE_CARA_ELEM"),
    "stiffness, mass or damping": ("CARA_ELEM", "give them DISCRET or DISCRET_2D in AFFE_CARA_ELEM"),
}


def structure_of(given: Keywords, model: str = "MODELE") -> Structure:
    same_mesh(given, model, "CHAM_MATER", "CARA_ELEM")
    materials = given["CHAM_MATER"].materials if "CHAM_MATER" in given else None
    return Structure.of(given[model], materials, given.get("CARA_ELEM", None))


def structure_if_given(given: Keywords) -> Structure | None:
    """The structure of the keywords of OPTIONAL_STRUCTURE, if any of them is there."""
    if not given.which(*OPTIONAL_STRUCTURE):
        return None
    given.require("MODELE", "a material or a property")
    return structure_of(given)


def amended(given: Keywords, own: Structure, source: str) -> Structure:
    """The structure of the concept ``source``, but for the parts that the keywords of OPTIONAL_STRUCTURE give."""
    same_mesh(given, source, *STRUCTURE)
    materials = given["CHAM_MATER"].materials if "CHAM_MATER" in given else own.materials
    return Structure(given.get("MODELE", own.model), materials, given.get("CARA_ELEM", own.properties))


def structure_for(given: Keywords, result: Result) -> Structure:
    """The structure of RESULTAT, ``amended``."""
    own = result.structure or Structure.of(given.require("MODELE", "a result that has no model"))
    return amended(given, own, "RESULTAT")


@contextmanager
def explaining_gaps(given: Keywords) -> Iterator[None]:
    """Say which keyword gives what the enclosed code finds missing."""
    try:
        yield
    except MissingData as error:
        keyword, error.remedy = _SOURCES.get(error.what, ("", error.remedy))
        if keyword in given.declaration.keywords and keyword not in given:
            error.remedy = f"add {keyword}, and {error.remedy}"
        raise given.locate(error, keyword if keyword in given.declaration.keywords else "") from None
