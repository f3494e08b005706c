"""The hulls of panel codes: WAMIT's .gdf, Nemoh's .dat and .mar, and HAMS's .pnl.

A file may hold a half or a quarter of the hull, and flags for its planes of symmetry. The mesh is the whole hull.
"""

import io
import re
from pathlib import Path

import numpy as np

from aster_lite import files, journal
from aster_lite.arrays import Floats, Indices
from aster_lite.errors import InputError, Location, UnsupportedError, listing
from aster_lite.frozen import frozen
from aster_lite.mesh.cells import CELL_TYPES
from aster_lite.mesh.formats.building import Labels, build_mesh
from aster_lite.mesh.formats.source import Source
from aster_lite.mesh.mesh import Mesh

GROUP = "hull"
_IN_PLANE = 1e-6  # beside the size of the hull
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[EeDd][-+]?\d+)?"
_LEADING_NUMBERS = re.compile(rf"^[ \t,]*((?:{_NUMBER}(?:[ \t,]+|$))*)", re.MULTILINE)
_REMEDY = "export the hull again"


@frozen(eq=False)
class _Numbers:
    """The numbers with which the lines of a file start, end to end, and the line of each. The rest is comment."""

    path: Path
    values: Floats
    lines: Indices

    @classmethod
    def of(cls, source: Source, title_lines: int = 0) -> "_Numbers":
        text = io.StringIO(files.decode(source.read()), newline=None).read()
        starts = _LEADING_NUMBERS.findall(text)[title_lines:]
        words = np.array(" ; ".join(starts).upper().replace(",", " ").replace("D", "E").split(), dtype=str)
        ends = words == ";"
        return cls(source.path, words[~ends].astype(float), np.cumsum(ends)[~ends] + title_lines + 1)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, places: slice | Indices) -> "_Numbers":
        return _Numbers(self.path, self.values[places], self.lines[places])

    def location(self, place: int) -> Location:
        return Location(str(self.path), int(self.lines[min(place, len(self) - 1)]) if len(self) else 1)

    def error(self, place: int, message: str, remedy: str = _REMEDY) -> InputError:
        return InputError(message, remedy, self.location(place))

    def next_line(self, count: int, what: str) -> tuple["_Numbers", "_Numbers"]:
        """The first line, which has at least ``count`` numbers, and the rest."""
        width = int(np.sum(self.lines == self.lines[:1])) if len(self) else 0
        if width < count:
            raise self.error(0, f"expected {what}, and found {width} numbers")
        return self[:width], self[width:]

    def integers(self) -> Indices:
        if len(odd := np.flatnonzero((self.values != self.values.round()) | ~(np.abs(self.values) < 2**53))):
            raise self.error(odd[0], f"expected a whole number, and found {self.values[odd[0]]:g}")
        return self.values.astype(np.int64)

    def flags(self) -> list[int]:
        """The axes whose flag of symmetry is set."""
        if not np.isin(self.values, (0, 1)).all():
            raise self.error(0, f"a flag of symmetry is 0 or 1, and found {listing(f'{v:g}' for v in self.values)}")
        return np.flatnonzero(self.values).tolist()

    def rows(self) -> tuple[Indices, Indices]:
        """Where each line starts, and how many numbers it has."""
        return np.unique(self.lines, return_index=True, return_counts=True)[1:]

    def columns(self, starts: Indices, widths: Indices, wanted: Indices, what: str) -> "_Numbers":
        """The ``wanted`` columns, (columns,) or (lines, columns), of some lines."""
        if len(short := np.flatnonzero(widths <= wanted.max(axis=-1, initial=0))):
            raise self.error(starts[short[0]], f"expected {what}, and found {widths[short[0]]} numbers")
        return self[(starts[:, None] + wanted).ravel()]


def read_wamit(source: Source) -> Mesh:
    """A title, ULEN and GRAV, ISX and ISY, the number of panels, then four corners for each."""
    _, rest = _Numbers.of(source, title_lines=1).next_line(2, "ULEN and GRAV")
    flags, rest = rest.next_line(2, "ISX and ISY")
    counts, corners = rest.next_line(1, "the number of panels")
    if len(counts) > 1 and counts.values[1]:
        message = f"the hull is made of curved patches (IGDEF = {counts.values[1]:g})"
        raise UnsupportedError(message, "export it as low-order panels", counts.location(0))
    if len(corners) != 12 * (count := int(counts[:1].integers()[0])):
        raise corners.error(len(corners), f"{count} panels need {12 * count} coordinates, and found {len(corners)}")
    return _hull(corners.values.reshape(-1, 4, 3), flags[:2].flags())


