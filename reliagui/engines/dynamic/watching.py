"""Adds gates to a module that tell whether a sequence has happened, so that its own solvers give the probability.

They are added to the numbered elements and not to the model, where they would change which spares are dormant.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from reliagui.engines.control import Control
from reliagui.engines.dynamic.chains import plain_chain
from reliagui.engines.dynamic.exploration import TIMED
from reliagui.engines.dynamic.layout import Habit
from reliagui.engines.dynamic.monotony import RISES, event_signs
from reliagui.engines.dynamic.options import Options
from reliagui.engines.dynamic.precedence import Formula, Group
from reliagui.engines.dynamic.tree import MUTEX, PAND, POR, SPARE, VOTE, Element, Shape, Tree
from reliagui.model.errors import LimitError

_MOST_STATES = 3000


def watching(tree: Tree, formula: Formula, outputs: Literal["alone", "with outputs", "both"]) -> Tree:
    """The new outputs are the sequence alone; or it together with each old output; or those and then it alone."""
    elements = list(tree.shape.elements)

    def add(kind: int, inputs: tuple[int, ...]) -> int:
        elements.append(Element(kind, len(inputs) if kind == VOTE else 0, inputs))
        return len(elements) - 1

    def watch(part: Formula) -> int:
        if isinstance(part, Group):
            return add(PAND if part.is_ordered else VOTE, tuple(map(watch, part.parts)))
        # A dependent has failed by itself if it has done so before its triggers.
        return add(POR, (part, *elements[part].causes)) if elements[part].causes else part

    alone = watch(formula)
    new = [] if outputs == "alone" else [add(VOTE, tuple(dict.fromkeys((alone, one)))) for one in tree.shape.outputs]
    shape = Shape(tuple(elements), (*new, *([] if outputs == "with outputs" else [alone])))
    names = [tree.names[tree.shape.outputs[0]]] * (len(elements) - len(tree.names))
    return replace(tree, shape=shape, names=(*tree.names, *names))


def ignores_order(tree: Tree) -> bool:
    """Whether its one output is sure to have failed once the events of a cut sequence have, whatever else has."""
    shape = tree.shape
    if len(shape.outputs) > 1 or any(element.kind in (PAND, POR, MUTEX) for element in shape.elements):
        return False
    has_rivals = any(element.kind == SPARE and shape.has_rivals(at) for at, element in enumerate(shape.elements))
    return not has_rivals or set(event_signs(tree).values()) <= {0, RISES}


def masks_beside(tree: Tree, formula: Formula, habits: Mapping[int, Habit], control: Control) -> list[int]:
    """The joint states that the outputs may be in once a sequence has happened, whatever else has."""
    count = 2 ** len(tree.shape.outputs)
    try:
        chain = plain_chain(watching(tree, formula, "both").shape, habits, _MOST_STATES, Options(), control)
    except LimitError:
        return list(range(count))
    return [int(mask) - count for mask in np.unique(chain.masks[chain.kinds == TIMED]) if mask >= count]
