"""``@frozen`` against the standard library's ``@dataclass(frozen=True)``."""

import inspect
import pickle
from dataclasses import KW_ONLY, FrozenInstanceError, dataclass, field, replace
from functools import partial

import pytest

from aster_lite.errors import Location
from aster_lite.frozen import frozen, is_frozen

standard = partial(dataclass, frozen=True)


def pipe_class(decorator, **options):
    @decorator(**options)
    class Tube:
        radius: float
        _: KW_ONLY
        label: str = field(default="", repr=False, compare=False)

    @decorator(**options)
    class Pipe(Tube):
        length: float = 1.0
        bends: tuple = field(default_factory=tuple)

        def __post_init__(self):
            if self.radius < 0:
                raise ValueError

    return Pipe


def outcome(kind, arguments, keywords):
    try:
        return list(vars(kind(*arguments, **keywords)).items()), repr(kind(*arguments, **keywords))
    except (TypeError, ValueError) as error:
        return type(error)


@pytest.mark.parametrize("arguments", [(), (2.0,), (-2.0,), (2.0, 3.0, (90,)), (2.0, 3.0, (90,), "a")])
def test_a_call_is_accepted_or_refused_alike(arguments):
    ours, theirs = pipe_class(frozen), pipe_class(standard)
    for keywords in ({}, {"radius": 5.0}, {"label": "a", "length": 4.0}, {"colour": "red"}):
        assert outcome(ours, arguments, keywords) == outcome(theirs, arguments, keywords)
    assert list(inspect.signature(ours).parameters) == list(inspect.signature(theirs).parameters)


@pytest.mark.parametrize("decorator", [frozen, standard])
@pytest.mark.parametrize("eq", [True, False])
def test_values_compare_alike_and_cannot_change(decorator, eq):
    kind = pipe_class(decorator, eq=eq)
    pipe = kind(2.0)
    assert is_frozen(kind)
    assert (pipe == replace(pipe, label="a")) is eq
    assert len({pipe, replace(pipe), replace(pipe, length=2.0), pipe_class(decorator)(2.0)}) == (3 if eq else 4)
    with pytest.raises(FrozenInstanceError):
        pipe.radius = 3.0
    with pytest.raises(FrozenInstanceError):
        del pipe.radius


def test_a_value_is_pickled_and_a_mutable_class_is_told_apart():
    assert pickle.loads(pickle.dumps(Location("tank.comm", 3))) == Location("tank.comm", 3)
    assert not is_frozen(pipe_class(dataclass))
