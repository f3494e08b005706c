"""The rigid motions that the supports leave to the wetted parts of a structure, and the forces on those parts."""

from functools import cached_property

import numpy as np
import scipy.linalg
from scipy import sparse

from aster_lite.arrays import Floats, Indices, Mask, Sparse
from aster_lite.frozen import frozen
from aster_lite.mesh.matching import components
from aster_lite.model.assembly import assemble_matrix
from aster_lite.model.families import Discrete
from aster_lite.model.matrices import Matrix
from aster_lite.model.model import Structure
from aster_lite.model.numbering import MOTIONS, TRANSLATIONS, Numbering
from aster_lite.model.placement import possible_motions, rigid_translations
from aster_lite.solvers import factorize

NULL = 1e-9  # a singular value below this share of the largest possible is zero


@frozen(eq=False)
class RigidMotions:
    """``shapes``, (unknowns, k), each move one part, and turn it by the vector of ``turns``, (3, k).

    They are combinations of unit translations, and of rotations about the centre of mass by 1 over the size of the
    part. ``members``, (nodes, k), marks the nodes of that part.
    """

    shapes: Floats
    turns: Floats
    members: Mask

    def __len__(self) -> int:
        return int(self.shapes.shape[1])


@frozen(eq=False)
class RigidParts:
    """A *part* hangs together by its elements and its links. Springs and supports act on it from outside."""

    structure: Structure
    numbering: Numbering
    mass: Matrix
    wetted_nodes: Indices

    @cached_property
    def springs(self) -> Sparse:
        cells = self.structure.elements(self.structure.model.cells(family=Discrete))
        return assemble_matrix(self.numbering.size, cells, lambda elements: elements.family.stiffness(elements))

    @cached_property
    def allowed(self) -> RigidMotions:
        """Those of each part, whatever springs resist them."""
        return self._motions(self._labels(with_springs=False), self.numbering.constraints.matrix)

    @cached_property
    def free(self) -> RigidMotions:
        """Those that nothing resists. Parts that springs join move as one."""
        return self._motions(
            self._labels(with_springs=True), sparse.vstack([self.numbering.constraints.matrix, self.springs], "csr")
        )

    def duals(self, shapes: Floats) -> Floats:
        """D, such that D'u is the share of ``shapes`` in u. A part without mass counts its nodes instead."""
        forces, moving = self.mass.values @ shapes, shapes * self.numbering.mask(TRANSLATIONS)[:, None]
        forces = forces + 1e-9 * (np.abs(forces).max(initial=0.0) or 1.0) * (moving + 1e-3 * shapes)
        return np.linalg.solve(shapes.T @ forces, forces.T).T

    def reactions(self, residual: Floats) -> Floats:
        """(unknowns,): the share of the supports, and not of the links, in a ``residual`` K u - f."""
        relations = self._unit_rows(self.numbering.constraints.matrix)
        if not relations.nnz:
            return np.zeros_like(residual)
        normal = relations @ relations.T + 1e-12 * sparse.eye_array(relations.shape[0])
        multipliers = factorize(sparse.csr_array(normal), check_singular=False).solve(relations @ residual)
        terms = relations.tocoo()
        nodes = sparse.csr_array((np.ones(terms.nnz), (terms.row, self.numbering.owners[0][terms.col])))
        return relations[: nodes.shape[0]].T @ (multipliers[: nodes.shape[0]] * (np.diff(nodes.indptr) == 1))

    def turned(self, forces: Floats) -> Floats:
        """(unknowns, allowed motions): how nodal ``forces`` would change if they turned with their part."""
        motions, nodes = self.allowed, np.arange(self.numbering.mesh.node_count)
        unknowns = self.numbering.unknowns(nodes, TRANSLATIONS)
        pushes = np.where(unknowns >= 0, forces[unknowns], 0.0)
        changes = np.cross(motions.turns[None], pushes[:, :, None], axis=1) * motions.members[:, None]
        turned = np.zeros(motions.shapes.shape)
        turned[unknowns[unknowns >= 0]] = changes[unknowns >= 0]
        return turned

    def _labels(self, with_springs: bool) -> Indices:
        """(nodes,): the part of each."""
        links = self.numbering.constraints.matrix.tocoo()
        owners, starts = self.numbering.owners[0], self.numbering.constraints.matrix.indptr
        pairs = [np.array([owners[links.col], owners[links.col[starts[links.row]]]])]
        for elements in self.structure.elements():
            if with_springs or not isinstance(elements.family, Discrete):
                nodes = elements.block.connectivity
                pairs.append(np.array([nodes.ravel(), nodes[:, 0].repeat(nodes.shape[1])]))
        return components(self.numbering.mesh.node_count, *np.hstack(pairs))

    def _motions(self, labels: Indices, relations: Sparse) -> RigidMotions:
        numbering, model, relations = self.numbering, self.structure.model, self._unit_rows(relations)
        possible = possible_motions(model.dimension, model.is_axisymmetric)
        moving = self.wetted_nodes[(numbering.unknowns(self.wetted_nodes, TRANSLATIONS) >= 0).any(axis=1)]
        masses = np.bincount(
            numbering.owners[0], self.mass.values @ numbering.translations[:, 1] * numbering.mask(["DY"])
        )
        found = [(np.zeros((numbering.size, 0)), np.zeros((3, 0)), np.zeros((len(labels), 0), dtype=bool))]
        for label in np.unique(labels[moving]):
            nodes = np.flatnonzero(labels == label)
            points, weights = numbering.mesh.coordinates[nodes], masses[nodes]
            size = np.ptp(points, axis=0).max()
            centre = np.average(points, axis=0, weights=weights if weights.sum() > 0 else None)
            motions = np.tile(np.eye(6) / size, (len(nodes), 1, 1))
            motions[:, :3] = rigid_translations((points - centre) / size, 3)
            unknowns, shapes = numbering.unknowns(nodes, MOTIONS), np.zeros((numbering.size, len(possible)))
            shapes[unknowns[unknowns >= 0]] = motions[unknowns >= 0][:, possible]
            gaps = np.vstack([relations @ shapes, np.zeros((len(possible),) * 2)])
            _, sizes, axes = scipy.linalg.svd(gaps, full_matrices=False)
            if (kept := axes[sizes < NULL * np.sqrt(len(gaps))].T).size:
                turns = np.eye(6)[3:, possible] @ kept / size
                found.append((shapes @ kept, turns, np.repeat((labels == label)[:, None], kept.shape[1], axis=1)))
        return RigidMotions(*(np.hstack(arrays) for arrays in zip(*found, strict=True)))

    @staticmethod
    def _unit_rows(matrix: Sparse) -> Sparse:
        sizes = np.sqrt(matrix.multiply(matrix).sum(axis=1))
        return sparse.csr_array(sparse.diags_array(1 / sizes[sizes > 0]) @ matrix[np.flatnonzero(sizes)])
