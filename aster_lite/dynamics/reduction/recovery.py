"""From the amplitudes of a response to physical fields, everywhere or at a few nodes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from aster_lite.arrays import Indices, Values
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.reduction.projection import ModalSpace, restore
from aster_lite.dynamics.responses.earthquakes import plain_earthquakes
from aster_lite.dynamics.responses.excitation import Excitation, QuasiStaticTerm, SeismicForce
from aster_lite.dynamics.responses.response import MOTION, Response, TransientResponse
from aster_lite.errors import InputError, UnsupportedError, listing
from aster_lite.frozen import frozen
from aster_lite.journal import alarm, worded
from aster_lite.model.coupling.fluid_terms import WHOLE, are_known, have_pressure, wall_pressure
from aster_lite.model.coupling.sloshing import WAVE
from aster_lite.model.fields import Field
from aster_lite.model.numbering import Numbering
from aster_lite.results.postprocessing import derive, is_linear
from aster_lite.results.states import State

ABSOLUTE = "absolute "
Generalised = Modes | Response


@frozen(eq=False)
class Request:
    """The fields to restore, by their ``names``, at some ``nodes`` or else at all.

    With ``absolute`` they include the motion of the supports, and if ``corrected`` the static correction.
    The "absolute acceleration" adds that of the ``ground``: by default, of the seismic forces.
    """

    names: Sequence[str] = MOTION
    nodes: Indices | None = None
    absolute: bool = False
    corrected: bool = False
    ground: Sequence[QuasiStaticTerm] = ()


def unfolded(result: Generalised) -> Generalised:
    """Undo the projections on bases that are themselves generalised."""
    while isinstance(result.space, ModalSpace) and not isinstance(result.space.basis.space, Numbering):
        result = restore(result, result.space.basis)
    return result


def with_fields(basis: Modes, names: Iterable[str]) -> Modes:
    """The shapes, with those of the stresses and forces in ``names`` that they lack and that their model gives."""
    for name in names:
        if basis.structure and name not in (*basis.derived, WAVE) and is_linear(name):
            found = derive(State(basis, basis.structure), name)
            basis = basis.with_derived(name, np.arange(len(basis)), found) if found else basis
    return basis


def restored(amplitudes: Generalised, basis: Modes, request: Request, part: str = WHOLE) -> Generalised:
    """The physical result of ``amplitudes`` on the shapes of ``basis``, which are those of ``part``."""
    if isinstance(amplitudes, Modes):
        result: Generalised = restore(amplitudes, basis)
    else:
        own = replace(request, names=[name for name in request.names if name != "pressure"])
        result = restore_response(amplitudes, with_fields(basis, own.names), own, part)
    terms = tuple(term.on_part(part) for term in amplitudes.fluid_terms)
    if not (are_known(terms) and terms[0].interfaces[WHOLE].numbering.mesh is basis.mesh):
        terms = tuple(replace(term, interfaces={}) for term in terms)
        if terms and result.structure and isinstance(result, Response):
            alarm("FLUID_LOADING_UNKNOWN", "The fluid's forces on the wall are unknown here: reactions will lack them.")
    pressure = None
    if "pressure" in request.names and have_pressure(terms):
        pressure = wall_pressure(terms, nodes=request.nodes)
    return with_pressure(replace(result, fluid_terms=terms), pressure, request)


def with_pressure(result: Generalised, pressure: Field | None, request: Request) -> Generalised:
    """Add the ``pressure`` if it is asked for. None stands for one that is not known."""
    if "pressure" not in request.names:
        return result
    if pressure is None:
        remedy = worded("use wet modes, or added matrices and forces; and store the acceleration")
        raise InputError("no fluid gives its pressure on this structure", remedy)
    return replace(result, derived={**result.derived, "pressure": at_nodes(pressure, request.nodes)})


def restore_response(response: Response, basis: Modes, request: Request = Request(), part: str = WHOLE) -> Response:
    """u = B q. A field that ``basis`` derives from its shapes, such as a stress, combines as they do."""
    excitations, pick = response.equations.excitations, partial(at_nodes, nodes=request.nodes)
    shapes, fields, derived = pick(basis.fields["displacement"]), {}, {}
    for name in request.names:
        if (own := name.removeprefix(ABSOLUTE)) in MOTION:
            values = shapes.values @ response.motion(own)
            for term in _quasi_static_terms(excitations, request, name, part):
                values = values + np.outer(pick(term.shape).values, _history(term, own, response))
            fields[name] = Field(shapes.space, values)
        elif name == WAVE and name not in basis.derived:
            raise InputError("these modes have no free surface", worded("give the acceleration of gravity"))
        elif name not in basis.derived:
            raise InputError(f"the basis has no {name}", worded("derive it on the modes first"))
        elif name != WAVE and (name in basis.recipes or request.absolute or request.corrected):
            message = f"this {name} is not a sum of that of the modes"
            raise UnsupportedError(message, worded("restore the motion, then derive it"))
        else:
            derived[name] = basis.derived[name].mapped(lambda values: values @ response.motion("displacement"))
    if ABSOLUTE + "acceleration" in request.names and not request.ground:
        _warn_of_unknown_ground(response)
    # An absolute motion has its whole inertia, so the forces that stood for that of the supports drop out.
    sources = {
        column: source
        for column, each in enumerate(excitations)
        if (source := each.source(part)) and not (request.absolute and each.support)
    }
    return replace(
        response,
        parameters={**response.parameters, "load_factors": response.parameters["load_factors"][:, list(sources)]},
        fields=fields,
        derived=derived,
        structure=basis.structure if request.nodes is None else None,
        loads=tuple(sources.values()),
        system=basis.system.restored_from(response.system),
    )


def with_absolute_motion(response: Response) -> Response:
    """A physical response with its "absolute displacement" and so on, where the supports' history is known."""
    supports = [each.support for each in response.equations.excitations if each.support]
    absolute = {
        ABSOLUTE + name: Field(
            field.space,
            field.values + sum(np.outer(each.shape.values, _history(each, name, response)) for each in supports),
        )
        for name, field in response.fields.items()
        if supports and all(name in each.histories for each in supports)
    }
    return replace(response, fields={**response.fields, **absolute})


