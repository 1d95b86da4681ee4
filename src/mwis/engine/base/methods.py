"""Switches for the engine's methods, so that tests and benchmarks can force each on its own."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Methods:
    """Any combination gives exact answers, since plain branching is always there."""

    # Reduction rules
    nonpositive: bool = True
    neighbourhood: bool = True
    simplicial: bool = True
    domination: bool = True
    struction: bool = True
    growth: bool = True
    critical: bool = True
    # Stages
    elimination: bool = True
    cuts: bool = True
    halving: bool = True
    bitsets: bool = True
    dolls: bool = True
    linear: bool = True
    local_cuts: bool = True
    sweep: bool = True
    satisfiability: bool = True
    bonuses: bool = True
    # The spanning forest's part in the search
    forest_fixing: bool = True
    forest_branching: bool = False
    #: Scales the work that a method may do before it hands over. At 0 it hands over at once.
    effort: int = 1
