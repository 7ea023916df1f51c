"""Dragging nodes: to another place, onto another gate, or past their siblings to change the order of inputs."""

from collections.abc import Callable

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPen

from reliagui.gui.canvas import building
from reliagui.gui.canvas.diagram import Box, Point, grown
from reliagui.gui.canvas.gestures import Gesture, callout, outline
from reliagui.gui.canvas.view import CanvasView
from reliagui.gui.kinds import input_order_matters
from reliagui.gui.theme import settings, theme
from reliagui.model.drawing_edits import place
from reliagui.model.edits import reorder_input
from reliagui.model.model import Model

GRID = 12
_SNAP_PIXELS = 7


def on_grid(point: Point) -> Point:
    step = GRID if settings().snap else 1
    return float(round(point[0] / step) * step), float(round(point[1] / step) * step)


class MoveBoxes(Gesture):
    """Boxes follow the pointer in the diagram itself. The model changes once, on the drop."""

    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, canvas: CanvasView, pixel: QPointF, lead: Box, on_click: Callable[[], object]) -> None:
        super().__init__(canvas, pixel, on_click)
        self._lead = lead
        self._diagram = self.board.diagram
        self._origins: dict[Box, Point] = {}
        self._held: set[Box] = set()
        self._siblings: list[Box] = []
        self._target: Box | None = None
        self._fault: str | None = None
        self._guides: tuple[float | None, float | None] = (None, None)

    def drag(self, pixel: QPointF) -> None:
        super().drag(pixel)
        if not self._origins:
            self._take_hold()
        x, y = self._origins[self._lead]
        wanted = (x + self.point[0] - self.start[0], y + self.point[1] - self.start[1])
        after = self._snapped(wanted)
        for box, (start_x, start_y) in self._origins.items():
            box.x, box.y = start_x + after[0] - x, start_y + after[1] - y
        self._diagram.moved()
        under = self._diagram.boxes_in((*self.point, *self.point)) if len(self._held) == 1 else []
        target = next((box for box in under if box not in self._origins and box not in self._siblings), None)
        if target is not self._target:
            self._target = target
            self._fault = building.link_fault(self.canvas, target.name, self._lead.name) if target else None

    def drop(self) -> None:
        if self._target:
            self.cancel()
            building.move_under(self.canvas, self._lead, self._target.name)
            return
        lead, position, view = self._lead, self._new_position(), self.board.view
        places = {box.name: (box.x, box.y) for box in self._held if box.first}
        if position is not None and lead.name not in self.board.drawing.positions:
            places = {}

        def change(model: Model) -> Model:
            if position is not None and lead.user:
                model = reorder_input(model, lead.user.name, lead.name, position)
            return place(model, view, places)

        self.canvas.document.edit("Move" if position is None else "Reorder Inputs", change)
        if position is None and not places:
            self.canvas.said.emit("A repeated node stays under its gate. Drag it past its neighbours to reorder them.")
        self.cancel()

    def cancel(self) -> None:
        if self.board.diagram is self._diagram:
            self.board.lay_out_again()

    def paint(self, painter: QPainter) -> None:
        canvas, (x, y) = self.canvas, self._guides
        if self._target:
            colour, words = theme().error if self._fault else theme().success, self.promise()
            outline(painter, canvas.camera.to_pixels(grown(self._target.area, 5)), colour)
            callout(painter, canvas, canvas.camera.to_pixel(self.point), self._fault or words, colour)
            return
        corner = canvas.camera.to_pixel((x or 0.0, y or 0.0))
        painter.setPen(QPen(theme().accent, 1, Qt.PenStyle.DotLine))
        if x is not None:
            painter.drawLine(QLineF(corner.x(), 0, corner.x(), canvas.height()))
        if y is not None:
            painter.drawLine(QLineF(0, corner.y(), canvas.width(), corner.y()))
        if (position := self._new_position()) is not None:
            words = f"Make it input {position + 1} of {self._lead.user_name}"
            callout(painter, canvas, canvas.camera.to_pixel(self.point), words, theme().accent)

    def promise(self) -> str:
        """What a drop on the box under the pointer would do."""
        assert self._target
        words, above = f"Make it an input of {self._target.name}", self._lead.user_name
        if building.gate_left(self.canvas.document.model, self._lead, self._target.name):
            return f"{words} instead of {above}"
        return f"{words} too. It stays under {above}" if above else words

    def _take_hold(self) -> None:
        """A branch hangs from its gate, but for those of its nodes that were placed by hand."""
        lead, selected = self._lead, self.canvas.document.selection
        selection = set(selected) - {lead.name} if lead.name in selected else set()
        pinned = self.board.drawing.positions
        self._held = {lead, *(box for name, box in self._diagram.firsts.items() if name in selection)}
        for box in self._diagram.boxes:
            if box in self._held or (box.user in self._origins and not (box.first and box.name in pinned)):
                self._origins[box] = (box.x, box.y)
        if lead.user and len(self._held) == 1:
            ordered = input_order_matters(self.canvas.document.model.nodes[lead.user.name])
            if ordered or not lead.first:
                self._siblings = [box for box in self._diagram.inputs_of(lead.user) if box is not lead]

    def _new_position(self) -> int | None:
        """Only a sibling that was really passed counts, however the others lie."""
        if not self._siblings:
            return None
        before, now, index = self._origins[self._lead][0], self._lead.x, self._lead.index
        passed = [box.index for box in self._siblings if min(before, now) < box.x < max(before, now)]
        position = (max if now > before else min)([*passed, index])
        return None if position == index else position

    def _snapped(self, wanted: Point) -> Point:
        """To a neighbour's centre line or top, else to the grid. Alt turns it off."""
        self._guides = (None, None)
        if not settings().snap or QGuiApplication.keyboardModifiers() & Qt.KeyboardModifier.AltModifier:
            return wanted
        camera = self.canvas.camera
        others = [box for box in self._diagram.boxes_in(camera.area) if box not in self._origins]
        reach = _SNAP_PIXELS / camera.zoom
        x = _nearest([box.x for box in others if box not in self._siblings], wanted[0], reach)
        y = _nearest([box.y for box in others], wanted[1], reach)
        self._guides, grid = (x, y), on_grid(wanted)
        return grid[0] if x is None else x, grid[1] if y is None else y


def _nearest(values: list[float], wanted: float, reach: float) -> float | None:
    near = [value for value in values if abs(value - wanted) <= reach]
    return min(near, key=lambda value: abs(value - wanted), default=None)
