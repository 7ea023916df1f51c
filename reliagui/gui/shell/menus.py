"""The menu bar. Submenus that depend on the model are filled as they open."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from reliagui import formats
from reliagui.formats.examples import EXAMPLE_PREFIX, list_examples
from reliagui.gui.canvas import building
from reliagui.gui.canvas.symbols import kind_icon
from reliagui.gui.kinds import DEPENDENCIES, DYNAMIC, GROUPS, KINDS, LOGIC, MULTI_STATE, kind_of
from reliagui.gui.preferences import DIGIT_CHOICES, recent_files
from reliagui.gui.shell import conditions, exporting
from reliagui.gui.shell.manual import lessons
from reliagui.gui.theme import plain_tooltip
from reliagui.model.nodes import Dependency
from reliagui.report.wording import sentence

if TYPE_CHECKING:
    from reliagui.gui.window import MainWindow

_MAX_ENTRIES = 40

# A word is a command, or with ">" a submenu; "-" is a separator.
_MENU_BAR = {
    "&File": "new new-network new-window - open >recent >examples >reading start - save save-as - >export "
    "export-diagram print report - close quit",
    "&Edit": "undo redo - cut copy paste paste-same delete delete-branch - select-all find",
    "&Node": ">add add-input add-sibling >above link note - rename label details >type top - earlier later >users - "
    ">evidence",
    "A&rrange": "lay-out lay-out-selection - row column across down snap - collapse page collapse-all expand-all - "
    "drill up",
    "&View": "tree network table - zoom-in zoom-out fit actual-size - >colour >digits >theme presentation full-screen "
    "- side results inspector minimap reset-layout to-canvas",
    "&Analysis": "scenario clear-evidence failure-states - >analysis",
    "&Help": "manual keys >lessons - about",
}


def entry(menu: QMenu, words: str, run: Callable[[], object], tip: str = "") -> QAction:
    """`words` may be the user's own, so they hold no mnemonic."""
    action = menu.addAction(" ".join(words[:90].split()).replace("&", "&&"))
    action.triggered.connect(lambda: run())
    if tip:
        action.setToolTip(plain_tooltip(tip))
        menu.setToolTipsVisible(True)
    return action


def add_kinds(menu: QMenu, groups: Iterable[str], run: Callable[[str], object], flat: Iterable[str] = ()) -> None:
    """The `flat` kinds stand first, outside their groups, to save a step."""
    for key in flat:
        _kind_entry(menu, key, run)
    menu.addSeparator()
    for group in groups:
        submenu = menu.addMenu(group)
        for key in [key for key, kind in KINDS.items() if kind.group == group]:
            _kind_entry(submenu, key, run)


def _kind_entry(menu: QMenu, key: str, run: Callable[[str], object]) -> None:
    entry(menu, KINDS[key].title, partial(run, key), KINDS[key].help).setIcon(kind_icon(key))


def common_kinds(window: "MainWindow") -> tuple[str, ...]:
    return ("basic", "or", "and", "atleast") if window.canvas.board.view == "tree" else ("basic", "table", "noisy")


def _add(window: "MainWindow", menu: QMenu) -> None:
    add_kinds(menu, GROUPS, partial(building.add_at_selection, window.canvas), common_kinds(window))


def _above(window: "MainWindow", menu: QMenu) -> None:
    run = partial(building.add_above, window.canvas)
    add_kinds(menu, (LOGIC, DYNAMIC, MULTI_STATE), run, common_kinds(window)[1:])


def _type(window: "MainWindow", menu: QMenu) -> None:
    node, run = window.document.model.nodes[window.document.selection[0]], partial(building.change_type, window.canvas)
    group = kind_of(node).group
    others = [] if isinstance(node, Dependency) else [one for one in GROUPS if one not in (group, DEPENDENCIES)]
    add_kinds(menu, others, run, [key for key, kind in KINDS.items() if kind.group == group])


def _users(window: "MainWindow", menu: QMenu) -> None:
    name, canvas = window.document.selection[0], window.canvas
    users = canvas.board.hierarchy.users[name]

    def go(user: str) -> None:
        canvas.board.pick(name if canvas.board.view == "tree" else user, user)
        canvas.reveal(window.document.selection[0], user)

    for user in users[:_MAX_ENTRIES]:
        node = window.document.model.nodes[user]
        entry(menu, f"{user}  {node.label}", partial(go, user)).setIcon(kind_icon(kind_of(node).key))
    menu.addSeparator()
    if users:
        entry(menu, f"Light Up All {len(users):,}", partial(window.document.set_highlight, users))
    else:
        menu.addAction("Nothing uses it").setEnabled(False)