def read_nemoh(source: Source) -> Mesh:
    """2 and the flag of the plane y = 0, the nodes, a line of zeros, the panels, and another."""
    header, rest = _Numbers.of(source).next_line(2, "2 and the flag of symmetry")
    starts, widths = rest.rows()
    if len(ends := np.flatnonzero(rest.values[starts] == 0)) < 2:
        raise rest.error(len(rest), f"the {'panels' if len(ends) else 'nodes'} do not end with a line of zeros")
    node_rows, panel_rows = slice(ends[0]), slice(ends[0] + 1, ends[1])
    nodes = rest.columns(starts[node_rows], widths[node_rows], np.arange(4), "a node and its three coordinates")
    panels = rest.columns(starts[panel_rows], widths[panel_rows], np.arange(4), "the four nodes of a panel")
    return _hull(_corners(nodes, panels), [1] if header[1:2].flags() else [])


def read_hams(source: Source) -> Mesh:
    """The numbers of panels and of nodes with the two flags, the nodes, then each panel with its number of corners."""
    header, rest = _Numbers.of(source).next_line(4, "the numbers of panels and of nodes, and two flags of symmetry")
    (panel_count, node_count), (starts, widths) = header[:2].integers(), rest.rows()
    if len(starts) != node_count + panel_count or min(node_count, panel_count) < 0:
        raise rest.error(
            len(rest), f"expected {node_count} nodes and {panel_count} panels, and found {len(starts)} lines"
        )
    nodes = rest.columns(starts[:node_count], widths[:node_count], np.arange(4), "a node and its three coordinates")
    starts, widths = starts[node_count:], widths[node_count:]
    sizes = rest.columns(starts, widths, np.array([1]), "a panel and its number of corners")
    if len(odd := np.flatnonzero(~np.isin(sizes.values, (3, 4)))):
        raise sizes.error(odd[0], f"a panel has 3 or 4 corners, and found {sizes.values[odd[0]]:g}")
    wanted = 2 + np.minimum(np.arange(4), sizes.integers()[:, None] - 1)
    return _hull(_corners(nodes, rest.columns(starts, widths, wanted, "a panel and its nodes")), header[2:4].flags())


def _corners(nodes: _Numbers, panels: _Numbers) -> Floats:
    """(panels, 4, 3), from rows of a label and three coordinates, and rows of four labels."""
    labels = nodes[::4]
    rows = Labels("node", labels.integers(), labels.location).resolve(panels.integers(), panels.location)
    return nodes.values.reshape(-1, 4)[rows, 1:].reshape(-1, 4, 3)


def _hull(corners: Floats, mirrored_axes: list[int]) -> Mesh:
    """From the (panels, 4, 3) corners. A triangle repeats one of its own."""
    if not np.isfinite(corners).all():
        raise InputError("a coordinate is too large to be a number", _REMEDY)
    for axis in mirrored_axes if len(corners) else ():
        corners = _mirrored(corners, axis)
    points, nodes = np.unique(corners.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    nodes = nodes.reshape(-1, 4)
    fresh = nodes != np.roll(nodes, -1, axis=1)
    counts = fresh.sum(axis=1)
    if len(flat := np.flatnonzero(counts < 3)):
        journal.note(f"Panel {listing(flat + 1)} has fewer than three corners, and is left out.")
    triangles, quadrangles = nodes[fresh & (counts == 3)[:, None]].reshape(-1, 3), nodes[counts == 4]
    used = np.union1d(triangles, quadrangles)
    cells = [
        (CELL_TYPES[name], np.searchsorted(used, rows)) for name, rows in (("QUAD4", quadrangles), ("TRIA3", triangles))
    ]
    numbers = np.concatenate([np.flatnonzero(counts == 4), np.flatnonzero(counts == 3)]) + 1
    return build_mesh(points[used], cells, {}, {GROUP: np.arange(len(numbers))}, cell_names=numbers)


def _mirrored(corners: Floats, axis: int) -> Floats:
    """The panels, then their images in the plane through the origin. One that lies in it is its own."""
    plane, values = f"{'xy'[axis]} = 0", corners[..., axis]
    reach = _IN_PLANE * np.ptp(corners, axis=(0, 1)).max()
    if values.min() < -1000 * reach and values.max() > 1000 * reach:
        message = f"the file says that {plane} is a plane of symmetry, and has panels on both sides of it"
        raise InputError(message, "set its flag to 0, or keep the panels of one side")
    corners = corners.copy()
    corners[np.abs(values) <= reach, axis] = 0.0
    journal.note(f"The panels are mirrored in the plane {plane}, as the file asks.")
    images = corners[corners[..., axis].any(axis=1), ::-1] * (1 - 2 * np.eye(3)[axis])
    return np.vstack([corners, images])
