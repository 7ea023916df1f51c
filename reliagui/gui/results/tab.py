"""What all tabs have: controls on the left, views on the right, and a line of notices beneath."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import QEvent, QPoint, Qt, Signal, Slot
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollArea, QSplitter, QToolButton, QVBoxLayout, QWidget

from reliagui.analysis.guesses import GuessNotice, joined
from reliagui.analysis.results import Part
from reliagui.engines.quality import Quality
from reliagui.gui.plots import BandPlot
from reliagui.gui.results import exports
from reliagui.gui.results.scheduler import Answer
from reliagui.gui.results.session import Session
from reliagui.gui.results.table_view import TableView
from reliagui.gui.results.widgets import Line, describe, row
from reliagui.gui.theme import icon
from reliagui.model.errors import Problem
from reliagui.report.chart import Chart
from reliagui.report.table import Table
from reliagui.report.tables import by_severity
from reliagui.report.wording import sentence

NOTHING_YET = "Results appear here as soon as the model has an event."
_PROVISIONAL = "Provisional: the solver had not finished tightening these ranges."
_CONTROL_LINES = 9.6
_PLOT_NOTICES, _TABLE_NOTICES = 3, 20


@dataclass
class Shown:
    """What a tab has on show, for the status bar and the list of problems."""

    quality: Quality | None = None
    parts: tuple[Part, ...] = ()
    notices: list[Problem] = field(default_factory=list)
    remark: str = ""
    """How to read it. It is no problem, so it is not listed as one."""
    provisional: bool = False

    def hear(self, answer: Answer[Any], what: str = "") -> None:
        """Takes an answer's notices. With `what` it is a side matter, whose failure is a notice too."""
        self.notices += getattr(answer.value, "notices", ())
        self.provisional |= answer.provisional
        if answer.error and (what or answer.value is not None):
            self.notices.append(Problem("warning", f"{what or 'tightening'} failed: {answer.error}"))

    def notes(self, most: int) -> tuple[str, ...]:
        """What an export must take along."""
        found = [sentence(str(one)) for one in by_severity(joined(self.notices))]
        more = [f"And {len(found) - most:,} more notices."] if len(found) > most else []
        return (*([_PROVISIONAL] if self.provisional else []), *found[:most], *more)


class TablePane(QWidget):
    """A table under its title and notes."""

    def __init__(self, view: TableView) -> None:
        super().__init__()
        self.view, self.caption, self.badge = view, Line(), Line(28, badge=True)
        self._is_provisional = False
        view.has_badge = True
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 0)
        layout.setSpacing(2)
        top = QHBoxLayout()
        top.setContentsMargins(0, 0, 6, 0)
        top.addWidget(self.caption, 1)
        top.addWidget(self.badge)
        layout.addLayout(top)
        layout.addWidget(view)

    def show_table(self, table: Table, if_empty: str = "") -> None:
        self.view.show_table(table, if_empty)
        self._caption()

    def show_message(self, text: str) -> None:
        self.view.show_message(text)
        self._caption()

    def set_stale(self, stale: bool) -> None:
        self.view.set_stale(stale)
        self._caption()

    def qualify(self, shown: Shown) -> None:
        self.view.notices = shown.notes(_TABLE_NOTICES)
        if shown.provisional != self._is_provisional:
            self._is_provisional = shown.provisional
            self._caption()

    def _caption(self) -> None:
        table, stale = self.view.table, self.view.is_stale
        lines = [table.title, *table.notes] if table else []
        self.caption.say("  ·  ".join(lines), "muted" if stale else "text", "\n".join(lines))
        if table and table.rows and not stale:
            label = f"{table.quality}, provisional" if self._is_provisional else str(table.quality)
            self.badge.say(label, table.quality, table.quality.meaning)
        else:
            self.badge.say("out of date" if stale else "")


