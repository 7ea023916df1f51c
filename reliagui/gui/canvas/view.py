"""The canvas widget: it shows a board through a camera. `Pointer` and `Keyboard` give it its behaviour."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from reliagui.gui.canvas import legends
from reliagui.gui.canvas.board import Board
from reliagui.gui.canvas.camera import Camera
from reliagui.gui.canvas.diagram import Area, Box, grown
from reliagui.gui.canvas.inline_editor import InlineEditor
from reliagui.gui.canvas.overlay import Overlay
from reliagui.gui.canvas.painting import extent, paint
from reliagui.gui.canvas.tooltips import describe
from reliagui.gui.document import Change, Document
from reliagui.gui.style import PRESENTATION_SCALE
from reliagui.gui.theme import settings
from reliagui.model.model import Model

READABLE_ZOOM, SMALLEST_HOME_ZOOM = 0.8, 0.5
_SMALLEST_GROWN_ZOOM = 0.65
_SMALL_TREE, _LARGE_MODEL = 100, 1000
ZOOM_STEP = 1.25


class CanvasView(QWidget):
    camera_moved = Signal()
    said = Signal(str)
    """A remark on what an edit did."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.board = Board(document, self)
        self.camera = Camera()
        self.editor = InlineEditor(self)
        self.decorate: Callable[[QPainter], None] | None = None
        """Paints handles and gestures over the diagram, in pixels."""
        self.last_cut: tuple[bytes, Model, Model] | None = None
        """What it put on the clipboard, and the model before and after it."""
        self._at_home = True
        self._place: tuple[str, str | None] = (self.board.view, None)
        self._cameras: dict[tuple[str, str | None], Camera] = {}
        self._type_scale = _type_scale()
        self.setAccessibleName("Canvas")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 140)
        self.board.changed.connect(self.update)
        self.board.turned.connect(self._turn)
        self.board.shifted.connect(self._shift)
        document.changed.connect(self._follow)
        document.reveal_requested.connect(self.reveal)
        document.commit_requested.connect(self.editor.confirm)
        document.selection_changed.connect(self._announce)
        settings().changed.connect(self._rescale)

    def set_overlay(self, overlay: Overlay | None) -> None:
        self.board.overlay = overlay
        self.board.restyle()

    def refresh_overlay(self) -> None:
        self.board.restyle()

    def extent(self) -> Area:
        return extent(self.board.diagram, self.board.drawing.notes)

    @contextmanager
    def moving(self) -> Iterator[Camera]:
        """Wraps every change of the camera."""
        self.editor.confirm()
        yield self.camera
        self._at_home = False
        self.update()
        self.camera_moved.emit()

    @contextmanager
    def holding(self, box: Box | None) -> Iterator[None]:
        """Keeps a box at its place on the screen while an edit lays the diagram out anew."""
        pixel = self.camera.to_pixel((box.x, box.y)) if box else None
        yield
        if box and pixel is not None and (after := self.board.diagram.find(box.name, box.user_name)):
            with self.moving() as camera:
                camera.put((after.x, after.y), pixel)

    @contextmanager
    def growing(self) -> Iterator[None]:
        """A small diagram that is all in view stays so while an edit makes it larger."""
        was_whole = self.camera.shows(self.board.diagram.bounds)
        yield
        if was_whole and not self.camera.shows(whole := self.extent()):
            zoom = self.camera.zoom_for(whole)
            if zoom >= _SMALLEST_GROWN_ZOOM * self._type_scale:
                with self.moving() as camera:
                    camera.zoom_to(min(camera.zoom, zoom))
                    camera.include(whole)

    def pan(self, across: float, down: float) -> None:
        with self.moving() as camera:
            camera.pan(across, down)
            camera.keep_near(self.extent())

    def zoom_by(self, factor: float, pixel: QPointF | None = None) -> None:
        with self.moving() as camera:
            least = min(0.1, camera.zoom_for(self.extent()) / 2, camera.zoom)
            camera.zoom_to(max(camera.zoom * factor, least), pixel)
            camera.keep_near(self.extent())

    def fit(self) -> None:
        with self.moving() as camera:
            camera.fit(self.extent(), 1.25 * self._type_scale)

    def top_box(self) -> Box | None:
        diagram = self.board.diagram
        tops = self.document.model.top_nodes() if diagram.view == "network" else ()
        return (diagram.find(tops[0]) if tops else None) or next(iter(diagram.boxes), None)

    def go_home(self) -> None:
        """All of the diagram if it can be read so, else the top's own tree if that can, else its top."""
        top, whole, scale = self.top_box(), self.extent(), self._type_scale
        with self.moving() as camera:
            camera.fit(whole, 1.1 * scale)
            if top and camera.zoom < SMALLEST_HOME_ZOOM and len(self.board.diagram.boxes) <= _SMALL_TREE:
                branch = self._branch_area(top) if self.board.view == "tree" else whole
                camera.fit(branch, READABLE_ZOOM * scale)
                camera.y = branch[1]  # Spare room goes below, to the minimap.
            if top is None:
                camera.x, camera.y, camera.zoom = 0.0, -30.0, scale
            elif camera.zoom < SMALLEST_HOME_ZOOM:
                camera.zoom = min(max(camera.height / (whole[3] - whole[1]), 0.65 * scale), READABLE_ZOOM * scale)
                camera.centre_on((top.x, top.y))
                camera.stay_inside(whole)
        self._at_home = True

    def _branch_area(self, top: Box) -> Area:
        boxes = [top]
        for box in boxes:
            boxes += self.board.diagram.inputs_of(box)
        left, above, right, below = zip(*(box.area for box in boxes), strict=True)
        return grown((min(left), min(above), max(right), max(below)), 12)

    def show_box(self, box: Box) -> None:
        """Pans no more than needed, but zooms in if the box could not be read."""
        with self.moving() as camera:
            if camera.zoom < 0.45:
                camera.zoom = READABLE_ZOOM * self._type_scale
                camera.centre_on((box.x, box.y + box.height / 2))
            camera.include(grown(box.area, 24))

    def reveal(self, name: str, user: str | None = None) -> None:
        if name in self.document.model.nodes and (box := self.board.bring_in(name, user)):
            if not self.camera.shows(box.area):
                self.camera.centre_on((box.x, box.y + box.height / 2))
            self.show_box(box)

    def paintEvent(self, event: QPaintEvent) -> None:
        board, camera = self.board, self.camera
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), board.look.colours.background)
            painter.setWorldTransform(camera.transform())
            paint(painter, board.diagram, board.look, camera.area, board.drawing.notes, camera.zoom)
            painter.resetTransform()
            legends.draw(painter, self.rect(), board)
            if self.decorate:
                self.decorate(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera.width, self.camera.height = max(self.width(), 1), max(self.height(), 1)
        if self._at_home:
            self.go_home()
        elif self.editor.isVisible():
            self.editor.move(self.editor.x() + (self.width() - event.oldSize().width()) // 2, self.editor.y())
        self.camera_moved.emit()

    def _turn(self) -> None:
        """Each view and page keeps its own camera, for coming back."""
        if not self._at_home:
            self._cameras[self._place] = replace(self.camera)
        self._place = (self.board.view, self.board.root)
        self.editor.cancel()
        self.go_home()
        if (kept := self._cameras.pop(self._place, None)) and self.board.diagram.boxes_in(kept.area):
            with self.moving() as camera:
                camera.x, camera.y, camera.zoom = kept.x, kept.y, kept.zoom

    def _follow(self, change: Change) -> None:
        self.editor.cancel()
        if change.opened:
            self._cameras.clear()
            self.go_home()
        elif self.isVisible():
            self._at_home = False
            if self.board.diagram.boxes and not self.board.diagram.box_numbers_in(self.camera.area):
                self.camera.keep_near(self.extent())
            if len(change.after.nodes) >= _LARGE_MODEL and change.nodes:
                # The canvas hears of an edit first. It shows it now, before the panels and the solver take their turn.
                self.document.set_values(self.document.values, self.document.importance, stale=True)
                self.repaint()

    def _shift(self, across: float, down: float) -> None:
        self.camera.x += across
        self.camera.y += down

    def _rescale(self) -> None:
        before, self._type_scale = self._type_scale, _type_scale()
        if before != self._type_scale and self._at_home:
            self.go_home()
        elif before != self._type_scale:
            box, top = self.board.current_box(), QPointF(self.width() / 2, 0)
            self.zoom_by(self._type_scale / before, self.camera.to_pixel((box.x, box.y)) if box else top)

    def _announce(self) -> None:
        node = self.board.node
        self.setAccessibleDescription(describe(self.board, node.name) if node else "")


def _type_scale() -> float:
    return PRESENTATION_SCALE if settings().presentation else 1.0
