"""Laws that are small tables: points over time, and state-to-state rates."""

from collections.abc import Callable, Sequence
from typing import Any

from reliagui.gui.fields import tool_button
from reliagui.gui.inspector.form import Form
from reliagui.gui.inspector.law_place import LawPlace
from reliagui.gui.quantity.reading import Expected
from reliagui.gui.tables.sheet import Cells, Sheet, by_row
from reliagui.model.errors import ModelError
from reliagui.model.law_moves import LawCourses
from reliagui.model.model import Model
from reliagui.model.nodes import TWO_STATES
from reliagui.model.quantity import Domain, format_number, quantity_text
from reliagui.model.state_laws import Transition
from reliagui.report.wording import axis_label, curve_names

_PROBABILITY = Expected("Probability", Domain.PROBABILITY)
_RATE = Expected("Rate", Domain.NON_NEGATIVE)


class LawSheet(Sheet):
    """Its rows are the items of one field of a law."""

    FIELD: str
    GROWS = True

    def __init__(self, place: LawPlace) -> None:
        super().__init__(place.subject.document)
        self.place = place
        self.items: Sequence[Any] = ()

    def titles(self) -> tuple[str, ...]:
        raise NotImplementedError

    def load(self) -> tuple[int, tuple[str, ...]]:
        self.items = getattr(self.place.law, self.FIELD)
        return len(self.items), self.titles()

    def with_items(self, model: Model, items: Sequence[Any]) -> Model:
        return self.place.with_fields(model, **{self.FIELD: tuple(items)})


def list_form(form: Form, sheet: LawSheet, name: str, item: str, fresh: Callable[[], Any]) -> None:
    view = form.sheet(sheet, name)

    def add() -> None:
        sheet.edit(f"Add {item}", lambda model: sheet.with_items(model, (*sheet.items, fresh())))
        view.select_cell(len(sheet.items) - 1, 0)
        view.setFocus()

    def without_selected(model: Model) -> Model:
        gone = view.selected_rows()
        if not gone or len(gone) == len(sheet.items):
            raise ModelError(f"at least one {item} must stay" if gone else "select the rows to remove first")
        return sheet.with_items(model, [one for row, one in enumerate(sheet.items) if row not in gone])

    form.buttons(
        tool_button("plus", f"Add {item}", add, "Add"),
        tool_button("minus", "Remove the selected rows", lambda: sheet.edit("Remove", without_selected), "Remove"),
    )


class PointsSheet(LawSheet):
    TITLE = "Edit points"
    FIELD = "points"

    def titles(self) -> tuple[str, ...]:
        model = self.document.model
        course = LawCourses(model.parameters, model.time.mission).of(self.place.law, TWO_STATES)
        return axis_label(model.time), curve_names(bool(course.way_back))["failure"]

    def text(self, row: int, column: int) -> str:
        return quantity_text(self.items[row][column])

    def expected(self, row: int, column: int) -> Expected | None:
        return _PROBABILITY if column else None

    def changed(self, model: Model, cells: Cells) -> Model:
        points = [list(point) for point in self.items]
        for row, texts in by_row(cells).items():
            if row >= len(points):
                texts = {0: "", 1: ""} | texts
                points.append([0.0, 0.0])
            for column, text in texts.items():
                with self.at(row, column):
                    points[row][column] = (
                        self.read(model, text, _PROBABILITY)
                        if column
                        else self.read_number(model, text, Domain.NON_NEGATIVE)
                    )
        times = [time for time, _ in points]
        if twice := [time for time in times if times.count(time) > 1]:
            raise ModelError(f"there would be two points at {format_number(twice[0])}")
        return self.with_items(model, sorted(map(tuple, points)))

    def next_point(self) -> Any:
        *earlier, (time, probability) = self.items or [(-1.0, 0.0)]
        return time + (time - earlier[-1][0] if earlier else 1.0), probability


def points_form(form: Form, place: LawPlace) -> None:
    sheet = PointsSheet(place)
    list_form(form, sheet, "Points", "point", sheet.next_point)


class TransitionSheet(Sheet):
    """A matrix: from the row's state to the column's."""

    TITLE = "Edit rates"

    def __init__(self, place: LawPlace) -> None:
        super().__init__(place.subject.document)
        self._place = place

    def load(self) -> tuple[int, tuple[str, ...]]:
        self._states = self._place.subject.items[0].states
        self._rates: tuple[Transition, ...] = self._place.law.rates
        return len(self._states), ("From", *(f"→ {state}" for state in self._states))

    def row_title(self, row: int) -> str:
        return f"from {self._states[row]}"

    def is_editable(self, row: int, column: int) -> bool:
        return column not in (0, row + 1)

    def expected(self, row: int, column: int) -> Expected | None:
        return _RATE if self.is_editable(row, column) else None

    def text(self, row: int, column: int) -> str:
        if not column:
            return self._states[row]
        pair = self._states[row], self._states[column - 1]
        texts = [quantity_text(one.rate) for one in self._rates if (one.source, one.target) == pair]
        return texts[0] if len(texts) == 1 else " + ".join(f"({text})" for text in texts)

    def changed(self, model: Model, cells: Cells) -> Model:
        rates = list(self._rates)
        for (row, column), text in cells.items():
            source, target = self._states[row], self._states[column - 1]
            rates = [one for one in rates if (one.source, one.target) != (source, target)]
            if text.strip():
                with self.at(row, column):
                    rates.append(Transition(source, target, self.read(model, text, _RATE)))
        return self._place.with_fields(model, rates=tuple(rates))


def transitions_form(form: Form, place: LawPlace) -> None:
    form.sheet(TransitionSheet(place), "Rates")
    form.note("It starts in the first state. An empty cell is no transition; rates below the diagonal are repairs.")
