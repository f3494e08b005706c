"""What the commands that print or tabulate fields share."""

from aster_lite.errors import listing
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.cell_fields import CellField
from aster_lite.model.centres import with_moving_centres
from aster_lite.model.fields import Field

MOTION_FIELDS = ("DEPL", "VITE", "ACCE")


def as_one_step(source: Field | CellField) -> Field | CellField:
    """A lone field, with the last axis of steps that the fields of a result have."""
    return source.mapped(lambda values: values[..., None])


def at_nodes(source: Field | CellField) -> Field:
    return source.averaged() if isinstance(source, CellField) else source


def components_of(given: Keywords, keyword: str, source: Field | CellField, name: str = "the field") -> tuple[str, ...]:
    """Those that ``keyword`` names, and by default all."""
    if unknown := [component for component in given[keyword] if component not in source.components]:
        raise given.error(keyword, f"{name} has no {listing(unknown)}", f"it has {listing(source.components, 20)}")
    return given[keyword] or source.components


def for_viewer(name: str, source: Field | CellField) -> Field | CellField:
    """In a motion, the centre nodes of curved shells get the translations of the surface."""
    return with_moving_centres(source) if isinstance(source, Field) and name.startswith(MOTION_FIELDS) else source
