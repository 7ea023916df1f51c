"""Seeded models in which features meet, and their true ranges from precise models alone.

A recipe makes the same model again with any of its uncertain numbers as plain ones. The result of that owes nothing
to the code that finds ranges.
"""

import itertools
import random
from contextlib import suppress
from functools import cache

import numpy as np
from scipy.optimize import minimize

from reliagui.model import laws, state_laws
from reliagui.model.errors import SolveError
from reliagui.model.experts import Opinion
from reliagui.model.model import Model, Parameter, TimeAxis
from reliagui.model.nodes import (
    CommonCause,
    Component,
    DynamicGate,
    Event,
    Gate,
    NoisyGate,
    Restriction,
    Table,
    TableRule,
    Trigger,
)
from reliagui.model.validation import problems

FEATURES = (
    "common cause",
    "shared parameters",
    "formulas",
    "evidence",
    "dynamic gates",
    "ellipsoid",
    "fuzzy",
    "tables",
)
_PLAIN = ("{0}", "(1 - {0})", "{0} * {1} * 2", "0.2 / {0}")
_FORMULAS = (
    "4 * {0} * (1 - {0})", "min({0}, 1 - {1})", "(0.1 + abs({0} - 0.4))", "(1 + 0.9 * sin(9 * {0}))", "max({0}, {1})",
    "{0} / ({0} + {1})", "if(gt({0}, 0.45), 1.5, 0.5)", "(0.5 + exp(-400 * ({0} - 0.43)^2))",
)  # fmt: skip
_MOST_NUMBERS = 4
_THREE = ("good", "worn", "failed")

LIFETIMES = {
    laws.Exponential: lambda r: laws.Exponential(r.number(0.6)),
    laws.Fixed: lambda r: laws.Fixed(r.number(0.2)),
    laws.Weibull: lambda r: laws.Weibull(r.number(1.0), r.number(1.5), r.choice([0.0, 0.0, 0.2])),
    laws.Lognormal: lambda r: laws.Lognormal(r.number(0.3), r.number(0.9)),
    laws.Erlang: lambda r: laws.Erlang(r.number(1.2), 2.0),
    laws.WeibullLife: lambda r: r.derived(laws.WeibullLife(0.5, 1.2), "scale"),
    laws.Experts: lambda r: r.derived(laws.Experts((Opinion("one", 0.1, 0.2),)), "probability"),
}
TWO_STATE_LAWS = LIFETIMES | {
    laws.Repairable: lambda r: laws.Repairable(r.number(0.6), r.number(1.0), r.choice([0.0, 0.4])),
    laws.Tested: lambda r: laws.Tested(r.number(0.8), 0.35, r.choice([0.0, 0.1])),
    laws.Points: lambda r: laws.Points(((0.0, 0.0), (0.6, r.number(0.2)), (2.0, r.number(0.4)))),
    laws.Formula: lambda r: laws.Formula(f"0.4 * (1 - cos(3 * t * ({r.number(1.0)})))"),
}
LAWS = TWO_STATE_LAWS | {
    state_laws.Prior: lambda r: state_laws.Prior(r.row(3)),
    state_laws.PerState: lambda r: state_laws.PerState((laws.Exponential(r.number(0.2)), laws.Fixed(r.number(0.1)))),
    state_laws.Competing: lambda r: state_laws.Competing(
        (laws.Exponential(r.number(0.5)), r.choice([laws.Exponential(0.4), laws.Weibull(r.number(1.0), 2.0)]))
    ),
    state_laws.Transitions: lambda r: state_laws.Transitions(
        tuple(state_laws.Transition(_THREE[a], _THREE[b], r.number(0.8)) for a, b in ((0, 1), (1, 2), (2, 0)))
    ),
    state_laws.Observed: lambda r: state_laws.Observed(r.number(0.45), 0.05),
}


