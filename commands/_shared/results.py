"""The names that a deck gives to the parameters and fields of a result."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from aster_lite.arrays import Indices
from aster_lite.errors import InputError, listing, suggest
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.results.result import Result

MODES = "mode_meca mode_meca_c"
PHYSICAL_RESULTS = f"{MODES} mode_flamb evol_ther evol_elas dyna_trans dyna_harmo mult_elas"
GENERALISED_RESULTS = "mode_gene tran_gene harm_gene"
RESULTS = f"{PHYSICAL_RESULTS} {GENERALISED_RESULTS}"

AT_POINTS = {
    "FLUX": "flux",
    "EPSI": "strain",
    "SIGM": "stress",
    "SIEF": "elastic stress",
    "EFGE": "section forces",
    "DEGE": "section strains",
    "SIPO": "section stresses",
    "SIPM": "extreme stresses",
    "SIEQ": "equivalent stress",
    "EPEQ": "equivalent strain",
}
FIELDS = {
    "DEPL": "displacement",
    "VITE": "velocity",
    "ACCE": "acceleration",
    "DEPL_ABSOLU": "absolute displacement",
    "VITE_ABSOLU": "absolute velocity",
    "ACCE_ABSOLU": "absolute acceleration",
    "TEMP": "temperature",
    "FORC_NODA": "internal forces",
    "REAC_NODA": "reactions",
    "EPOT_ELEM": "strain energy",
    "ECIN_ELEM": "kinetic energy",
    "PRES": "pressure",
    "VAGUE": "wave height",
    "PRME_ELNO": "sound level",
    **{
        f"{stem}_{suffix}": f"{quantity} {where}"
        for stem, quantity in AT_POINTS.items()
        for suffix, where in {"ELGA": "at points", "ELNO": "in cells", "NOEU": "at nodes"}.items()
    },
}

PARAMETERS: dict[str, tuple[str, *tuple[int, ...]]] = {
    "NUME_MODE": ("rank",),
    "INST": ("time",),
    "FREQ": ("frequency",),
    "CHAR_CRIT": ("critical_factor",),
    "OMEGA2": ("eigenvalue",),
    "AMOR_REDUIT": ("damping_ratio",),
    "ERREUR": ("residual",),
    "MASS_GENE": ("modal_mass",),
    "RIGI_GENE": ("modal_stiffness",),
    "AMOR_GENE": ("modal_damping",),
    "NOEUD_CMP": ("label",),
    "NOM_CAS": ("case",),
    "NORME": ("kind",),
    "TYPE_DEFO": ("kind",),
    **{
        f"{prefix}_D{letter}": (name, axis)
        for prefix, name in (
            ("FACT_PARTICI", "participation"),
            ("MASS_EFFE", "effective_mass"),
            ("MASS_EFFE_UN", "mass_fraction"),
        )
        for axis, letter in enumerate("XYZ")
    },
}

DEFAULT_NORM = "SANS_CMP: LAGR"
SHAPE_KINDS = {"natural": "PROPRE", "constraint": "DEPL_IMPO", "attachment": "FORC_IMPO", "inertia": "ACCE_IMPO"}


def parameter_names(result: Result) -> list[str]:
    return ["NUME_ORDRE", *(name for name, (key, *_) in PARAMETERS.items() if key in result.parameters)]


def parameter(result: Result, name: str) -> NDArray[Any]:
    """(steps,)."""
    if name not in parameter_names(result):
        raise InputError(f"the result has no parameter {name}", suggest(name, parameter_names(result), "parameters"))
    if name == "NUME_ORDRE":
        return result.orders
    if name == "TYPE_DEFO":
        return np.array([SHAPE_KINDS.get(kind, "STATIQUE") for kind in result.parameters["kind"]], dtype=str)
    if name == "NORME":
        norms = result.parameters.get("norm", np.full(len(result), ""))
        return np.where((norms == "") & (result.parameters["kind"] == "natural"), DEFAULT_NORM, norms)
    key, *axis = PARAMETERS[name]
    return result.parameters[key][:, axis[0]] if axis else result.parameters[key]


def field_names(result: Result) -> list[str]:
    return [name for name, key in FIELDS.items() if key in (*result.fields, *result.derived, *result.partial)]


def field(result: Result, name: str) -> Field | CellField:
    """A field at every step."""
    if name not in field_names(result):
        raise InputError(f"the result has no field {name}", f"it has {listing(field_names(result))}")
    if FIELDS[name] in result.partial:
        orders = listing(result.orders[result.steps_with(FIELDS[name])])
        raise InputError(f"{name} is computed only at NUME_ORDRE {orders}", "pick those steps, or compute it at all")
    return result.fields.get(FIELDS[name]) or result.derived[FIELDS[name]]


def field_at(result: Result, name: str, steps: Indices) -> Field | CellField:
    """A field at some steps. The others need not have it."""
    if FIELDS.get(name) in result.partial and np.isin(steps, result.steps_with(FIELDS[name])).all():
        return field(result.take(steps), name)
    return field(result, name).take(steps)


def unknowns(result: Result, name: str) -> Field:
    """A field that is not a field of cells, at every step."""
    if not isinstance(found := field(result, name), Field):
        raise InputError(f"{name} is a field of cells", "name a field of nodes")
    return found
