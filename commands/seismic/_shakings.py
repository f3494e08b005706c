"""EXCIT: which supports move, along which axes and with which spectra."""

from collections.abc import Iterator, Sequence

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask
from aster_lite.dynamics.seismic.peaks import Spectrum, SupportMotion
from aster_lite.functions.functions import Function
from aster_lite.journal import alarm
from aster_lite.language.keywords.declarations import Block, Choice, Keyword, Real, Ref, Yes
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, needs
from aster_lite.mesh import Mesh
from aster_lite.mesh.matching import split_by
from aster_lite.mesh.vectors import unit
from aster_lite.model.numbering import TRANSLATIONS, Numbering

from .._shared.places import NAMED_NODES, SOME_NAMED_NODES, nodes_of
from ..functions._kinds import FUNCTIONS
from ..functions._spectrum import POWERS
from ._periods import review_periods

SMALLEST_COMPONENT = 1e-3
LARGEST_MARGIN = 3.0  # a greater factor on a spectrum in g is taken to hold gravity

SHAKINGS: dict[str, Keyword] = {
    "EXCIT": Block(
        "The earthquake. Each global axis is a direction of its own.",
        {
            "AXE": Real("One spectrum, shared between the axes by this vector once normalised.", sizes=(3,)),
            "TRI_AXE": Real("One spectrum, times these three factors along X, Y and Z.", sizes=(3,)),
            "TRI_SPEC": Yes("One spectrum for each axis."),
            "SPEC_OSCI": Ref("The spectra: functions of AMOR and FREQ.", FUNCTIONS, sizes=(1, 3), required=True),
            "ECHELLE": Real("A factor for each spectrum.", sizes=(1, 3)),
            "NATURE": Choice("What the spectra hold.", " ".join(POWERS), default="ACCE"),
            **NAMED_NODES,
        },
        [exactly_one("AXE", "TRI_AXE", "TRI_SPEC")],
        many=True,
        required=True,
    ),
    "MONO_APPUI": Yes("All the supports move as one. This is the default.", harmless=True),
    "MULTI_APPUI": Choice(
        "Each EXCIT names the nodes that it shakes. Say whether they move together or not.", "CORRELE DECORRELE"
    ),
    "GROUP_APPUI": Block("With 'DECORRELE': nodes that do move together.", NAMED_NODES, [SOME_NAMED_NODES], many=True),
    "COMB_MULT_APPUI": Block(
        "With 'CORRELE': how some supports add up in each mode. The others add by size.",
        {
            "TOUT": Yes("At every support. This is the default.", harmless=True),
            **NAMED_NODES,
            "TYPE_COMBI": Choice("LINE: with their signs. ABS and QUAD: by size.", "LINE ABS QUAD", required=True),
        },
        [at_most_one("TOUT", name) for name in NAMED_NODES],
        many=True,
    ),
}
SHAKING_RULES = [at_most_one("MONO_APPUI", "MULTI_APPUI"), needs("GROUP_APPUI", "MULTI_APPUI")]


def _unsigned_nodes(given: Keywords, mesh: Mesh) -> Mask:
    """Code_Aster adds correlated supports by size, unless it is told otherwise."""
    unsigned = np.full(mesh.node_count, given["MULTI_APPUI"] == "CORRELE")
    for part in given["COMB_MULT_APPUI"] if given["MULTI_APPUI"] == "CORRELE" else ():
        unsigned[nodes_of(part, mesh) if part.which(*NAMED_NODES) else slice(None)] = part["TYPE_COMBI"] != "LINE"
    return unsigned


def shakings_of(given: Keywords, numbering: Numbering) -> list[SupportMotion]:
    if "MULTI_APPUI" in given:
        return _of_supports(given, numbering)
    shakings: dict[int, SupportMotion] = {}
    for excitation in given["EXCIT"]:
        if keyword := excitation.which(*NAMED_NODES):
            raise excitation.error(keyword, "all the supports move as one", "remove it, or give MULTI_APPUI")
        for axis, spectrum in _spectra(excitation):
            if axis in shakings:
                raise excitation.error("", f"another EXCIT acts along {'XYZ'[axis]}", "give each axis one spectrum")
            shakings[axis] = SupportMotion(axis, spectrum)
    return [shakings[axis] for axis in sorted(shakings)]


def _spectra(given: Keywords) -> Iterator[tuple[int, Spectrum]]:
    count = 3 if "TRI_SPEC" in given else 1
    functions, scales = given["SPEC_OSCI"], given.get("ECHELLE", (1.0,) * count)
    for keyword, values in (("SPEC_OSCI", functions), ("ECHELLE", scales)):
        if len(values) != count:
            raise given.error(keyword, f"found {len(values)} value(s)", "give three with TRI_SPEC, and otherwise one")
    with given.blame("AXE"):
        shares = unit(np.array(given["AXE"])) if "AXE" in given else np.array(given.get("TRI_AXE", (1.0,) * 3))
    if not len(axes := np.flatnonzero(np.abs(shares) > SMALLEST_COMPONENT)):
        raise given.error("TRI_AXE", "no axis is shaken", f"give a factor above {SMALLEST_COMPONENT}")
    if "AXE" in given and len(axes) > 1:
        alarm(
            "OBLIQUE_AXIS",
            "As in Code_Aster, the components of AXE are independent directions. Their combination is not the "
            "response to one earthquake along AXE, and may be less: for that, turn the mesh to put AXE on an axis. "
            f"AXE is made a unit vector, so no direction has over {np.abs(shares).max():.0%} of the spectrum. TRI_AXE "
            "gives each its own factor.",
        )
    factors = np.resize(scales, 3) * shares
    _check_in_g(functions, np.abs(factors).max())
    for axis in axes.tolist():
        yield axis, _spectrum(given, functions[axis % count], factors[axis])


