"""Steady conduction, div(conductivity grad T) = 0: a temperature, or the potential of a flow."""

from collections.abc import Iterator, Sequence
from dataclasses import field

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.elements import conduction, geometry, quadrature
from aster_lite.errors import InputError
from aster_lite.frozen import frozen
from aster_lite.journal import alarm
from aster_lite.mesh.topology import node_regions
from aster_lite.model.assembly import assemble_matrix, assemble_vector
from aster_lite.model.cell_fields import CellField, CellValues
from aster_lite.model.cell_map import CellMap
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import Action, Load, load_vector
from aster_lite.model.matrices import Matrix, naming_unknowns
from aster_lite.model.model import Elements, Structure
from aster_lite.model.numbering import TEMPERATURE, Numbering, Space
from aster_lite.model.operators import structure_matrix
from aster_lite.solvers import potential_solver

FLUXES = ("FLUX", "FLUY", "FLUZ")
IMBALANCE_LIMIT = 0.01  # of all that enters and leaves


def face_points(faces: Elements) -> geometry.Points:
    rule = quadrature.face_rule(faces.block.type, thermal=True)
    return geometry.surface_points(faces.block.type, faces.coordinates, rule, faces.family.axisymmetric)


def _loaded(structure: Structure, given: CellMap, boundary: bool) -> Iterator[Elements]:
    """The elements on which ``given`` has a value."""
    cells = given.cells
    if len(absent := np.setdiff1d(cells, structure.model.cells(boundary))):
        raise InputError(
            f"a {'flux' if boundary else 'source'} is given on {structure.mesh.describe_cells(absent)}, where the "
            f"model has no {'boundary element' if boundary else 'element'}",
            "solve on the model that the load was made for, or add these cells to this one",
        )
    return structure.elements(cells, boundary)


def cell_points(cells: Elements) -> geometry.Points:
    rule = quadrature.mass_rule(cells.block.type)
    return geometry.volume_points(cells.block.type, cells.coordinates, rule, cells.family.axisymmetric)


@frozen(eq=False)
class Flux(Action):
    """conductivity dT/dn on boundary cells, n pointing outwards whatever the order of their nodes.

    Off the ``boundary``, it is a source per unit volume.
    """

    densities: CellMap[float]
    boundary: bool = True

    def vector(self, structure: Structure) -> Floats:
        def kernel(cells: Elements) -> Floats:
            points = face_points(cells) if self.boundary else cell_points(cells)
            return (points.weights * cells.gather(self.densities, "real")[:, None]) @ points.values

        loaded = _loaded(structure, self.densities, self.boundary)
        return assemble_vector(structure.model.numbering.size, loaded, kernel)


@frozen(eq=False)
class Exchange(Flux):
    """The flux h (T_outside - T) on boundary cells. ``densities`` holds h T_outside, and ``coefficients`` h."""

    coefficients: CellMap[float] = field(kw_only=True)

    def stiffness(self, structure: Structure) -> Sparse:
        def kernel(faces: Elements) -> Floats:
            h = faces.gather(self.coefficients, "real")
            return conduction.exchange(faces.block.type, faces.coordinates, h, faces.family.axisymmetric)

        return assemble_matrix(structure.model.numbering.size, _loaded(structure, self.coefficients, True), kernel)


def regions_of(structure: Structure) -> Indices:
    """(nodes,): the connected region that each node lies in, or -1."""
    return node_regions(structure.mesh.node_count, [elements.block for elements in structure.elements()])


def floating_unknowns(conductance: Matrix, regions: Indices) -> Mask:
    """The unknowns of the regions whose level nothing fixes: neither a constraint nor an exchange."""
    numbering = conductance.space
    assert isinstance(numbering, Numbering)
    labels, relations = regions[numbering.owners[0]], numbering.constraints.matrix
    held = np.abs(conductance.values.sum(axis=1)) > 1e-9 * conductance.values.diagonal()
    held[relations.indices] = True
    return np.where(labels < 0, ~held, ~np.isin(labels, labels[held]))


def closed_regions(structure: Structure, regions: Indices, nodes: Indices) -> Mask:
    """(regions,): those that hold some of ``nodes``, but only lone ones, which cover no side of a cell."""
    marked = np.zeros(structure.mesh.node_count, dtype=bool)
    marked[nodes] = True
    closed = np.zeros(regions.max() + 1, dtype=bool)
    closed[regions[marked & (regions >= 0)]] = True
    for elements in structure.elements():
        corners = elements.block.connectivity[:, : elements.block.type.corner_count]
        closed[regions[corners[marked[corners].sum(axis=1) >= elements.family.dimension, 0]]] = False
    return closed


def _check_balance(structure: Structure, regions: Indices, numbering: Space, inflow: Floats, sink: Floats) -> None:
    """A lone fixed node only sets a level. ``inflow`` is the load on each unknown, and ``sink`` what it absorbs."""
    assert isinstance(numbering, Numbering)
    nodes = numbering.owners[0]
    held = np.unique(nodes[numbering.constraints.matrix.indices])
    net, gross = (np.bincount(regions[nodes] + 1, part, regions.max() + 2)[1:] for part in (sink, np.abs(inflow)))
    unbalanced = (np.abs(net) > IMBALANCE_LIMIT * gross) & (gross > 0)
    for region in np.flatnonzero(unbalanced & closed_regions(structure, regions, held)):
        alarm(
            "POINT_SINK",
            f"The fluxes do not balance: a net {net[region]:.4g}, beside {gross[region]:.4g} in all (limit "
            f"{IMBALANCE_LIMIT:.0%}), leaves through {structure.mesh.describe_nodes(held[regions[held] == region])}, "
            "where the value is imposed. The field there depends on the mesh. Make the outflow equal the inflow, "
            "or impose the value on the whole outlet.",
        )


def steady_state(structure: Structure, loads: Sequence[Load]) -> Field:
    conductance = structure_matrix(structure, "stiffness", loads)
    numbering, constraints = conductance.space, conductance.space.constraints
    regions = regions_of(structure)
    if (floating := floating_unknowns(conductance, regions)).any():
        message = f"nothing fixes the level of {numbering.describe(np.flatnonzero(floating))}"
        raise InputError(message, "impose its value at one of these nodes at least")
    with naming_unknowns(numbering):
        start, inflow = constraints.lift(constraints.values), load_vector(structure, loads)
        loading = constraints.basis.T @ (inflow - conductance.values @ start)
        free = potential_solver(constraints.reduce(conductance.values)).solve(loading)
    values = start + constraints.basis @ free
    _check_balance(structure, regions, numbering, inflow, inflow - conductance.values @ values)
    return Field(numbering, values)


def heat_flux(structure: Structure, temperature: Field, cells: Indices | None = None) -> CellField:
    """-conductivity grad T at the quadrature points of ``cells``, for a temperature at several steps."""
    parts = []
    for elements in structure.elements(cells):
        block, points = elements.block, cell_points(elements)
        nodal = temperature.values[temperature.numbering.require(block.connectivity, TEMPERATURE)]
        flux = -np.einsum("c,cqni,cns->cqis", elements.material("conductivity"), points.gradients, nodal)
        names = FLUXES[: elements.family.dimension]
        parts.append(CellValues(block, names, flux, points.rule))
    if not parts:
        raise InputError("none of these cells carries a conductor", "name cells of the model that are not its boundary")
    return CellField(structure.mesh, "points", tuple(parts))
