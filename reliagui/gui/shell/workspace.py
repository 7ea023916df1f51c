"""The panels of an open model, and their sizes from one session to the next."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt, Slot
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSplitter, QSplitterHandle, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from reliagui.gui.canvas.pane import CanvasPane
from reliagui.gui.document import Document
from reliagui.gui.inspector import Inspector
from reliagui.gui.preferences import stored
from reliagui.gui.results import ResultsPanel
from reliagui.gui.shell.notices import NoticeBar
from reliagui.gui.shell.outline import Outline
from reliagui.gui.shell.palette import Palette
from reliagui.gui.theme import settings, theme

if TYPE_CHECKING:
    from reliagui.gui.scenario import ScenarioPanel


class Workspace(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        # The canvas comes first, so that it is the first to hear of an edit.
        self.pane, self.notice_bar = CanvasPane(document), NoticeBar()
        self.kinds, self.outline = Palette(), Outline(self.pane.canvas)
        self.inspector, self.results = Inspector(document), ResultsPanel(document)
        self.table: QWidget | None = None
        self.scenario: ScenarioPanel | None = None
        self.side = QTabWidget(documentMode=True)
        self.side.setAccessibleName("Palette and outline")
        self.side.tabBar().setDrawBase(False)
        self.side.addTab(self.kinds, "Palette")
        self.side.addTab(self.outline, "Outline")
        self.views, self.centre = QStackedWidget(), QWidget()
        self.views.addWidget(self.pane)
        self._column = _filled(self.centre, self.notice_bar, self.views)
        self._column.setStretchFactor(self.views, 1)
        upper = _Splitter(Qt.Orientation.Horizontal, self.side, self.centre, growing=1)
        left = _Splitter(Qt.Orientation.Vertical, upper, self.results, growing=0)
        left.setStretchFactor(0, 3)
        left.setStretchFactor(1, 2)
        whole = _Splitter(Qt.Orientation.Horizontal, left, self.inspector, growing=0)
        self._splitters = {"upper": upper, "left": left, "whole": whole}
        _filled(self, whole)
        self.reset_layout()
        for name, splitter in self._splitters.items():
            if isinstance(state := stored().value(f"layout/{name}"), QByteArray):
                splitter.restoreState(state)
        self._before_presenting: tuple[list[QWidget], list[int]] | None = None
        """The panels that presentation mode has hidden, and the heights of the canvas and the results."""
        settings().changed.connect(self._follow_presentation)

    @property
    def shows_canvas(self) -> bool:
        return self.views.currentWidget() is self.pane

    def add_bar(self, bar: NoticeBar) -> None:
        self._column.insertWidget(0, bar)

    def show_canvas(self) -> None:
        self.views.setCurrentWidget(self.pane)

    def show_table(self) -> None:
        if self.table is None:
            from reliagui.gui.tables import EventTable

            self.table = EventTable(self._document)
            self.views.addWidget(self.table)
        self.views.setCurrentWidget(self.table)

    def find(self) -> None:  # type: ignore[override]
        self.side.show()
        self.side.setCurrentWidget(self.outline)
        self.outline.search.setFocus()
        self.outline.search.selectAll()

    def toggle_scenario(self) -> None:
        if self.scenario is None:
            from reliagui.gui.scenario import ScenarioPanel

            self.scenario = ScenarioPanel(self._document, self.pane.canvas)
            self._column.insertWidget(self._column.indexOf(self.views), self.scenario)
        with self.pane.canvas.growing():
            (self.scenario.stop if self.pane.canvas.board.overlay else self.scenario.start)()
            self._column.activate()  # The bar takes room from the canvas.

    def reset_layout(self) -> None:
        for panel in (self.side, self.inspector, self.results):
            panel.show()
        for name, sizes in {"upper": [216, 830], "left": [420, 260], "whole": [1046, 316]}.items():
            self._splitters[name].setSizes(sizes)

    @Slot()
    def _follow_presentation(self) -> None:
        """Large type leaves room only for the canvas and the results."""
        left = self._splitters["left"]
        if settings().presentation and not self._before_presenting:
            panels: list[QWidget] = [panel for panel in (self.side, self.inspector) if not panel.isHidden()]
            self._before_presenting = panels, left.sizes()
            for panel in panels:
                panel.hide()
            left.setSizes([1000, 1000])
        elif not settings().presentation and self._before_presenting:
            (panels, heights), self._before_presenting = self._before_presenting, None
            for panel in panels:
                panel.show()
            left.setSizes(heights)

    def remember_layout(self) -> None:
        if self._before_presenting:
            return
        for name, splitter in self._splitters.items():
            if all(splitter.sizes()):
                stored().setValue(f"layout/{name}", splitter.saveState())


def _filled(parent: QWidget, *widgets: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class _Splitter(QSplitter):
    def __init__(self, orientation: Qt.Orientation, first: QWidget, second: QWidget, growing: int) -> None:
        super().__init__(orientation, childrenCollapsible=False, handleWidth=1)
        self.addWidget(first)
        self.addWidget(second)
        self.setStretchFactor(growing, 1)

    def createHandle(self) -> QSplitterHandle:
        return _Hairline(self.orientation(), self)


class _Hairline(QSplitterHandle):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.contentsRect(), theme().border)