def _check_in_g(functions: Sequence[Function], largest_factor: float) -> None:
    if largest_factor <= LARGEST_MARGIN and (in_g := [function for function in functions if function.is_in_g]):
        alarm(
            "SPECTRUM_UNITS",
            f"NORME put {in_g[0].title} in g, and EXCIT multiplies it by only {largest_factor:g}, so the response is "
            "far too low. Give gravity as ECHELLE, in the units of the mesh, or compute the spectrum with NORME=1.",
        )


def _spectrum(given: Keywords, function: Function, scale: float) -> Spectrum:
    power = 2 - POWERS[given["NATURE"]]
    if function.quantity in POWERS and function.quantity != given["NATURE"]:
        alarm(
            "SPECTRUM_NATURE",
            f"The values of {function.title} are named {function.quantity}, and are read as {given['NATURE']}. "
            f"If the name is right, give EXCIT its NATURE='{function.quantity}'.",
        )

    if given["NATURE"] == "ACCE":
        review_periods(function)

    def read(damping: Floats, frequencies: Floats) -> Floats:
        with given.blame("SPEC_OSCI"):
            values = function.evaluate({"AMOR": damping, "FREQ": frequencies})
        if values.min() < 0:
            message = f"{function.title} is {values.min():g} at {frequencies[values.argmin()]:g} Hz"
            raise given.error("SPEC_OSCI", message, "give a spectrum of peaks, which are not negative")
        return scale * values * (2 * np.pi * frequencies) ** power

    return read


def _of_supports(given: Keywords, numbering: Numbering) -> list[SupportMotion]:
    mesh, shakings, taken = numbering.mesh, [], np.zeros(numbering.size, dtype=bool)
    excited = [nodes_of(excitation, mesh) for excitation in given["EXCIT"]]
    groups, unsigned = _groups(given, numbering, excited), _unsigned_nodes(given, mesh)
    for excitation, nodes in zip(given["EXCIT"], excited, strict=True):
        if not (keyword := excitation.which(*NAMED_NODES)):
            raise excitation.error("", "GROUP_NO or NOEUD is missing", "with MULTI_APPUI, name the supports that move")
        for axis, spectrum in _spectra(excitation):
            with excitation.blame(keyword):
                unknowns = numbering.require(nodes, TRANSLATIONS[axis])
            if len(free := np.setdiff1d(unknowns, numbering.constraints.fixed)):
                message = f"no support blocks {numbering.describe(free)}"
                raise excitation.error(keyword, message, "name blocked nodes, along the axes that are blocked")
            if len(twice := unknowns[taken[unknowns]]):
                raise excitation.error(keyword, f"another EXCIT moves {numbering.describe(twice)}", "name them once")
            taken[unknowns] = True
            keys = np.where(unsigned[nodes], nodes + mesh.node_count, groups[nodes])
            for rows in split_by(keys).values():
                first = nodes[rows[0]]
                shakings.append(
                    SupportMotion(axis, spectrum, unknowns[rows], int(groups[first]), bool(unsigned[first]))
                )
    return shakings


def _groups(given: Keywords, numbering: Numbering, excited: list[Indices]) -> Indices:
    """(nodes,): the same number for nodes that move together."""
    mesh = numbering.mesh
    if given["MULTI_APPUI"] == "CORRELE":
        return np.zeros(mesh.node_count, dtype=int)
    groups, moved = np.arange(mesh.node_count), np.unique(np.concatenate(excited))
    for rank, group in enumerate(given["GROUP_APPUI"], 1):
        nodes = nodes_of(group, mesh)
        if len(twice := nodes[groups[nodes] < 0]):
            raise group.error("", f"{mesh.describe_nodes(twice)} are in another GROUP_APPUI", "name each node once")
        if len(still := np.setdiff1d(nodes, moved)):
            raise group.error("", f"no EXCIT moves {mesh.describe_nodes(still)}", "name only nodes that move")
        groups[nodes] = -rank
    alone = moved[groups[moved] >= 0]
    if len(alone) > 1 and ("GROUP_APPUI" in given or any(len(nodes) > 1 for nodes in excited)):
        alarm(
            "INDEPENDENT_NODES",
            f"Each of {mesh.describe_nodes(alone)} moves independently of all the others. If some belong to one "
            "support, its motion is too low and its stresses false: put them in one GROUP_APPUI.",
        )
    return groups
