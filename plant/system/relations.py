"""Everything that holds within one time step, as plain records.

Devices and edges write these once. The planner and the plant each read them in their own way: the
planner keeps to what is linear, and the plant follows every law exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Literal, NamedTuple

from plant.system.carriers import Carrier, Side
from plant.system.curves import Points
from plant.system.durations import DAY
from plant.system.elimination import Reduction
from plant.system.linear import ZERO, Linear, Term, as_linear, quantity, total
from plant.system.rates import profile_name

Account = Literal["fuel", "co2", "nox", "power", "wear", "other", "sales"]
"""What money is spent on. Sales are negative costs."""


class Rank(IntEnum):
    """Which quantity an equation is solved for: the lowest. From SUPPLY on, they are roles."""

    DERIVED = 0
    FOLLOW = 1
    PRESSURE_SETTING = 2
    SUPPLY = 3
    DUMP = 4
    OFFTAKE = 5
    BUFFER = 6
    HOLD = 7


class SlackPriority(IntEnum):
    """The order in which soft constraints are relaxed: the lowest priority first."""

    VENTING = 1
    DUAL_FUEL = 2
    STORAGE_TARGET = 3
    EMISSIONS = 4
    BACKUP = 5
    RESERVE = 6
    ADEQUACY = 7
    BYPASS = 8
    HEAT = 9
    STANDBY = 10
    DEMAND = 11
    EQUIPMENT = 12


class Terminal(NamedTuple):
    """Where a carrier's flows meet at a node. `side` is empty where in and out are one."""

    node: str
    carrier: Carrier
    side: Side | Literal[""]


class PressureBound(NamedTuple):
    """The pressures that a device or a pipe allows at a terminal."""

    terminal: Terminal
    low: float
    high: float
    owner: str

    @property
    def wording(self) -> str:
        upper = "" if self.high == self.low else f" to {self.high:g}".replace("to inf", "or more")
        return f"{self.low:g}{upper} MPa at node '{self.terminal.node}'"


@dataclass(frozen=True)
class Slack:
    """The amount by which a soft constraint is relaxed. It is zero whenever it can be."""

    name: str
    priority: SlackPriority
    owner: str
    wording: str
    """An operator's words for it, with `{}` for the amount."""


@dataclass(frozen=True)
class Port:
    """A flow between a device and its node."""

    device: str
    side: Side
    terminal: Terminal
    flow: Linear

    @property
    def carrier(self) -> Carrier:
        return self.terminal.carrier

    @cached_property
    def name(self) -> str:
        return f"{self.device}.{self.carrier}.{self.side}"


@dataclass(frozen=True)
class Link:
    """An edge between two terminals: what leaves the first, and what reaches the second."""

    edge: str
    start: Terminal
    end: Terminal
    flow: Linear
    sent: Linear
    received: Linear
    two_way: bool


@dataclass(frozen=True)
class MainFlow:
    """The flow that a device's limits, ramps and setpoint refer to."""

    name: str
    available: str
    """The name of its upper limit in this step, which the planner and the plant each supply."""
    shortfall: Linear
    """How far it falls below its minimum."""


@dataclass(frozen=True)
class Setting:
    """A further degree of freedom of a device that an EMS may set."""

    device: str
    label: str
    name: str
    unit: str
    default: float


@dataclass(frozen=True)
class Law:
    """A quantity that is nonlinear in others, with the linear form that the planner uses."""

    name: str
    owner: str
    linear: Linear
    exact: Callable[..., float]
    arguments: tuple[Linear, ...]
    at_least_zero: bool = False


@dataclass(frozen=True)
class Curve:
    """Quantities that are piecewise linear in one flow, with the same breakpoints."""

    owner: str
    flow: Linear
    outputs: dict[str, Points]
    gate: Linear
    """Zero when the flow must be zero, else one."""


@dataclass(frozen=True)
class LevelProduct:
    """A quantity that is a flow times a factor that depends on its store's level."""

    name: str
    store: str
    flow: Linear
    factor: Callable[[float], float]


@dataclass(frozen=True)
class ProfileProduct:
    """A quantity that is a flow times a profile, such as a price."""

    name: str
    flow: Linear
    profile: str


@dataclass(frozen=True, kw_only=True)
class Store:
    """A level that integrates a flow. `net` is positive when the store empties.

    Examples:
        >>> from scenarios import load
        >>> store = load("leogo-b").system.relations.stores["battery"]
        >>> store.high, store.unit
        (4.0, 'MWh')
    """

    device: str
    net: Linear
    low: float
    high: float
    initial: float
    unit: str
    """That of the level."""
    seconds_per_unit: float = 1.0
    """How long a flow of one takes to move the level by one: 3600 for MW and MWh."""
    efficiency: float = 1.0
    """Lost both on the way in and on the way out."""
    sustain: int = 0
    """It discharges no faster than the level at the end of the step could keep up for this long."""
    target: Linear = ZERO
    depletion_price: float = 0.0
    """Paid on what a plan ends short of the target."""
    end_level: float | None = None
    """The level that every plan must end at, if it can."""
    lost_per_day: float = 0.0
    """The share of its level above `low` that it loses in a day."""

    def kept(self, seconds: float) -> float:
        """The share of its level above `low` that is left after some time."""
        return math.pow(1 - self.lost_per_day, seconds / DAY)

    def self_discharged(self, level: float, seconds: float) -> float:
        """The level after some time with no flow."""
        return level - max(level - self.low, 0) * (1 - self.kept(seconds))

    @property
    def level(self) -> str:
        return f"{self.device}.level"

    @property
    def charge(self) -> str:
        return f"{self.device}.charge"

    @property
    def discharge(self) -> Linear:
        return self.net + quantity(self.charge)