class _Draft(random.Random):
    """With `positions`, from 0 to 1, each uncertain number is a plain one at that place in its range."""

    def __init__(self, seed, features, law, positions):
        super().__init__(seed)
        self.features, self.positions, self.is_fuzzy = features, positions, []
        self.nodes, self.parameters = {}, []
        if "shared parameters" in features:
            self.parameters = [Parameter(name, self.range(0.15, 0.8)) for name in "pq"[: self.randint(1, 2)]]
        leaves = [self.event(law), self.event(self.choice(list(TWO_STATE_LAWS)))][: self.randint(1, 2)]
        members = self.group() if "common cause" in features else []
        if "dynamic gates" in features:
            is_lifetime = members and type(self.nodes[members[0]].law) in LIFETIMES
            inside = [name for name in leaves if type(self.nodes[name].law) in LIFETIMES]
            leaves.append(self.dynamic([*inside, *(members if is_lifetime else ())]))
        if "tables" in features:
            leaves.append(self.table(self.choice([*leaves, *members])))
        self.gates([*leaves, *members])
        events = [node for node in self.nodes.values() if isinstance(node, Event) and node.name != "T"]
        seen = self.choice(events)
        soft = tuple(self.uniform(0.1, 1) for _ in seen.states)
        self.model = Model.of(
            self.nodes.values(),
            self.parameters,
            tops=("T",),
            time=TimeAxis(mission=1.0),
            evidence={seen.name: self.choice([self.choice(seen.states), soft])} if "evidence" in features else {},
            joint="ellipsoid" if "ellipsoid" in features else "box",
        )

    def range(self, lower, upper, may_be_fuzzy=True):
        self.is_fuzzy.append(may_be_fuzzy and "fuzzy" in self.features and self.random() < 0.6)
        if self.positions is not None:
            position = self.positions[len(self.is_fuzzy) - 1]
            return float((1 - position) * lower + position * upper)
        return f"tri({lower}, {(lower + upper) / 2}, {upper})" if self.is_fuzzy[-1] else f"[{lower}, {upper}]"

    def number(self, centre):
        """Up to twice the centre."""
        if self.parameters and self.random() < 0.5:
            form = self.choice(_FORMULAS if "formulas" in self.features else _PLAIN)
            return f"{centre} * {form.format(*(one.name for one in self.choices(self.parameters, k=2)))}"
        if len(self.is_fuzzy) >= _MOST_NUMBERS or self.random() < 0.4:
            return centre
        own = self.range(round(centre * self.uniform(0.3, 0.9), 3), round(centre * self.uniform(1.1, 1.9), 3))
        return (
            f"{centre} * (1 + 0.8 * sin(5 * {own} / {centre}))"
            if "formulas" in self.features and self.random() < 0.3
            else own
        )

    def derived(self, law, field):
        """Such a law stands for another, with an interval in that field."""
        lower, upper = map(float, getattr(law.plain(), field).strip("[]").split(","))
        value = self.range(lower, upper, may_be_fuzzy=False)
        return law if self.positions is None else law.plain().replace(**{field: value})

    def row(self, size):
        return ("rest", *(self.number(0.45 / size) for _ in range(size - 1)))

    def add(self, kind, inputs=(), **fields):
        name = f"{kind.__name__[0]}{len(self.nodes)}"
        self.nodes[name] = kind(name, tuple(inputs), **fields)
        return name

    def event(self, law, **fields):
        states = {} if law in TWO_STATE_LAWS else {"states": _THREE}
        return self.add(Component, law=LAWS[law](self), **states, **fields)

    def group(self):
        law = TWO_STATE_LAWS[self.choice([laws.Fixed] * 6 + list(TWO_STATE_LAWS))](self)
        members = [self.add(Component, law=law) for _ in range(self.randint(2, 3))]
        method = self.choice(["beta", "mgl", "alpha", "phi"])
        factors = {
            "beta": lambda: [self.number(0.2)],
            "mgl": lambda: [self.number(0.3) for _ in members[1:]],
            "alpha": lambda: [0.9, self.number(0.1)],
            "phi": lambda: ["rest", self.number(0.15)],
        }[method]()
        self.add(CommonCause, members, method=method, factors=tuple(factors))
        return members

    def dynamic(self, shared):
        op = self.choice(["pand", "por", "warm-spare", "warm-spare"])
        first = self.event(self.choice([laws.Exponential] * 8 + list(LIFETIMES)))
        if op == "warm-spare":
            inputs = [first, self.event(laws.Exponential, dormancy=self.choice([0.0, self.number(0.5)]))]
        else:
            inputs = self.sample([first, self.choice(shared) if shared else self.event(laws.Exponential)], 2)
        if self.random() < 0.3:
            trigger = self.choice(shared) if shared and op == "warm-spare" else self.event(laws.Exponential)
            self.add(Trigger, [trigger, inputs[1]], probability=self.choice([1.0, self.number(0.45)]))
        elif op != "warm-spare" and self.random() < 0.3:
            self.add(Restriction, [self.event(laws.Exponential), first], op=self.choice(["seq", "mutex"]))
        return self.add(DynamicGate, inputs, op=op)

    def table(self, parent):
        states = self.nodes[parent].states
        if self.random() < 0.5:
            return self.add(NoisyGate, [parent], effects=(tuple(self.row(2) for _ in states),), leak=self.row(2))
        rules = (TableRule((states[0],), self.row(3)), TableRule((None,), self.row(3)[::-1]))
        return self.add(Table, [parent], states=_THREE, rules=rules)

    def gates(self, leaves):
        ops = ["and", "or", "atleast", *self.choice([[], ["xor", "nand"]])]
        unused = self.sample(leaves, len(leaves))
        while len(unused) > 2:
            inputs = dict.fromkeys([unused.pop(), unused.pop(), self.choice(leaves)])
            op = self.choice(ops)
            unused.insert(0, self.add(Gate, inputs, op=op, k=2 * (op == "atleast")))
        self.nodes["T"] = Gate("T", tuple(unused), op=self.choice([op for op in ops if op != "atleast"]))


