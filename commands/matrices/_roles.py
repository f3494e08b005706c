"""A matrix that is given under the keyword of another."""

from aster_lite.journal import alarm
from aster_lite.language.keywords.given import Keywords
from aster_lite.results.prestress import GEOMETRIC_STIFFNESS

ROLES = {"MATR_RIGI": "stiffness", "MATR_MASS": "mass", "MATR_RIGI_GEOM": GEOMETRIC_STIFFNESS}


def check_roles(given: Keywords, *keywords: str) -> None:
    """A sum of matrices has no quantity, and may serve as anything."""
    for keyword in filter(given.__contains__, keywords):
        quantity, role = given[keyword].quantity, ROLES[keyword]
        if quantity and not quantity.endswith(role):
            name = given.concept(keyword).nom
            alarm("MATRIX_MISPLACED", f"{keyword}={name} is a {quantity}, not a {role}. Check its name and its OPTION.")
