"""The choice of a forecast model, and the service that issues its forecasts."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from plant.forecasts.lead_time import ErrorModel, LeadTimeErrors
from plant.forecasts.noise import Noise
from plant.forecasts.operational import OperationalForecast
from plant.forecasts.profiles import Issue, Profiles, stretch
from plant.forecasts.quantiles import PROBABILITIES, Quantiles
from plant.forecasts.settings import CommonSettings, OperationalModel
from plant.system.durations import MINUTE, PositiveDuration, whole_steps
from plant.system.spec import Floats, NonNegative

FLATTERY = {
    model: f"the `{model}` forecast flatters the EMS, because it shows every gust and lull hours "
    "ahead; `operational` fails as real forecasts do"
    for model in ("lead_time", "gaussian")
}
"""The warning for each model that is the truth plus noise."""

_SUN_BLUR_S, _SUN_ERROR = 30 * MINUTE, 0.25
"""Assumptions: how far to each side the sun is averaged, and its relative error far ahead."""

NO_EFFECT = "has no effect: it is a key of"

_COMMON_KEYS = {*CommonSettings.model_fields, "load_error"}
_LOAD_ERROR_KEYS = ("growth", "memory", "smoothness", "issue_correlation")
_OWN_KEYS = {
    model: [key for key in kind.model_fields if key not in _COMMON_KEYS]
    for model, kind in (("operational", OperationalModel), ("lead_time", ErrorModel))
}
_AT_ONCE = 12
"""So many `operational` forecasts take hardly longer to make together than one does."""


class ForecastSettings(ErrorModel, OperationalModel):
    """What the EMS is told of the future."""

    model: (
        Literal["operational", "lead_time", "file", "persistence", "gaussian", "perfect"] | None
    ) = None
    """`operational` makes up forecasts that fail as real ones do, `file` gives the forecast that
    came with the data, `persistence` the wind last measured, and `perfect` the truth. `lead_time`
    and `gaussian` are the truth plus noise. By default `file` if the data has a forecast, else the
    `fallback`."""
    fallback: Literal["operational", "lead_time"] | None = None
    """The model for wind that has no forecast in a file, if `model` is `file` or not given. By
    default `operational`, or `lead_time` if one of that model's own keys is set."""
    issue_every: PositiveDuration = 30 * MINUTE
    """The time between forecasts, rounded up to whole steps."""
    horizon: PositiveDuration | None = None
    """How far a forecast reaches. By default the planner's horizon plus `issue_every`."""
    noise: NonNegative = 0.1
    """The standard deviation of `gaussian` errors in wind, as a fraction of capacity."""

    @property
    def without_file(self) -> str:
        """The model for wind that has no forecast of its own."""
        if self.model not in (None, "file"):
            return str(self.model)
        is_implied = not self.model_fields_set.isdisjoint(_OWN_KEYS["lead_time"])
        return self.fallback or ("lead_time" if is_implied else "operational")

    def unused_keys(self) -> Iterator[str]:
        """Warn of a key that is set for one of the two made-up models while the other is used."""
        used, defaults = self.without_file, ForecastSettings()
        for model, keys in _OWN_KEYS.items() if used in _OWN_KEYS else ():
            for key in keys if model != used else ():
                shapes_loads = self.load_error and key in _LOAD_ERROR_KEYS
                if getattr(self, key) != getattr(defaults, key) and not shapes_loads:
                    yield f"forecast.{key} {NO_EFFECT} `{model}`, and the model is `{used}`"


class _Forecast(NamedTuple):
    values: Floats
    quantiles: Mapping[float, Floats] = {}


