"""How the plant differs from the planner's model of it."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from pydantic import Field, ValidationError

from plant.system import System
from plant.system.checks import diagnose_system
from plant.system.derived import shared
from plant.system.diagnostics import Diagnostic
from plant.system.durations import MINUTE, Duration
from plant.system.frequency import FrequencySettings
from plant.system.spec import Spec, suggest

_SHAPE_KEYS = (
    "type",
    "node",
    "carrier",
    "from",
    "to",
    "profile",
    "target_profile",
    "air_temperature",
    "outages",
)


class PlantSettings(Spec):
    """How the plant behaves."""

    physics: Literal["exact", "linear"] = "exact"
    """`exact` follows the nonlinear laws of compressors, pumps, pipes and fuel curves; `linear`
    uses the planner's forms of them."""
    devices: Mapping[str, Mapping[str, Any]] = {}
    """The true values of keys of devices, by id, where they are not what the EMS believes."""
    edges: Mapping[str, Mapping[str, Any]] = {}
    """The same for cables and pipes."""
    governor_range: Duration = 5 * MINUTE
    """To balance power, a governor moves its machine at once by as much as its ramps would in this
    time. Orders keep to the ramps."""
    n1_analysis: bool = True
    """Whether a run works out, for every step, what the worst trip would have done."""
    frequency: FrequencySettings = Field(default_factory=FrequencySettings)
    """The frequency after a sudden fault, the shedding stages, and the restart times."""

    def true_system(self, believed: System) -> System:
        """Make the system as it really is."""
        if not (self.devices or self.edges):
            return believed
        devices = _changed(believed.devices, self.devices)
        return shared(
            believed.replacing(devices=devices, edges=_changed(believed.edges, self.edges))
        )

    def diagnostics(self, believed: System) -> list[Diagnostic]:
        """Find why these settings do not fit a system that has no error of its own."""
        if misplaced := list(self._misplaced(believed)):
            return misplaced
        try:
            true = self.true_system(believed)
        except ValidationError as error:
            return [
                Diagnostic(tuple(map(str, each["loc"])), each["msg"]) for each in error.errors()
            ]
        if true is believed:
            return []
        if true.profiles != believed.profiles:
            cause = (
                "a rate here follows other profiles than the EMS believes; only numbers may differ"
            )
            return [Diagnostic(("devices",), cause)]
        errors = [each for each in diagnose_system(true) if not each.is_warning]
        return errors or list(_other_controls(believed, true))

    def _misplaced(self, believed: System) -> Iterator[Diagnostic]:
        sections = (
            (("devices",), self.devices, believed.devices),
            (("edges",), self.edges, believed.edges),
            (("frequency", "devices"), dict.fromkeys(self.frequency.devices, ()), believed.devices),
        )
        fast = self.frequency.fast_shedding
        demands = [name for island in believed.grids for name in island.sheddable] if fast else []
        for name in (name for name in (fast.loads if fast else ()) if name not in demands):
            cause = f"'{name}' is not a demand that can be shed; {suggest(name, demands)}"
            yield Diagnostic(("frequency", "fast_shedding", "loads"), cause, refers_to=name)
        for path, stated, known in sections:
            for name, keys in stated.items():
                if name not in known:
                    cause = f"'{name}' is not there; {suggest(name, known)}"
                    yield Diagnostic((*path, name), cause, refers_to=name)
                for key in (key for key in keys if key in _SHAPE_KEYS):
                    cause = "is the same for the plant and the EMS; only parameters may differ"
                    yield Diagnostic((*path, name, key), cause)


def _changed(specs: Mapping[str, Spec], changes: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    return {
        name: _merged(spec.model_dump(exclude_unset=True), changes[name])
        if name in changes
        else spec
        for name, spec in specs.items()
    }


def _merged(keys: Any, changes: Any) -> Any:
    if not (isinstance(keys, dict) and isinstance(changes, Mapping)):
        return changes
    return keys | {key: _merged(keys.get(key), value) for key, value in changes.items()}


def _other_controls(believed: System, true: System) -> Iterator[Diagnostic]:
    """The EMS must be able to give the orders that it believes it can."""
    controls = {**believed.freedom.controls, **true.freedom.controls}
    names = [
        controls[key].device for key in believed.freedom.controls.keys() ^ true.freedom.controls
    ]
    names += (
        name
        for name, each in true.devices.items()
        if each.switchable != believed.devices[name].switchable
    )
    for name in sorted(set(names)):
        cause = (
            f"would take other orders than the EMS believes; state that under devices.{name} too"
        )
        yield Diagnostic(("devices", name), cause)
