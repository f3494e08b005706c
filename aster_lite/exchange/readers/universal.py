"""The modes of a universal file (.unv, .uff), computed or measured: datasets 55 and 2414."""

from dataclasses import replace

import numpy as np

from aster_lite import journal
from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.modal.modes import eigenvalue_of
from aster_lite.errors import Location
from aster_lite.exchange.mode_table import FileMode, ModeTable, aligned
from aster_lite.mesh.formats.building import MAX_COORDINATE
from aster_lite.mesh.formats.ideas import CELL_DATASETS, Dataset, datasets_of, nodes_of, read_ideas
from aster_lite.mesh.formats.ideas_frames import displacement_axes
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.formats.text import TRUNCATED, Text, Words

_REAL_MODES, _COMPLEX_MODES = 2, (3, 7)  # kinds of analysis
_VECTORS = {2: 3, 3: 6}  # the number of components of each kind of data
_MOTIONS = (0, 1, 8, 11, 12)  # unknown, general, displacement, velocity and acceleration
_COMPLEX_VALUES = (5, 6)
MAX_IMAGINARY = 0.2  # of a measured shape, once it is turned as near to a real one as can be


def read_universal(source: Source) -> ModeTable:
    datasets = list(datasets_of(Text.of(source)))
    found = [mode for dataset in datasets if dataset.number in (55, 2414) and (mode := _mode(dataset))]
    if len({mode.number for mode in found}) < len(found) or any(mode.number < 1 for mode in found):
        found = [replace(mode, number=number) for number, mode in enumerate(found, 1)]
    modes = aligned(found, "export the mode shapes as dataset 55 or 2414")
    points, nodes, _ = nodes_of(datasets)
    if not len(points):
        return ModeTable(modes, are_local=True)
    rows = nodes.resolve(modes[0].labels, lambda _: modes[0].location)
    axes = displacement_axes(datasets)[rows]
    modes = [
        replace(mode, values=(mode.values.reshape(len(rows), -1, 3) @ axes).reshape(len(rows), -1)) for mode in modes
    ]
    has_cells = any(dataset.number in CELL_DATASETS for dataset in datasets)
    return ModeTable(modes, points=points[rows], mesh=read_ideas(source) if has_cells else None)


def _mode(dataset: Dataset) -> FileMode | None:
    """Lines of text come first, then the kind of the data, the mode's numbers, and each node with its values."""
    text, lines, where = dataset.text, dataset.lines(), dataset.text.location(dataset.start)
    kind_line, first_node = (5, 8) if dataset.number == 55 else (8, 13)
    if len(lines) <= first_node:
        raise text.error(dataset.start, f"this dataset {dataset.number} lacks its heading", TRUNCATED)

    def numbers(first: int, last: int, count: int) -> Floats:
        words = Words.split(text, lines[first], lines[last + 1], at_signs=True)
        if len(words) < count or np.abs(values := words.reals(slice(None))).max() > MAX_COORDINATE:
            raise text.error(lines[first], f"expected {count} numbers in the heading of dataset {dataset.number}")
        return values

    _, analysis, form, quantity, value_type, _ = numbers(kind_line, kind_line, 6)[:6].tolist()
    is_nodal = dataset.number == 55 or numbers(2, 2, 1)[0] == 1
    if not (is_nodal and analysis in (_REAL_MODES, *_COMPLEX_MODES) and form in _VECTORS and quantity in _MOTIONS):
        return None
    labels, values = _nodal_values(dataset, lines[first_node], _VECTORS[form], value_type in _COMPLEX_VALUES)
    number = int(numbers(6, 6, 4)[3] if dataset.number == 55 else numbers(9, 9, 6)[5])
    if analysis == _REAL_MODES:
        frequency, mass, damping = numbers(7, 7, 3)[:3] if dataset.number == 55 else numbers(11, 11, 5)[[1, 3, 4]]
        eigenvalue = eigenvalue_of(frequency)
    else:  # the modal A of a proportionally damped mode is 2i m omega, at its damped frequency
        root, modal_a = (numbers(7, 7, 4) if dataset.number == 55 else numbers(12, 12, 4))[:4].copy().view(complex)
        if not root.imag:
            raise text.error(dataset.start, f"mode {number} does not oscillate", "leave it out of the file")
        eigenvalue, damping, mass = abs(root) ** 2, abs(root.real) / abs(root), abs(modal_a) / abs(2 * root.imag)
    values = _nearest_real(values, number, where) if np.iscomplexobj(values) else values
    return FileMode(number, eigenvalue, labels, values, where, mass if mass > 0 else np.nan, damping)


def _nodal_values(dataset: Dataset, start: int, count: int, are_complex: bool) -> tuple[Indices, Values]:
    words = Words.split(dataset.text, start, dataset.stop, at_signs=True)
    width = 2 * count if are_complex else count
    records = words.records(1 + width, f"a node, then its {width} values", TRUNCATED)
    values = words.reals(records[:, 1:]).clip(-MAX_COORDINATE, MAX_COORDINATE)
    return words.integers(records[:, 0]), values.view(complex) if are_complex else values


def _nearest_real(values: Values, number: int, where: Location) -> Floats:
    turned = values * np.exp(-0.5j * np.angle(np.sum(values[:, :3] ** 2)))
    lost, whole = np.linalg.norm(turned[:, :3].imag), np.linalg.norm(turned[:, :3])
    if lost > MAX_IMAGINARY * whole:
        journal.alarm(
            "MODES_NOT_REAL",
            f"Mode {number} is replaced by the nearest real shape, which leaves out {lost / whole:.0%} of it (limit "
            f"{MAX_IMAGINARY:.0%}). Check its identification, or export normal modes.",
            where,
        )
    return turned.real