def at_nodes(field: Field, nodes: Indices | None) -> Field:
    """``field`` without its other nodes."""
    if nodes is None:
        return field
    numbering = field.numbering
    if not len(kept := np.flatnonzero(np.isin(numbering.owners[0], nodes))):
        raise InputError(f"the field has no value at {numbering.mesh.describe_nodes(nodes)}", "name other nodes")
    table = np.full_like(numbering.table, -1)
    table[numbering.owners[0][kept], numbering.owners[1][kept]] = np.arange(len(kept))
    return Field(Numbering(numbering.mesh, numbering.components, table), field.values[kept])


def _quasi_static_terms(
    excitations: Sequence[Excitation], request: Request, name: str, part: str
) -> list[QuasiStaticTerm]:
    supports = [each.support for each in excitations if each.support]
    corrections = [each.correction for each in excitations if each.correction]
    if request.absolute and not supports:
        raise InputError(
            "no excitation gives the motion of its supports", worded("give an excitation the motion of its supports")
        )
    if request.corrected and not corrections:
        raise InputError("no excitation has a static correction", worded("give an excitation its static correction"))
    if name == "absolute acceleration":
        supports = list(request.ground) or supports + _shaken(excitations, part)
    elif name.startswith(ABSOLUTE) and not supports:
        raise InputError(
            f"the {name} needs the motion of the supports", worded("give an excitation the motion of its supports")
        )
    is_absolute = request.absolute or name.startswith(ABSOLUTE)
    return (supports if is_absolute else []) + (corrections if request.corrected else [])


def _warn_of_unknown_ground(response: Response) -> None:
    ranks = plain_earthquakes(response.equations, isinstance(response, TransientResponse))
    if unknown := [rank + 1 for rank in ranks if not response.equations.excitations[rank].support]:
        alarm(
            "EARTHQUAKE_AS_FORCE",
            f"{worded('Excitation')} {listing(unknown)} of the response is a weight that varies, or a vector of that "
            f"shape. If it stands for an earthquake, {worded('the absolute acceleration')} lacks the acceleration of "
            f"the ground: {worded('give it as a seismic force, or give the acceleration of the ground')}.",
        )


def _shaken(excitations: Sequence[Excitation], part: str) -> list[QuasiStaticTerm]:
    """The factor of a seismic force is the acceleration of its supports."""
    return [
        QuasiStaticTerm(Field(source.space, source.motion), {"acceleration": each.factor})
        for each in excitations
        if isinstance(source := each.source(part), SeismicForce) and not each.support
    ]


def _history(term: QuasiStaticTerm, name: str, response: Response) -> Values:
    if name not in term.histories:
        remedy = worded("give it the whole motion of the supports, or the derivatives of a correction's factor")
        raise InputError(f"an excitation lacks the history that goes with the {name}", remedy)
    return term.histories[name](response.abscissae)
