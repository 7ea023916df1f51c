"""Guesses a node's failure states from the English words in their names, as no network format states them."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Guess(NamedTuple):
    failed: tuple[str, ...]
    is_sure: bool
    """The names leave no doubt, as “ok” and “failed” do."""


class _Sense(Enum):
    FAULTY = auto()
    HEALTHY = auto()
    DEGRADED = auto()
    HIGH = auto()
    LOW = auto()
    AFFIRMED = auto()
    DENIED = auto()
    NO_ANSWER = auto()
    UNKNOWN = auto()


def _any_of(words: str) -> re.Pattern[str]:
    """A word that ends in * may go on in any way."""
    return re.compile("|".join(words.replace("*", "[a-z]*").split()))


_PLAINLY_FAILED = _any_of("failed fail fails failure fault faulty broken defective")
_FAULTY = _any_of("""
    fail* fault* defect* broke* break breaks breakdown damag* malfunction* error* erroneous bad poor wrong dead down ko
    nok out outage lost loss leak* stuck jam jammed block* clog* crack* ruptur* burst corro* burnt blown trip tripped
    short shorted overheat* overload* spurious alarm* accident* hazard* danger* critical fire problem* anomal*
    affected infected diseased sick ill missing empty collaps*
""")
_SOUND = """
    ok okay good fine normal nominal healthy work works working functional functioning functions operational operating
    operative operable operates running available success* succeed* safe secure intact sound alive correct valid
    stable reliable acceptable adequate sufficient perfect excellent
"""
_HEALTHY = _any_of(f"{_SOUND} up new pass passed standard regular equal full tight service order spec range")
_HEALTHY_NAME = _any_of(_SOUND)
_NEEDED = _any_of("power* flow* signal* supply output response respond* start* cooling")
_DEGRADED = _any_of("degrad* deteriorat* worn wear aged fair partial* partly marginal warning impaired")
_HIGH = _any_of("high* hi above over excess* severe major hot increased elevated")
_LOW = _any_of("low lower lo below under sub reduced decreased cold weak")
_AFFIRMED = _any_of("true yes present positive pos occur* happen*")
_DENIED = _any_of("false no none absent negative neg nil never nothing zero")
_NO_ANSWER = _any_of("absurd na unknown undefined undetermined impossible inconclusive maybe other notapplicable")
_NEGATION = _any_of("no not non un never without zero cannot (?:did|does|do|is|was|has|ca|wo)nt")
_JOINED_NEGATION = re.compile(r"(?:not|non|no|un|in|im|ir|ab|dys|didnt|doesnt)(?P<word>.+)|(?P<stem>.+)(?:less|free)")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_SHORT_ANSWERS = {frozenset(pair): pair[0] for pair in ("tf", "yn", "10")}


def guess_failure_states(name: str, states: Sequence[str]) -> Guess:
    """At least one of the states, and not all unless there is only one. `name` tells what “true” means."""
    if len(states) < 2:
        return Guess(tuple(states), True)
    senses = _senses(name, states)

    def having(*wanted: _Sense) -> list[str]:
        return [state for state in states if senses[state] in wanted]

    plain = [state for state in states if _PLAINLY_FAILED.fullmatch(state.lower())]
    faulty, healthy = having(_Sense.FAULTY), having(_Sense.HEALTHY) or having(_Sense.DENIED)
    answers = [state for state in states if senses[state] is not _Sense.NO_ANSWER]
    # Beside a state that has failed outright, a degraded one still works.
    tolerated = {*healthy, *(having(_Sense.DEGRADED) if faulty else ())}
    others = [state for state in answers if state not in tolerated]
    deviating = others if healthy and not plain else []
    candidates = (deviating, faulty, having(_Sense.AFFIRMED), having(_Sense.HIGH), others[-1:], states[-1:])
    failed = next(one for one in candidates if 0 < len(one) < len(states))
    return Guess(tuple(failed), failed == plain and (len(states) == 2 or failed == others))


def _senses(name: str, states: Sequence[str]) -> dict[str, _Sense]:
    senses = {state: _sense(state) for state in states}
    if yes := _SHORT_ANSWERS.get(frozenset(state.lower() for state in states)):
        senses = {state: _Sense.AFFIRMED if state.lower() == yes else _Sense.DENIED for state in states}
    if _Sense.AFFIRMED in senses.values() and _names_health(name):
        meant = {_Sense.AFFIRMED: _Sense.HEALTHY, _Sense.DENIED: _Sense.FAULTY}
        senses = {state: meant.get(sense, sense) for state, sense in senses.items()}
    return senses


def _names_health(name: str) -> bool:
    """As “PumpWorks” and “NoLeak” do. “PowerSupply” may as well be short for its failure."""
    is_telling = any(_HEALTHY_NAME.fullmatch(word) or _FAULTY.fullmatch(word) for word in _words(name))
    return is_telling and _sense(name) is _Sense.HEALTHY


def _words(text: str) -> list[str]:
    """In lower case, with a negation that is part of a known word, as in “unsafe” and “faultless”, set before it."""
    words: list[str] = []
    for word in map(str.lower, _WORD.findall(re.sub("['’]", "", text))):
        parts = _JOINED_NEGATION.fullmatch(word)
        rest = parts["word"] or parts["stem"] if parts else ""
        is_known = any(known.fullmatch(rest) for known in (_FAULTY, _HEALTHY, _NEEDED, _DEGRADED, _AFFIRMED))
        words += ["not", rest] if is_known else [word]
    return words


@lru_cache(maxsize=4096)
def _sense(state: str) -> _Sense:
    words = _words(state)
    if _NO_ANSWER.fullmatch(re.sub(r"[\W_]", "", state.lower())):
        return _Sense.NO_ANSWER
    ends_in_denial = len(words) > 1 and (words[-1] == "free" or bool(_DENIED.fullmatch(words[-1])))
    # The first kind of word that is there decides, so “LowFlow” is low and “FailsToStart” faulty.
    for known, sense, opposite in (
        (_FAULTY, _Sense.FAULTY, _Sense.HEALTHY),
        (_DEGRADED, _Sense.DEGRADED, _Sense.HEALTHY),
        (_HIGH, _Sense.HIGH, _Sense.DENIED),
        (_LOW, _Sense.LOW, _Sense.DENIED),
        (_HEALTHY, _Sense.HEALTHY, _Sense.FAULTY),
        (_NEEDED, _Sense.UNKNOWN, _Sense.FAULTY),
        (_AFFIRMED, _Sense.AFFIRMED, _Sense.DENIED),
    ):
        for place, word in enumerate(words):
            if known.fullmatch(word):
                return opposite if ends_in_denial or any(map(_NEGATION.fullmatch, words[:place])) else sense
    is_denied = ends_in_denial or any(_DENIED.fullmatch(word) or _NEGATION.fullmatch(word) for word in words[:1])
    return _Sense.DENIED if is_denied else _Sense.UNKNOWN
