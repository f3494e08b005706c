"""How a command declares its keywords. One declaration drives checking, the echo and the help."""

import cmath
import numbers
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from aster_lite.errors import InputError, UnsupportedError, listing, suggest
from aster_lite.frozen import frozen
from aster_lite.language.keywords.rules import Rule
from aster_lite.language.study.concepts import UNKNOWN_KIND, Concept, Promise

if TYPE_CHECKING:
    from aster_lite.language.keywords.given import Keywords


def describe(value: Any) -> str:
    """Say what a deck gave, for a message."""
    if isinstance(value, Concept):
        return f"{value.nom}, a {value.kind}"
    if isinstance(value, Mapping):
        return "_F(...)"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


@frozen
class Keyword:
    """What one keyword takes.

    ``many`` allows a list, and ``sizes`` restricts its length. A ``harmless`` keyword changes no result,
    so a command may leave it unread.
    """

    help: str
    _: KW_ONLY
    default: Any = None
    required: bool = False
    many: bool = False
    sizes: tuple[int, ...] = ()
    harmless: bool = False

    noun: ClassVar[str] = "anything"

    @property
    def takes_list(self) -> bool:
        return self.many or bool(self.sizes)

    @property
    def type_name(self) -> str:
        return self.noun

    def convert(self, value: Any) -> Any:
        """Check one item and return it as commands see it."""
        return value

    def require_precedent(self, value: Any, beside: Collection[str], earlier: Collection[str]) -> None:
        """Refuse, ahead of the run, an item that needs what no earlier call has asked for.

        ``beside`` are the keywords given with this one, and ``earlier`` the strings given to all the calls before.
        """

    def spell(self, value: Any) -> str:
        """Write one converted item as a deck would."""
        return value.nom if isinstance(value, Concept) else repr(value)

    def mismatch(self, value: Any, remedy: str = "") -> InputError:
        return InputError(f"found {describe(value)}", remedy or f"give {self.type_name}")


@frozen
class Harmless(Keyword):
    """A keyword without effect on any result, whatever its value."""

    many: bool = field(default=True, kw_only=True)
    harmless: bool = field(default=True, kw_only=True)


@frozen
class Unsupported(Keyword):
    """A keyword of Code_Aster that is refused. Its ``help`` is the remedy."""

    help: str = ""
    many: bool = field(default=True, kw_only=True)

    def convert(self, value: Any) -> Any:
        remedy = self.help or "do without it, or run this deck with Code_Aster"
        raise UnsupportedError("this keyword is not supported", remedy)


def unsupported(names: str, remedy: str = "") -> dict[str, Keyword]:
    """Declare blank-separated ``names`` as refused."""
    return dict.fromkeys(names.split(), Unsupported(remedy))


def harmless(names: str, help: str) -> dict[str, Keyword]:
    """Declare blank-separated ``names`` as without effect."""
    return dict.fromkeys(names.split(), Harmless(help))


