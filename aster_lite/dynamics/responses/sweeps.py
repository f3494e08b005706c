"""A sweep of frequencies that is computed in several parts, whose matrices and loads may differ."""

from dataclasses import replace

import numpy as np

from aster_lite.dynamics.responses.response import Response
from aster_lite.errors import InputError, UnsupportedError, listing


def appended(earlier: Response, later: Response) -> Response:
    """The steps of both, in that order and on the same unknowns. The matrices are those of ``later``.

    Each force acts at the steps of the parts that had it, as "load_factors" says. Derived fields stay at their steps.
    """
    if len(twice := np.intersect1d(earlier.abscissae, later.abscissae)):
        raise InputError(f"the result already holds {listing(twice)} Hz", "give other frequencies")
    if earlier.fields.keys() != later.fields.keys():
        raise InputError(f"the result holds the {listing(earlier.fields)}", "store the same fields in each part")
    if any(each.support or each.correction for part in (earlier, later) for each in part.equations.excitations):
        message = "a sweep with moving supports or a static correction cannot be computed in parts"
        raise UnsupportedError(message, "give all its frequencies at once")
    by_force = {each.force: each for part in (earlier, later) for each in part.equations.excitations}
    factors = [
        part.parameters["load_factors"]
        @ [[each.force is force for force in by_force] for each in part.equations.excitations]
        for part in (earlier, later)
    ]
    paddings = ((earlier, (0, len(later))), (later, (len(earlier), 0)))
    whole = replace(
        later,
        orders=np.concatenate([earlier.orders, earlier.orders.max() + later.orders]),
        parameters={
            later.abscissa: np.concatenate([earlier.abscissae, later.abscissae]),
            "load_factors": np.concatenate(factors),
        },
        fields={
            name: replace(field, values=np.hstack([earlier.fields[name].values, field.values]))
            for name, field in later.fields.items()
        },
        derived={},
        loads=tuple(by_force) if later.loads else (),
        fluid_terms=tuple(
            replace(term, weights=np.pad(term.weights, ((0, 0), padding)))
            for part, padding in paddings
            for term in part.fluid_terms
        ),
        equations=replace(later.equations, excitations=tuple(by_force.values())),
        recipes=earlier.recipes,
    )
    for name, field in earlier.every_derived.items():
        whole = whole.with_derived(name, earlier.steps_with(name), field)
    return whole
