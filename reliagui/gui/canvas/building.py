"""The commands that build a model on the canvas: add, link, name, change and delete."""

from typing import NamedTuple

from reliagui.gui.canvas import network_card, network_layout, tree_box
from reliagui.gui.canvas.diagram import Box, Point, grown
from reliagui.gui.canvas.tree_layout import ROW
from reliagui.gui.canvas.view import CanvasView
from reliagui.gui.kinds import KINDS, input_order_matters
from reliagui.model import edits
from reliagui.model.drawing_edits import place, release, set_folded
from reliagui.model.kind_change import change_kind, root_as_table
from reliagui.model.model import Model, View
from reliagui.model.nodes import Component, Dependency, Event, Gate, Node, Trigger


class Spot(NamedTuple):
    """Where a new node goes."""

    user: str | None = None
    position: int | None = None
    source: str | None = None
    """It gets this input. With a user too, it goes between the two."""
    point: Point | None = None
    group: tuple[str, ...] = ()
    """It gets all these inputs. With a user too, it takes their place there."""


def spot_at(canvas: CanvasView, key: str, box: Box | None, point: Point | None = None) -> Spot:
    """For a kind that is dropped on a box, or added while that is selected."""
    template, board = KINDS[key].template, canvas.board
    target = canvas.document.model.nodes[box.name] if box else None
    if box is None or target is None:
        return Spot(user=None if isinstance(template, Dependency) else board.root, point=point)
    if isinstance(template, Dependency):
        return Spot(source=None if isinstance(target, Dependency) else box.name)
    if not isinstance(target, Component):
        return Spot(user=box.name)
    if isinstance(template, Component):
        return Spot(user=box.user_name, position=box.index + 1)
    return Spot(user=_gate_above(canvas, box.name, box.user_name), source=box.name)


def _gate_above(canvas: CanvasView, name: str, user: str | None) -> str | None:
    """Whose input a gate becomes when it is put above a node. A dependency keeps the events that it acts on."""
    nodes = canvas.document.model.nodes
    above = nodes.get(user or "")
    if not isinstance(above, Dependency) or (isinstance(above, Trigger) and above.inputs[0] == name):
        return user
    return next((one for one in canvas.board.hierarchy.users[name] if isinstance(nodes[one], Event)), None)


def add(canvas: CanvasView, key: str, spot: Spot) -> bool:
    """Adds a node and asks for its name; both make one undo step."""
    document, board, kind = canvas.document, canvas.board, KINDS[key]
    document.commit_pending()
    name = edits.fresh_name(document.model, kind.template.name)
    node, view, step = kind.template.replace(name=name), board.view, object()
    point = spot.point or _free_point(canvas, spot)

    def change(model: Model) -> Model:
        model = _added(model, view, node, spot)
        return place(model, view, {name: point}) if point else model

    with canvas.growing():
        added = document.edit(f"Add {kind.title}", change, select=[name], merge_key=step)
    if added:
        canvas.setFocus()
        board.pick(name, spot.user)
        edit_text(canvas, "name", step)
    return added


def add_at_selection(canvas: CanvasView, key: str) -> None:
    """Under the selected gate, or beside the selected event. Several selected nodes become its inputs."""
    canvas.document.commit_pending()
    model = canvas.document.model
    chosen = tuple(name for name in canvas.document.selection if isinstance(model.nodes[name], Event))
    if len(canvas.document.selection) > 1 and chosen and not isinstance(KINDS[key].template, Component):
        _add_over(canvas, key, chosen)
        return
    box = canvas.board.current_box()
    spot = spot_at(canvas, key, box)
    if box and box.user and spot.source and not isinstance(KINDS[key].template, Dependency):
        spot = Spot(user=box.user_name, position=box.index + 1)
    add(canvas, key, spot)


def _add_over(canvas: CanvasView, key: str, chosen: tuple[str, ...]) -> None:
    """In a tree, a gate groups siblings under their logic gate. Any other parent would lose rows or an order."""
    template, nodes, users = KINDS[key].template, canvas.document.model.nodes, canvas.board.hierarchy.users
    if isinstance(template, Dependency) or canvas.board.view != "tree":
        if add(canvas, key, Spot(group=chosen)) and input_order_matters(template):
            role = "the trigger" if isinstance(template, Trigger) else "first"
            canvas.said.emit(f"The inputs are in the order selected, so “{chosen[0]}” is {role}.")
        return
    heads = tuple(name for name in chosen if set(chosen).isdisjoint(users[name]))
    shared = [user for user in users[heads[0]] if isinstance(nodes[user], Event) and {*heads} <= {*nodes[user].inputs}]
    user = shared[0] if len(shared) == 1 and isinstance(nodes[shared[0]], Gate) else None
    if add(canvas, key, Spot(user=user, group=heads)) and user is None and any(users[name] for name in heads):
        canvas.said.emit("The selected nodes also stay where they were. Drop the new gate on the gate that it feeds.")


