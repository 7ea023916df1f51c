"""What a thing on the canvas says about itself."""

from reliagui.gui.canvas.board import Board
from reliagui.gui.canvas.hits import Hit
from reliagui.gui.canvas.look import band_text
from reliagui.gui.kinds import kind_of
from reliagui.gui.theme import format_probability
from reliagui.model.nodes import Component, Event
from reliagui.model.quantity import quantity_text
from reliagui.model.recovery import recoveries
from reliagui.report.wording import unavailability_help

_MAX_LISTED = 8
_FOLD_HINTS = {
    "collapsed": "Its inputs are collapsed: click + to show them, or double-click the symbol to open it.",
    "page": "It has a page of its own: double-click the triangle to open it.",
    "transfer": "It is drawn in full elsewhere: double-click the triangle to open it.",
}


def tooltip(board: Board, hit: Hit) -> str:
    if hit.link:
        return f"{hit.link.source.name} is input {hit.link.position + 1} of {hit.link.user.name}."
    if hit.box is None:
        return ""
    if hit.part == "input":
        return "Drag to a node to make that an input of this one, or to an empty place to add one."
    if hit.part == "output":
        return "Drag to a gate or table to make this an input of it."
    if hit.part == "knob":
        return "Expand" if hit.box.fold else "Collapse"
    hint = "Click a state to set or clear evidence." if hit.part == "state" else _FOLD_HINTS.get(hit.box.fold)
    return "\n\n".join(filter(None, (describe(board, hit.box.name), hint)))


def describe(board: Board, name: str) -> str:
    document = board.document
    node = document.model.nodes[name]
    kind = kind_of(node)
    lines = [f"{name}: {node.label}" if node.label else name, node.description, f"{kind.title}. {kind.help}"]
    if isinstance(node, Component) and node.law:
        slots = [f"{slot.label} {quantity_text(slot.quantity)}" for slot in node.law.slots()]
        lines.append(f"Law: {node.law.TITLE}. {_listed(slots)}")
    if len(users := board.hierarchy.users[name]) > 1:
        lines.append(f"Used {len(users)} times and counted once: by {_listed(users)}.")
    if evidence := document.model.evidence.get(name):
        soft = isinstance(evidence, tuple)
        lines.append(
            f"Soft evidence: {' : '.join(f'{one:g}' for one in evidence)}" if soft else f"Evidence: {evidence}"
        )
    if isinstance(node, Event):
        lines.append(_values(board, node))
    lines += [f"{one.severity.capitalize()}: {one.message}" for one in document.problems if one.node == name][:4]
    return "\n".join(filter(None, lines))


def _values(board: Board, node: Event) -> str:
    document = board.document
    result = board.look.result(node.name)
    if result is None:
        reason = document.values and document.values.unsolved.get(node.name)
        return f"\nNot solved: {reason}" if reason else ""
    if document.values_are_stale:
        return "\nThe grey values are from before the last change."
    quality = result.failure.quality
    lines = [f"\nAt {format_probability(document.time)} {document.model.time.unit}:"]
    lines += [f"    {state}: {band_text(band)}" for state, band in list(result.states.items())[:30]]
    if len(node.states) > 2:
        lines.append(f"Counted as failed: {_listed([node.states[index] for index in node.failure_indices()])}.")
    if recovery := recoveries(document.model, document.time).get(node.name):
        lines.append(unavailability_help(recovery.reason(node.name)))
    return "\n".join([*lines, f"{quality.capitalize()}. {quality.meaning}"])


def _listed(items: list[str]) -> str:
    more = len(items) - _MAX_LISTED
    return ", ".join(items[:_MAX_LISTED]) + (f" and {more} more" if more > 0 else "")