def _evidence(window: "MainWindow", menu: QMenu) -> None:
    model, name = window.document.model, window.document.selection[0]
    for state in model.event(name).states:
        action = entry(menu, state, partial(building.toggle_evidence, window.canvas, name, state))
        action.setCheckable(True)
        action.setChecked(model.evidence.get(name) == state)
    menu.addSeparator()
    menu.addAction(window.commands["soft-evidence"])
    entry(menu, "None", partial(building.set_evidence, window.canvas, name, None)).setEnabled(name in model.evidence)


def _recent(window: "MainWindow", menu: QMenu) -> None:
    for name in recent_files():
        entry(menu, Path(name).name, partial(window.files.open, [name]), name)


def _examples(window: "MainWindow", menu: QMenu) -> None:
    for example in sorted(list_examples(), key=lambda one: one.title):
        entry(menu, example.title, partial(window.files.open, [EXAMPLE_PREFIX + example.name]), example.description)


def _reading(window: "MainWindow", menu: QMenu) -> None:
    for reading in window.files.source.readings if window.files.source else ():
        menu.addSeparator()
        for one in reading.ambiguity.alternatives:
            choose = partial(window.import_bars.read_as, reading, one)
            action = entry(menu, one.command, choose, sentence(one.meaning))
            action.setCheckable(True)
            action.setChecked(one == reading.taken)


def _export(window: "MainWindow", menu: QMenu) -> None:
    for one in formats.FORMATS:
        if one.can_write and one is not formats.NATIVE:
            entry(menu, f"{one.title} ({one.extensions[0]})…", partial(exporting.export_model, window, one))


def _lessons(window: "MainWindow", menu: QMenu) -> None:
    for page in lessons():
        entry(menu, page.title, partial(window.show_help, page.name))


def _fixed(keys: str) -> Callable[["MainWindow", QMenu], None]:
    return lambda window, menu: fill(window, menu, keys)


SUBMENUS: dict[str, tuple[str, Callable[["MainWindow", QMenu], None], conditions.Rule]] = {
    "recent": ("Open &Recent", _recent, lambda window: recent_files()),
    "examples": ("E&xamples", _examples, bool),
    "reading": ("Readin&g of the Import", _reading, lambda w: conditions.editing(w) and w.files.source),
    "export": ("&Export Model", _export, conditions.editing),
    "add": ("A&dd", _add, conditions.drawing),
    "above": ("Insert &Gate Above", _above, lambda w: conditions.one_event(w) and conditions.tree_drawn(w)),
    "type": ("&Change Type\tT", _type, conditions.selected(1)),
    "users": ("&Where Is This Used?\tW", _users, conditions.one_event),
    "evidence": ("E&vidence\tS", _evidence, conditions.one_event),
    "colour": ("&Colour By", _fixed("colour-kind colour-probability colour-importance"), conditions.drawing),
    "digits": ("Significant &Digits", _fixed(" ".join(f"digits-{digits}" for digits in DIGIT_CHOICES)), bool),
    "theme": ("T&heme", _fixed("theme-system theme-light theme-dark"), bool),
    "lessons": ("&Lessons", _lessons, bool),
}


def fill(window: "MainWindow", menu: QMenu, keys: str) -> None:
    for key in keys.split():
        if key == "-":
            menu.addSeparator()
        elif key == ">analysis":
            menu.addActions(window.workspace.results.actions())
        elif key == "report":
            menu.addAction(window.workspace.results.report_action)
        elif key.startswith(">"):
            _add_submenu(window, menu, key[1:])
        else:
            menu.addAction(window.commands[key])


def _add_submenu(window: "MainWindow", menu: QMenu, key: str) -> None:
    title, filler, rule = SUBMENUS[key]
    submenu = menu.addMenu(title)

    def refill() -> None:
        for old in submenu.findChildren(QMenu):
            old.deleteLater()
        submenu.clear()
        filler(window, submenu)

    menu.aboutToShow.connect(lambda: submenu.setEnabled(bool(rule(window))))
    submenu.aboutToShow.connect(refill)


def build_menu_bar(window: "MainWindow") -> None:
    for title, keys in _MENU_BAR.items():
        menu = window.menuBar().addMenu(title)
        menu.aboutToShow.connect(window.commands.refresh)
        fill(window, menu, keys)
