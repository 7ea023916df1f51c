"""The law of a component, and the fields of each law."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

from reliagui.gui.fields import Choice, Option
from reliagui.gui.inspector.experts import experts_form
from reliagui.gui.inspector.form import Form, Part
from reliagui.gui.inspector.law_place import LawPlace
from reliagui.gui.inspector.law_sheets import points_form, transitions_form
from reliagui.gui.inspector.row_fields import row_fields
from reliagui.gui.inspector.subject import Subject
from reliagui.gui.quantity.reading import CELL, Expected
from reliagui.gui.quantity.shapes import Outline
from reliagui.gui.quantity.sketch import Sketch
from reliagui.model.errors import ModelError
from reliagui.model.law_edits import BINARY_LAWS, converted, laws_for
from reliagui.model.laws import Experts, Fixed, Points, WeibullLife
from reliagui.model.nodes import TWO_STATES, CommonCause, Component
from reliagui.model.quantity import Domain
from reliagui.model.state_laws import Competing, Modes, Observed, Prior, Transitions
from reliagui.model.validation import quantity_range, row_doubt, row_fault
from reliagui.report.numbers import number_text, range_text
from reliagui.report.wording import sentence, short_list

_UNITS = {"rate": "/{}", "repair_rate": "/{}", "scale": "{}", "offset": "{}", "interval": "{}", "first_test": "{}"}
_LISTS: dict[object, Callable[[Form, LawPlace], None]] = {
    Points: points_form,
    Experts: experts_form,
    Transitions: transitions_form,
}


def _is_switch(component: Component) -> bool:
    return component.role == "house" and component.law in (Fixed(0.0), Fixed(1.0))


def _layout(component: Component) -> tuple[object, ...]:
    """All that decides which fields its law has."""
    law = component.law
    if isinstance(law, Modes):
        return type(law), component.states, tuple(map(type, law.laws))
    if isinstance(law, Prior):
        return Prior, component.states, len(law.row)
    return type(law), component.states if isinstance(law, Transitions | Observed) else ()


def _shape(subject: Subject) -> Hashable:
    if not subject.all_are(Component):
        return None
    if all(map(_is_switch, subject.items)):
        return "switch"
    count = subject.common(lambda component: len(component.states))
    return count and (
        count,
        subject.common(_layout),
        subject.common(lambda component: component.law) is None and not subject.one,
    )


def _build(form: Form) -> None:
    subject = form.subject
    if _shape(subject) == "switch":
        switch = subject.each(lambda house, on: house.replace(law=Fixed(float(on))))
        form.check("On: this event has happened", lambda house: house.law == Fixed(1.0), switch)
        return
    place = LawPlace(subject)
    _law_choice(form, place, laws_for(len(subject.items[0].states)))
    if subject.common(_layout) and place.law is not None:
        _fields(form, place)
    form.note(lambda: _group_note(subject))


def _group_note(subject: Subject) -> str:
    names = set(subject.names)
    groups = [one.name for one in subject.model.nodes.values() if type(one) is CommonCause and names & set(one.inputs)]
    return f"A change goes to all members of the common-cause group {short_list(groups)}." if groups else ""


def _law_choice(form: Form, place: LawPlace, laws: Any) -> Choice:
    subject = form.subject

    def put(component: Component, target: Any) -> Component:
        # Stepping through the list converts each law from the one that was typed, so nothing wears away.
        law = place.of(component)
        origin = subject.law_origins.get((component.name, place.mode, law), law)
        new = converted(subject.model, origin, target, component.states if place.mode is None else TWO_STATES)
        subject.law_origins[component.name, place.mode, new] = origin
        return place.put(component, new)

    current = [law for law in {type(place.of(one)) for one in subject.items} if law not in (*laws, type(None))]
    options = [Option(law, law.TITLE, law.HELP) for law in (*laws, *current)]
    choice = form.choice("Law", options, lambda component: type(place.of(component)), subject.each(put))
    if subject.one:
        choice.setPlaceholderText("Choose a law")
    return choice


def _fields(form: Form, place: LawPlace) -> None:
    law, states = place.law, form.subject.items[0].states
    for field in law.FIELDS:
        expected = Expected(field.label, field.domain, field.timed, field.precise)
        form.quantity(expected, *place.attribute(field.name), tip=field.help, unit=_UNITS.get(field.name, ""))
    if isinstance(law, Modes):
        laws = [one for one in BINARY_LAWS if not isinstance(law, Competing) or (one.LIFETIME and one.TIMED)]
        for mode, state in enumerate(states[1 : len(law.laws) + 1]):
            form.heading(f"State {state}")
            _law_choice(form, LawPlace(form.subject, mode), laws).setAccessibleName(f"Law of {state}")
            _fields(form, LawPlace(form.subject, mode))
    elif isinstance(law, Prior):
        _prior(form, place, states)
    elif isinstance(law, WeibullLife):
        _life(form, place)
    elif isinstance(law, Observed):
        sketch = Sketch(6)
        form.add(sketch, tip="Each state's membership over the degree of fault. The dark mark is what was observed.")
        form.on_refresh(lambda: _draw_memberships(sketch, place, states))
    elif type(law) in _LISTS and form.subject.common(lambda component: component.law):
        _LISTS[type(law)](form, place)
    elif type(law) in _LISTS:
        form.note("Their tables differ. Select one of them to edit its own.")


def _prior(form: Form, place: LawPlace, states: tuple[str, ...]) -> None:
    cells = [CELL._replace(label=state) for state in states[: len(place.law.row)]]
    row_fields(
        form, cells, lambda component: component.law.row, lambda component, row: place.put(component, Prior(row))
    )
    form.note(lambda: sentence(row_doubt(form.subject.model, place.law.row, states)), "warning")
    form.note(lambda: sentence(row_fault(form.subject.model, place.law.row) or ""), "error")


def _life(form: Form, place: LawPlace) -> None:
    for name, share in (("life95", 95), ("life50", 50)):
        tip = f"The age that {share} % of units reach without failing."
        form.number(f"{share} % life", *place.attribute(name), Domain.POSITIVE, tip)

    def derived() -> str:
        law = form.subject.common(place.of)
        if law is None or not 0 < law.life95 < law.life50 * (1 - 1e-6):
            return ""
        weibull = law.plain()
        lower, _, upper = quantity_range(form.subject.model, weibull.scale)
        return f"Shape {number_text(weibull.shape, 6)}, scale {range_text(lower, upper, 6)}."

    form.note(derived, "text")


def _draw_memberships(sketch: Sketch, place: LawPlace, states: tuple[str, ...]) -> None:
    sketch.draw(())
    with suppress(ModelError):
        model, law, spacing = place.subject.model, place.law, 1 / (len(states) - 1)
        lower, _, upper = quantity_range(model, law.degree)
        radius = min(quantity_range(model, law.radius)[1], spacing / 2)
        offsets = (radius - spacing, -radius, radius, spacing - radius)
        outlines = [
            (state, Outline([min(max(index * spacing + one, 0), 1) for one in offsets], [0, 1, 1, 0], index * spacing))
            for index, state in enumerate(states)
        ]
        sketch.draw(outlines, (lower, upper))


LAW = Part("Failure law", _shape, _build)