@frozen(kw_only=True)
class Real(Keyword):
    """A finite number, with strict (``above``, ``below``) or inclusive bounds."""

    above: float | None = None
    below: float | None = None
    at_least: float | None = None
    at_most: float | None = None

    noun = "a real number"

    def convert(self, value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise self.mismatch(value)
        if not abs(value) < 1e308:  # type: ignore[operator]
            raise self.mismatch(value, "give a finite number")
        number = float(value)
        for broken, bound in (
            (self.above is not None and number <= self.above, f"above {self.above}"),
            (self.below is not None and number >= self.below, f"below {self.below}"),
            (self.at_least is not None and number < self.at_least, f"of at least {self.at_least}"),
            (self.at_most is not None and number > self.at_most, f"of at most {self.at_most}"),
        ):
            if broken:
                raise self.mismatch(value, f"give a value {bound}")
        return number


@frozen
class Integer(Real):
    noun = "an integer"

    def convert(self, value: Any) -> Any:
        number = super().convert(value)
        if not number.is_integer() or abs(number) > 2**53:
            raise self.mismatch(value)
        return int(number)


@frozen
class Complex(Keyword):
    """A number, ``('RI', real, imaginary)`` or ``('MP', modulus, degrees)``."""

    noun = "a complex number"

    @staticmethod
    def is_spelled_out(value: Any) -> bool:
        if not isinstance(value, tuple | list) or len(value) != 3:
            return False
        return isinstance(value[0], str) and value[0] in ("RI", "MP") and not isinstance(value[1], str)

    def convert(self, value: Any) -> complex:
        if self.is_spelled_out(value):
            first, second = map(Real("").convert, value[1:])
            if value[0] == "RI":
                return complex(first, second)
            return cmath.rect(first, second * cmath.pi / 180)
        if isinstance(value, bool) or not isinstance(value, numbers.Complex) or not abs(value) < 1e308:  # type: ignore[operator]
            raise self.mismatch(value)
        return complex(value)


@frozen
class Text(Keyword):
    noun = "a string"

    def convert(self, value: Any) -> Any:
        if not isinstance(value, str):
            raise self.mismatch(value, f"give {self.type_name}, in quotes")
        return value.strip()


@frozen
class Choice(Text):
    """One of the blank-separated ``choices``. Code_Aster's other choices are named in ``refused``."""

    choices: str = ""
    refused: str = field(default="", kw_only=True)

    @property
    def type_name(self) -> str:
        return " or ".join(repr(choice) for choice in self.choices.split())

    def convert(self, value: Any) -> Any:
        word, choices = super().convert(value), self.choices.split()
        if word in self.refused.split():
            raise UnsupportedError(f"{word!r} is not supported", f"the choices are {listing(choices, 30)}")
        if word not in choices:
            raise InputError(f"{word!r} is not a supported choice", suggest(word, choices))
        return word


@frozen
class YesNo(Choice):
    """'OUI' or 'NON', which commands see as a Boolean."""

    choices: str = "OUI NON"

    def convert(self, value: Any) -> bool:
        return bool(super().convert(value) == "OUI")

    def spell(self, value: Any) -> str:
        return "'OUI'" if value else "'NON'"


@frozen
class Yes(YesNo):
    """A keyword that is either 'OUI' or left out."""

    choices: str = "OUI"


@frozen
class MeshNames(Text):
    """Names found in a mesh."""

    of: Literal["node", "cell", "node group", "cell group"] = "cell group"
    many: bool = field(default=True, kw_only=True)

    @property
    def type_name(self) -> str:
        return f"the name of a {self.of}"


@frozen(kw_only=True)
class Unit(Integer):
    """A logical unit: the number under which a deck knows a file."""

    at_least: float | None = 0

    noun = "a unit number"


@frozen
class Ref(Keyword):
    """A concept of one of the blank-separated ``kinds``, or of any kind if there are none."""

    kinds: str = ""

    @property
    def type_name(self) -> str:
        return "a " + (" or ".join(self.kinds.split()) or "concept")

    def convert(self, value: Any) -> Concept:
        if not isinstance(value, Concept):
            quoted = ", without quotes" if isinstance(value, str) else ""
            raise self.mismatch(value, f"give {self.type_name}{quoted}")
        value.require_alive()
        if self.kinds and value.kind not in (*self.kinds.split(), UNKNOWN_KIND):
            raise self.mismatch(value)
        return value


@frozen
class Output(Keyword):
    """``CO('name')``, where a command leaves a further result.

    ``kind`` is the type of that result, or a function of the keywords beside it. With ``or_existing``
    the deck may pass a concept of that type instead.
    """

    kind: "str | Callable[[Keywords], str]" = ""
    or_existing: bool = field(default=False, kw_only=True)

    noun = "CO('name')"

    def convert(self, value: Any) -> Promise | Concept:
        if isinstance(value, Promise):
            return value
        if self.or_existing:
            return Ref("", str(self.kind)).convert(value)
        raise self.mismatch(value)


@frozen
class Block(Keyword):
    """A factor keyword, ``_F(...)``. With ``default={}`` it is there even when the deck leaves it out."""

    keywords: Mapping[str, Keyword] = field(default_factory=dict)
    rules: Sequence[Rule] = ()

    noun = "_F(...)"