def add_sibling(canvas: CanvasView) -> None:
    box = canvas.board.current_box()
    if box and box.user:
        add(canvas, "basic", Spot(box.user.name, box.index + 1))
    else:
        add_at_selection(canvas, "basic")


def add_input(canvas: CanvasView) -> None:
    """An event in a tree is first developed into an OR gate, as indenting in an outliner makes a heading."""
    node = canvas.board.node
    if node is None:
        return
    if isinstance(node, Component) and canvas.board.view == "tree":
        if not change_type(canvas, "or"):
            return
        canvas.said.emit(f"“{node.name}” is now an OR gate, and its law is gone.")
    add(canvas, "basic", Spot(user=node.name))


def add_above(canvas: CanvasView, key: str) -> None:
    if box := canvas.board.current_box():
        users = canvas.board.hierarchy.users[box.name]
        user = box.user_name or (users[0] if canvas.board.root == box.name and users else None)
        add(canvas, key, Spot(user=_gate_above(canvas, box.name, user), source=box.name))


def link_fault(canvas: CanvasView, user: str, source: str) -> str | None:
    return edits.link_fault(_ready_for_input(canvas.document.model, canvas.board.view, user), user, source)


def connect(canvas: CanvasView, user: str, source: str) -> None:
    view = canvas.board.view
    with canvas.growing():
        canvas.document.edit("Link", lambda model: edits.connect(_ready_for_input(model, view, user), user, source))


def gate_left(model: Model, box: Box, user: str) -> str | None:
    """The gate that a box leaves when it is dropped on `user`. To or from a dependency, it only gains a link."""
    old = box.user_name
    return None if old is None or any(isinstance(model.nodes[one], Dependency) for one in (old, user)) else old


def move_under(canvas: CanvasView, box: Box, user: str) -> None:
    """In a tree the node leaves the gate that it was under, and takes its place in the layout."""
    view, name, old = canvas.board.view, box.name, gate_left(canvas.document.model, box, user)
    stays = isinstance(canvas.document.model.nodes[user], Dependency)

    def change(model: Model) -> Model:
        model = edits.connect(_ready_for_input(model, view, user), user, name)
        model = edits.disconnect(model, old, name) if old else model
        return release(model, view, [name]) if view == "tree" and box.first and not stays else model

    with canvas.growing():
        if canvas.document.edit("Move to Another Gate" if old else "Link", change):
            canvas.board.pick(name, user)


def shift_input(canvas: CanvasView, step: int) -> None:
    box = canvas.board.current_box()
    if box and (user := box.user_name):
        name, position = box.name, box.index + step
        canvas.document.edit("Reorder Inputs", lambda model: edits.reorder_input(model, user, name, position))


def change_type(canvas: CanvasView, key: str) -> bool:
    def change(model: Model) -> Model:
        for name in canvas.document.selection:
            model = change_kind(model, name, KINDS[key].template)
        return model

    return canvas.document.edit(f"Change to {KINDS[key].title}", change)


def edit_text(canvas: CanvasView, field: str, merge_key: object = None) -> None:
    """Types the selected node's "name" or "label" in place."""
    document, board = canvas.document, canvas.board
    document.commit_pending()
    node = board.node
    box = (board.current_box() or board.bring_in(node.name)) if node else None
    if node is None or box is None:
        return
    name, user = node.name, box.user_name

    def rename(new: str) -> bool:
        done = document.edit("Rename", lambda model: edits.rename(model, name, new), [new], merge_key)
        if done:
            board.pick(new, user)
        return done

    def relabel(new: str) -> bool:
        return document.edit("Edit Label", lambda model: model.with_nodes(model.nodes[name].replace(label=new)))

    canvas.show_box(box)
    area = tree_box.label_area(box) if board.view == "tree" else network_card.header_area(box)
    rect, apply = canvas.camera.to_pixels(area), rename if field == "name" else relabel
    canvas.editor.begin(field.capitalize(), getattr(node, field), rect, canvas.camera.zoom, apply)


