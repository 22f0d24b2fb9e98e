"""Clustered unit commitment: the problem in the totals of equal units.

Its rows are sums of the rows of the full problem, so it is a relaxation of that. A best plan for
the totals that can be shared out is therefore a best plan, and each is checked.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ems.formulation.clusters import Cluster
from ems.formulation.commitment import FOR_THE_FIRST_LISTED
from ems.formulation.matrix import Bounds, Numbers
from ems.solvers.protocol import Indices, Instance, Structure
from plant.system.spec import Floats

_TOLERANCE, _SAME = 1e-6, 1e-9


class Aggregation:
    """Maps a problem to its clustered form, and a plan back. It never changes once built."""

    def __init__(self, full: Structure, clusters: Sequence[Cluster]) -> None:
        self._full, self._clusters, width = full, clusters, full.shape[1]
        firsts, self.total_of, self._sizes = np.unique(
            _first_of(width, clusters), return_inverse=True, return_counts=True
        )
        """For each column, that of its total."""
        self._units = sum(cluster.columns.shape[1] for cluster in clusters)

        # A term is one unit's column in a sum of rows. The terms of a total must all be the same.
        self._sum_of = sum_of = counterparts(full, clusters)
        terms, self._term_of = np.unique(
            sum_of[full.rows] * width + full.columns, return_inverse=True
        )
        entries, first_term, entry_of, counts = np.unique(
            terms // width * width + self.total_of[terms % width], True, True, True
        )
        rows, columns = np.divmod(entries, width)
        weights = _sums(self._term_of, full.values)
        is_uneven = counts != self._sizes[columns]
        is_uneven[entry_of[abs(weights - weights[first_term][entry_of]) > _SAME]] = 1
        self._kept = np.setdiff1d(sum_of, rows[is_uneven])
        """Leaving out the sums that cannot be stated in totals only relaxes it further."""
        is_kept = np.isin(rows, self._kept)
        varying = np.unique(entry_of[self._term_of[full.varying]])
        varying = varying[is_kept[varying]]
        self._varying_terms = first_term[varying]
        self._twins = np.flatnonzero(np.isin(entry_of, varying))
        self._leaders = first_term[entry_of[self._twins]]
        self.structure = Structure(
            rows=self._kept.searchsorted(rows[is_kept]),
            columns=columns[is_kept],
            values=weights[first_term[is_kept]],
            is_equality=np.bincount(sum_of, full.is_equality)[self._kept] > 0,
            is_integer=full.is_integer[firsts],
            varying=(np.cumsum(is_kept) - 1)[varying],
        )

    def __deepcopy__(self, memo: object) -> "Aggregation":
        return self

    def instance(self, full: Instance) -> Instance | None:
        """State a solve in totals, unless its coefficients tell the units apart."""
        weights = _sums(self._term_of, self._full.values_in(full))
        if (weights[self._twins] != weights[self._leaders]).any():
            return None
        return replace(
            full,
            cost=self._mean(full.cost),
            lower=self.totals(full.lower),
            upper=self.totals(full.upper),
            right=_sums(self._sum_of, full.right)[self._kept],
            varying=weights[self._varying_terms],
        )

    def totals(self, values: Floats) -> Floats:
        """Add up a value for each column."""
        return _sums(self.total_of, values)

    def bounds(self, on_totals: Bounds, full: Instance) -> Bounds:
        """Carry over the bounds of those columns that are no part of a cluster."""
        is_single = self._sizes[self.total_of] == 1
        lower, upper = (each[self.total_of] for each in on_totals)
        return np.where(is_single, lower, full.lower), np.where(is_single, upper, full.upper)

    def shared_out(self, totals: Floats, instance: Instance, numbers: Numbers) -> Floats | None:
        """Give a plan for the units that has these totals and keeps every constraint, if it can."""
        values, full = totals[self.total_of], self._full
        for cluster in self._clusters:
            cluster.share_out(values, numbers)
        terms = full.values_in(instance) * values[full.columns]
        excess = np.bincount(full.rows, terms, full.shape[0]) - instance.right
        misses = (
            excess,
            -excess[full.is_equality],
            instance.lower - values,
            values - instance.upper,
        )
        integers = values[full.is_integer]
        if np.concatenate([*misses, abs(integers - integers.round())]).max() > _TOLERANCE:
            return None
        cost = self._mean(instance.cost) @ totals
        ties = FOR_THE_FIRST_LISTED * self._units + _SAME * abs(cost)
        return values if instance.cost @ values <= cost + ties else None

    def _mean(self, cost: Floats) -> Floats:
        """The costs of equal units differ only by the preference for the first listed."""
        mean: Floats = self.totals(cost) / self._sizes
        return mean


def _sums(groups: Indices, values: Floats) -> Floats:
    return np.bincount(groups, values).astype(float, copy=False)


def _first_of(width: int, clusters: Sequence[Cluster]) -> Indices:
    """Give for each column the same column of its cluster's first unit, or else itself."""
    first = np.arange(width)
    for cluster in clusters:
        first[cluster.columns] = cluster.columns[:, :1]
    return first


def counterparts(full: Structure, clusters: Sequence[Cluster]) -> Indices:
    """Number the rows, with one number for those that say the same of different units."""
    own = list(zip(full.columns.tolist(), values := full.values.round(9).tolist(), strict=True))
    alike = list(
        zip(_first_of(full.shape[1], clusters)[full.columns].tolist(), values, strict=True)
    )
    spans = pairwise(full.row_starts.tolist())
    seen, numbers, found = Counter[object](), dict[object, int](), []
    for (first, end), is_equality in zip(spans, full.is_equality.tolist(), strict=True):
        # Rows that differ only in their right-hand side stay apart.
        seen[row := (is_equality, frozenset(own[first:end]))] += 1
        key = is_equality, tuple(sorted(alike[first:end])), seen[row]
        found.append(numbers.setdefault(key, len(numbers)))
    return np.array(found, np.intp)