class Recipe:
    """Successive seeds take each law in turn, with about half of the features."""

    def __init__(self, seed, without=()):
        rng = random.Random(seed)
        self.law = list(LAWS)[seed % len(LAWS)]
        self.features = {one for one in FEATURES if rng.random() < 0.5} - set(without)
        for attempt in itertools.count():
            self._seed = f"{seed} {attempt}"
            draft = _Draft(self._seed, self.features, self.law, None)
            if draft.is_fuzzy and not any(one.severity == "error" for one in problems(draft.model)):
                break
        self.model, self._is_fuzzy = draft.model, np.array(draft.is_fuzzy)
        self.count = len(draft.is_fuzzy)

    def precise(self, positions, alpha=0.0):
        offsets = np.clip(positions, 0.0, 1.0) - 0.5
        if "ellipsoid" in self.features:
            offsets[~self._is_fuzzy] /= max(1.0, 2 * np.linalg.norm(offsets[~self._is_fuzzy]))
        offsets[self._is_fuzzy] *= 1 - alpha
        return _Draft(self._seed, self.features, self.law, 0.5 + offsets).model


def assert_keeps_its_label(recipe, result_of, band, rel=2e-6, floor=1e-12):
    """`result_of` gives the result of a precise model. The band's last column is checked, at two α-levels if fuzzy."""
    if band.quality not in ("exact", "outer", "inner") or np.isnan(band.nominal[-1]):
        return
    for alpha, *edges in band.cuts[:3:2] or [(0.0, band.lower, band.upper)]:

        @cache
        def value(positions, alpha=alpha):
            with suppress(SolveError):
                return result_of(recipe.precise(np.array(positions), alpha))
            return np.nan

        if np.isnan(nominal := value((0.5,) * recipe.count)):
            return  # Not even a precise model is solved exactly, as where the order of simultaneous failures is open.
        assert abs(band.nominal[-1] - nominal) <= rel * abs(nominal) + floor, (
            f"nominal {band.nominal[-1]}, not {nominal}"
        )
        reached = edges if band.quality != "outer" else band.inner if alpha == 0 else None
        for side, sign in enumerate((1, -1)):
            goal = sign * reached[side][-1] if reached else np.inf
            goal += 5 * rel * abs(goal) + floor
            least = _least(lambda at, sign=sign: np.nan_to_num(sign * value(tuple(at)), nan=np.inf), recipe.count, goal)
            assert least <= goal, (
                f"{band.quality} at α = {alpha}: {reached[side][-1]} is not reached, only {sign * least}"
            )
            if band.quality != "inner":
                bound = sign * edges[side][-1]
                assert least >= bound - rel * abs(bound) - floor, (
                    f"{band.quality}: {sign * least} is beyond {sign * bound}"
                )


def _least(function, count, goal):
    """From the corners, some samples and a scan along each axis. It looks harder while that is above `goal`."""
    rng = np.random.default_rng(0)

    def scanned(point, levels):
        for axis in range(count):
            line = [np.where(np.arange(count) == axis, level, point) for level in np.linspace(0, 1, levels)]
            point = min([point, *line], key=function)
        return point

    corners = np.array(list(itertools.product([0.0, 1.0], repeat=count)))
    start = scanned(min([*corners, np.full(count, 0.5), *rng.random((6, count))], key=function), 7)
    best = function(start)
    for attempt in range(12):
        if best <= goal:
            break
        start = scanned(rng.random(count) if attempt else start, 25)
        for method in ("L-BFGS-B", "Nelder-Mead") if np.isfinite(function(start)) else ():
            options = {"xatol": 1e-8, "fatol": 1e-13} if method == "Nelder-Mead" else {"ftol": 1e-13, "gtol": 1e-11}
            if best > goal:
                start = minimize(function, start, method=method, bounds=[(0, 1)] * count, options=options).x
                best = min(best, function(start))
    return best
