"""What the writers of other programs' formats share: a valid model, its plain numbers, and common losses."""

import math
from collections.abc import Iterable

import numpy as np

from reliagui.formats.wording import sentences, some
from reliagui.model.errors import ModelError
from reliagui.model.evaluator import Evaluator
from reliagui.model.failure_states import guesses
from reliagui.model.laws import BaseLaw
from reliagui.model.model import DiagnosisSettings, Model
from reliagui.model.nodes import Component, DynamicGate, Restriction, Row, Trigger
from reliagui.model.quantity import REST
from reliagui.model.row_centres import fitted_to_one
from reliagui.model.state_laws import Prior
from reliagui.model.validation import problems, quantity_range


def refuse_errors(model: Model, excused: Iterable[str] = ()) -> None:
    """Only the native file can hold a half-built model."""
    excused = set(excused)
    errors = [one for one in problems(model) if one.severity == "error" and one.node not in excused]
    if errors:
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        raise ModelError(f"a model with errors can be saved only as .relia. {errors[0]}{more}")
    if not model.nodes:
        raise ModelError("an empty model can be saved only as .relia")


def refuse_dynamics(model: Model) -> None:
    if found := [name for name, one in model.nodes.items() if isinstance(one, DynamicGate | Trigger | Restriction)]:
        raise ModelError(
            f"this format has no dynamic gates or dependencies, and without {some(found)} the results would be "
            "wrong. Galileo (.dft) has them"
        )


def mission_text(model: Model) -> str:
    return model.time.moment(model.time.mission)


def nominal_row(model: Model, row: Row) -> list[float]:
    if not any(isinstance(cell, str) for cell in row):
        return [float(cell) for cell in row]
    lower, cells, upper = np.array(
        [(0, 0, 1) if cell == REST else quantity_range(model, cell) for cell in row], float
    ).T
    if REST in row:
        cells[row.index(REST)] = 1.0 - math.fsum(cells)
    return fitted_to_one(cells, lower, upper).tolist()


def nominal_states(model: Model, component: Component) -> list[float]:
    """The probability of each state at the mission time."""
    law: BaseLaw = component.plain_law()
    if isinstance(law, Prior):
        return nominal_row(model, law.row)
    time = model.time.mission
    evaluator = Evaluator(model.parameters, time)
    values = [evaluator.value(slot.quantity) for slot in law.slots()]
    with np.errstate(all="ignore"):
        row = [float(np.ravel(cell)[0]) for cell in law.probabilities(values, np.float64(time), len(component.states))]
    if not all(-1e-12 <= cell <= 1 + 1e-12 for cell in row):
        raise ModelError(f"{component.name}: its law gives no probability at {mission_text(model)}")
    return [min(max(cell, 0.0), 1.0) for cell in row]


def guess_losses(model: Model) -> list[str]:
    """For the formats of fault trees, in which an event simply fails."""
    return sentences(
        ("The failure states of {} are unconfirmed guesses, and the file will not say so.", guesses(model))
    )


def settings_losses(model: Model) -> list[str]:
    """What neither Open-PSA nor the network formats have a place for."""
    events = [node for node in model.nodes.values() if isinstance(node, Component)]
    losses = sentences(
        ("The evidence on {} is left out, so results will be those without it.", model.evidence),
        ("The requirements on {} are left out.", (one.node for one in model.requirements)),
        ("The test costs of {} are left out.", (one.name for one in events if one.test_cost is not None)),
    )
    if model.diagnosis != DiagnosisSettings():
        losses.append("The settings of the diagnosis are left out.")
    losses += [f"The file will not have this warning: {omission.text}" for omission in model.omissions]
    return losses
