"""The clique formulation that MIP solvers are given: at most one vertex of each clique."""

from itertools import pairwise

from benchmarks.instances import Instance


def clique_cover(instance: Instance) -> list[list[int]]:
    """Return maximal cliques that cover every conflict, starting from those of a job's rule."""
    neighbours: list[set[int]] = [set() for _ in range(instance.n)]
    for a, b in instance.posed_as("independent-set").edges.tolist():
        neighbours[a].add(b)
        neighbours[b].add(a)
    uncovered = [set(others) for others in neighbours]
    cliques: dict[frozenset[int], None] = {}

    def grow(members: list[int]) -> None:
        candidates = set.intersection(*(neighbours[v] for v in members))
        while candidates:  # a vertex that covers a new edge goes first
            fresh = candidates & uncovered[members[0]] or candidates & uncovered[members[-1]]
            members.append(min(fresh or candidates))
            candidates &= neighbours[members[-1]]
        cliques[clique := frozenset(members)] = None
        for member in members:
            uncovered[member] -= clique

    for members in _of_rule(instance):
        if len(members) > 1:
            grow(members)
    for vertex, others in enumerate(uncovered):
        while others:
            grow([vertex, min(others)])
    return list(map(sorted, cliques))


def _of_rule(instance: Instance) -> list[list[int]]:
    lists = instance.read()._topology.cliques if instance.read else None
    if lists is None:
        return []
    return [lists.neighbours[a:b].tolist() for a, b in pairwise(lists.starts.tolist())]
