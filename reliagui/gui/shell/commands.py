"""Everything that the menus and the toolbar can do, as data: words, keys, the deed and when it is possible."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from reliagui.gui.canvas import arranging, building, clipboard
from reliagui.gui.canvas.view import ZOOM_STEP
from reliagui.gui.preferences import DIGIT_CHOICES
from reliagui.gui.shell import exporting, prompts
from reliagui.gui.shell.conditions import (
    Rule,
    anything_picked,
    can_paste,
    drawing,
    drawn,
    editing,
    folded,
    gates,
    one_event,
    one_node,
    selected,
    tree_drawn,
)
from reliagui.gui.theme import settings

if TYPE_CHECKING:
    from reliagui.gui.window import MainWindow

Keys: TypeAlias = tuple[str | QKeySequence.StandardKey, ...]
_Key = QKeySequence.StandardKey


@dataclass(frozen=True)
class Command:
    text: str
    """After a tab comes a bare key that the canvas handles itself."""
    run: Rule
    enabled: Rule = lambda window: True
    keys: Keys = ()
    icon: str = ""
    checked: Rule | None = None
    local: bool = False
    """Its keys work only while the canvas or the outline has the focus."""
    tip: str = ""
    group: str = ""
    """Of the commands in a group, one is chosen at a time."""


def _delete(window: "MainWindow") -> None:
    if (note := window.canvas.board.note) is not None:
        arranging.delete_note(window.canvas, note)
    else:
        building.delete(window.canvas)


def _history(step: str) -> Rule:
    def run(window: "MainWindow") -> None:
        window.document.commit_pending()
        getattr(window.document.undo_stack, step)()
        if drawing(window) and (box := window.canvas.board.current_box()) and not window.canvas.camera.shows(box.area):
            window.canvas.show_box(box)

    return run


def _view(name: str, text: str, keys: str, icon: str) -> Command:
    return Command(
        text, lambda w: w.show_view(name), editing, (keys,), icon, lambda w: w.view_name == name, group="view"
    )


def _choice(text: str, setting: str, value: object) -> Command:
    return Command(
        text,
        lambda w: settings().update(**{setting: value}),
        checked=lambda w: getattr(settings(), setting) == value,
        group=setting,
    )


def _switch(text: str, setting: str, keys: Keys = (), icon: str = "") -> Command:
    def flip(_: "MainWindow") -> None:
        settings().update(**{setting: not getattr(settings(), setting)})

    return Command(text, flip, keys=keys, icon=icon, checked=lambda w: getattr(settings(), setting))


def _panel(text: str, name: str, keys: str) -> Command:
    def hidden(window: "MainWindow") -> bool:
        return getattr(window.workspace, name).isHidden()

    return Command(
        text, lambda w: getattr(w.workspace, name).setVisible(hidden(w)), editing, (keys,), "", lambda w: not hidden(w)
    )


def _colour(text: str, by: str) -> Command:
    return Command(
        text, lambda w: w.colour_by(by), drawing, checked=lambda w: w.canvas.board.colour_by == by, group="colour"
    )


_FILE = {
    "new": Command("&New Fault Tree", lambda w: w.files.new(), keys=(_Key.New,), icon="file-outline"),
    "new-network": Command("New Bayesian Net&work", lambda w: w.files.new("network")),
    "new-window": Command("New W&indow", lambda w: w.another().show(), keys=("Ctrl+Shift+N",)),
    "open": Command(
        "&Open or Import…", lambda w: w.files.choose_and_open(), keys=(_Key.Open,), icon="folder-open-outline"
    ),
    "start": Command(
        "S&tart Page",
        lambda w: w.show_start_page(w.is_editing),
        icon="home-outline",
        checked=lambda w: not w.is_editing,
    ),
    "save": Command("&Save", lambda w: w.files.save(), editing, (_Key.Save,), "content-save-outline"),
    "save-as": Command("Save &As…", lambda w: w.files.save_as(), editing, (_Key.SaveAs, "Ctrl+Shift+S")),
    "export-diagram": Command("Export &Diagram…", exporting.export_diagram, drawn, icon="image-outline"),
    "print": Command("&Print Diagram…", exporting.print_diagram, drawn, (_Key.Print,), "printer-outline"),
    "close": Command("&Close Window", lambda w: w.close(), keys=(_Key.Close,)),
    "quit": Command("&Quit", lambda w: QApplication.closeAllWindows(), keys=(_Key.Quit, "Ctrl+Q")),
}

_EDIT = {
    "undo": Command(
        "&Undo", _history("undo"), lambda w: editing(w) and w.document.undo_stack.canUndo(), (_Key.Undo,), "undo"
    ),
    "redo": Command(
        "&Redo",
        _history("redo"),
        lambda w: editing(w) and w.document.undo_stack.canRedo(),
        (_Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"),
        "redo",
    ),
    "cut": Command("Cu&t", lambda w: clipboard.cut(w.canvas), selected(1), (_Key.Cut,), "content-cut", local=True),
    "copy": Command("&Copy", lambda w: clipboard.copy(w.canvas), selected(1), (_Key.Copy,), "content-copy", local=True),
    "paste": Command(
        "&Paste",
        lambda w: clipboard.paste(w.canvas),
        can_paste,
        (_Key.Paste,),
        "content-paste",
        local=True,
        tip="As an independent copy; what was cut comes back as it was.",
    ),
    "paste-same": Command(
        "Paste as &Same Event",
        lambda w: clipboard.paste(w.canvas, same=True),
        can_paste,
        ("Ctrl+Shift+V",),
        local=True,
        tip="One event under several gates, counted once.",
    ),
    "delete": Command("&Delete", _delete, anything_picked, (_Key.Delete, "Backspace"), "delete-outline", local=True),
    "delete-branch": Command(
        "Delete with &Branch",
        lambda w: building.delete(w.canvas, branches=True),
        gates,
        ("Ctrl+Del", "Ctrl+Backspace"),
        local=True,
    ),
    "select-all": Command(
        "Select &All", lambda w: w.document.select(w.canvas.board.diagram.firsts), drawn, (_Key.SelectAll,), local=True
    ),
    "find": Command("&Find…", lambda w: w.workspace.find(), editing, (_Key.Find,), "magnify"),
}

_NODE = {
    "rename": Command("&Rename", lambda w: building.edit_text(w.canvas, "name"), one_node, ("F2",), local=True),
    "label": Command(
        "Edit &Label", lambda w: building.edit_text(w.canvas, "label"), one_node, ("Shift+F2",), local=True
    ),
    "details": Command("Edit &Numbers\tN", lambda w: w.edit_details(), one_node),
    "add-input": Command("Add &Input Event\tTab", lambda w: building.add_input(w.canvas), one_node),
    "add-sibling": Command("Add &Sibling Event\tEnter", lambda w: building.add_sibling(w.canvas), one_node),
    "link": Command("Lin&k an Existing Node…\tL", prompts.link_existing, one_node, icon="link-variant"),
    "earlier": Command(
        "Move Input &Earlier", lambda w: building.shift_input(w.canvas, -1), one_node, ("Ctrl+Left",), local=True
    ),
    "later": Command(
        "Move Input L&ater", lambda w: building.shift_input(w.canvas, 1), one_node, ("Ctrl+Right",), local=True
    ),
    "top": Command(
        "&Top Event",
        lambda w: building.toggle_top(w.canvas),
        one_event,
        checked=lambda w: one_node(w) and w.document.selection[0] in w.document.model.tops,
    ),
    "soft-evidence": Command("&Soft Evidence…", prompts.soft_evidence, one_event),
    "clear-evidence": Command(
        "Clear All E&vidence",
        lambda w: w.document.edit("Clear Evidence", lambda model: model.replace(evidence={})),
        lambda w: editing(w) and w.document.model.evidence,
    ),
    "failure-states": Command(
        "Guessed &Failure States…",
        lambda w: w.import_bars.review_guesses(),
        lambda w: editing(w) and w.import_bars.has_guesses,
        tip="Change or confirm the states that an import took for failures.",
    ),
    "note": Command(
        "Add N&ote",
        lambda w: arranging.edit_note(w.canvas),
        lambda w: drawing(w) and not w.canvas.board.root,
        icon="note-plus-outline",
    ),
}

_ARRANGE = {
    "lay-out": Command(
        "&Lay Out Automatically", lambda w: arranging.lay_out(w.canvas), drawn, ("Ctrl+L",), "sitemap-outline"
    ),
    "lay-out-selection": Command(
        "Lay Out &Selection", lambda w: arranging.lay_out_selection(w.canvas), selected(1), ("Ctrl+Shift+L",)
    ),
    "row": Command(
        "Align in a &Row", lambda w: arranging.align(w.canvas, "row"), selected(2), icon="align-vertical-top"
    ),
    "column": Command(
        "Align in a &Column", lambda w: arranging.align(w.canvas, "column"), selected(2), icon="align-horizontal-center"
    ),
    "across": Command("Space Evenly &Across", lambda w: arranging.align(w.canvas, "across"), selected(3)),
    "down": Command("Space Evenly &Down", lambda w: arranging.align(w.canvas, "down"), selected(3)),
    "snap": _switch("S&nap to Grid and Neighbours", "snap"),
    "collapse": Command(
        "C&ollapsed\tC", lambda w: arranging.toggle_fold(w.canvas, "collapsed"), gates, checked=folded("collapsed")
    ),
    "page": Command(
        "On a &Page of Its Own\tP", lambda w: arranging.toggle_fold(w.canvas, "pages"), gates, checked=folded("pages")
    ),
    "collapse-all": Command("Collapse All", lambda w: arranging.fold_all(w.canvas, True), tree_drawn),
    "expand-all": Command("&Expand All", lambda w: arranging.fold_all(w.canvas, False), tree_drawn),
    "drill": Command(
        "Open &Branch",
        lambda w: arranging.drill_down(w.canvas, w.document.selection[0]),
        lambda w: one_node(w) and gates(w),
        ("Ctrl+Down",),
        local=True,
    ),
    "up": Command(
        "Back &Up",
        lambda w: arranging.go_up(w.canvas),
        lambda w: drawing(w) and w.canvas.board.root,
        ("Ctrl+Up",),
        local=True,
    ),
}

_VIEW = {
    "tree": _view("tree", "&Fault Tree", "Ctrl+1", "file-tree"),
    "network": _view("network", "&Network", "Ctrl+2", "graph-outline"),
    "table": _view("table", "&Table", "Ctrl+3", "table"),
    "zoom-in": Command(
        "Zoom &In", lambda w: w.canvas.zoom_by(ZOOM_STEP), drawing, (_Key.ZoomIn, "Ctrl+="), "magnify-plus-outline"
    ),
    "zoom-out": Command(
        "Zoom &Out", lambda w: w.canvas.zoom_by(1 / ZOOM_STEP), drawing, (_Key.ZoomOut,), "magnify-minus-outline"
    ),
    "fit": Command("Fit to &Window", lambda w: w.canvas.fit(), drawn, ("Ctrl+0",), "fit-to-screen-outline"),
    "actual-size": Command("&Actual Size", lambda w: w.canvas.zoom_by(1 / w.canvas.camera.zoom), drawing, ("Ctrl+9",)),
    "colour-kind": _colour("&Nothing", "kind"),
    "colour-probability": _colour("&Probability", "probability"),
    "colour-importance": _colour("&Importance", "importance"),
    "theme-system": _choice("As the &System", "theme", "system"),
    "theme-light": _choice("&Light", "theme", "light"),
    "theme-dark": _choice("&Dark", "theme", "dark"),
    **{f"digits-{digits}": _choice(str(digits), "digits", digits) for digits in DIGIT_CHOICES},
    "presentation": _switch("&Presentation Mode", "presentation", ("F5",), "presentation"),
    "full-screen": Command(
        "Full &Screen",
        lambda w: w.setWindowState(w.windowState() ^ Qt.WindowState.WindowFullScreen),
        keys=(_Key.FullScreen, "F11"),
        checked=lambda w: w.isFullScreen(),
    ),
    "minimap": _switch("&Minimap", "minimap"),
    "side": _panel("Palette and Outline", "side", "F6"),
    "results": _panel("Results", "results", "F7"),
    "inspector": _panel("Inspector", "inspector", "F8"),
    "reset-layout": Command("&Reset Panels", lambda w: w.workspace.reset_layout(), editing),
    "to-canvas": Command("&Go to the Canvas", lambda w: w.canvas.setFocus(), drawing, ("F4",)),
    "scenario": Command(
        "&Step Through a Scenario",
        lambda w: w.workspace.toggle_scenario(),
        drawn,
        ("F9",),
        "play-circle-outline",
        lambda w: w.canvas.board.overlay is not None,
        tip="Click events to fail them in order, and watch what follows.",
    ),
}

_HELP = {
    "manual": Command(
        "&Manual", lambda w: w.show_help("editor.md"), keys=(_Key.HelpContents, "F1"), icon="help-circle-outline"
    ),
    "keys": Command("&Keys and Gestures", lambda w: w.show_help("editor.md", "keys")),
    "about": Command("&About ReliaGUI", prompts.about),
}

COMMANDS: dict[str, Command] = _FILE | _EDIT | _NODE | _ARRANGE | _VIEW | _HELP
