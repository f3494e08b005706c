"""MODE_MECA, in CALC_MODES_MOUILLES: wet modes on dry ones, set against them, with what they leave out."""

import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.dynamics.modal.static_modes import CONSTRAINT
from aster_lite.dynamics.substructures.parts import Basis
from aster_lite.fluid.modes.dry_basis import DryBasis
from aster_lite.fluid.modes.refinement import truncation_of
from aster_lite.fluid.modes.truncation import WITHOUT_MATRICES, check_truncation
from aster_lite.journal import alarm, note
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.study.state import Study
from aster_lite.output.comparison import SHOWN_SHARE, print_comparison

FULL_PROBLEM = "give MATR_RIGI and MATR_MASS in place of MODE_MECA, which truncates nothing"


def dry_modes_of(given: Keywords) -> Modes:
    dry: Modes = given["MODE_MECA"]
    name = given.concept("MODE_MECA").nom
    if not len(dry) or np.iscomplexobj(dry.shapes) or "modal_mass" not in dry.parameters:
        raise given.error(
            "MODE_MECA", f"{name} holds no real mode with a mass", "give the undamped modes of CALC_MODES"
        )
    if dry.system.fluids or (dry.system.is_wet and isinstance(dry, Basis)):
        raise given.error("MODE_MECA", f"the modes of {name} are wet already", "give the dry ones, and every FLUIDE")
    if (dry.parameters["kind"] == CONSTRAINT).any():
        message = f"{name} holds static shapes that move supports, which would then be free"
        raise given.error("MODE_MECA", message, "leave them out. For substructures, give the modes of a skeleton")
    if dry.mass and not dry.system.is_complete:
        alarm(
            "FLUID_COUNTED_TWICE",
            f"The modes of {name} weigh more than their structure, and FLUIDE adds to that. This is right if the rest "
            "is another fluid, or other substructures. If they are wet by this fluid already, give the dry modes.",
        )
    return dry


def review_dry_basis(given: Keywords, study: Study, basis: DryBasis, wet: Modes) -> None:
    dry, errors = given["MODE_MECA"], truncation_of(wet)
    print_comparison(study.record, dry, wet, errors)
    check_truncation(dry, errors, given["SEUIL"], FULL_PROBLEM if dry.system.is_complete else WITHOUT_MATRICES)
    if missing := basis.missing(wet, given["SEUIL"]):
        mode, axis = np.unravel_index(missing.mass_fractions.argmax(), missing.mass_fractions.shape)
        share = missing.mass_fractions[:, axis].sum()
        driven = (
            f" The ground drives them: near {missing.frequencies[mode]:.4g} Hz they hold {share:.0%} of the mass along "
            f"{'XYZ'[axis]}. For an earthquake, add SEISME too."
        )
        gap = (
            f"The list goes up to {wet.frequencies.max():.4g} Hz, but lacks wet modes from about "
            f"{missing.frequencies[0]:.4g} Hz, which the {len(dry)} dry modes cannot make."
        )
        if share <= SHOWN_SHARE and any("VITE" in part for part in given["FLUIDE"]):
            note(gap)  # a flow needs the dry modes, and its critical speeds have a check of their own
        else:
            alarm("MODES_MISSING", f"{gap} Remedy: {FULL_PROBLEM}.{driven if share > SHOWN_SHARE else ''}")
