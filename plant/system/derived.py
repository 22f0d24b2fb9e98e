"""Keeps what depends only on a system with that system, so that later runs need not derive it."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar, cast

from plant.system.system import System

P = ParamSpec("P")
T = TypeVar("T")

_KEPT = 24
"""For each function and system. Every new derating makes a new model, so old ones must go."""


def per_system(derive: Callable[Concatenate[System, P], T]) -> Callable[Concatenate[System, P], T]:
    """Remember a function of a system and of hashable arguments. What it gives must not change."""

    @wraps(derive)
    def remembered(system: System, /, *arguments: P.args, **keys: P.kwargs) -> T:
        known, key = system.derived.setdefault(derive, {}), (arguments, *keys.items())
        if (found := known.get(key)) is None:
            found = derive(system, *arguments, **keys)
            system.derived[derive] = dict([*known.items(), (key, found)][-_KEPT:])
        return cast(T, found)

    return remembered