@dataclass
class Relations:
    """The relations of a whole system."""

    ranks: dict[str, Rank] = field(default_factory=dict)
    """The quantities that equations may be solved for."""
    equations: list[Linear] = field(default_factory=list)
    """Each is zero. Those of the electric grid stand apart, in the next two."""
    bus_balances: dict[str, Linear] = field(default_factory=dict)
    """The power into each node less the power out of it."""
    angle_laws: list[Linear] = field(default_factory=list)
    grid: dict[str, Rank] = field(default_factory=dict)
    """The cable flows and voltage angles, which alone the grid's equations are solved for."""
    limits: list[Linear] = field(default_factory=list)
    """Each is at most zero."""
    slacks: list[Slack] = field(default_factory=list)
    ports: list[Port] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    main_flows: dict[str, MainFlow] = field(default_factory=dict)
    settings: list[Setting] = field(default_factory=list)
    laws: list[Law] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    products: list[LevelProduct] = field(default_factory=list)
    stores: dict[str, Store] = field(default_factory=dict)
    reserves: dict[str, tuple[Linear, ...]] = field(default_factory=dict)
    """A device's reserve is the least of its expressions."""
    profile_products: list[ProfileProduct] = field(default_factory=list)
    costs: dict[Account, Linear] = field(default_factory=dict)
    """Money per second."""
    nox: list[Linear] = field(default_factory=list)
    """In kg/s."""
    emissions: list[Linear] = field(default_factory=list)
    """CO2 to the air, in kg/s."""
    fuel: list[Linear] = field(default_factory=list)
    """Gas burnt, in Sm3/s."""
    exports: list[Linear] = field(default_factory=list)
    """Oil equivalent, in Sm3/s."""
    pressures: dict[Terminal, str] = field(default_factory=dict)
    nominal_mpa: dict[str, float] = field(default_factory=dict)
    pressure_bounds: list[PressureBound] = field(default_factory=list)
    load_nodes: list[str] = field(default_factory=list)
    """The nodes that have an electric demand, as opposed to a load that only soaks up a surplus."""
    logged: dict[str, Linear] = field(default_factory=dict)

    def variable(self, name: str, rank: Rank = Rank.DERIVED) -> Linear:
        """Introduce a quantity that equations may be solved for."""
        self.ranks[name] = rank
        return quantity(name)

    def slack(self, owner: str, label: str, priority: SlackPriority, wording: str) -> Linear:
        """Introduce the slack of a soft constraint."""
        self.slacks.append(Slack(f"{owner}.{label}", priority, owner, wording))
        return quantity(self.slacks[-1].name)

    def times(self, rate: float | str, flow: Term) -> Linear:
        """Multiply a flow by a number, or by the profile of that name."""
        flow = as_linear(flow)
        if not isinstance(rate, str):
            return rate * flow
        if not flow.terms:
            return flow.constant * quantity(profile_name(rate))
        # The flow is kept near its own size, so that solvers see prices and not their 3600ths.
        size = max(map(abs, flow.terms.values()))
        name = f"{rate} times flow {len(self.profile_products)}"
        self.profile_products.append(ProfileProduct(name, flow / size, rate))
        return size * quantity(name)

    def pay(self, per_second: Term, account: Account) -> None:
        if per_second:
            self.costs[account] = self.costs.get(account, ZERO) + per_second

    def equal(self, left: Term, right: Term) -> None:
        self.equations.append(as_linear(left) - right)

    def at_most(self, left: Term, right: Term) -> None:
        """Add a limit, unless an infinite bound makes it none."""
        if (excess := as_linear(left) - right).constant != -math.inf:
            self.limits.append(excess)

    def arcs(self) -> list[tuple[Terminal, Terminal]]:
        """Every way that an edge can carry a flow, as the terminals that it leaves and reaches."""
        arcs = [(link.start, link.end) for link in self.links]
        return arcs + [(link.end, link.start) for link in self.links if link.two_way]

    @cached_property
    def reduction(self) -> Reduction:
        """What `linearised` gives, for those who only read it."""
        return self.linearised()

    def linearised(self) -> Reduction:
        """Solve the equations of the process, with every law in its linear form."""
        reduce = Reduction()
        laws = [quantity(law.name) - law.linear for law in self.laws]
        reduce.eliminate([*laws, *self.equations], self.ranks)
        return reduce

    def power(self, side: Side) -> Linear:
        """All the electricity that devices take (`in`) or give (`out`)."""
        return total(port.flow for port in self.ports if port.carrier == "el" and port.side == side)


def cost_column(account: Account) -> str:
    """Name the column of the log with what is spent on an account."""
    return f"{account}_cost_per_s"
