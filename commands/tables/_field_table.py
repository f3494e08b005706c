"""RESU, in CREA_TABLE: a field as a table."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from aster_lite.errors import listing
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Ref, Text, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, needs
from aster_lite.model import levels
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.output.result_files import nodal_values
from aster_lite.results.extracts import within
from aster_lite.results.tables import Table

from .._shared.field_names import StoredField
from .._shared.places import NAMED_CELLS, NAMED_NODES, NODES, cells_of, members, nodes_of
from .._shared.results import PHYSICAL_RESULTS, field_at
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, step_columns, steps_holding

Columns = dict[str, Any]

FIELD_TABLE = Block(
    "A field, with a row for each node, or for each point of each cell and each sub-point of a shell.",
    {
        "RESULTAT": Ref("The result.", PHYSICAL_RESULTS),
        "NOM_CHAM": StoredField("The field of RESULTAT to tabulate."),
        "CHAM_GD": Ref("A lone field, in place of a result.", "cham_no cham_elem"),
        **STEPS,
        **NODES,
        "NOM_CMP": Text("The components.", many=True),
        "TOUT_CMP": Yes("Every component. This is the default.", harmless=True),
    },
    [
        exactly_one("RESULTAT", "CHAM_GD"),
        needs("RESULTAT", "NOM_CHAM"),
        at_most_one("NOM_CMP", "TOUT_CMP"),
        ONE_WAY_TO_STEPS,
    ],
)


def field_table(given: Keywords) -> Table:
    given.ignore("TOUT")
    rows: list[Columns] = []
    found: set[str] = set()
    for label, source in _steps(given):
        for columns in _at_nodes(given, source) if isinstance(source, Field) else _in_cells(given, source):
            lists = ([None if cell != cell else cell for cell in column.tolist()] for column in columns.values())
            rows += [label | dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]
            found.update(columns)
    if not rows:
        raise given.error("", "the field has none of these components there", "name others, or other places")
    if absent := [name for name in given["NOM_CMP"] if name not in found]:
        alarm("COMPONENT_ABSENT", f"The field has no {listing(absent)} there, so the table gets no such column.")
    return Table.from_rows(rows)


def _steps(given: Keywords) -> Iterator[tuple[Columns, Field | CellField]]:
    """The columns that name each step, and the field there."""
    if "CHAM_GD" in given:
        yield {"CHAM_GD": given.concept("CHAM_GD").nom}, given["CHAM_GD"]
        return
    result, name = given["RESULTAT"], given["NOM_CHAM"]
    steps = steps_holding(given, result, name)
    with given.blame("NOM_CHAM"):
        source = field_at(result, name, steps)
    for step, columns in enumerate(step_columns(result, steps)):
        yield {"RESULTAT": given.concept("RESULTAT").nom, "NOM_CHAM": name, **columns}, source.take(step)


def _chosen(given: Keywords, components: Sequence[str]) -> list[str]:
    return [name for name in given["NOM_CMP"] or components if name in components]


def _at_nodes(given: Keywords, source: Field) -> Iterator[Columns]:
    mesh = source.numbering.mesh
    if names := _chosen(given, source.components):
        nodes, values = nodal_values(source, names)
        rows = np.isin(nodes, nodes_of(given, mesh)) if given.which(*NAMED_NODES, *NAMED_CELLS) else slice(None)
        coordinates = dict(zip(("COOR_X", "COOR_Y", "COOR_Z"), mesh.coordinates[nodes[rows]].T, strict=True))
        yield {
            "NOEUD": mesh.node_names.array[nodes[rows]],
            **coordinates,
            **dict(zip(names, values[rows].T, strict=True)),
        }


def _in_cells(given: Keywords, source: CellField) -> Iterator[Columns]:
    mesh, at_nodes = source.mesh, source.where == "nodes"
    for part in (within(source, cells_of(given, mesh)) if given.which(*NAMED_CELLS) else source).parts:
        sheets = levels.sub_points(part)
        if not (names := _chosen(given, sheets[0].components)):
            continue
        values = np.stack([sheet.picked(names) for sheet in sheets], axis=2)
        rows, points, ranks = np.indices(values.shape[:3]).reshape(3, -1)
        columns: Columns = {"MAILLE": mesh.cell_names.array[part.block.cells[rows]]}
        kept = np.ones(len(rows), dtype=bool)
        if at_nodes:
            columns["NOEUD"] = mesh.node_names.array[nodes := part.block.connectivity[rows, points]]
            if given.which(*NAMED_NODES):
                kept = np.isin(nodes, members(given, mesh, *NAMED_NODES))
        else:
            columns["POINT"] = points + 1
        if len(sheets) > 1:
            columns["SOUS_POINT"] = ranks + 1
        columns |= dict(zip(names, values.reshape(-1, len(names)).T, strict=True))
        yield {name: column[kept] for name, column in columns.items()}
