"""LIRE_RESU, for results other than modes: nodal fields of a MED file, step by step."""

from dataclasses import replace

import numpy as np

from aster_lite.dynamics.gathered import Step, gathered
from aster_lite.errors import InputError, UnsupportedError, listing, suggest
from aster_lite.exchange.readers.med import MedField, read_med_field
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.source import Source
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TEMPERATURE, TRANSLATIONS, Numbering
from aster_lite.results.result import Result

from .._shared.results import FIELDS
from .._shared.steps import steps_of
from .._shared.structure import structure_if_given
from ..results.crea_resu import TYPES

HISTORIES = ("EVOL_ELAS", "EVOL_THER", "DYNA_TRANS")
NODAL_FIELDS = [name for name in FIELDS if not name.endswith(("_ELGA", "_ELNO", "_ELEM"))]
EXPECTED = {**dict.fromkeys(("DEPL", "VITE", "ACCE"), TRANSLATIONS), "TEMP": (TEMPERATURE,)}
SAME_PLACE = 1e-6  # beside the size of the mesh


def field_history(given: Keywords, study: Study, mesh: Mesh) -> Result:
    """Steps keep the numbers and the instants of the file."""
    if given.get("FORMAT", "MED") != "MED":
        raise given.locate(UnsupportedError("only modes are read in this format", "give a MED file"), "FORMAT")
    with given.blame("UNITE"):
        source = Source.open(study.units.source(given.get("UNITE", 81)), (study.units.study_folder,))
    steps: dict[int, Step] = {}
    for part in given.require("FORMAT_MED", f"TYPE_RESU='{given['TYPE_RESU']}'"):
        name = part.require("NOM_CHAM", "a result other than modes")
        with part.blame():
            found = read_med_field(source, part["NOM_CHAM_MED"] or part["NOM_RESU"].ljust(8, "_") + name)
            _require_same_nodes(found.mesh, mesh)
        names = _components(part, found, name)
        for step in found.steps:
            numbering = Numbering.build(mesh, [(step.nodes, list(names))])
            values = np.zeros(numbering.size)
            values[numbering.unknowns(step.nodes, list(names))] = step.values[list(names.values())].T
            held = steps.setdefault(step.number, Step({"time": step.time}))
            if held.parameters["time"] != step.time:
                raise part.error("", f"step {step.number} is not at the instant of the other fields", "read them apart")
            held.fields[FIELDS[name]] = Field(numbering, values)
    numbers = sorted(steps)
    with given.blame("FORMAT_MED"):
        result = gathered(TYPES[given["TYPE_RESU"]][0], [steps[number] for number in numbers])
    result = replace(result, orders=np.array(numbers), structure=structure_if_given(given))
    return result.take(steps_of(given, result))


def _require_same_nodes(theirs: Mesh, ours: Mesh) -> None:
    reach = SAME_PLACE * np.ptp(ours.coordinates, axis=0).max()
    if theirs.node_count != ours.node_count or np.abs(theirs.coordinates - ours.coordinates).max() > reach:
        remedy = "read the mesh from the same file, then carry the result over with PROJ_CHAMP"
        raise InputError("the nodes of the file are not those of the mesh", remedy)


def _components(given: Keywords, found: MedField, name: str) -> dict[str, int]:
    """The row of each in the file."""
    stored, ours = given["NOM_CMP_MED"] or found.components, given["NOM_CMP"] or found.components
    if len(stored) != len(set(ours)):
        raise given.error("NOM_CMP", f"found {len(set(ours))} names for {len(stored)} components", "give one for each")
    if absent := [component for component in stored if component not in found.components]:
        remedy = suggest(absent[0], found.components, "components")
        raise given.error("NOM_CMP_MED", f"the field has no {absent[0]}", remedy)
    if name in EXPECTED and not set(ours) & set(EXPECTED[name]):
        remedy = f"name them {listing(EXPECTED[name])} with NOM_CMP and NOM_CMP_MED"
        raise given.error("NOM_CHAM", f"the components of the field are {listing(ours)}", remedy)
    return {component: found.components.index(key) for component, key in zip(ours, stored, strict=True)}
