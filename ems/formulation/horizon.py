"""The builder that constraints are written in: state one step, and it holds for every step."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ems.formulation.inputs import Configuration, PlanInputs
from plant.system import System
from plant.system.deployment import Deployment
from plant.system.elimination import Reduction
from plant.system.islands import Island
from plant.system.linear import ZERO, Linear, Term, as_linear, quantity, total
from plant.system.rates import profile_name
from plant.system.relations import Slack, SlackPriority
from plant.system.spec import Floats

NO_LIMIT = 1e4
"""Stands for the greatest flow, headroom or inertia of what has no maximum."""

Supplier = Callable[[PlanInputs], Floats | float]
"""Gives a parameter's values for one plan: one for each step, or one for all."""


class Row(NamedTuple):
    """An expression, and the steps in which it counts."""

    expression: Linear
    steps: range
    is_equality: bool = False


class ScaledRow(NamedTuple):
    """A row with further terms: some decisions, each times a parameter."""

    row: Row
    operands: tuple[str, ...]
    factor: str


@dataclass(frozen=True)
class Variant:
    """Which form of a system's problem to build. The plain form is the smallest and the usual."""

    configuration: Configuration
    elastic: SlackPriority | None = None
    """The highest priority of soft constraint that may be relaxed."""
    exclusive: bool = False
    """Whether binaries enforce what the costs nearly always see to by themselves."""
    deliverable: bool = False
    """Whether constraints hold reserve to what the cables and the fuel supply can deliver."""


class Screen(NamedTuple):
    """A deployment that is only checked after the solve, since it seldom binds."""

    deployment: Deployment
    needed_mw: Linear
    offers: Mapping[str, Linear]
    lost: Mapping[str, Linear]


class Backup(NamedTuple):
    """How the loss of one source is covered, which cuts are drawn from."""

    lost_mw: Linear
    """Its output and its own reserve."""
    short_mw: Linear
    spares: Sequence[Linear]
    """What is left to spare: on its island, and then behind each cut set."""


