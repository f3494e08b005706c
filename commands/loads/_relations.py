"""LIAISON_DDL, LIAISON_GROUP and LIAISON_UNIF: linear relations between components of any kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.elements.frames import nautical_frame
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, Ref
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one
from aster_lite.mesh import Mesh
from aster_lite.mesh.proximity import nearest_points
from aster_lite.mesh.vectors import padded
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.matrices import naming_unknowns
from aster_lite.model.model import Model
from aster_lite.model.numbering import Numbering

from .._shared.places import EXCEPTED, NAMED_CELLS, NAMED_NODES, NODES, SOME_NODES, members, side_keywords, side_nodes
from ._imposed import VALUE, Sampler, at_time, constant, some_nodes

Builder = Callable[[Sequence[Keywords], Model, Sampler], Constraints]
"""The constraints that all the ``_F`` of one keyword stand for."""


def relation_keywords(components: Sequence[str], value: Keyword = VALUE) -> dict[str, Keyword]:
    """The keywords of ``RELATIONS``. ``value`` declares a right-hand side. A lone component is the default."""
    lone = components[0] if len(components) == 1 else None
    names = Choice("Components.", " ".join(components), refused="DNOR", many=True, required=not lone, default=lone)
    factors = Real("A coefficient for each component.", required=True, many=True)
    total = replace(value, help="What the terms add up to.", required=True)
    coefficients: dict[str, Keyword] = {"COEF_MULT": factors}
    if isinstance(value, Ref):
        functions = replace(
            value, help="The coefficients as functions of X, Y and Z, each read at its node.", many=True
        )
        coefficients = {"COEF_MULT": replace(factors, required=False), "COEF_MULT_FONC": functions}
    terms = {**NAMED_CELLS, **NAMED_NODES, "DDL": names, "COEF_MULT": factors}
    return {
        "LIAISON_DDL": Block(
            "One relation, with a term for each node in the order written.",
            {**NAMED_NODES, "DDL": names, **coefficients, "COEF_IMPO": total},
            [exactly_one(*NAMED_NODES), *([exactly_one(*coefficients)] if len(coefficients) > 1 else [])],
            many=True,
        ),
        "LIAISON_GROUP": Block(
            "A relation between each node of side 1 and the nearest of side 2.",
            {
                **side_keywords("1", terms),
                **side_keywords("2", terms),
                "COEF_IMPO": total,
                **{name: EXCEPTED[name] for name in ("SANS_GROUP_NO", "SANS_NOEUD")},
                "ANGL_NAUT": Real("To find the pairs, turn side 1 by these angles.", sizes=(1, 2, 3)),
                "CENTRE": Real("The centre of the rotation ANGL_NAUT.", sizes=(2, 3)),
                "TRAN": Real("To find the pairs, move side 1 by this vector, after any rotation.", sizes=(2, 3)),
            },
            [at_least_one(*side_keywords(side)) for side in "12"],
            many=True,
        ),
        "LIAISON_UNIF": Block(
            "Each component takes one value at all these nodes.",
            {**NODES, **EXCEPTED, "DDL": names},
            [SOME_NODES],
            many=True,
        ),
    }


def constraints_of(
    given: Keywords, model: Model, builders: Mapping[str, Builder], sample: Sampler = constant
) -> Constraints:
    """What the keywords of ``builders`` impose together. They may repeat each other, but not disagree."""
    numbering = model.numbering
    parts = [build(given[keyword], model, sample) for keyword, build in builders.items() if keyword in given]
    constraints = Constraints.joining(numbering.size, parts)
    with naming_unknowns(numbering):
        constraints.require_consistent()
    return constraints


def each(build: Callable[[Keywords, Model, Sampler], Constraints]) -> Builder:
    """The builder for a keyword whose ``_F`` add up."""

    def build_all(parts: Sequence[Keywords], model: Model, sample: Sampler) -> Constraints:
        built = []
        for part in parts:
            with part.blame(), naming_unknowns(model.numbering):
                built.append(build(part, model, sample))
        return Constraints.joining(model.numbering.size, built)

    return build_all


def frame_of(given: Keywords) -> Floats:
    """The axes of ANGL_NAUT, as rows. A quarter turn leaves no round-off."""
    frame = nautical_frame(np.radians(padded(given["ANGL_NAUT"])))
    return np.where(np.abs(frame) < 1e-14, 0.0, frame)


def brought_over(given: Keywords, points: Floats) -> Floats:
    """``points``, turned by ANGL_NAUT about CENTRE and then moved by TRAN."""
    centre = padded(given["CENTRE"])
    return (points - centre) @ frame_of(given) + centre + padded(given["TRAN"])


def several_nodes(given: Keywords, mesh: Mesh) -> Indices:
    """The nodes that a link ties together."""
    nodes = some_nodes(given, mesh)
    if len(nodes) == 1:
        alarm(
            "LINK_WITHOUT_EFFECT", f"The link of line {given.location().line} holds {mesh.describe_nodes(nodes)} only."
        )
    return nodes


def linear_relations(
    numbering: Numbering, nodes: Indices, names: Sequence[str], coefficients: Floats, values: Floats | float
) -> Constraints:
    """For each row of ``nodes``, (relations, terms), the sum of coefficient x component ``names[term]`` is a value.

    A term whose coefficient is zero may name a component that its node lacks.
    """
    coefficients = np.broadcast_to(coefficients, nodes.shape)
    unknowns = np.zeros(nodes.shape, dtype=int)
    for name in dict.fromkeys(names):
        named = np.broadcast_to(np.array(names) == name, nodes.shape)
        unknowns[named] = numbering.unknowns(nodes[named], [name])[:, 0]
        if (lacking := named & (unknowns < 0) & (coefficients != 0)).any():
            numbering.require(nodes[lacking], name)
    return Constraints.relating(numbering.size, unknowns.clip(0), coefficients, values)


def _terms(given: Keywords, suffix: str = "") -> tuple[tuple[str, ...], tuple[Any, ...]]:
    names, factors = given[f"DDL{suffix}"], given.get("COEF_MULT_FONC", None) or given[f"COEF_MULT{suffix}"]
    if f"DDL{suffix}" not in given.written:
        names *= len(factors)
    if len(names) != len(factors):
        message = f"found {len(factors)} coefficients for {len(names)} components in DDL{suffix}"
        raise given.error(f"COEF_MULT{suffix}", message, "give one for each")
    return names, factors


def _one_relation(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    nodes, (names, factors) = members(given, model.mesh, *NAMED_NODES), _terms(given)
    if len(nodes) != len(names):
        message = f"found {len(nodes)} nodes for {len(names)} terms"
        raise given.error(given.which(*NAMED_NODES), message, "name a node for each term, even if it repeats")
    if any("INST" in getattr(factor, "parameters", ()) for factor in factors):
        raise given.error("COEF_MULT_FONC", "a coefficient depends on INST", "give functions of X, Y and Z")
    points = model.mesh.coordinates[nodes, None]
    coefficients = np.concatenate([at_time(0.0)(factor, point) for factor, point in zip(factors, points, strict=True)])
    return linear_relations(model.numbering, nodes[None], names, coefficients, sample(given["COEF_IMPO"], points[0]))


def _paired_relations(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    pairs = _pairs(given, model.mesh)
    pairs = pairs[~np.isin(pairs, members(given, model.mesh, "SANS_GROUP_NO", "SANS_NOEUD")).any(axis=1)]
    (names_1, factors_1), (names_2, factors_2) = _terms(given, "_1"), _terms(given, "_2")
    nodes = np.repeat(pairs, [len(names_1), len(names_2)], axis=1)
    values = sample(given["COEF_IMPO"], model.mesh.coordinates[pairs[:, 0]])
    return linear_relations(model.numbering, nodes, names_1 + names_2, np.array(factors_1 + factors_2), values)


def _pairs(given: Keywords, mesh: Mesh) -> Indices:
    """(pairs, 2): each node of side 1, and the node of side 2 that it is moved closest to."""
    first, second = (side_nodes(given, mesh, side) for side in "12")
    moved = brought_over(given, mesh.coordinates[first])
    remedy = "bring side 1 onto side 2 with TRAN, ANGL_NAUT and CENTRE"
    return np.column_stack([first, facing_nodes(given, mesh, moved, second, remedy)])


def facing_nodes(given: Keywords, mesh: Mesh, first: Floats, second: Indices, remedy: str) -> Indices:
    """For each point of side 1, the nearest node of side 2. They must pair one to one."""
    if len(first) != len(second) or not len(first):
        raise given.error("", f"side 1 has {len(first)} nodes and side 2 has {len(second)}", "mesh both sides alike")
    facing = second[nearest_points(mesh.coordinates[second], first)[1]]
    if len(alone := np.setdiff1d(second, facing)):
        message = f"the sides do not pair one to one: no node of side 1 is closest to {mesh.describe_nodes(alone)}"
        raise given.error("", message, remedy)
    return facing


def _uniform(given: Keywords, model: Model, sample: Sampler) -> Constraints:
    nodes, numbering = several_nodes(given, model.mesh), model.numbering
    with given.blame("DDL"):
        unknowns = np.array([numbering.require(nodes, name) for name in given["DDL"]])
    star = np.stack(np.broadcast_arrays(unknowns[:, 1:], unknowns[:, :1]), axis=-1).reshape(-1, 2)
    return Constraints.relating(numbering.size, star, np.array([1.0, -1.0]))


RELATIONS: dict[str, Builder] = {
    "LIAISON_DDL": each(_one_relation),
    "LIAISON_GROUP": each(_paired_relations),
    "LIAISON_UNIF": each(_uniform),
}
