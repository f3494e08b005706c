"""The value of a field at the place that a deck names."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.errors import suggest
from aster_lite.language.keywords.given import Keywords
from aster_lite.model import levels
from aster_lite.model.cell_fields import CellField, CellValues
from aster_lite.model.fields import Field

from .places import NAMED_CELLS, one_cell, one_node

REDUCTIONS: dict[str, Callable[[Any], Any]] = {
    "SOMM": np.sum,
    "SOMM_ABS": lambda values: np.abs(values).sum(),
    "MAX": np.max,
    "MIN": np.min,
}


def field_value(given: Keywords, values: Field | CellField, place: dict[str, str]) -> Any:
    """``place`` receives the names of where the value was taken."""
    if (mesh := values.mesh) is None:
        raise given.error("", "a generalised field has no nodes", "test it with GENE and NUME_CMP_GENE")
    name = given["NOM_CMP"] if "TYPE_TEST" in given else given.require("NOM_CMP", "a test at one place")
    if isinstance(values, CellField) and "SOUS_POINT" in given:
        place["SOUS_POINT"] = str(given["SOUS_POINT"])
        values = _at_sub_point(given, values)
    elif isinstance(values, CellField) and "TYPE_TEST" in given and name:
        values = replace(values, parts=tuple(sheet for part in values.parts for sheet in _holding(part, name)))
    if name:
        place["NOM_CMP"] = name
        if name not in values.components:
            raise given.error("NOM_CMP", f"the field has no {name}", suggest(name, values.components, "components"))
    if "TYPE_TEST" in given:
        place["TYPE_TEST"] = given["TYPE_TEST"]
        return REDUCTIONS[given["TYPE_TEST"]](values.all_values(name))
    if isinstance(values, CellField):
        return _cell_value(given, values, name, place)
    node = one_node(given, mesh)
    place["NOEUD"] = mesh.node_names[node]
    given.ignore(*NAMED_CELLS)  # the value at a node is the same in every cell
    with given.blame("NOM_CMP"):
        return values.values[values.numbering.require(np.array([node]), name)[0]]


def _at_sub_point(given: Keywords, field: CellField) -> CellField:
    """A part without levels has the one sub-point."""
    rank = given["SOUS_POINT"] - 1
    parts = [sheets[rank] for part in field.parts if rank < len(sheets := levels.sub_points(part))]
    if not parts:
        most = max(len(levels.sub_points(part)) for part in field.parts)
        raise given.error("SOUS_POINT", f"found {rank + 1}", f"this field has {most} at most")
    return replace(field, parts=tuple(parts))


def _holding(part: CellValues, name: str) -> list[CellValues]:
    """A component without a suffix stands for all the sub-points of a shell."""
    return [part] if name in part.components else levels.sub_points(part)


def _cell_value(given: Keywords, field: CellField, name: str, place: dict[str, str]) -> Any:
    cell = one_cell(given, field.mesh)
    place["MAILLE"] = field.mesh.cell_names[cell]
    with given.blame(given.which(*NAMED_CELLS)):
        values, nodes = field.in_cell(cell, name)
    if field.where == "nodes" and "POINT" not in given:
        node = one_node(given, field.mesh)
        place["NOEUD"] = field.mesh.node_names[node]
        if node not in nodes:
            message = f"{place['NOEUD']} is not a node of {place['MAILLE']}"
            raise given.error("", message, f"it has {field.mesh.describe_nodes(nodes)}")
        return values[list(nodes).index(node)]
    point = given.require("POINT", "a field at quadrature points") if len(values) > 1 else given.get("POINT", 1)
    if point > len(values):
        raise given.error("POINT", f"found {point}", f"this cell has {len(values)} points")
    place["POINT"] = str(point)
    return values[point - 1]
