"""Small problems that between them make the engines call every kernel. A new kernel needs one here."""

import dataclasses
from unittest import mock

import numpy as np

from reliagui.analysis.cutsets import cut_sets
from reliagui.analysis.query import Query
from reliagui.engines.control import Control
from reliagui.engines.diagram import bdd, compile_bounded_diagram, compile_diagram, program, pruning
from reliagui.engines.dynamic import chains
from reliagui.engines.dynamic.memory import forget_all
from reliagui.model.laws import Fixed
from tests.support import dynamic_trees
from tests.support.enumeration import engine_inputs
from tests.support.random_models import COHERENT, random_network, random_tree


def call_every_kernel():
    with mock.patch.object(program, "_WORTH_REMEMBERING", 0), mock.patch.object(bdd, "_FIRST_CAPACITY", 2):
        for model in (random_tree(1, 6, 7), random_network(2, gates=3), random_tree(1, 14, 30)):
            _polynomial(model)
        with mock.patch.object(program, "_CHEAP_DIFFERENCES", -(10**9)):
            _polynomial(random_tree(1, 6, 7))
        _larger_tree()
    _cut_sets()
    _dynamic_trees()


def _polynomial(model):
    structure, inputs = engine_inputs(model, ["top"])
    polynomial = compile_diagram(structure, Control()).polynomial("top", (1,), Control())
    lower = dataclasses.replace(inputs, values=inputs.values * np.linspace(0.9, 1, 20))
    polynomial.gradient(lower)
    polynomial.slopes(lower)
    polynomial.conditionals(lower)
    polynomial.enclose(lower, dataclasses.replace(lower, values=np.minimum(1.2 * lower.values, 1)))


def _larger_tree():
    model = random_tree(0, 16, 30, COHERENT)
    structure, inputs = engine_inputs(model, ["top"])
    with mock.patch.object(pruning, "_FIRST_ROOM", 64):
        compile_bounded_diagram(structure, Control(), exact_nodes=8).posteriors(inputs, Control())
    structure, inputs = engine_inputs(model.replace(evidence={"top": "failed"}), ["top"])
    healthy = np.tile([[1.0], [0.0]], (len(inputs.values) // 2, 1))
    compile_diagram(structure, Control()).posteriors(dataclasses.replace(inputs, values=healthy), Control())


def _cut_sets():
    for model in (random_tree(0, 8, 9, COHERENT), *(random_network(seed) for seed in range(3))):
        cut_sets(model, Query(targets=("top",), times=(1.0,)))


def _dynamic_trees():
    forget_all()
    models = [
        dynamic_trees.tree("T pand G H; G wsp A S; H wsp B S; F fdep C A B", A=1, B=2, C=0.5, S=1),
        dynamic_trees.tree("T por G C; G and A B D; Q seq A C", A=1, B=1, C=2, D=Fixed(0.3)),
    ]
    methods = [{"method": "markov"}, {"method": "simulation", "samples": 30}, {"method": "evidential", "slice": 0.25}]
    with mock.patch.object(chains, "FEW_STATES", 1):
        for model in models:
            for options in methods:
                dynamic_trees.module_result(model, (0.3, 1.0), **options)
