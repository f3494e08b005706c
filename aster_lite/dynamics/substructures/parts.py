"""One part: its interfaces, its basis and its reduced matrices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal import static_modes
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import InputError, suggest
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh import Mesh
from aster_lite.model.numbering import Numbering

FREE, FIXED, HARMONIC, PLAIN = "free", "fixed", "harmonic", "plain"


@frozen(eq=False)
class Interface:
    """Nodes by which a part can be linked, and the ``unknowns`` there that the link ties.

    Its ``kind`` gives the static shape of each: a unit force if it is FREE (MacNeal), a unit displacement
    if FIXED (Craig and Bampton), the same at a frequency if HARMONIC, and none if PLAIN.
    """

    kind: str
    nodes: Indices
    unknowns: Indices

    @classmethod
    def at(cls, numbering: Numbering, kind: str, nodes: Indices, masked: Sequence[str]) -> "Interface":
        unknowns = numbering.unknowns(nodes, [name for name in numbering.components if name not in masked])
        unknowns = unmasked = np.sort(unknowns[unknowns >= 0])
        if kind != PLAIN:
            unknowns = unknowns[np.isin(unknowns, numbering.constraints.fixed, invert=kind == FREE)]
        if not len(unknowns):
            state, remedy = ("free", "do not block") if kind == FREE else ("blocked", "block")
            raise InputError(
                f"no unmasked component is {state} at {numbering.mesh.describe_nodes(nodes)}",
                f"{remedy} the components that the link ties, and do not mask them",
            )
        if kind != FREE and len(loose := np.setdiff1d(unmasked, unknowns)):
            alarm(
                "INTERFACE_LOOSE",
                f"No support blocks {numbering.describe(loose)}, so a link leaves them untied. Block them to tie "
                "them, or mask them if the joint is meant to give.",
            )
        return cls(kind, nodes, unknowns)


@frozen(eq=False)
class Interfaces:
    """The interfaces of a part, by name. ``frequency``, in Hz, is that of the harmonic ones."""

    space: Numbering
    named: Mapping[str, Interface]
    frequency: float = 1.0

    @property
    def mesh(self) -> Mesh:
        return self.space.mesh

    def __getitem__(self, name: str) -> Interface:
        if name not in self.named:
            raise InputError(f"there is no interface {name!r}", suggest(name, list(self.named), "interfaces"))
        return self.named[name]

    def unknowns(self, kind: str) -> Indices:
        chosen = [interface.unknowns for interface in self.named.values() if interface.kind == kind]
        return np.unique(np.concatenate([np.zeros(0, dtype=int), *chosen]))


@frozen(eq=False, kw_only=True)
class Basis(Modes):
    """Shapes that stand for a part. They are ranked in the order that they come."""

    interfaces: Interfaces | None = None

    @classmethod
    def of(cls, parts: Sequence[Modes], interfaces: Interfaces | None) -> "Basis":
        shapes = static_modes.joined(parts)
        shapes = replace(shapes, parameters={**shapes.parameters, "rank": shapes.orders})
        return cls(**vars(shapes), interfaces=interfaces)


def classical_basis(modes: Modes, interfaces: Interfaces) -> Basis:
    """Natural modes, then the static shapes of the free, the fixed and the harmonic interfaces."""
    assert modes.stiffness is not None
    parts, matrices = [modes], (modes.stiffness, modes.mass)
    if len(unknowns := interfaces.unknowns(FREE)):
        parts.append(static_modes.attachment_modes(*matrices, unknowns))
    for kind, frequency in ((FIXED, 0.0), (HARMONIC, interfaces.frequency)):
        if len(unknowns := interfaces.unknowns(kind)):
            parts.append(static_modes.constraint_modes(*matrices, unknowns, frequency))
    return Basis.of(parts, interfaces)


@frozen(eq=False)
class ReducedPart:
    """``matrices`` holds B'AB by quantity, and ``inertia`` is B'Md, (shapes, 3), d being a unit translation."""

    basis: Basis
    matrices: Mapping[str, Floats]
    inertia: Floats

    @property
    def numbering(self) -> Numbering:
        return self.basis.fields["displacement"].numbering

    @property
    def mesh(self) -> Mesh:
        return self.numbering.mesh

    def interface(self, name: str) -> Interface:
        return (self.basis.interfaces or Interfaces(self.numbering, {}))[name]

    @property
    def translations(self) -> Floats:
        """(shapes, 3): the amplitudes that come nearest to a unit translation, in the sense of the mass."""
        mass = self.matrices["mass"]
        scale = 1 / np.sqrt(np.where(mass.diagonal() > 0, mass.diagonal(), 1.0))[:, None]
        return scale * np.linalg.lstsq(scale * mass * scale.T, scale * self.inertia, rcond=1e-13)[0]