def delete(canvas: CanvasView, branches: bool = False, title: str = "Delete") -> None:
    """Of a repeated node only the picked use goes. What is hidden under a gate goes with it."""
    document, board = canvas.document, canvas.board
    if link := board.link or board.shared_use():
        user = document.model.nodes[link[0]]
        if document.edit("Unlink", lambda model: edits.disconnect(model, *link), select=link[:1]) and (
            others := board.hierarchy.users[link[1]]
        ):
            canvas.said.emit(f"“{link[1]}” is no longer an input of “{link[0]}”. “{others[0]}” still uses it.")
        after = document.model.nodes[link[0]]
        if isinstance(user, Trigger) and user.inputs[0] == link[1] and after.inputs:
            canvas.said.emit(f"“{link[1]}” was the trigger of “{link[0]}”. Its trigger is now “{after.inputs[0]}”.")
        return
    folded = {*board.drawing.collapsed, *board.drawing.pages} - {board.root}
    whole = [name for name in document.selection if branches or name in folded]
    gone = {*document.selection, *(edits.own_branch(document.model, whole) if whole else ())}
    box, before = board.current_box(), document.model
    if document.edit(title, lambda model: edits.remove(model, gone), select=_next_after(canvas, box)):
        tied = [name for name, node in before.nodes.items() if isinstance(node, Dependency) and name not in gone]
        if touched := [name for name in tied if before.nodes[name] is not document.model.nodes.get(name)]:
            canvas.said.emit(f"This also changed or removed: {', '.join(touched[:6])}.")


def set_evidence(canvas: CanvasView, name: str, evidence: str | tuple[float, ...] | None) -> bool:
    title = "Clear Evidence" if evidence is None else "Set Evidence"
    return canvas.document.edit(title, lambda model: edits.with_evidence(model, name, evidence))


def toggle_evidence(canvas: CanvasView, name: str, state: str) -> None:
    set_evidence(canvas, name, None if canvas.document.model.evidence.get(name) == state else state)


def toggle_top(canvas: CanvasView) -> None:
    """The first top is what the results show while nothing is selected."""
    if node := canvas.board.node:
        tops = canvas.document.model.tops
        after = tuple(top for top in tops if top != node.name) if node.name in tops else (node.name, *tops)
        canvas.document.edit("Set Top Event", lambda model: model.replace(tops=after))


def _ready_for_input(model: Model, view: View, user: str) -> Model:
    model = root_as_table(model, user) if view == "network" else model
    return set_folded(model, "collapsed", [user], False) if user in model.tree.collapsed else model


def _added(model: Model, view: View, node: Node, spot: Spot) -> Model:
    if spot.group:
        return edits.add_over(model, node, spot.group, spot.user)
    if spot.source and view == "tree" and not isinstance(node, Dependency) and (spot.user or not spot.point):
        return edits.insert_above(model, spot.source, node, spot.user)
    if spot.source:
        return edits.connect(edits.add(model, node), node.name, spot.source)
    return edits.add(_ready_for_input(model, view, spot.user) if spot.user else model, node, spot.user, spot.position)


def _free_point(canvas: CanvasView, spot: Spot) -> Point | None:
    """In a drawing arranged by hand, the automatic layout would put a new node far from its neighbours."""
    board, diagram = canvas.board, canvas.board.diagram
    if not board.drawing.positions or (board.view == "tree" and spot.user):
        return None
    if board.view == "tree" and spot.group:
        # Its inputs are drawn again beneath it, so it needs room of its own.
        return diagram.bounds[2] + len(spot.group) * network_layout.WIDTH / 2, diagram.boxes[0].y
    near = diagram.find(spot.user or spot.source or next(iter(spot.group), ""))
    x, y = (near.x, near.y) if near else (canvas.camera.centre[0], canvas.camera.centre[1] - 50)
    if near:
        y += near.height + 56 if (spot.source or spot.group) and board.view == "network" else -ROW
    half = network_layout.WIDTH / 2
    while diagram.box_numbers_in(grown((x - half, y, x + half, y + 90), 8)):
        x += 48
    return x, y


def _next_after(canvas: CanvasView, box: Box | None) -> list[str]:
    """What to select once a box is deleted, so that the keyboard keeps its place."""
    if box is None or box.user is None:
        return []
    inputs = canvas.document.model.nodes[box.user.name].inputs
    return [inputs[box.index - 1] if box.index else box.user.name]
