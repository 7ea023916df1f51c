"""What the canvas shows of a document: which view and page, laid out how, and what is picked on it."""

from functools import cached_property

from PySide6.QtCore import QObject, Signal

from reliagui.gui.canvas.diagram import Box, Diagram, Fold, Point
from reliagui.gui.canvas.hierarchy import Hierarchy
from reliagui.gui.canvas.look import ColourBy, Heat, Look, heat_of
from reliagui.gui.canvas.network_layout import lay_out_network
from reliagui.gui.canvas.overlay import Overlay
from reliagui.gui.canvas.tree_layout import lay_out_tree
from reliagui.gui.document import Change, Document
from reliagui.gui.theme import settings, theme
from reliagui.model.drawing_edits import drawing_of
from reliagui.model.graph import reachable
from reliagui.model.model import Drawing, View
from reliagui.model.nodes import Node


class Board(QObject):
    """The layout and the look are worked out when first needed, and kept until a change spoils them."""

    changed = Signal()
    """Anything on the canvas may look different."""
    turned = Signal()
    """Another model, view or page is shown."""
    reshaped = Signal()
    """The hierarchy of the model is another."""
    shifted = Signal(float, float)
    """The root of the shown page has moved by this much, and the camera should follow."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.view: View = document.model.view
        self.trail: tuple[str, ...] = ()
        """The gates that were opened one after another; the last is the root of the tree view."""
        self.colour_by: ColourBy = "kind"
        self.overlay: Overlay | None = None
        self.link: tuple[str, str] | None = None
        self.note: int | None = None
        self._use: tuple[str, str] | None = None
        document.changed.connect(self._follow)
        document.selection_changed.connect(self._selection_changed)
        document.values_changed.connect(self._values_changed)
        for signal in (document.highlight_changed, document.problems_changed, settings().changed):
            signal.connect(self.restyle)

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return Hierarchy(self.document.model)

    @cached_property
    def diagram(self) -> Diagram:
        if self.view == "network":
            return lay_out_network(self.document.model)
        if not self.trail:
            return self._tree(self.hierarchy.roots, (), (0.0, 0.0))
        # A page keeps the coordinates that it has in the whole tree, so that hand-placed nodes fit both.
        root = self.trail[-1]
        place = self._tree(self.hierarchy.roots, self.hierarchy.path_to(root)[:-1], (0.0, 0.0)).firsts.get(root)
        return self._tree([root], [root], (place.x, place.y) if place else (0.0, 0.0))

    @cached_property
    def heat(self) -> Heat | None:
        return heat_of(self.document.model, self.colour_by, self.document.values, self.document.importance)

    @cached_property
    def look(self) -> Look:
        document, users = self.document, self.hierarchy.users
        severities = {
            problem.node: severity
            for severity in ("warning", "error")
            for problem in document.problems
            if problem.node and problem.severity == severity
        }
        below = {
            name: severity
            for severity in ("warning", "error")
            for name in reachable([name for name, its in severities.items() if its == severity], users)
        }
        return Look(
            theme(),
            document.model,
            users,
            values=document.values,
            stale=document.values_are_stale,
            heat=self.heat,
            overlay=self.overlay,
            selection=frozenset(document.selection),
            link=self.link,
            current=self.shared_use(),
            note=self.note,
            lit=document.highlight,
            lit_below=frozenset(reachable(document.highlight, users)),
            severities=severities,
            severities_below=below,
        )

    @property
    def drawing(self) -> Drawing:
        """Notes lie on the top page alone."""
        drawing = drawing_of(self.document.model, self.view)
        return drawing.replace(notes=()) if self.root else drawing

    @property
    def root(self) -> str | None:
        return self.trail[-1] if self.trail and self.view == "tree" else None

    @property
    def node(self) -> Node | None:
        """The selected node, if there is just one."""
        selection = self.document.selection
        return self.document.model.nodes.get(selection[0]) if len(selection) == 1 else None

    def current_box(self) -> Box | None:
        node = self.node
        if node is None:
            return None
        return self.diagram.find(node.name, self._use[0] if self._use and self._use[1] == node.name else None)

    def shared_use(self) -> tuple[str, str] | None:
        """(user, node), if one appearance of a repeated node was picked."""
        if self.view != "tree" or not self._use or self.document.selection != self._use[1:]:
            return None
        users = self.hierarchy.users.get(self._use[1], [])
        return self._use if len(users) > 1 and self._use[0] in users else None

    def pick(self, name: str, user: str | None) -> None:
        self.document.select([name])
        self._use = (user, name) if user else None
        self.link = self.note = None
        self.restyle()

    def pick_other(self, link: tuple[str, str] | None = None, note: int | None = None) -> None:
        self.document.select(())
        self.link, self.note = link, note
        self.restyle()

    def show(self, view: View, trail: tuple[str, ...] | None = None) -> None:
        trail = self.trail if trail is None else trail
        if (view, trail) != (self.view, self.trail):
            self.view, self.trail, self.link, self.note = view, trail, None, None
            self._forget("diagram", "look")
            self.turned.emit()
            self.changed.emit()

    def bring_in(self, name: str, user: str | None = None) -> Box | None:
        """Turns to a page that has the node, under `user` if one is given."""
        box = self.diagram.find(name, user)
        if self.view == "tree" and (box is None or (user and box.user_name != user)):
            above = self.hierarchy.path_to(user) if user else self.hierarchy.path_to(name)[:-1]
            folded = {*self.drawing.collapsed, *self.drawing.pages}
            self.show("tree", tuple(gate for gate in above if gate in folded))
            box = self.diagram.find(name, user)
        return box

    def set_colour_by(self, colour_by: ColourBy) -> None:
        self.colour_by = colour_by
        self._values_changed()

    def restyle(self) -> None:
        self._forget("look")
        self.changed.emit()

    def lay_out_again(self) -> None:
        self._forget("diagram")
        self.changed.emit()

    def _tree(self, roots: list[str], opened: list[str] | tuple[()], origin: Point) -> Diagram:
        model = self.document.model
        folds: dict[str, Fold] = dict.fromkeys(model.tree.collapsed, "collapsed")
        folds |= dict.fromkeys(model.tree.pages, "page")
        for name in opened:
            folds.pop(name, None)
        return lay_out_tree(model.nodes, roots, folds.get, model.tree.positions, origin)

    def _forget(self, *names: str) -> None:
        for name in names:
            self.__dict__.pop(name, None)

    def _values_changed(self) -> None:
        self._forget("heat")
        self.restyle()

    def _selection_changed(self) -> None:
        self.link = self.note = self._use = None
        self.restyle()

    def _follow(self, change: Change) -> None:
        before, after = change.before, change.after
        self.link = self.note = None
        if change.opened:
            self.view, self.trail = after.view, ()
            self._forget("hierarchy", "diagram", "look", "heat")
            self.reshaped.emit()
            self.turned.emit()
        else:
            reshaped = before.tops != after.tops or any(
                _shape(before.nodes.get(name)) != _shape(after.nodes.get(name)) for name in change.nodes
            )
            if reshaped:
                self._forget("hierarchy", "look")
            if reshaped or drawing_of(before, self.view) != drawing_of(after, self.view):
                self._relay(change)
            if reshaped:
                self.reshaped.emit()
        self.restyle()

    def _relay(self, change: Change) -> None:
        old: Diagram | None = self.__dict__.pop("diagram", None)
        before, after = change.before.nodes, change.after.nodes
        if not all(name in after for name in self.trail):
            # A rename keeps the order of the nodes.
            renamed = dict(zip(before, after, strict=True)) if len(before) == len(after) else {}
            self.trail = tuple(new for name in self.trail if (new := renamed.get(name, name)) in after)
            self._forget("look")
            self.turned.emit()
        elif old and self.root and self.root not in change.after.tree.positions:
            was, now = old.boxes[0], self.diagram.boxes[0]
            self.shifted.emit(now.x - was.x, now.y - was.y)


def _shape(node: Node | None) -> object:
    """All of a node that the layouts depend on."""
    return node and (node.inputs, len(getattr(node, "states", ())))
