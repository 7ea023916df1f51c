"""The editor of a CPT, a T-S gate or a noisy gate: small in the inspector, or large in a window of its own."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabBar, QToolButton, QVBoxLayout, QWidget

from reliagui.gui.document import Document
from reliagui.gui.fields import Message, tool_button
from reliagui.gui.tables.generators import generator_menu
from reliagui.gui.tables.probability_sheets import NoisySheet, ProbabilitySheet
from reliagui.gui.tables.table_sheets import CaseSheet, RuleSheet, TableSheet, can_list_cases
from reliagui.gui.tables.view import SheetView
from reliagui.gui.theme import icon, plain_tooltip
from reliagui.model.nodes import NoisyGate, Table
from reliagui.model.shape_checks import shape_fault
from reliagui.model.table_edits import complemented, inputs_without_effect, normalised
from reliagui.report.wording import sentence, short_list

_INLINE_ROWS = 10
_CASES, _RULES = 0, 1


class TableEditor(QWidget):
    """`node` gives the table or noisy gate. With `enlarge` it is the small form, whose button calls that."""

    def __init__(self, document: Document, node: Callable[[], Any], enlarge: Callable[[], None] | None = None) -> None:
        super().__init__()
        self._document, self._node, self._small = document, node, enlarge is not None
        kinds: list[Any] = [CaseSheet, RuleSheet] if isinstance(node(), Table) else [NoisySheet]
        self._sheets: list[ProbabilitySheet[Any]] = [kind(document, node) for kind in kinds]
        self._views = [SheetView(sheet, "Probabilities", _INLINE_ROWS * self._small) for sheet in self._sheets]
        self.faces, self.summary, self._filtered = QTabBar(drawBase=False, expanding=False), Message(), Message()
        self._rule_tools = QWidget()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        self._lay_out_tools(layout, enlarge)
        layout.addWidget(self._filtered)
        for view in self._views:
            layout.addWidget(view, 1)
            layout.addWidget(view.message)
            view.menu_opening.connect(self._extend_menu)
            view.horizontalHeader().sectionClicked.connect(self._header_clicked)
        layout.addWidget(self.summary)
        self.faces.currentChanged.connect(lambda _: self.refresh())

    def _lay_out_tools(self, layout: QVBoxLayout, enlarge: Callable[[], None] | None) -> None:
        top, tools, rule_tools = QHBoxLayout(), QHBoxLayout(), QHBoxLayout(self._rule_tools)
        rule_tools.setContentsMargins(0, 0, 0, 0)
        is_table = len(self._sheets) > 1
        if is_table:
            for title, tip in (("Cases", "A row for each combination of the inputs' states."),
                               ("Rules", "Rows with wildcards. The first that matches holds.")):  # fmt: skip
                self.faces.setTabToolTip(self.faces.addTab(title), tip)
            top.addWidget(self.faces)
            top.addSpacing(8)
        for icon_name, tip, action in (
            ("plus", "Add a rule above the selected one", self.add_rule),
            ("minus", "Remove the selected rules", self.remove_rules),
            ("arrow-up", "Move the rule up", lambda: self.move_rule(-1)),
            ("arrow-down", "Move the rule down", lambda: self.move_rule(1)),
        ):
            rule_tools.addWidget(self._button(icon_name, tip, action))
        top.addWidget(self._rule_tools)
        commands = [
            ("format-color-fill", "Fill", "Put one value in all selected cells", lambda: self.view.ask_fill()),
            ("circle-half-full", "Complement", "Give each selected cell what its row's others leave", self.complement),
            ("scale-balance", "Normalise", "Scale each selected row to a sum of 1", self.normalise),
            ("chart-bell-curve", "Uncertainty", "Draw the selected cell's shape", lambda: self.view.open_dialog()),
            ("filter-outline", "Filter", "Show only the rows where an input is in a state", self._open_filters),
            ("auto-fix", "Generate", "Write the whole table from a gate", self._open_generators),
        ]
        self.buttons = {}
        for icon_name, title, tip, action in commands if is_table else commands[:4]:
            self.buttons[title] = self._button(
                icon_name, f"{title}: {tip[0].lower()}{tip[1:]}", action, title * (not enlarge)
            )
            self.buttons[title].setAccessibleName(title)
            tools.addWidget(self.buttons[title])
        self.buttons["Next fault"] = tool_button("alert-circle-outline", "Go to the next marked row", self.next_fault)
        tools.addWidget(self.buttons["Next fault"])
        tools.addStretch()
        if enlarge:
            tools.addWidget(tool_button("arrow-expand", "Open in a large window", enlarge))
            top.addStretch()
        for row in (top, tools, rule_tools):
            row.setSpacing(1)
        layout.addLayout(top)
        (layout if enlarge else top).addLayout(tools)

    def _button(self, icon_name: str, tip: str, action: Callable[[], object], text: str = "") -> QToolButton:
        """A tool button takes no focus, so the cell that is being typed in has to be confirmed first."""
        button = tool_button(icon_name, tip, action, text)
        button.pressed.connect(self._document.commit_pending)
        return button

    @property
    def view(self) -> SheetView:
        return self._views[max(self.faces.currentIndex(), 0)]

    @property
    def sheet(self) -> ProbabilitySheet[Any]:
        return self._sheets[max(self.faces.currentIndex(), 0)]

    def refresh(self) -> None:
        node = self._node()
        if isinstance(node, Table):
            listable = can_list_cases(self._document.model, node)
            self.faces.setTabEnabled(_CASES, listable)
            if not listable:
                self.faces.setTabToolTip(_CASES, plain_tooltip("There are too many cases to list."))
        for view in self._views:
            view.setVisible(view is self.view)
            view.message.say("")
        self._rule_tools.setVisible(self.faces.currentIndex() == _RULES)
        self.view.refresh()
        chosen = [f"{name} = {state}" for name, state in getattr(self.sheet, "filter", {}).items()]
        self._filtered.say(f"Only rows with {', '.join(chosen)}." if chosen else "", "text")
        self._summarise(node)

    def _summarise(self, node: Table | NoisyGate) -> None:
        faulty = sum(bool(self.sheet.row_fault(row)) for row in node.rows())
        fault = shape_fault(self._document.model, node)
        doubts = list(filter(None, map(self.sheet.row_doubt, node.rows())))
        self.buttons["Next fault"].setVisible(bool(faulty or fault or doubts))
        if faulty or fault:
            rows = f"{faulty:,} row{'s' * (faulty > 1)} cannot sum to 1." if faulty else ""
            self.summary.say(f"{rows} {sentence(fault or '')}".strip(), "error")
        elif doubts:
            rows = f"{len(doubts):,} row{'s' * (len(doubts) > 1)}"
            self.summary.say(f"In {rows} the other cells keep a range from moving. Point at an amber cell.", "warning")
        elif idle := inputs_without_effect(node):
            self.summary.say(f"No effect yet: {short_list(idle)}.", "warning")
        else:
            self.summary.say("")

    def next_fault(self) -> None:
        if (row := self.sheet.next_faulty_row(self.view.currentIndex().row())) is not None:
            self.view.select_cell(row, self.sheet.lead)
            self.view.setFocus()

    def complement(self) -> None:
        """Where several cells of a row are selected, the last one."""
        lead, cells = self.sheet.lead, self.view.selected_cells()
        if columns := {row: column - lead for row, column in cells if self.sheet.holds_probability(column)}:
            self.sheet.rewrite("Complement", columns, lambda row, old: complemented(old, columns[row]))
        else:
            self.view.message.say("Select the cells that should take what their rows leave.", "warning")

    def normalise(self) -> None:
        sheet = self.sheet
        rows = self.view.selected_rows() or range(sheet.rowCount())
        sheet.rewrite("Normalise", rows, lambda _, old: normalised(old) if sheet.row_fault(old) else old)

    def _extend_menu(self, menu: QMenu) -> None:
        menu.addSeparator()
        menu.addAction(icon("circle-half-full"), "Complement", self.complement)
        menu.addAction(icon("scale-balance"), "Normalise", self.normalise)

    def add_rule(self) -> None:
        sheet = self.sheet
        assert isinstance(sheet, RuleSheet)
        row, rules = next(iter(self.view.selected_rows()), 0), list(sheet.node.rules)
        when = tuple(sheet.filter.get(name) for name in sheet.node.inputs)
        rules.insert(sheet.number(row), sheet.blank_rule().replace(when=when))
        sheet.set_rules("Add rule", rules)
        self.view.select_cell(row, 0)
        self.view.setFocus()

    def remove_rules(self) -> None:
        sheet = self.sheet
        assert isinstance(sheet, RuleSheet)
        gone = set(map(sheet.number, self.view.selected_rows()))
        sheet.set_rules("Remove rules", [rule for number, rule in enumerate(sheet.node.rules) if number not in gone])

    def move_rule(self, step: int) -> None:
        sheet, current = self.sheet, self.view.currentIndex()
        assert isinstance(sheet, RuleSheet)
        if current.isValid() and 0 <= current.row() + step < sheet.rowCount():
            rules = list(sheet.node.rules)
            rules.insert(sheet.number(current.row() + step), rules.pop(sheet.number(current.row())))
            sheet.set_rules("Move rule", rules)
            self.view.select_cell(current.row() + step, current.column())

    def set_filter(self, name: str | None, state: str | None = None) -> None:
        """Without a state, shows all of that input; without an input, all rows."""
        for sheet in self._sheets:
            if isinstance(sheet, TableSheet):
                sheet.filter = {one: kept for one, kept in sheet.filter.items() if name not in (None, one)}
                sheet.filter |= {name: state} if name and state else {}
        self.view.selectionModel().clear()
        self.refresh()

    def _add_states(self, menu: QMenu, sheet: TableSheet, column: int) -> None:
        name = sheet.node.inputs[column]
        for state in (None, *sheet.states[column]):
            title = "All States" if state is None else state.replace("&", "&&")
            action = menu.addAction(title, partial(self.set_filter, name, state))
            action.setCheckable(True)
            action.setChecked(sheet.filter.get(name) == state)

    def _header_clicked(self, column: int) -> None:
        if isinstance(self.sheet, TableSheet) and column < self.sheet.lead:
            menu, header = QMenu(self), self.view.horizontalHeader()
            self._add_states(menu, self.sheet, column)
            _pop_up(menu, header, header.sectionViewportPosition(column))

    def _open_filters(self) -> None:
        assert isinstance(self.sheet, TableSheet)
        menu = QMenu(self)
        menu.addAction("Show All Rows", lambda: self.set_filter(None))
        menu.addSeparator()
        for column, name in enumerate(self.sheet.node.inputs):
            self._add_states(menu.addMenu(name.replace("&", "&&")), self.sheet, column)
        _pop_up(menu, self.buttons["Filter"])

    def _open_generators(self) -> None:
        _pop_up(generator_menu(self, self.sheet), self.buttons["Generate"])


def _pop_up(menu: QMenu, below: QWidget, left: int = 0) -> None:
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(below.mapToGlobal(QPoint(left, below.height())))
