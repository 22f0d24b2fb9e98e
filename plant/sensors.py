"""What faulty sensors make of the truth."""

from collections.abc import Mapping

from plant.faults.impairments import Signal
from plant.interface import Reading
from plant.state import PlantState
from plant.system import System
from plant.system.spec import Floats


class Sensors:
    """A sensor feeds a device's reading, and every column of the log that is the same quantity."""

    def __init__(self, system: System, index: Mapping[str, int], step_s: int) -> None:
        self._relations, self._index, self._step_s = system.relations, index, step_s

    def distort(self, state: PlantState, readings: dict[str, Reading], row: Floats) -> None:
        """Change the readings, and the row of the step just ended, to what the EMS is told."""
        wrong = state.impairments
        for signal in sorted({*wrong.stuck_since, *wrong.bias}):
            columns = self._columns(signal)
            value = self._sensed(signal, columns[0], state)
            if value is None:
                continue
            value += wrong.bias.get(signal, 0.0)
            for column in columns if len(row) else ():
                row[self._index[column]] = value
            if self._relations.main_flows[signal.device].name in columns:
                readings[signal.device] = readings[signal.device]._replace(flow=value)
            elif signal.label == "level":
                readings[signal.device] = readings[signal.device]._replace(level=value)

    def _columns(self, signal: Signal) -> list[str]:
        main, ports = self._relations.main_flows[signal.device].name, self._relations.ports
        of_main_flow = [main, *(port.name for port in ports if port.flow.terms == {main: 1.0})]
        of_main_flow = [name for name in of_main_flow if name.startswith(f"{signal.device}.")]
        column = f"{signal.device}.{signal.label}"
        return of_main_flow if signal.label == "flow" or column in of_main_flow else [column]

    def _sensed(self, signal: Signal, column: str, state: PlantState) -> float | None:
        """Look up the value that the sensor last took in, if it has taken any."""
        steps = state.impairments.stuck_since.get(signal, state.now) // self._step_s
        if not steps and signal.label == "level" and signal.device in self._relations.stores:
            return self._relations.stores[signal.device].initial
        rows = state.log.rows
        return float(rows[max(steps - 1, 0)][self._index[column]]) if rows else None
