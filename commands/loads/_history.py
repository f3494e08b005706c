"""Loads whose values are functions. What depends on time is built again at each instant, from the keywords."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from aster_lite.frozen import frozen
from aster_lite.language.keywords.frozen import FrozenKeywords
from aster_lite.language.keywords.given import Keywords
from aster_lite.model.constraints.relations import Constraints
from aster_lite.model.loads.load import Action, History, Load
from aster_lite.model.model import Model

from .._shared.catalogue import Catalogue
from ._imposed import Sampler, at_rest, at_time, depends_on_time


@frozen(eq=False)
class KeywordHistory(History):
    """That of a load made by ``command``. Its supports are ``moving``, or its forces ``varying``, or both."""

    keywords: FrozenKeywords
    moving: bool
    varying: bool

    command: ClassVar[str]

    @staticmethod
    @abstractmethod
    def supports(given: Keywords, model: Model, sample: Sampler) -> Constraints: ...

    @staticmethod
    def actions(given: Keywords, load: Load, time: float | None) -> tuple[Action, ...]:
        """Those of ``load`` at an instant, or at rest."""
        return load.actions

    @classmethod
    def load(
        cls,
        given: Keywords,
        model: Model,
        supporting: Iterable[Keywords],
        pushing: Iterable[Keywords] = (),
        actions: tuple[Action, ...] = (),
    ) -> Load:
        """The load of the ``_F`` that are ``supporting`` and ``pushing``. It has a history only if they need one."""
        moving, varying = depends_on_time(supporting), depends_on_time(pushing)
        load = Load(model, cls.supports(given, model, at_rest if moving else at_time(0.0)), actions)
        history = cls(FrozenKeywords.of(given), moving, varying) if moving or varying else None
        return replace(load, actions=cls.actions(given, load, None if varying else 0.0), history=history)

    def at(self, load: Load, time: float) -> Load:
        constraints = self.supports(self._given, load.model, at_time(time)) if self.moving else load.constraints
        return Load(load.model, constraints, self.actions(self._given, load, time) if self.varying else load.actions)

    @cached_property
    def _given(self) -> Keywords:
        return self.keywords.thawed(Catalogue()[self.command].declaration)
