"""Branch and bound on the clique relaxation, for pieces where that is nearly tight.

HiGHS solves the linear programs, but only proposes prices for the cliques. The bound is worked
out here, in integers, and holds for any prices that are not negative (see `relaxation`). So a
rounding error can weaken a bound, and can never prove something false.
"""

from importlib import import_module
from typing import NamedTuple

import numpy as np

from mwis.engine.base import integers
from mwis.engine.base.arrays import Array, Mask
from mwis.engine.graphs.piece import Subgraph
from mwis.engine.search.constraints import find_cliques
from mwis.engine.search.solvers import Solvers

_FINE = 12  # bits of a price below the unit of the weights
_SLICE = 30_000_000  # work between two looks at the limits
_CUT_ROUNDS = 8
_SEARCH = 100_000  # work that the compiled search gets on what a node leaves free


class Node(NamedTuple):
    """The sets that hold all of `taken` and nothing outside `allowed` weigh at most `bound`."""

    taken: Mask
    allowed: Mask
    bound: int


class Program:
    """The linear program of a piece, which keeps its basis from one node to the next."""

    def __init__(self, subgraph: Subgraph, solvers: Solvers) -> None:
        highspy = import_module("highspy")

        self._subgraph, self._meter = subgraph, solvers.meter
        self._n = n = len(subgraph)
        bits = integers.magnitude(subgraph.weights).bit_length()
        self.weights = integers.to_objects(subgraph.weights)
        self._heaviest = max(self.weights.max(), 1)
        if bits + _FINE + subgraph.size.bit_length() + 4 < 62:
            self.weights = self.weights.astype(np.int64)
        self._first, self._members = np.zeros(1, np.int32), np.empty(0, np.int32)
        self._columns = np.arange(n, dtype=np.int32)
        self._limit = highspy.HighsModelStatus.kIterationLimit
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._highs.addVars(n, np.zeros(n), np.ones(n))
        costs = np.maximum(self.weights, 0).astype(float) / float(self._heaviest)
        self._highs.changeColsCost(n, self._columns, -1024 * costs)
        self.add_cliques(costs / 2, cover=True)

    @property
    def rows(self) -> int:
        """The number of cliques."""
        return len(self._first) - 1

    def add_cliques(self, shares: Array, *, cover: bool = False) -> int:
        """Add the rows that `find_cliques` gives; return how many."""
        first, members = find_cliques(self._subgraph, shares, self._meter, cover)
        rows = len(first) - 1
        if rows:
            ones = np.ones(len(members))
            self._highs.addRows(
                rows, np.full(rows, -np.inf), ones[:rows], len(members), first[:-1], members, ones
            )
            self._first = np.concatenate((self._first, first[1:] + self._first[-1]))
            self._members = np.concatenate((self._members, members))
        return rows

    def restrict(self, node: Node) -> None:
        """Set the columns' bounds."""
        lower, upper = node.taken.astype(float), node.allowed.astype(float)
        self._highs.changeColsBounds(self._n, self._columns, lower, upper)

    def iterate(self) -> bool:
        """Do a slice of simplex iterations; say whether the program is solved."""
        cost = 1000 + 4 * len(self._first) + len(self._members)
        self._highs.setOptionValue("simplex_iteration_limit", max(_SLICE // cost, 50))
        self._highs.run()
        self._meter.charge(cost * (20 + self._highs.getInfo().simplex_iteration_count))
        return bool(self._highs.getModelStatus() != self._limit)

    def read(self, node: Node) -> tuple[Array, int, Array]:
        """Return the solution, a bound and each weight less its prices; the last two are fine."""
        solution = self._highs.getSolution()
        shares, duals = np.zeros(self._n), np.zeros(self.rows)
        if solution.value_valid and solution.dual_valid:
            shares = np.nan_to_num(np.array(solution.col_value)).clip(0, 1)
            duals = np.nan_to_num(np.array(solution.row_dual) / -1024).clip(0, 1)
        rounded = np.rint(duals * float(self._heaviest << _FINE))
        if self.weights.dtype == object:
            prices = np.array([int(price) for price in rounded], object)
        else:
            prices = rounded.astype(np.int64)
        rest = self.weights << _FINE
        np.subtract.at(rest, self._members, np.repeat(prices, np.diff(self._first)))
        counted = node.taken | (node.allowed & (rest > 0))
        return shares, int(prices.sum() + rest[counted].sum()), rest


class LinearSearch:
    """Use: `start`, then `run` until it returns True. `best`, if not None, weighs `floor`."""

    def __init__(self, subgraph: Subgraph, solvers: Solvers) -> None:
        self.floor = 0
        self.best: Mask | None = None
        #: The bound at the first node, once its program is solved.
        self.first_bound: int | None = None
        self._subgraph, self._solvers = subgraph, solvers
        self._program = Program(subgraph, solvers)
        self._nodes: list[Node] = []
        self._cut_rounds = _CUT_ROUNDS
        #: Up to 1. A program that needs many cliques to cover the edges is slow, and seldom tight.
        self.promise = min(2.5 * len(subgraph) / max(self._program.rows, 1), 1) ** 2

    @property
    def bound(self) -> int:
        """No set that the search was asked for is heavier."""
        return max([self.floor, *(node.bound for node in self._nodes)])

    def start(self, taken: Mask, allowed: Mask, floor: int, ceiling: int) -> None:
        """Ask for the best set above `floor`. No neighbour of `taken` may be `allowed`."""
        self.floor, self.best = floor, None
        self._nodes = [Node(taken, allowed & (taken | (self._program.weights > 0)), ceiling)]

    def run(self, budget: int) -> bool:
        """Search for about `budget` work; say whether the search is complete."""
        meter = self._solvers.meter
        stop = meter.work + budget
        while self._nodes:
            node = self._nodes[-1]
            if node.bound <= self.floor:
                self._nodes.pop()
                continue
            if meter.work > stop:
                return False
            self._program.restrict(node)
            while not (solved := self._program.iterate()) and meter.work <= stop:
                pass
            shares, fine_bound, rest = self._program.read(node)
            self._nodes[-1] = node = node._replace(bound=min(node.bound, fine_bound >> _FINE))
            if not solved or node.bound <= self.floor:
                continue
            if self._cut_rounds:
                self._cut_rounds -= 1
                if self._program.add_cliques(shares):
                    continue
                self._cut_rounds = 0
            self.first_bound = node.bound if self.first_bound is None else self.first_bound
            self._nodes[-1:] = self._expand(node, shares, fine_bound, rest)
        return True

    def _expand(self, node: Node, shares: Array, fine_bound: int, rest: Array) -> list[Node]:
        """Round the solution, fix the vertices that the prices decide, and branch on another."""
        rounded = self._take(node, shares > 0.99)
        if rounded is not None:
            self._complete(
                rounded._replace(allowed=rounded.allowed & (rounded.taken | (shares > 0)))
            )
        decided = ~node.taken & node.allowed & ((fine_bound - abs(rest)) >> _FINE <= self.floor)
        fixed = self._take(
            node._replace(allowed=node.allowed & ~(decided & (rest <= 0))), decided & (rest > 0)
        )
        if fixed is None or fixed.bound <= self.floor or self._complete(fixed):
            return []
        free = np.flatnonzero(fixed.allowed & ~fixed.taken)
        doubt = (np.minimum(shares, 1 - shares)[free] + 1e-6) * self._program.weights[free]
        pivot = np.zeros(len(shares), bool)
        pivot[free[np.argmax(doubt)]] = True
        children = [fixed._replace(allowed=fixed.allowed & ~pivot), self._take(fixed, pivot)]
        return [child for child in children if child is not None]

    def _take(self, node: Node, more: Mask) -> Node | None:
        """Return the node with `more` taken as well, or None if no set holds them all."""
        taken = node.taken | more
        allowed = node.allowed & ~self._solvers.beside(self._subgraph, more)
        return None if (taken & ~allowed).any() else Node(taken, allowed, node.bound)

    def _complete(self, node: Node) -> bool:
        """Give the compiled search a short try at the free vertices; say whether it finished."""
        solvers = self._solvers
        free = np.flatnonzero(node.allowed & ~node.taken).astype(np.int32)
        held = int(self._program.weights[node.taken].sum())
        part = solvers.induce(self._subgraph, free)
        part.mark(chosen=np.zeros(len(free), bool))
        solvers.start(part, max(self.floor - held, -1), max(node.bound - held, 0))
        finished = solvers.run(part, _SEARCH * solvers.effort)
        if held + part.value > self.floor:
            self.floor, self.best = held + part.value, node.taken.copy()
            self.best[free] = part.chosen
        return finished
