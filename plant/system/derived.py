"""Keeps what depends only on a system with that system, so that later runs need not derive it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, wraps
from typing import Concatenate, ParamSpec, TypeVar, cast

from plant.system.spec import Spec
from plant.system.system import System

P = ParamSpec("P")
T = TypeVar("T")

_KEPT = 24
"""For each function and system. Every new derating makes a new model, so old ones must go."""
_SYSTEMS_KEPT = 4
_PLAIN = frozenset((str, float, int, bool, type(None)))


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


def shared(system: System) -> System:
    """Give an identical system that was lately in use, with all that was derived from it.

    One with a user's own device type is never shared, since that may read more than its keys.
    """
    try:
        return _first_seen(_Seen(_identity(system), system))
    except TypeError:
        return system


@dataclass(frozen=True)
class _Seen:
    identity: object
    system: System = field(compare=False)


@lru_cache(_SYSTEMS_KEPT)
def _first_seen(seen: _Seen) -> System:
    return seen.system


def _identity(value: object) -> object:
    """Unlike `==`, this heeds the order of the devices, and which keys were stated."""
    kind = type(value)
    if isinstance(value, Spec):
        if not kind.__module__.startswith("plant."):
            raise TypeError(f"{kind.__name__} is not built in")
        keys = [getattr(value, key) for key in type(value).model_fields]
        return kind, frozenset(value.model_fields_set), _identity(keys)
    if isinstance(value, Mapping):
        return tuple(value), _identity(list(value.values()))
    if isinstance(value, list | tuple):
        return tuple(each if type(each) in _PLAIN else _identity(each) for each in value)
    return kind, value
