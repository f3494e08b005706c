"""The data of the mode viewer: models, and as many of their shapes as the page has room for."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Mask, ratio
from aster_lite.dynamics.modal.buckling import BucklingModes
from aster_lite.dynamics.modal.modes import NATURAL, RIGID_FREQUENCY, Modes, ModeShapes
from aster_lite.dynamics.reduction.projection import ShapeSpace
from aster_lite.dynamics.system import DynamicSystem
from aster_lite.frozen import frozen
from aster_lite.journal import worded
from aster_lite.model.acoustic_checks import has_fluid_unknowns
from aster_lite.model.coupling.fluid_terms import have_pressure, wall_pressure
from aster_lite.model.fields import Field
from aster_lite.model.matrices import Matrix
from aster_lite.model.numbering import PRESSURE, TRANSLATIONS, Numbering
from aster_lite.output.html.charts import percentages
from aster_lite.output.html.packing import pack, pack_reals
from aster_lite.output.html.parts import Part, parts_of
from aster_lite.output.html.sketch import Sketch
from aster_lite.output.html.surface import free_surface
from aster_lite.output.listings import row_names

POINT_BITS, SHAPE_BITS = 19, 11
MOST_SHAPES = 200  # of one result
NOISE = 1e-7  # a translation below this share of what the rotations would give over the model is round-off


@frozen(eq=False)
class Scene:
    """The sketches of some parts, each in its place."""

    parts: Sequence[Part]
    sketches: Sequence[Sketch]

    @cached_property
    def points(self) -> list[Floats]:
        pairs = zip(self.parts, self.sketches, strict=True)
        return [part.placement.points(part.numbering.mesh.coordinates[sketch.nodes]) for part, sketch in pairs]

    @cached_property
    def size(self) -> float:
        return float(np.ptp(np.vstack(self.points), axis=0).max()) or 1.0

    @cached_property
    def data(self) -> dict[str, Any]:
        """Points are measured from the centre, in units of ``size``. ``swing`` is a fair amplitude to draw."""
        points = np.vstack(self.points)
        starts = np.cumsum([0, *map(len, self.points)])
        strokes = {
            name: pack(
                np.vstack([each.strokes[name] + start for each, start in zip(self.sketches, starts, strict=False)])
            )
            for name in self.sketches[0].strokes
        }
        widest_part = max(np.ptp(own, axis=0).max() for own in self.points) / self.size
        return {
            "points": pack_reals((points - (points.min(axis=0) + points.max(axis=0)) / 2) / self.size, POINT_BITS),
            "strokes": strokes,
            "size": self.size,
            "swing": min(0.07, 0.2 * widest_part or 1.0),
            "flat": bool(np.ptp(points[:, 2]) <= 1e-9 * self.size),
            "axisymmetric": any(part.structure and part.structure.model.is_axisymmetric for part in self.parts),
        }


@dataclass(eq=False)
class Album:
    """The shapes of one result. ``taken`` holds the data of those that the page has room for."""

    name: str
    kind: str
    modes: ModeShapes
    captions: Sequence[tuple[str, str]]
    aliases: list[str] = field(default_factory=list)
    taken: list[dict[str, Any]] = field(default_factory=list)

    @cached_property
    def parts(self) -> list[Part]:
        parts = parts_of(self.modes.fields["displacement"], self.modes.structure)
        return [*parts, self.surface[0]] if self.surface else parts

    @cached_property
    def surface(self) -> tuple[Part, Field] | None:
        return free_surface(self.modes)

    @cached_property
    def pressures(self) -> list[Field | None]:
        """On each part, for a unit acceleration of each shape."""
        terms = self.modes.fluid_terms
        found = [wall_pressure(terms, part.name) if have_pressure(terms, part.name) else None for part in self.parts]
        if isinstance(derived := self.modes.derived.get("pressure"), Field):
            found = [derived, self.surface[1]] if self.surface else [derived]
        elif has_fluid_unknowns(self.modes.space) and "eigenvalue" in self.modes.parameters:
            found = [Field(self.modes.space, ratio(self.modes.shapes, -self.modes.parameters["eigenvalue"]))]
        return [
            pressure if pressure and pressure.mesh is part.numbering.mesh else None
            for part, pressure in zip(self.parts, found, strict=True)
        ]

    def pressure(self, scene: Scene, step: int) -> Floats:
        """(points,), and 0 where the wall is dry."""
        return np.concatenate(
            [
                own.take(step).at(sketch.nodes, [PRESSURE])[:, 0] if own else np.zeros(len(sketch.nodes))
                for own, sketch in zip(self.pressures, scene.sketches, strict=True)
            ]
        )

    def wetted(self, scene: Scene) -> Mask:
        """(points,): where some shape has a pressure, and the nodes of a free surface or a free edge next to there."""
        masks = []
        for own, sketch in zip(self.pressures, scene.sketches, strict=True):
            peaks = np.full(len(sketch.nodes), np.nan)
            if own:
                peaks = Field(own.space, np.abs(own.values).max(axis=1)).at(sketch.nodes, [PRESSURE], np.nan)[:, 0]
            loaded, near = peaks > 0, np.zeros(len(peaks), dtype=bool)
            for rows in sketch.strokes.values():
                near[rows[loaded[rows].any(axis=1)]] = True
            masks.append((near | _corners(sketch, near)) & ~np.isnan(peaks))
        return np.concatenate(masks)

    def shape(self, scene: Scene, step: int) -> dict[str, Any]:
        """Scaled to a largest displacement of 1. A complex shape is turned so that its largest term is real."""
        pairs = zip(self.parts, scene.sketches, strict=True)
        motion, turns = np.hsplit(np.vstack([p.motions(s.nodes, np.array([step]))[..., 0] for p, s in pairs]), 2)
        largest = np.linalg.norm(motion, axis=1).max()
        still = largest <= NOISE * scene.size * np.abs(turns).max()
        factor = 0.0 if still else 1 / largest
        if np.iscomplexobj(motion):
            factor = factor * np.exp(-1j * np.angle(motion.flat[np.abs(motion).argmax()]))
        title, detail = self.captions[step]
        data = {"title": title, "detail": detail, "still": bool(still), "motion": _packed(factor * motion)}
        data["flat"] = bool(np.abs(factor * motion[:, 2]).max() < 2.0**-SHAPE_BITS)
        if any(self.pressures):
            data["pressure"] = _packed(factor * self.pressure(scene, step)[:, None])
        return data


def _corners(sketch: Sketch, wet: Mask) -> Mask:
    """(points,): those whose triangles have no other dry point. The corner of a wet plate touches no pressure."""
    triangles = sketch.strokes["triangles"]
    dry = (~wet[triangles]).sum(axis=1)
    found = np.zeros(len(wet), dtype=bool)
    found[triangles[dry == 1]] = True
    found[triangles[dry > 1]] = False
    return found


def _packed(values: Floats) -> dict[str, Any]:
    """The real parts, then any imaginary ones as further columns."""
    return pack_reals(np.hstack([values.real, values.imag]) if np.iscomplexobj(values) else values, SHAPE_BITS)


def gallery(values: Mapping[str, Any], room: int) -> tuple[dict[str, Any], list[str]]:
    """The data, in at most ``room`` bytes, and a sentence for each thing left out.

    The results take turns, so that each gets its first shapes before any gets its last.
    """
    albums = _albums(values)
    scenes = _scenes(albums)
    shown: list[Scene] = []
    entries: dict[Album, dict[str, Any]] = {}
    full: set[Album] = set()
    for step in range(MOST_SHAPES):
        for album in (album for album in albums if step < len(album.captions) and album not in full):
            scene, shape = scenes[album], album.shape(scenes[album], step)
            entry = {} if step else _entry(album, scene)
            needed = len(json.dumps([shape, entry, None if scene in shown else scene.data]))
            if needed > room:
                full.add(album)
                continue
            room -= needed
            if scene not in shown:
                shown.append(scene)
            album.taken.append(shape)
            entries.setdefault(album, entry | {"scene": shown.index(scene), "shapes": album.taken})
    notes = [
        f"To keep the page small, {album.name} shows {f'the first {len(album.taken)}' if album.taken else 'none'} "
        f"of its {len(album.captions)} shapes. {worded('A result file holds')} them all, for ParaView."
        for album in albums
        if len(album.taken) < len(album.captions)
    ]
    return {"scenes": [scene.data for scene in shown], "albums": list(entries.values())}, notes


def _entry(album: Album, scene: Scene) -> dict[str, Any]:
    entry: dict[str, Any] = {"name": album.name, "aliases": album.aliases, "kind": album.kind}
    elastic = np.abs(album.modes.parameters.get("frequency", np.zeros(1))) >= RIGID_FREQUENCY
    entry["first"] = int(elastic.argmax())  # the shape to open on
    if (wetted := album.wetted(scene)).any():
        entry["wetted"] = pack(wetted[:, None])
    return entry


def _scenes(albums: Sequence[Album]) -> dict[Album, Scene]:
    """Results on one model share its scene, and copies of a substructure share their sketch."""
    sketches: dict[object, Sketch] = {}
    scenes: dict[object, Scene] = {}
    found = {}
    for album in albums:
        keys = [part.structure.model if part.structure else part.numbering for part in album.parts]
        for key, part in zip(keys, album.parts, strict=True):
            if key not in sketches:
                sketches[key] = Sketch.of(part.numbering, part.structure)
        placed = tuple(
            (key, None if part.placement.is_trivial else part.placement)
            for key, part in zip(keys, album.parts, strict=True)
        )
        found[album] = scenes.setdefault(placed, Scene(album.parts, [sketches[key] for key in keys]))
    return found


def _albums(values: Mapping[str, Any]) -> list[Album]:
    """Wet modes first, and the latest of the others. A result that repeats another only adds its name."""
    albums: list[Album] = []
    for album in _candidates(values):
        if original := next((other for other in reversed(albums) if _repeats(album.modes, other)), None):
            original.aliases.append(album.name)
        elif album.parts[0].numbering.mask(TRANSLATIONS).any():
            albums.append(album)
    wet = [album for album in albums if album.kind == "wet modes"]
    kinds = ("given motions", "modes", "buckling modes", "basis")
    return wet + [album for kind in kinds for album in albums[::-1] if album.kind == kind]


def _candidates(values: Mapping[str, Any]) -> Iterator[Album]:
    for name, value in values.items():
        if isinstance(value, Modes) and len(value):
            kind = "basis" if not value.are_natural else "wet modes" if value.system.is_wet else "modes"
            yield Album(name, kind, value, [_caption(value, step) for step in range(len(value))])
        elif isinstance(value, BucklingModes) and len(value):
            listed = zip(value.ranks, value.critical_factors, strict=True)
            captions = [(f"Mode {rank}", f"{factor:.5g} times the load") for rank, factor in listed]
            yield Album(name, "buckling modes", value, captions)
        elif isinstance(value, Matrix) and value.quantity == "mass" and isinstance(space := value.space, ShapeSpace):
            fields = {"displacement": Field(space, np.eye(space.size))}
            modes = Modes(
                orders=np.arange(1, space.size + 1),
                parameters={},
                fields=fields,
                system=DynamicSystem(mass=value),
                fluid_terms=value.fluid_terms,
            )
            yield Album(name, "given motions", modes, [(label, "") for label in row_names(space, values)])


def _repeats(modes: ModeShapes, album: Album) -> bool:
    """Whether physical ``modes`` are those of ``album``: the same frequencies to the last bit, on its mesh."""
    other = album.modes
    return (
        isinstance(modes.space, Numbering)
        and album.kind in ("wet modes", "modes")
        and np.array_equal(modes.parameters.get("frequency", ()), other.parameters["frequency"])
        and (other.mesh is None or other.mesh is modes.mesh)
    )


def _caption(modes: Modes, step: int) -> tuple[str, str]:
    if modes.parameters["kind"][step] != NATURAL:
        return f"Static shape {modes.orders[step]}", str(modes.parameters.get("label", [""] * len(modes))[step])
    damping = percentages(modes.parameters["damping_ratio"][step])
    detail = f"{modes.frequencies[step]:.5g} Hz" + (f", damping {damping:.3g} %" if damping else "")
    if (nature := modes.natures[step]) in ("sloshing", "acoustic"):
        detail += f", {nature}"
    return f"Mode {modes.ranks[step]}", detail
