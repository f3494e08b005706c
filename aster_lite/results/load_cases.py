"""Static load cases that share their supports."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from aster_lite.frozen import frozen
from aster_lite.model.loads.load import Load
from aster_lite.model.model import Structure
from aster_lite.results.result import Result
from aster_lite.results.statics import static_response


@frozen(eq=False, kw_only=True)
class LoadCases(Result):
    """A "displacement" in equilibrium for each "case"."""

    @property
    def cases(self) -> dict[str, tuple[Load, ...]]:
        """The loads of each."""
        rows = zip(self.parameters["case"].tolist(), self.parameters["load_factors"], strict=True)
        return {name: tuple(load for load in compress(self.loads, row) if isinstance(load, Load)) for name, row in rows}


def solve_cases(structure: Structure, cases: Mapping[str, Sequence[Load]], supports: Sequence[Load] = ()) -> LoadCases:
    """``cases`` gives the loads of each name. Their supports apply to every case, as do those of ``supports``."""
    loads = list(dict.fromkeys(load for own in (supports, *cases.values()) for load in own))
    factors = np.array([[load in own for load in loads] for own in cases.values()], dtype=float)
    solved = static_response(structure, loads, np.zeros(len(cases)), factors)
    parameters = {"case": np.array(list(cases)), "load_factors": factors}
    return LoadCases(
        orders=solved.orders, parameters=parameters, fields=solved.fields, structure=structure, loads=solved.loads
    )
