"""Verdicts: a computed value against an expected one."""

from aster_lite.errors import Location
from aster_lite.frozen import frozen

Value = float | int | complex | str
NO_LEGEND = "XXXX"  # what Code_Aster prints for a test without a label


@frozen
class Verdict:
    """One comparison. ``source`` says where the expected value comes from, and ``subject`` what it is."""

    location: Location
    kind: str  # "regression" or "reference"
    source: str
    subject: str
    legend: str
    expected: Value
    computed: Value
    tolerance: float
    relative: bool
    skipped: bool = False

    @property
    def error(self) -> float:
        if isinstance(self.expected, str) or isinstance(self.computed, str):
            return 0.0 if self.expected == self.computed else float("inf")
        gap = abs(self.computed - self.expected)
        if not self.relative or gap == 0:
            return gap
        return gap / abs(self.expected) if self.expected else float("inf")

    @property
    def passed(self) -> bool:
        return self.skipped or bool(self.error <= self.tolerance)

    @property
    def word(self) -> str:
        return "SKIP" if self.skipped else " OK " if self.passed else "NOOK"

    def amount(self, value: float, digits: int) -> str:
        """An error or a tolerance: a percentage if it is relative."""
        rounded = float(f"{100 * value if self.relative else value:.{digits}G}")
        return f"{rounded:.7G}{'%' if self.relative else ''}"


def spell(value: Value, digits: int = 14) -> str:
    return value if isinstance(value, str) else f"{value:.{digits}G}"


def verdict_lines(place: dict[str, str], verdicts: list[Verdict]) -> str:
    """The lines of one test in RESULTAT: where the value lies, then its verdicts."""
    rows = [
        (" ---- ", list(place)),
        ("      ", list(place.values())),
        ("      ", ["REFERENCE", "LEGENDE", "VALE_REFE", "VALE_CALC", "ERREUR", "TOLE"]),
    ]
    for verdict in verdicts:
        values = [spell(verdict.expected), spell(verdict.computed)]
        margins = [verdict.amount(verdict.error, 7), verdict.amount(verdict.tolerance, 7)]
        columns = [verdict.source, verdict.legend, *values, *(["-", "-"] if verdict.skipped else margins)]
        rows.append((f"{verdict.word}  ", columns))
    return "".join((start + " ".join(f"{word:<22}" for word in row)).rstrip() + "\n" for start, row in rows)
