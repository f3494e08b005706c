"""Whether a tabulated VITE was drawn along the tubes, and in the units of their mesh."""

import numpy as np

from aster_lite.dynamics.modal.modes import Modes
from aster_lite.functions.functions import Curve
from aster_lite.journal import alarm

TINY = 0.005  # of the coordinates: a table in metres reaches 0.001 of those in millimetres
UNIFORM = 0.02  # of the range of the table's speeds


def review_speed_table(speed: object, modes: Modes) -> None:
    if not isinstance(speed, Curve) or speed.parameters[0] not in ("X", "Y", "Z") or not np.ptp(speed.values):
        return
    numbering, (axis,) = modes.fields["displacement"].numbering, speed.parameters
    places = numbering.mesh.coordinates[numbering.owners[0], "XYZ".index(axis)]
    along = np.union1d(np.linspace(places.min(), places.max()), np.clip(speed.abscissae, places.min(), places.max()))
    if not len(along := along[speed.reaches(along)]):
        return
    is_tiny = np.abs(speed.abscissae).max() < TINY * np.abs(places).max()
    if is_tiny or np.ptp(speed(along)) < UNIFORM * np.ptp(speed.values):
        alarm(
            "SPEED_OFF_THE_TUBES",
            f"The tubes lie from {axis} = {places.min():.6g} to {places.max():.6g}, and {speed.title} runs from "
            f"{speed.abscissae[0]:.6g} to {speed.abscissae[-1]:.6g}, so they hardly see it vary. Check its NOM_PARA, "
            "and that its abscissae are in the units of the mesh.",
        )