class Tab(QWidget):
    TITLE: ClassVar[str]
    problems_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.document = session, session.document
        self.notice = Line()
        self.notice.clicked.connect(self.problems_wanted)
        self.guess_notice = Line()
        self.guess_notice.setCursor(Qt.CursorShape.PointingHandCursor)
        self.guess_notice.clicked.connect(self.document.failure_states_requested)
        self.export_button = QToolButton(autoRaise=True)
        self.export_button.setText("Export")
        self.export_button.setIcon(icon("export-variant"))
        describe(self.export_button, "Export", "Save or copy the plot or the table.")
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.export_menu = QMenu(self)
        self.export_menu.aboutToShow.connect(self._offer_exports)
        self.export_button.setMenu(self.export_menu)
        self._column = QScrollArea(self)
        self._views: list[BandPlot | TablePane] = []
        self._shown = Shown()
        session.opened.connect(self.start_afresh)

    def export_row(self) -> QWidget:
        """For a tab that has room for the button's name."""
        self.export_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return row(self.export_button, None)

    def arrange(self, controls: Iterable[QWidget], views: dict[QWidget, int]) -> None:
        """`views` have their shares of the width."""
        self._views = [view for view in views if isinstance(view, BandPlot | TablePane)]
        holder = QWidget()
        stack = QVBoxLayout(holder)
        stack.setContentsMargins(6, 5, 6, 2)
        stack.setSpacing(3)
        for control in controls:
            stack.addWidget(control)
        stack.addStretch()
        self._column.setWidget(holder)
        self._column.setWidgetResizable(True)
        self._column.setFrameShape(QScrollArea.Shape.NoFrame)
        self._column.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fit_column()
        splitter = QSplitter(childrenCollapsible=False, handleWidth=3)
        for place, view in enumerate(views):
            splitter.addWidget(view)
            splitter.setStretchFactor(place, 1)
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(self._show_menu)
        splitter.setSizes([100 * share for share in views.values()])
        right = QVBoxLayout()
        right.setSpacing(0)
        right.addWidget(splitter, 1)
        right.addWidget(self.guess_notice)
        right.addWidget(self.notice)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._column)
        layout.addLayout(right, 1)

    def refresh(self) -> Shown:
        """Asks the session for all that is on show, and shows what is there."""
        raise NotImplementedError

    @Slot()
    def start_afresh(self) -> None:
        """Another model has been opened."""
        self.say("")

    def say(self, text: str) -> None:
        """Puts a message in place of the results."""
        for place, view in enumerate(self._views):
            view.show_message("" if place else text)

    def stand_by(self, answer: Answer[Any], *views: BandPlot | TablePane) -> None:
        """For views whose answer has no value: shows why, or greys what they still show."""
        for place, view in enumerate(views):
            if answer.error or not (view.chart if isinstance(view, BandPlot) else view.view.table):
                waiting = "Cancelled." if answer.cancelled else "Solving…" if self.session.is_overdue else ""
                view.show_message("" if place else answer.error or waiting)
            elif answer.cancelled or self.session.must_grey:
                view.set_stale(True)

    def qualify(self, shown: Shown) -> None:
        """Keeps the notices with the results that they are about, for badges and exports."""
        self._shown = shown
        for view in self._views:
            if isinstance(view, TablePane):
                view.qualify(shown)

    def show_notices(self, shown: Shown) -> None:
        """A guess that the result rests on has a line of its own, where no other notice can hide it."""
        notices = joined(shown.notices)
        guess = next((sentence(one.message) for one in notices if isinstance(one, GuessNotice)), "")
        self.guess_notice.say(guess, "warning", f"{guess}\nClick to change or confirm them.")
        found = by_severity(one for one in notices if not isinstance(one, GuessNotice))
        first = f"{found[0]}" + (f"  (and {len(found) - 1:,} more)" if len(found) > 1 else "") if found else ""
        tone = "muted" if not found or found[0].severity == "note" else found[0].severity
        self.notice.say(first or shown.remark, tone, "\n".join(map(str, [*found[:10], shown.remark])).strip())

    def charts(self) -> list[Chart]:
        """Those that may be exported. Stale ones may not."""
        return [view.chart for view in self._views if isinstance(view, BandPlot) and view.chart and not view.is_stale]

    def tables(self) -> list[Table]:
        views = [pane.view for pane in self._views if isinstance(pane, TablePane)]
        return [view.table for view in views if view.table and not view.is_stale]

    @Slot()
    def _offer_exports(self) -> None:
        menu, shown = self.export_menu, self._shown
        tables = [table.noting(*shown.notes(_TABLE_NOTICES)) for table in self.tables()]
        menu.clear()
        for chart in (replace(one, notes=shown.notes(_PLOT_NOTICES)) for one in self.charts()):
            menu.addAction("Save Plot…", partial(exports.export_chart, self, self.document, chart))
            menu.addAction("Copy Plot", partial(exports.copy_chart, chart))
        for table in tables:
            name = "Table" if len(tables) == 1 else f"“{table.title.replace('&', '&&')}”"
            menu.addSeparator()
            menu.addAction(f"Save {name}…", partial(exports.export_table, self, self.document, table))
            menu.addAction(f"Copy {name}", partial(exports.copy_table, table))
        if menu.isEmpty():
            menu.addAction("No Current Result to Export").setEnabled(False)

    @Slot(QPoint)
    def _show_menu(self, point: QPoint) -> None:
        view = self.sender()
        assert isinstance(view, QWidget)
        self.export_menu.popup(view.mapToGlobal(point))

    def _fit_column(self) -> None:
        controls = self._column.widget()
        needed = controls.minimumSizeHint().width() if controls else 0
        self._column.setFixedWidth(max(round(self.fontMetrics().height() * _CONTROL_LINES), needed))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._fit_column()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._fit_column()
