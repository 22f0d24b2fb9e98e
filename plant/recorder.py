"""Works out the flows as time passes, and writes them in the log."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from plant.balancing.envelope import CEILING, FLOOR, MOST_OUT, Envelope
from plant.balancing.outcome import NOTICEABLE, Outcomes, reach_name
from plant.envelopes import Envelopes
from plant.forecasts.profiles import Profiles
from plant.log import Row
from plant.settings import PlantSettings
from plant.shortfalls import NOTICEABLE_MW, Shortfalls
from plant.state import Extremes, PlantState
from plant.system import System
from plant.system.derived import per_system
from plant.system.durations import format_duration
from plant.system.islands import Island, unserved_by_island
from plant.system.relations import Slack, SlackPriority
from plant.system.spec import Floats
from plant.units import Unit

GRID_COLUMNS = ("blackout", "frequency_min_hz", "frequency_max_hz", "rocof_hz_s")
"""The columns that describe a step as a whole, and not its mean flows."""

_BLOCK_ROWS = 4096
_KINDS = {SlackPriority.DEMAND: "shed", SlackPriority.HEAT: "heat_missing"}


class Recorder:
    """Integrates over the intervals between events, so that energy and CO2 add up in any step."""

    def __init__(
        self, system: System, units: Mapping[str, Unit], profiles: Profiles, settings: PlantSettings
    ) -> None:
        self._system, self._units, self._step_s = system, units, profiles.step_s
        self._is_exact, self._nominal_hz = (
            settings.physics == "exact",
            settings.frequency.nominal_hz,
        )
        self._outcomes: dict[frozenset[str], Outcomes] = {}
        self.flow_columns: Sequence[str] = ()
        whole = self.outcomes(frozenset())
        self.failure_columns = [f"{name}.failed" for name in units]
        self.flow_columns = whole.columns
        self.columns = [*whole.columns, *GRID_COLUMNS, *self.failure_columns]
        self._block_rows = min(profiles.steps, _BLOCK_ROWS)
        self._blank_rows: Iterator[Floats] = iter(())
        self._none_failed = np.zeros(len(units))
        self.index = {name: position for position, name in enumerate(self.columns)}
        self._envelopes = Envelopes(system, units, profiles)
        relations = system.relations
        self._flows = np.array([self.index[relations.main_flows[name].name] for name in units])
        self._levels = {name: self.index[store.level] for name, store in relations.stores.items()}
        places = {name: place for place, name in enumerate(units)}
        reaches = [
            (self.index[reach_name(name)], places[name], *_reach_parts(system, island, name))
            for island in system.grids
            for name in island.regulators
        ]
        self._reaches, *parts = np.array(reaches, np.intp).reshape(-1, 4).T
        self._reach_limits = [parts[0] * len(Envelope._fields) + part for part in parts[1:]]
        self._governed = [(name, places[name]) for name in units if units[name].outruns_ramps]
        self._restarting = {
            name: int(self._flows[places[name]])
            for name in units
            if units[name].device.restart_delay
        }
        self._shortfalls = Shortfalls(system, self._step_s)
        self.slacks = {slack.name: slack for slack in whole.slacks}
        self._slack_columns = np.array([self.index[name] for name in self.slacks], dtype=np.intp)

    def islands(self, state: PlantState) -> Sequence[Island]:
        return self._system.without_edges(state.impairments.open_edges).grids

    def catch_up(self, state: PlantState, until: int) -> None:
        """Let the plant run as it stands, up to a time within the present step."""
        if (seconds := until - state.now) > 0:
            row, _ = self._solve(state, seconds, *self._envelopes.of(state, seconds))
            self.record(state, row, until)

    def instant(self, state: PlantState, with_reserve: bool = True) -> tuple[Row, Floats]:
        """Work out the flows as they are now, and their envelopes, without recording any."""
        seconds = self._step_s - state.now % self._step_s
        row, table = self._solve(state, seconds, *self._envelopes.of(state, seconds), with_reserve)
        return Row(self.index, row), table

    def imagined(self, state: PlantState, ceilings: Mapping[str, float]) -> Row:
        """Work out the flows of an imagined state, with some devices held lower."""
        profiles, table = self._envelopes.of(state, self._step_s)
        table, lower = table.copy(), [ceilings.get(name, np.inf) for name in self._units]
        table[:, CEILING] = np.minimum(table[:, CEILING], lower)
        row, _ = self._solve(state, self._step_s, profiles, table, with_reserve=False)
        return Row(self.index, row)

    def record(self, state: PlantState, row: Floats, until: int) -> None:
        """Take a row as what happened from now until then."""
        self._note_changes(state, row)
        unserved_mw = row.item(self.index["unserved_mw"])
        if state.dark_since or unserved_mw > NOTICEABLE:
            self._note_blackouts(state, row)
        if unserved_mw > NOTICEABLE_MW:
            self._shortfalls.note(state, self.islands(state), Row(self.index, row), until)
        if state.dark_since:
            state.dark_s, state.extremes.lowest_hz = state.dark_s + until - state.now, 0.0
        if self._restarting and (state.in_force or state.dark_since):
            self._note_interruptions(state, row)
        for name in state.impairments.failed:
            state.failed_s[name] += until - state.now
        for name, column in self._levels.items():
            state.units[name].level = row.item(column)
        share = (until - state.now) / self._step_s
        weighted = row if share == 1 else row * share
        state.step_so_far = weighted if state.step_so_far is None else state.step_so_far + weighted
        state.now = until

    def close_step(self, state: PlantState) -> None:
        """Log the step that ends now: its mean flows, and the levels at its end."""
        row, state.step_so_far = state.step_so_far, None
        assert row is not None
        for name, column in self._levels.items():
            row[column] = state.units[name].level
        flows = row[self._flows].tolist()
        for name, place in self._governed:
            self._units[name].follow(state.units[name], flows[place])
        for unit, flow in zip(state.units.values(), flows, strict=True):
            unit.flow = flow
        worst, state.extremes = state.extremes, Extremes(self._nominal_hz, self._nominal_hz)
        grid = state.dark_s / self._step_s, worst.lowest_hz, worst.highest_hz, worst.rocof_hz_s
        failed = self._none_failed
        if state.failed_s:
            failed = np.array([state.failed_s.pop(name, 0) for name in state.units]) / self._step_s
        changes = state.log.impairments
        if not changes or changes[-1][1] is not state.impairments:
            changes.append((len(state.log.rows), state.impairments))
        state.log.rows.append(np.concatenate((row, grid, failed), out=self._blank_row()))
        state.dark_s = 0

    def _blank_row(self) -> Floats:
        """Cut rows from large blocks, whose memory the system gets back when the log is dropped."""
        if (row := next(self._blank_rows, None)) is None:
            self._blank_rows = iter(np.empty((self._block_rows, len(self.columns))))
            row = next(self._blank_rows)
        return row

    def outcomes(self, open_edges: frozenset[str]) -> Outcomes:
        """Give the balancing of the system with some of its cables open."""
        if open_edges not in self._outcomes:
            system = self._system.without_edges(open_edges)
            outcomes = _outcomes_of(system, self._step_s, self._is_exact, tuple(self.flow_columns))
            self._outcomes[open_edges] = outcomes
        return self._outcomes[open_edges]

    def impose(self, state: PlantState, outcome: Mapping[str, float], until: int) -> None:
        """Record given flows, by column, in place of those that would result."""
        row = np.array([outcome.get(column, 0.0) for column in self.flow_columns])
        self._fill_in_reach(row, self._envelopes.of(state, until - state.now)[1])
        self.record(state, row, until)

    def _fill_in_reach(self, row: Floats, table: Floats) -> None:
        first, second = self._reach_limits
        row[self._reaches] = np.minimum(table.take(first), table.take(second))

    def _solve(
        self,
        state: PlantState,
        seconds: int,
        profiles: list[float],
        table: Floats,
        with_reserve: bool = True,
    ) -> tuple[Floats, Floats]:
        wrong, unshed = state.impairments, None
        if wrong.held_to:
            table, unshed = self._envelopes.held_to(table, wrong.held_to), table
        conditions = [*profiles, *state.settings.values()]
        row, has_converged = self.outcomes(wrong.open_edges).of(
            seconds, conditions, table, state.memories[wrong.open_edges], unshed, with_reserve
        )
        if not has_converged:
            state.note("unsettled", "", "the flows balance, but the nonlinear laws did not settle")
        self._fill_in_reach(row, table)
        return row, table

    def _note_interruptions(self, state: PlantState, row: Floats) -> None:
        """Find the devices that were running until now, and will need time to come back."""
        for name, column in self._restarting.items():
            ran = (flow := state.units[name].flow) is None or abs(flow) > NOTICEABLE
            if ran and abs(row[column]) <= NOTICEABLE and name not in state.impairments.restarting:
                state.interrupted.add(name)

    def _note_blackouts(self, state: PlantState, row: Floats) -> None:
        values = Row(self.index, row)
        dark = [island for island in self.islands(state) if island.is_dark(values)]
        since = {island.name: state.dark_since.get(island.name, state.now) for island in dark}
        for name, began in state.dark_since.items():
            if name not in since:
                state.note("power_back", name, f"after {format_duration(state.now - began)} dark")
        for island in dark:
            if island.name not in state.dark_since:
                state.note("blackout", island.name, f"no power at {', '.join(island.nodes)}")
        state.dark_since = since

    def _note_changes(self, state: PlantState, row: Floats) -> None:
        """Log each shedding, and each limit exceeded, when it begins and when it ends."""
        amounts = row[self._slack_columns]
        if not (state.giving_way or np.count_nonzero(amounts > NOTICEABLE)):
            return
        for slack, amount in zip(self.slacks.values(), amounts.tolist(), strict=True):
            worst = state.giving_way.get(slack.name)
            if amount > NOTICEABLE:
                state.giving_way[slack.name] = max(amount, worst or 0.0)
                if worst is None:
                    state.note(
                        _kind(slack), slack.owner, self._beginning(slack, amount, row, state)
                    )
            elif worst is not None:
                del state.giving_way[slack.name]
                words = slack.wording.format(f"{worst:.3g}")
                state.note("restored", slack.owner, f"back to normal; at worst: {words}")

    def _beginning(self, slack: Slack, amount: float, row: Floats, state: PlantState) -> str:
        words, islands = slack.wording.format(f"{amount:.3g}"), self.islands(state)
        by_island = unserved_by_island(islands, Row(self.index, row))
        unserved = sum(by_island[each.name] for each in islands if slack.owner in each.sheddable)
        if slack.priority is SlackPriority.DEMAND and unserved > NOTICEABLE:
            return f"{words}, as power is {unserved:.3g} MW short"
        return words


@per_system
def _outcomes_of(system: System, step_s: int, is_exact: bool, columns: Sequence[str]) -> Outcomes:
    return Outcomes(system, step_s, is_exact, columns)


def _kind(slack: Slack) -> str:
    return _KINDS.get(slack.priority, "limit")


def _reach_parts(system: System, island: Island, name: str) -> tuple[int, int]:
    """Give the two parts of a regulating device's envelope of which the lesser is its reach."""
    if name not in island.sources:
        return FLOOR, FLOOR
    return CEILING, MOST_OUT if name in system.relations.stores else CEILING
