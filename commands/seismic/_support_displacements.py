"""DEPL_MULT_APPUI and COMB_DEPL_APPUI: supports that move apart."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.static_modes import CONSTRAINT, joined
from aster_lite.dynamics.seismic.peaks import Combination, SpectralPeaks
from aster_lite.dynamics.seismic.response_spectrum import ResponseSpectrumAnalysis
from aster_lite.dynamics.seismic.support_displacements import (
    UNMOVED,
    SupportDisplacements,
    TermRule,
    followed_by_displacements,
    with_displacements,
)
from aster_lite.errors import UnsupportedError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, departure
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Integer, Keyword, Real, Ref, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one, needs
from aster_lite.model.numbering import TRANSLATIONS

from .._shared.agreement import same_unknowns
from .._shared.places import NAMED_NODES, SOME_NAMED_NODES, members, nodes_of, side_keywords
from .._shared.structure import explaining_gaps

FIRST_ORDER = 200  # of the steps of COMB_DEPL_APPUI
RULES: dict[str, TermRule] = {
    "QUAD": lambda terms: np.linalg.norm(terms, axis=-1),
    "LINE": lambda terms: terms.sum(axis=-1),
    "ABS": lambda terms: np.abs(terms).sum(axis=-1),
}
_REFERENCE = side_keywords("REFE", NAMED_NODES)

DISPLACEMENTS: dict[str, Keyword] = {
    "DEPL_MULT_APPUI": Block(
        "A case of displacements of supports. Without COMB_DEPL_APPUI they join the peaks, and the last value wins.",
        {
            "NUME_CAS": Integer("Its number, for LIST_CAS.", harmless=True),
            "NOM_CAS": Harmless("Its name."),
            "MODE_STAT": Ref("The static shapes of these supports, from MODE_STATIQUE.", "mode_meca", required=True),
            **NAMED_NODES,
            **dict.fromkeys(TRANSLATIONS, Real("The peak displacement of the nodes, with its sign.")),
            **{name: replace(declared, help="A support that stays put.") for name, declared in _REFERENCE.items()},
        },
        [SOME_NAMED_NODES, at_least_one(*TRANSLATIONS)],
        many=True,
    ),
    "COMB_DEPL_APPUI": Block(
        f"Keep some cases apart from the peaks, in a step of their own: NUME_ORDRE {FIRST_ORDER}, {FIRST_ORDER + 1}... "
        "One more step holds the root of the squares of those.",
        {
            "TOUT": Yes("Every case."),
            "LIST_CAS": Integer("The NUME_CAS of some cases.", many=True),
            "TYPE_COMBI": Choice(
                "How each node and direction adds: as a square, with its sign or by size.",
                " ".join(RULES),
                default="QUAD",
            ),
        },
        [exactly_one("TOUT", "LIST_CAS")],
        many=True,
    ),
}
DISPLACEMENT_RULES = [needs("DEPL_MULT_APPUI", "MULTI_APPUI"), needs("COMB_DEPL_APPUI", "DEPL_MULT_APPUI")]


@frozen(eq=False)
class _Moves:
    """Each component of each node of each case: its static shape, its unknown, its value and the rank of its case."""

    shapes: Modes
    unknowns: Indices
    values: Floats
    cases: Indices


def with_support_displacements(
    given: Keywords, analysis: ResponseSpectrumAnalysis, combination: Combination, result: SpectralPeaks
) -> SpectralPeaks:
    if "DEPL_MULT_APPUI" not in given:
        return result
    moves = _moves(given, analysis)
    if moves.values.any() and "ACCE_ABSOLU" in given["OPTION"] and "COMB_DEPL_APPUI" not in given:
        departure("DISPLACEMENT_IN_ACCELERATION")
    if moves.values.any() and any(request.which(*NAMED_NODES) for request in given["RESULTANTE"]):
        alarm("KEYWORD_WITHOUT_EFFECT", "RESULTANTE counts the inertia alone, and not DEPL_MULT_APPUI.")
    with given.blame("DEPL_MULT_APPUI"), explaining_gaps(given):
        if "COMB_DEPL_APPUI" in given:
            return _apart(given, analysis, moves, result)
        return _within(given, analysis, combination, moves, result)


def _moves(given: Keywords, analysis: ResponseSpectrumAnalysis) -> _Moves:
    numbering, parts = analysis.numbering, given["DEPL_MULT_APPUI"]
    same_unknowns([(given, "MODE_MECA"), *((part, "MODE_STAT") for part in parts)])
    shapes, rows = [], []
    for rank, part in enumerate(parts):
        static = part["MODE_STAT"]
        moved = np.where(static.parameters["kind"] == CONSTRAINT, static.parameters.get("unknown", -1), -1)
        for name in filter(part.__contains__, TRANSLATIONS):
            with part.blame(name):
                unknowns = numbering.require(nodes_of(part, numbering.mesh), name)
            if len(lacking := np.setdiff1d(unknowns, moved)) and part[name]:
                message = f"there is no static shape for {numbering.describe(lacking)}"
                raise part.error("MODE_STAT", message, "name them in the MODE_STAT of MODE_STATIQUE")
            shapes.append(static.take(np.argmax(moved[:, None] == unknowns, axis=0)))
            rows.append(np.broadcast_arrays(unknowns, part[name], rank))
    moves = _Moves(joined(shapes), *map(np.concatenate, zip(*rows, strict=True)))
    for part in parts:
        if np.isin(
            numbering.owners[0][moves.unknowns[moves.values != 0]], members(part, numbering.mesh, *_REFERENCE)
        ).any():
            error = UnsupportedError(
                "this support moves", "give the displacements of the others relative to it, and 0 here"
            )
            raise part.locate(error, part.which(*_REFERENCE))
    return moves


def _within(
    given: Keywords, analysis: ResponseSpectrumAnalysis, combination: Combination, moves: _Moves, result: SpectralPeaks
) -> SpectralPeaks:
    """As in Code_Aster, a term is a group of independent supports, or else one node."""
    last = len(moves.unknowns) - 1 - np.unique(moves.unknowns[::-1], return_index=True)[1]
    if not len(last := last[moves.values[last] != 0]):
        return result
    keys = np.full((analysis.numbering.size, 2), -1)
    for shaking in analysis.shakings:
        keys[shaking.unknowns] = shaking.axis, shaking.group
    unknowns = moves.unknowns[last]
    if len(still := unknowns[keys[unknowns, 0] < 0]):
        message = f"no EXCIT shakes {analysis.numbering.describe(still)}"
        raise given.error("DEPL_MULT_APPUI", message, "add it to an EXCIT, or give COMB_DEPL_APPUI")
    if given["MULTI_APPUI"] == "CORRELE":
        keys[unknowns, 1] = unknowns
        if np.bincount(keys[unknowns, 0]).max() > 1:
            alarm(
                "DISPLACEMENTS_AS_SQUARES",
                "As in Code_Aster, the displacements of correlated supports add as squares, node by node, whatever "
                "their signs. COMB_DEPL_APPUI adds them with their signs, or by size.",
            )
    distinct, terms = np.unique(keys[unknowns], axis=0, return_inverse=True)
    amplitudes = moves.values[last, None] * (terms.reshape(-1, 1) == np.arange(len(distinct)))
    displacements, peaks = SupportDisplacements(moves.shapes.take(last), amplitudes), dict(result.derived)
    for name in (name for name in result.derived if name not in UNMOVED):
        static = displacements.terms(analysis, name, peaks[name])
        peaks[name] = with_displacements(peaks[name], static, distinct[:, 0], combination)
    return replace(result, derived=peaks)


def _apart(given: Keywords, analysis: ResponseSpectrumAnalysis, moves: _Moves, result: SpectralPeaks) -> SpectralPeaks:
    numbers, rules = [part["NUME_CAS"] for part in given["DEPL_MULT_APPUI"]], []
    for part in given["COMB_DEPL_APPUI"]:
        if unknown := [number for number in part["LIST_CAS"] if number not in numbers]:
            raise part.error(
                "LIST_CAS", f"there is no case {listing(unknown)}", "give each DEPL_MULT_APPUI its NUME_CAS"
            )
        chosen = np.array(["TOUT" in part or number in part["LIST_CAS"] for number in numbers])
        if part["TYPE_COMBI"] != "LINE":
            _warn_of_split_supports(analysis, moves, chosen[moves.cases], part["TYPE_COMBI"])
        rules.append((np.flatnonzero(chosen[moves.cases]), RULES[part["TYPE_COMBI"]]))
    labels = [f"APPUI {rank}" for rank in (*range(1, len(rules) + 1), "CUMUL")]
    whole = SpectralPeaks(
        orders=np.concatenate([result.orders, FIRST_ORDER + np.arange(len(labels))]),
        parameters={
            "label": np.concatenate([result.parameters["label"], labels]),
            "case": np.concatenate([result.parameters["case"], np.strings.replace(labels, " ", "_")]),
        },
        fields={},
    )
    displacements = SupportDisplacements(moves.shapes, np.diag(moves.values))
    for name, peaks in result.derived.items():
        if name in UNMOVED:
            whole = whole.with_derived(name, np.arange(len(result)), peaks)
        else:
            longer = followed_by_displacements(peaks, displacements.terms(analysis, name, peaks), rules)
            whole = whole.with_derived(name, np.arange(len(whole)), longer)
    return whole


def _warn_of_split_supports(analysis: ResponseSpectrumAnalysis, moves: _Moves, chosen: Mask, rule: str) -> None:
    """The nodes of one case move as one, and the strains of moving each alone should cancel."""
    moved, numbering = np.flatnonzero(chosen & (moves.values != 0)), analysis.numbering
    pairs = np.unique(np.column_stack([moves.cases[moved], numbering.owners[0][moves.unknowns[moved]]]), axis=0)
    if len(nodes := pairs[np.bincount(pairs[:, 0])[pairs[:, 0]] > 1, 1]):
        alarm(
            "DISPLACEMENTS_AS_SQUARES",
            f"As in Code_Aster, TYPE_COMBI='{rule}' moves each of {numbering.mesh.describe_nodes(np.unique(nodes))} "
            "alone, although a case gives them one displacement. That strains a support of several nodes, and "
            "falsifies the stresses. Give each case a COMB_DEPL_APPUI with 'LINE': the last step adds their squares.",
        )
