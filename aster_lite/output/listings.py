"""Meshes, modes, matrices and tables as text."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.dynamics.modal.buckling import BucklingModes
from aster_lite.dynamics.modal.modes import NATURAL, Modes
from aster_lite.dynamics.reduction.projection import ModalSpace, ShapeSpace
from aster_lite.dynamics.substructures.linking import LinkedModel
from aster_lite.mesh import Mesh
from aster_lite.model.numbering import Space
from aster_lite.results.tables import Table

MOST_ROWS = 8  # of a matrix that is listed as a square
ADDED_TITLES = {
    "mass": ("M", "MATRICE DE MASSE AJOUTEE"),
    "damping": ("C", "MATRICE D AMORTISSEMENT AJOUTE"),
    "stiffness": ("K", "MATRICE DE RIGIDITE AJOUTEE"),
}


def columns(rows: Sequence[Sequence[str]], indent: str = "") -> str:
    """Rows of words, right-aligned in columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(indent + "  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)


def mode_listing(modes: Modes) -> str:
    """Ranks, frequencies and residuals, under the headings that Code_Aster prints."""
    headings = {"frequency": "fréquence (HZ)", "damping_ratio": "amortissement", "residual": "norme d'erreur"}
    if not np.iscomplexobj(modes.shapes):
        del headings["damping_ratio"]
    shown = [name for name in headings if name in modes.parameters]
    rows = [
        [f"{rank:4d}", *(f"{modes.parameters[name][step]:12.5E}" for name in shown)]
        for step, rank in enumerate(modes.ranks)
    ]
    return columns([["numéro", *(headings[name] for name in shown)], *rows], "   ") + "\n\n"


def buckling_listing(modes: BucklingModes) -> str:
    """Ranks, critical factors and residuals, under the headings that Code_Aster prints."""
    listed = zip(modes.ranks, modes.critical_factors, modes.parameters["residual"], strict=True)
    rows = [[f"{rank:4d}", f"{factor:12.5E}", f"{residual:12.5E}"] for rank, factor, residual in listed]
    return columns([["numéro", "charge critique", "norme d'erreur"], *rows], "   ") + "\n\n"


def added_matrix_listing(quantity: str, values: Floats) -> str:
    """One term a line: the lower triangle of a symmetric matrix, and otherwise all of it."""
    letter, title = ADDED_TITLES[quantity]
    symmetric = np.array_equal(values, values.T)
    terms = [
        f"{'':18}{letter}{i + 1:4d}{j + 1:4d} = {_fortran(values[i, j]):>12}"
        for i in range(len(values))
        for j in range(i + 1 if symmetric else len(values))
    ]
    return "\n".join([f" {'=' * 10} {title} {'=' * 10}", *terms, f" {'=' * 10} FIN IMPRESSION {'=' * 10}"])


def _fortran(value: float) -> str:
    """Five digits, as in 0.16601D+10."""
    mantissa, exponent = f"{abs(value):.4e}".split("e")
    return f"{'-' if value < 0 else ''}0.{mantissa.replace('.', '')}D{int(exponent) + bool(value):+03d}"


def row_names(space: Space, values: Mapping[str, Any]) -> list[str]:
    """What each unknown stands for. ``values`` are the results of the study, by name."""
    if isinstance(space, ModalSpace):
        basis = space.basis
        kinds = enumerate(zip(basis.parameters["kind"], basis.ranks, strict=True), 1)
        return [
            f"{row} (static)" if kind != NATURAL else f"mode {row}" if rank == row else f"{row} (mode {rank})"
            for row, (kind, rank) in kinds
        ]
    if isinstance(space, LinkedModel):
        return [f"{name}: {k + 1}" for name, rows in space.rows.items() for k in range(rows.stop - rows.start)]
    if isinstance(space, ShapeSpace):
        names = {id(value): name for name, value in values.items()}
        return list(space.labels) or [names.get(id(shape), f"shape {k}") for k, shape in enumerate(space.shapes, 1)]
    return [str(k + 1) for k in range(space.size)]


def matrix_listing(values: Floats, names: Sequence[str] = ()) -> str:
    """The leading rows and columns of a matrix, under their ``names`` if it has some."""
    rows = [[f"{term:.6g}" for term in row] for row in values[:MOST_ROWS, :MOST_ROWS]]
    if names := names[:MOST_ROWS]:
        rows = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    text = columns(rows, "  ")
    return f"{text}\n  ... {len(values)} x {len(values)} in all" if len(values) > MOST_ROWS else text


def cell_text(value: Any, real: str = "{:.5E}") -> str:
    if isinstance(value, complex):
        return f"{real.format(value.real)}{'+' if value.imag >= 0 else ''}{real.format(value.imag).strip()}j"
    return "-" if value is None else real.format(value) if isinstance(value, float) else str(value)


def table_cells(table: Table, real: str = "{:.5E}", limit: int | None = None) -> list[list[str]]:
    """The names of the columns, then the first ``limit`` rows."""
    rows = ([cell_text(row.get(name), real) for name in table.columns] for row in table.rows[:limit])
    return [list(table.columns), *rows]


def table_listing(table: Table) -> str:
    return columns(table_cells(table))


def titled_table_listing(table: Table, limit: int | None = None) -> str:
    """The title, then the first ``limit`` rows if there are any."""
    heading, *rows = table_cells(table, "{:.6g}", limit)
    lines = [table.title, columns([heading, *rows], "  ")] if rows else [table.title]
    if len(rows) < len(table.rows):
        lines.append("  ...")
    return "\n".join(lines)


def mesh_listing(mesh: Mesh) -> str:
    """The size of a mesh and of each of its groups."""
    types = ", ".join(f"{len(block)} {block.type.name}" for block in mesh.blocks)
    lines = [f"{mesh.node_count} nodes in {mesh.dimension}D, {mesh.cell_count} cells: {types}"]
    for kind, groups in (("Cell", mesh.cell_groups), ("Node", mesh.node_groups)):
        if groups:
            sizes = ", ".join(f"{name}({len(members)})" for name, members in groups.items())
            lines.append(textwrap.fill(f"{kind} groups: {sizes}", 100, subsequent_indent="  "))
    return "\n".join(lines)