class Horizon:
    """A quantity is a decision unless it is a parameter, or an equation of the step defines it."""

    def __init__(self, system: System, variant: Variant, steps: int, step_s: int) -> None:
        self.system, self.relations, self.variant = system, system.relations, variant
        self.steps, self.step_s = steps, step_s
        self.every_step, self.last_step = range(steps), range(steps - 1, steps)
        self.reduce = Reduction()
        self.rows: list[Row] = []
        self.costs: list[Row] = []
        """Money per second, of which the plan minimises the mean."""
        self.preferences: list[Linear] = []
        """Tiny costs, relative to the smallest real one, that only settle ties."""
        self.impatience: list[Linear] = []
        """The same, but growing from nothing in the first step to their full size at the end."""
        self.integers: list[str] = []
        self.parameters: dict[str, Supplier | None] = {"": lambda _: 1.0}
        self.lags: dict[str, tuple[Linear, int]] = {}
        self.scaled_rows: list[ScaledRow] = []
        self.exclusions: list[tuple[Linear, Linear]] = []
        self.slacks: list[Slack] = []
        self.slacks_by_priority: defaultdict[SlackPriority, list[Linear]] = defaultdict(list)
        self.ramps_unused: dict[str, Linear] = {}
        """How much further each device with a ramp could have risen in the step."""
        self.offers = dict(self.relations.reserves)
        """A device's reserve in a plan is the least of these."""
        self.spare_reserve: dict[str, Linear] = {}
        """Each island's reserve beyond what is required, which cuts are drawn from."""
        self.spare_backup: defaultdict[str, list[Linear]] = defaultdict(list)
        """Likewise its other margins, such as the backup for the loss of each source."""
        self.backups: dict[str, Backup] = {}
        self.withheld: dict[str, list[Linear]] = {}
        """What each decision of `least_of` must reach. Where it costs nothing, it may be more."""
        self.screens: list[Screen] = []
        self.columns: dict[str, Linear] = {}
        """What a plan gives besides the columns of the log."""
        self._bounds: dict[str, tuple[float, float]] = {}

    def integer(self, name: str, high: int) -> Linear:
        self.integers.append(name)
        return self.between(name, 0, high)

    def binary(self, name: str) -> Linear:
        return self.integer(name, 1)

    def between(self, name: str, low: float, high: float) -> Linear:
        """Bound a decision."""
        self._bounds[name] = (low, high)
        self.at_most(low, quantity(name))
        if np.isfinite(high):
            self.at_most(quantity(name), high)
        return quantity(name)

    def least(self, expression: Linear) -> float:
        """Give a value that an expression cannot fall below, from the bounds stated so far."""
        reduced, free = self.reduce(expression), (-np.inf, np.inf)
        ends = (
            weight * self._bounds.get(name, free)[weight < 0]
            for name, weight in reduced.terms.items()
        )
        return reduced.constant + sum(ends)

    def least_of(self, name: str, bounds: Sequence[Linear]) -> Linear:
        """Stand for the least of some expressions, where more of it never hurts."""
        first, *others = bounds
        if not others:
            return first
        deepest = -min(0.0, *(self.least(bound - first) for bound in others))
        value = first - self.between(f"{name} withheld", 0, deepest)
        self.withheld[f"{name} withheld"] = [first - bound for bound in others]
        for bound in others:
            self.at_most(value, bound)
        return value

    def parameter(self, name: str, supplier: Supplier) -> Linear:
        """Introduce a parameter, which each plan is told."""
        self.parameters[name] = supplier
        return quantity(name)

    def blank(self, name: str) -> Linear:
        """Introduce a parameter that is worked out from the others, before each solve."""
        self.parameters[name] = None
        return quantity(name)

    def at_first(self, name: str, supplier: Callable[[PlanInputs], float]) -> Linear:
        """Introduce a parameter that is zero after the first step."""
        first = (np.arange(self.steps) == 0).astype(float)
        return self.parameter(name, lambda inputs: first * supplier(inputs))

    def earlier(self, expression: Linear, steps: int = 1) -> Linear:
        """Refer to the value some steps before, which is zero before the horizon."""
        if steps == 0:
            return expression
        if steps >= self.steps:
            return ZERO
        name = f"lag {len(self.lags)}"
        self.lags[name] = (expression, steps)
        return quantity(name)

    def recent(self, expression: Linear, steps: int) -> Linear:
        """Sum an expression over this step and those just before it, `steps` in all."""
        return total(self.earlier(expression, lag) for lag in range(min(steps, self.steps)))

    def define(self, name: str, value: Term) -> None:
        """Replace a quantity by an expression everywhere."""
        self.solve([quantity(name) - value], {name: 0})

    def solve(self, equations: Iterable[Linear], ranks: Mapping[str, int]) -> None:
        """Eliminate what these equations determine, and keep the rest as constraints."""
        for equation in self.reduce.eliminate(equations, ranks):
            self.equal(equation, 0)

    def equal(self, left: Term, right: Term, steps: range | None = None) -> None:
        self.rows.append(Row(as_linear(left) - right, steps or self.every_step, is_equality=True))

    def at_most(self, left: Term, right: Term, steps: range | None = None) -> None:
        self.rows.append(Row(as_linear(left) - right, steps or self.every_step))

    def cost(self, per_second: Linear) -> None:
        self.costs.append(Row(per_second, self.every_step))

    def lump_cost(self, money: Linear, steps: range | None = None) -> None:
        """Pay a sum, which counts as spread over the horizon."""
        self.costs.append(Row(money / self.step_s, steps or self.every_step))

    def product(self, name: str, operand: str, factor: str) -> Linear:
        """Introduce a decision times a parameter: a coefficient that each plan changes."""
        row = Row(-quantity(name), self.every_step, is_equality=True)
        self.scaled_rows.append(ScaledRow(row, (operand,), factor))
        return quantity(name)

    def times(self, name: str, flow: Linear, factor: str) -> Linear:
        """Introduce any expression times a parameter."""
        self.equal(quantity(f"{name} operand"), flow)
        return self.product(name, f"{name} operand", factor)

    def priced(self, name: str, rate: float | str, amount: Linear) -> Linear:
        """Multiply an amount by a rate, which may name a profile."""
        if isinstance(rate, str) and amount:
            return self.times(name, amount, profile_name(rate))
        return ZERO if isinstance(rate, str) else rate * amount

    def scaled_at_most(self, operands: Iterable[str], factor: str, limit: Linear) -> None:
        """Limit the sum of some decisions, which `limit` must not contain, times a parameter."""
        self.scaled_rows.append(ScaledRow(Row(-limit, self.every_step), tuple(operands), factor))

    def never_both(
        self,
        name: str,
        first: Linear,
        second: Linear,
        most: tuple[float, float],
        always: bool = False,
    ) -> None:
        """Let only one of two amounts be above zero. `most` is how large each can get."""
        if self.variant.exclusive or always:
            choice = self.binary(name)
            self.at_most(first, most[0] * choice)
            self.at_most(second, most[1] * (1 - choice))
        else:
            self.exclusions.append((first, second))

    def island_slack(
        self, island: Island, label: str, priority: SlackPriority, wording: str
    ) -> Linear:
        """Introduce the slack of an island's limit. It names the island if there are several."""
        if sum(bool(each.load_nodes) for each in self.system.grids) < 2 or len(island.nodes) == len(
            self.system.node_ids
        ):
            return self.soft(Slack(label, priority, "", wording))
        return self.soft(Slack(f"{island.name}.{label}", priority, island.name, wording))

    def soft(self, slack: Slack, weight: float = 1.0) -> Linear:
        """Introduce the slack of a soft constraint: zero, except in an elastic form."""
        if slack.priority > (self.variant.elastic or 0):
            self.define(slack.name, 0)
            return ZERO
        self.slacks.append(slack)
        self.slacks_by_priority[slack.priority].append(weight * quantity(slack.name))
        return self.between(slack.name, 0, np.inf)
