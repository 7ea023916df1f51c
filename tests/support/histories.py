"""An oracle for small dynamic trees: every history of faults, by rules written apart from the engines'."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import expm_multiply

from reliagui.model.dynamic_spares import SpareModules, is_spare_gate
from reliagui.model.graph import inputs_first
from reliagui.model.laws import Exponential, Fixed
from reliagui.model.nodes import Component, DynamicGate, Gate, Restriction, Trigger


class State(NamedTuple):
    failed: frozenset = frozenset()
    blocked: frozenset = frozenset()
    """Priority gates that can no longer fail."""
    claims: frozenset = frozenset()
    woken: frozenset = frozenset()
    tossed: frozenset = frozenset()


class Histories:
    """Events are exponential or fixed. A history is the order in which events failed by themselves and PDEPs spread."""

    def __init__(self, model, top="T"):
        self.top, self.spares = top, SpareModules(model)
        self.nodes = [model.nodes[name] for name in inputs_first(model)]
        self.events = {node.name: node for node in self.nodes if isinstance(node, Component)}
        self.first = self._waking(State(claims=frozenset((gate.name, gate.inputs[0]) for gate in self.spares.gates)))
        self.steps = cache(self._steps)

    def _is_awake(self, state, name):
        return name not in self.spares.owners or not state.woken.isdisjoint(self.spares.owners[name])

    def _waking(self, state):
        for _ in self.spares.gates:
            for gate in self.spares.gates:
                if gate.name not in state.failed and self._is_awake(state, gate.name):
                    used = [name for name in gate.inputs if (gate.name, name) in state.claims][-1]
                    state = state._replace(woken=state.woken | {used})
        return state

    def _fail(self, state, event):
        """None if a restriction forbids it."""
        failed, blocked, claims = {event, *state.failed}, set(state.blocked), set(state.claims)
        for node in self.nodes:
            down = [name in failed for name in node.inputs]
            if node.name in failed or node.name in blocked:
                continue
            if isinstance(node, Gate):
                fails = sum(down) >= {"or": 1, "and": len(down)}.get(node.op, node.k)
            elif is_spare_gate(node):
                used = max(at for at, name in enumerate(node.inputs) if (node.name, name) in claims)
                taken = failed | {name for _, name in claims}
                free = [name for name in node.inputs[used:] if name not in taken]
                claims.update((node.name, name) for name in free[: down[used]])
                fails = down[used] and not free
            elif isinstance(node, DynamicGate):
                fails = all(down) if node.op == "pand" else down[0]
                if not fails and (down != sorted(down, reverse=True)):
                    blocked.add(node.name)
            else:
                fails = False
            if fails:
                failed.add(node.name)
        for node in self.nodes:
            down = [name in failed for name in node.inputs]
            if isinstance(node, Restriction):
                if sum(down) > 1 if node.op == "mutex" else down != sorted(down, reverse=True):
                    return None
                if node.op == "seq" and event in node.inputs[1:]:  # noqa: SIM102
                    if node.inputs[node.inputs.index(event) - 1] not in state.failed:
                        return None
        return self._waking(State(frozenset(failed), frozenset(blocked), frozenset(claims), *state[3:]))

    def _steps(self, state):
        """What may happen at once, each a list of (chance, fault, state); and (rate, fault, state) in time."""
        triggers = [node for node in self.nodes if isinstance(node, Trigger) and node.inputs[0] in state.failed]
        fired = [node for node in triggers if node.probability == 1 or node.name in state.failed]
        sudden, timed = [], []

        def toss(name, chance, hit):
            sudden.append([(chance, (name,), hit), (1 - chance, (), state._replace(tossed=state.tossed | {name}))])

        for node in triggers:
            if node not in fired and node.name not in state.tossed:
                toss(node.name, node.probability, state._replace(failed=state.failed | {node.name}))
        for name, event in self.events.items():
            if name in state.failed or (after := self._fail(state, name)) is None:
                continue
            if any(name in node.inputs[1:] for node in fired):
                sudden.append([(1.0, (), after)])
            elif isinstance(event.law, Fixed) and event.law.probability and name not in state.tossed:
                toss(name, event.law.probability, after)
            elif isinstance(event.law, Exponential):
                pace = 1.0 if self._is_awake(state, name) else self.spares.dormancy(event)
                timed += [(event.law.rate * pace, (name,), after)] if pace else []
        return sudden, timed

    def possible(self):
        """Each history that can happen, and whether it can leave the top failed."""
        found, seen, waiting = {}, set(), [((), self.first)]
        while waiting:
            history, state = waiting.pop()
            sudden, timed = self.steps(state)
            if not sudden:
                found[history] = found.get(history, False) or self.top in state.failed
            moves = [move for option in sudden for move in option] or timed
            waiting += (fresh := {(history + fault, after) for _, fault, after in moves} - seen)
            seen |= fresh
        return found

    def failing(self, time):
        """Each history with the top failed, and its probability. What is simultaneous comes in one fixed order."""

        def settled(history, state, weight):
            if not (sudden := self.steps(state)[0]):
                return [(history, state, weight)]
            return [
                end for chance, fault, after in sudden[0] for end in settled(history + fault, after, weight * chance)
            ]

        nodes, entries = settled((), self.first, 1.0), []
        starts = len(nodes)
        for at, (history, state, _) in enumerate(nodes):
            for rate, fault, after in self.steps(state)[1]:
                entries.append((-rate, at, at))
                for end in settled(history + fault, after, rate):
                    entries.append((end[2], len(nodes), at))
                    nodes.append(end)
        rates, rows, columns = zip(*entries, (0.0, 0, 0), strict=True)
        generator = sparse.csc_array((rates, (rows, columns)), shape=(len(nodes), len(nodes)))
        chances = expm_multiply(generator * time, np.array([node[2] * (at < starts) for at, node in enumerate(nodes)]))
        return [(node[0], chance) for node, chance in zip(nodes, chances, strict=True) if self.top in node[1].failed]
