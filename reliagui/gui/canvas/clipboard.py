"""Cut, copy and paste through the system clipboard, so that they work between windows too."""

import msgspec
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication

from reliagui.gui.canvas import building
from reliagui.gui.canvas.view import CanvasView
from reliagui.model import clips
from reliagui.model.drawing_edits import set_folded
from reliagui.model.edits import connect
from reliagui.model.errors import ModelError
from reliagui.model.model import Model
from reliagui.model.nodes import Component, Dependency, Event, Node
from reliagui.report.wording import short_list

MIME_TYPE = "application/x-reliagui-nodes+json"


def can_paste() -> bool:
    content = QGuiApplication.clipboard().mimeData()
    return content is not None and content.hasFormat(MIME_TYPE)


def copy(canvas: CanvasView, moved: bool = False) -> bool:
    """A gate of a tree comes with its branch; a node of a network keeps its links to its parents."""
    document = canvas.document
    document.commit_pending()
    try:
        clip = clips.copy(document.model, document.selection, branches=canvas.board.view == "tree")
    except ModelError as error:
        document.refused.emit(str(error))
        return False
    content = QMimeData()
    content.setData(MIME_TYPE, msgspec.json.encode(clip.replace(moved=moved)))
    content.setText("\n".join(document.selection))
    QGuiApplication.clipboard().setMimeData(content)
    return True


def cut(canvas: CanvasView) -> None:
    if copy(canvas, moved=True):
        before = canvas.document.model
        building.delete(canvas, branches=canvas.board.view == "tree", title="Cut")
        canvas.last_cut = (_clipboard_bytes(), before, canvas.document.model)


def _clipboard_bytes() -> bytes:
    return bytes(QGuiApplication.clipboard().mimeData().data(MIME_TYPE).data()) if can_paste() else b""


def paste(canvas: CanvasView, same: bool = False) -> None:
    """Under the selected gate, or beside the selected event."""
    document, board = canvas.document, canvas.board
    document.commit_pending()
    try:
        clip = msgspec.json.decode(_clipboard_bytes(), type=clips.Clip)
        same = same or clip.moved
        user = _user(canvas, clip)
        if user and _only_links(document.model, clip, user):
            same, pasted = True, _linked(canvas, clip, user)
        else:
            pasted = clips.paste(document.model, clip, user, same)
    except (msgspec.DecodeError, ModelError) as error:
        unreadable = isinstance(error, msgspec.DecodeError)
        document.refused.emit("the clipboard holds no nodes that this version can read" if unreadable else str(error))
        return
    if pasted.model == document.model:
        document.refused.emit("select the gate that should get this as an input")
        return

    def change(_: Model) -> Model:
        return set_folded(pasted.model, "collapsed", [user] if user else [], False)

    document.edit("Paste", change, select=pasted.roots)
    for root in pasted.roots[:1]:
        canvas.reveal(root, user if user in board.hierarchy.users[root] else None)
    remarks = [] if same else ["Pasted as an independent copy."]
    if remarks := [*remarks, *pasted.notices[:3]]:
        canvas.said.emit(" ".join(remarks))


def _only_links(model: Model, clip: clips.Clip, user: str) -> bool:
    """A dependency wants the event itself: a copy would hang from it, and feed no gate."""
    node = model.nodes[user]
    events = [one for name in clip.roots if isinstance(one := clip.model.nodes.get(name), Event)]
    are_here = all(model.nodes.get(one.name) == one for one in events)
    is_new_link = any(one.name not in node.inputs for one in events)
    return isinstance(node, Dependency) and bool(events) and (clip.moved or (are_here and is_new_link))


def _linked(canvas: CanvasView, clip: clips.Clip, dependency: str) -> clips.Pasted:
    """A dependency moves nothing, so what was cut also goes back to its gates."""
    model, back = canvas.document.model, []
    content, before, after = canvas.last_cut or (b"", model, model)
    is_own_cut = content == _clipboard_bytes()
    pasted = clips.paste(before if is_own_cut and model is after else model, clip, None, same=True)
    model = pasted.model
    for old in before.nodes.values() if is_own_cut else ():
        if isinstance(old, Event) and old.name in model.nodes and after.nodes.get(old.name, old) != old:
            model = _with_inputs_back(model, old, after.nodes[old.name])
            back.append(old.name)
    for root in pasted.roots:
        if isinstance(model.nodes[root], Event) and root not in model.nodes[dependency].inputs:
            model = connect(model, dependency, root)
    remark = [f"A dependency only adds a link, so what was cut is back under {short_list(back)}."] if back else []
    return clips.Pasted(model, pasted.roots, (*remark, *pasted.notices))


def _with_inputs_back(model: Model, old: Node, left: Node) -> Model:
    """`left` is what the cut left of `old`. A table that was not edited since gets its rows back too."""
    untouched = model.nodes[old.name] == left
    for position, name in enumerate(old.inputs):
        if name not in left.inputs and name in model.nodes and name not in model.nodes[old.name].inputs:
            model = connect(model, old.name, name, position)
    return model.with_nodes(old) if untouched and model.nodes[old.name].inputs == old.inputs else model


def _user(canvas: CanvasView, clip: clips.Clip) -> str | None:
    """Pasting straight after copying puts the copy beside its original, not inside it."""
    board = canvas.board
    node, box = board.node, board.current_box()
    if node is None:
        return board.root
    if isinstance(node, Component) or (node.name in clip.roots and node == clip.model.nodes.get(node.name)):
        return box.user_name if box else None
    return node.name
