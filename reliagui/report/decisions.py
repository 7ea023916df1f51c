"""Cut sets and the order of tests as tables."""

from itertools import chain

from reliagui.analysis.cutset_results import CutSet, CutSets
from reliagui.analysis.diagnosis import CRITERIA, DEFAULT_COST, Diagnosis
from reliagui.analysis.query import Query
from reliagui.engines.quality import Quality, weakest
from reliagui.model.model import Model
from reliagui.model.nodes import Component
from reliagui.model.quantity import quantity_text
from reliagui.report.numbers import number_text, range_text
from reliagui.report.table import Cell, Table
from reliagui.report.wording import moment, short_list, state_phrase

DIAGNOSIS_HELP = {
    "DIF": "The chance that it has failed, given that the system has.",
    "Birnbaum": "How much the system's failure turns on it.",
    "Cost": "What a test costs. Double-click to choose a word or type a quantity.",
    "HIV": "DIF over the cost of a test.",
    "S": "The weighted sum of its distances from the best on each criterion.",
    "R": "The largest of those distances.",
    "Q": "VIKOR's compromise between S and R. The lowest is tested first.",
    "Undecided with": "Their Q overlaps this one's, so the data do not settle which comes first.",
}


def _noun(found: CutSets) -> str:
    return "cut sequence" if found.has_sequences else "cut set"


def order_table(found: CutSets) -> Table:
    rows = [(one.order, one.sets, one.listed, one.probability) for one in found.orders if one.sets]
    quality = weakest([found.quality, Quality.OUTER if found.sums_are_bounds else Quality.EXACT])
    so_far = " found" if found.gaps else ""
    sums = "upper bounds on those of the" if found.sums_are_bounds else "of"
    return Table(
        f"{found.total:,} minimal {_noun(found)}{'' if found.total == 1 else 's'}{so_far}, by order",
        ("Order", "Sets", "Listed", "Sum of P", "Quality"),
        [(*row, str(Quality.APPROXIMATE if found.gaps else quality)) for row in rows],
        (
            f"The sums are {sums} nominal probabilities. Sets overlap, so together they can exceed the top's "
            f"{number_text(found.top_probability)}.",
            *found.gaps,
        ),
    )


def _flag(one: CutSet) -> str:
    if one.order is None:
        return "not broken down"
    if one.is_single_point:
        return "single point of failure"
    return "needs a leak" if one.has("leak") and one.order else ""


def cut_set_table(found: CutSets, model: Model | None = None) -> Table:
    """With the model, the title names the states and the time."""
    rows = [
        (place, one.text, one.order, one.nominal, one.lower, one.upper, str(one.quality), _flag(one), one.chance_alone)
        for place, one in enumerate(found.sets, 1)
    ]
    subject = found.target
    if model:
        subject = state_phrase(model, found.target, found.states) + moment(model, Query(times=(found.time,)))
    table = Table(
        f"Minimal {_noun(found)}s of {subject}",
        ("Rank", "Cut set", "Order", "Probability", "Lower", "Upper", "Quality", "Flag", "Chance alone"),
        rows,
    )
    if all(one.chance_alone is None for one in found.sets):
        table = table.without("Chance alone")
    if found.left_out:
        most = min(found.left_out_probability, found.top_probability)
        table = table.noting(f"{found.left_out:,} more add at most {number_text(most)} (nominal).")
    if found.single_points:
        table = table.noting(f"Single points of failure: {short_list((one.text for one in found.single_points), 12)}.")
    return table.noting(*found.gaps, found.meaning)


def _stated_cost(model: Model, name: str) -> str:
    node = model.nodes[name]
    cost = node.test_cost if isinstance(node, Component) else None
    return f"({DEFAULT_COST})" if cost is None else quantity_text(cost)


def diagnosis_table(found: Diagnosis, model: Model | None = None) -> Table:
    """With the model, costs stand as they were entered, and a default one in brackets."""

    def ends(*titles: str) -> list[str]:
        return [f"{title} {end}" for title in titles for end in ("lower", "upper")]

    rows: list[tuple[Cell, ...]] = [
        (
            one.rank,
            one.name,
            *((_stated_cost(model, one.name),) if model else one.cost),
            *chain(one.dif, one.birnbaum, one.hiv, one.s, one.r, one.q),
            str(found.quality),
            short_list(one.undecided_with, 4),
        )
        for one in found.suspects
    ]
    cost = ["Cost"] if model else ends("Cost")
    header = ("Rank", "Component", *cost, *ends(*CRITERIA, "S", "R", "Q"), "Quality", "Undecided with")
    weights = ", ".join(f"{name} {range_text(*span)}" for name, span in zip(CRITERIA, found.weights, strict=True))
    tests = ", ".join(f"{name} {'bad' if failed else 'good'}" for name, failed in found.tested.items())
    title = f"Order of tests once {found.target} has failed" + (
        moment(model, Query(times=(found.time,))) if model else ""
    )
    return Table(title, header, rows).noting(tests and f"Tested: {tests}.", f"Weights: {weights}.")
