"""A common-cause group: its method, its factors and its members' one law."""

from collections.abc import Hashable

from PySide6.QtWidgets import QPushButton

from reliagui.gui.fields import Option, tool_button
from reliagui.gui.inspector.form import Form, Part
from reliagui.gui.inspector.row_fields import row_fields
from reliagui.gui.inspector.subject import Subject
from reliagui.gui.quantity.reading import CELL, Expected
from reliagui.model.law_edits import with_law_of
from reliagui.model.nodes import CommonCause
from reliagui.model.quantity import Domain, Quantity

_METHODS = [
    Option("beta", "Beta factor", "A share β of each member's failures takes all members with it."),
    Option("mgl", "Multiple Greek letter", "β: a failure is shared with at least one more; γ: then with a third; …"),
    Option("alpha", "Alpha factor", "α k is the share of failure events in the group that strike exactly k members."),
    Option("phi", "Phi factor", "φ k is the share of a member's probability from events that strike k members."),
]
_GREEK = "βγδεζηθικλμνξ"
_DEFAULT_BETA = 0.1


def _label(method: str, index: int) -> str:
    if method == "beta":
        return "β"
    if method == "mgl":
        return f"{_GREEK[index] if index < len(_GREEK) else 'Factor'} ({index + 2} or more)"
    return f"{'α' if method == 'alpha' else 'φ'}{index + 1} ({index + 1} fail{'s' * (not index)})"


def _most_factors(group: CommonCause) -> int:
    return {"beta": 1, "mgl": len(group.inputs) - 1}.get(group.method, len(group.inputs))


def _with_method(group: CommonCause, method: str) -> CommonCause:
    """The factors of one method mean something else in another, so all that carries over is a beta factor."""
    if method == group.method:
        return group
    beta = group.factors[0] if group.factors and group.method in ("beta", "mgl") else _DEFAULT_BETA
    count = max(len(group.inputs), 2)
    factors: tuple[Quantity, ...] = (beta,)
    if method == "mgl":
        factors = (beta, *[1.0] * (count - 2))
    elif method != "beta":
        share = _DEFAULT_BETA if isinstance(beta, str) else beta
        if method == "alpha":
            share = float(f"{share / (share + count * (1 - share)):.6g}")
        factors = (float(f"{1 - share:.12g}"), *[0.0] * (count - 2), share)
    return group.replace(method=method, factors=factors)


def _shape(subject: Subject) -> Hashable:
    return subject.all_are(CommonCause) and ("group", subject.common(lambda group: (group.method, len(group.factors))))


def _build(form: Form) -> None:
    subject = form.subject
    form.choice("Method", _METHODS, lambda group: group.method, subject.each(_with_method))
    method, count = subject.common(lambda group: (group.method, len(group.factors))) or ("", 0)

    def factor(index: int) -> None:
        change = subject.each(
            lambda group, value: group.replace(factors=(*group.factors[:index], value, *group.factors[index + 1 :]))
        )
        form.quantity(Expected(_label(method, index), Domain.PROBABILITY), lambda group: group.factors[index], change)

    if method == "phi":
        cells = [CELL._replace(label=_label(method, index)) for index in range(count)]
        row_fields(form, cells, lambda group: group.factors, lambda group, row: group.replace(factors=row), strict=True)
    else:
        for index in range(count):
            factor(index)
    if method and (method != "beta" or count != 1):
        _count_buttons(form, count)
    _law_button(form)


def _count_buttons(form: Form, count: int) -> None:
    subject = form.subject
    resized = subject.each(lambda group, size: group.replace(factors=(*group.factors, 0.0)[:size]))
    more = tool_button("plus", "Add a factor", lambda: form.edit("Add factor", lambda model: resized(model, count + 1)))
    fewer = tool_button(
        "minus", "Remove the last factor", lambda: form.edit("Remove factor", lambda model: resized(model, count - 1))
    )
    fewer.setEnabled(count > 1)
    form.buttons(more, fewer)
    form.on_refresh(lambda: more.setEnabled(count < min(map(_most_factors, subject.items))))


def _law_button(form: Form) -> None:
    subject, button = form.subject, QPushButton("Give All the First Member's Law")
    button.setAccessibleName(button.text())
    button.clicked.connect(
        lambda: form.edit("Equalise laws", lambda model: with_law_of(model, subject.one.inputs[0], subject.one.inputs))
    )

    def laws_differ() -> bool:
        members = map(subject.model.nodes.get, subject.one.inputs if subject.one else ())
        return len({getattr(member, "law", None) for member in members}) > 1

    form.add(button)
    form.on_refresh(lambda: button.setVisible(laws_differ()))
    form.note("The inputs are its members. Their one law gives each one's total probability, from all causes.")


COMMON_CAUSE = Part("Common cause", _shape, _build)