class Forecaster:
    """Issues forecasts. Each depends on the seed, the wind and its time, so there is no state."""

    def __init__(self, settings: ForecastSettings, profiles: Profiles, seed: int) -> None:
        assert settings.horizon, "the scenario resolves the horizon"
        self.settings, self._profiles, self._seed = settings, profiles, seed
        has_file = settings.model in (None, "file") and (profiles.forecast or profiles.issues)
        self.model = "file" if has_file else settings.without_file
        self._length = whole_steps(settings.horizon, profiles.step_s)
        self._exact = whole_steps(settings.nowcast, profiles.step_s)
        self._errors = LeadTimeErrors(settings, profiles, seed, self._length)
        self._made_up: dict[str, tuple[OperationalForecast, Quantiles]] = {}
        self._in_advance: dict[str, dict[int, _Forecast]] = {}
        self._models = {name: self._model_of(name) for name in profiles.truth}

    def issue(self, step: int) -> Issue:
        """Make the forecast that is issued at the start of a step."""
        made = {
            name: self._models[name](name, step, stretch(series, step, self._length))
            for name, series in self._profiles.truth.items()
        }
        issue = Issue(
            step,
            {name: each.values for name, each in made.items()},
            {name: each.quantiles for name, each in made.items() if each.quantiles},
        )
        issue.seal()
        return issue

    def _model_of(self, name: str) -> Callable[[str, int, Floats], _Forecast]:
        if self.model == "perfect" or self.settings.error_scale == 0:
            return self._perfect
        if self.model == "file" and self._profiles.has_forecast(name):
            return self._from_file
        if name in self._profiles.signed:
            return self._from_file if self._profiles.has_forecast(name) else self._perfect
        if name in self._profiles.sun:
            return self._sun
        if name not in self._profiles.wind:
            return self._load if self.settings.load_error else self._perfect
        return self._without_file

    def _without_file(self, name: str, step: int, truth: Floats) -> _Forecast:
        models = {
            "operational": self._operational,
            "lead_time": self._lead_time,
            "persistence": self._persistence,
            "gaussian": self._gaussian,
        }
        return models[self.settings.without_file](name, step, truth)

    def _perfect(self, name: str, step: int, truth: Floats) -> _Forecast:
        """Offer the quantiles too, for a controller that reads them under the other models."""
        if name not in self._profiles.wind:
            return _Forecast(truth)
        first = next(iter(self._profiles.issues.get(name, ())), None)
        of_file = (first.quantiles if first else self._profiles.quantiles.get(name)) or {}
        return _Forecast(truth, dict.fromkeys(sorted({*PROBABILITIES, *of_file}), truth))

    def _operational(self, name: str, step: int, truth: Floats) -> _Forecast:
        profiles, length = self._profiles, self._length
        if name not in self._made_up:
            model = OperationalForecast(self.settings, profiles, name, self._seed, 2 * length)
            self._made_up[name] = model, Quantiles(model, profiles.steps, length)
        if step not in (made := self._in_advance.get(name, {})):
            model, quantiles = self._made_up[name]
            every = whole_steps(self.settings.issue_every, profiles.step_s)
            end = min(step + _AT_ONCE * every, quantiles.renewal_after(step), profiles.steps)
            steps = np.arange(step, max(end, step + 1), every)
            values = model.values(steps[:, None], np.arange(length))
            bands = quantiles.around(values, steps)
            # Copies, since a view would lead a controller to the forecasts that are yet to come.
            made = self._in_advance[name] = {
                at: _Forecast(line.copy(), dict(zip(PROBABILITIES, band.copy(), strict=True)))
                for at, line, band in zip(steps.tolist(), values, bands, strict=True)
            }
        return made[step]

    def _lead_time(self, name: str, step: int, truth: Floats) -> _Forecast:
        return _Forecast(self._possible(name, self._errors.wind(name, step), truth))

    def _load(self, name: str, step: int, truth: Floats) -> _Forecast:
        return _Forecast(self._possible(name, truth * self._errors.load_factor(name, step), truth))

    def _sun(self, name: str, step: int, truth: Floats) -> _Forecast:
        """Blur the sun, and scale it by an error that lasts. Nights stay dark."""
        series, reach = self._profiles.truth[name], whole_steps(_SUN_BLUR_S, self._profiles.step_s)
        if self.settings.without_file == "persistence":
            values = np.full(self._length, series[max(step - 1, 0)])
        else:
            around = series.take(np.arange(step - reach, step + self._length + reach), mode="clip")
            values = np.convolve(around, np.ones(2 * reach + 1) / (2 * reach + 1), "valid")
            values *= self._errors.lasting_factor(name, step, _SUN_ERROR)
            values[: self._exact] = truth[: self._exact]
        return _Forecast(
            self._scaled(name, np.minimum(values, np.maximum(truth, 1)) * (truth > 0), truth)
        )

    def _persistence(self, name: str, step: int, truth: Floats) -> _Forecast:
        last = self._profiles.truth[name][max(step - 1, 0)]
        return _Forecast(self._scaled(name, np.full(self._length, last), truth))

    def _gaussian(self, name: str, step: int, truth: Floats) -> _Forecast:
        white = Noise(self._seed, name).white(self._profiles.time_of(step), self._length)
        noise = self.settings.noise * white
        noise[: self._exact] = 0
        return _Forecast(self._possible(name, truth + self.settings.error_scale * noise, truth))

    def _from_file(self, name: str, step: int, truth: Floats) -> _Forecast:
        if issues := self._profiles.issues.get(name):
            if not (count := bisect_right(issues, step, key=lambda each: each.known_from_step)):
                return self._without_file(name, step, truth)  # None of them is known yet.
            _, first, given, quantiles = issues[count - 1]
        else:
            first, given = 0, self._profiles.forecast[name]
            quantiles = self._profiles.quantiles.get(name)

        def from_now(series: Floats) -> Floats:
            # Until its values begin, its first stands in.
            values = series.take(step - first + np.arange(self._length), mode="clip")
            values[: self._exact] = truth[: self._exact]
            return self._scaled(name, values, truth)

        bands = {probability: from_now(each) for probability, each in (quantiles or {}).items()}
        return _Forecast(from_now(given), bands)

    def _scaled(self, name: str, values: Floats, truth: Floats) -> Floats:
        """Multiply a forecast's errors by `error_scale`."""
        scale = self.settings.error_scale
        if scale == 1:  # Not even rounding may tell anything of the truth.
            return values
        return self._possible(name, truth + scale * (values - truth), truth)

    def _possible(self, name: str, values: Floats, truth: Floats) -> Floats:
        """Keep a forecast above 0, and one of wind within the capacity unless the truth is not."""
        if name in self._profiles.signed:
            return values
        most = np.maximum(truth, 1) if name in self._profiles.wind else np.inf
        return np.minimum(np.maximum(values, 0), most)
