"""The command line. Each command imports what it needs, so that `--help` and refusals come at once."""

import io
import os
import sys
import traceback
from collections.abc import Sequence

from reliagui.cli.arguments import parse_arguments
from reliagui.cli.window import open_window
from reliagui.model.errors import ReliaError

REFUSED = 1
CRASHED = 70
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    options = parse_arguments(sys.argv[1:] if arguments is None else arguments)
    try:
        if options.command is None:
            return open_window(options.files, options.self_test, options.reading)
        from reliagui.cli.commands import run_command

        run_command(options)
        sys.stdout.flush()
    except ReliaError as error:
        return _fail(str(error), REFUSED)
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except MemoryError:
        return _fail("there is not enough memory for this model", REFUSED)
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Python flushes once more at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return REFUSED
    except OSError as error:
        return _fail(str(error), REFUSED)
    except Exception as error:
        if os.environ.get("RELIAGUI_DEBUG"):
            traceback.print_exc()
        return _fail(f"a fault in ReliaGUI itself: {error!r}. Set RELIAGUI_DEBUG=1 to see where.", CRASHED)
    return 0


def _fail(message: str, status: int) -> int:
    print(f"reliagui: error: {message}", file=sys.stderr)
    return status


def _prepare_streams() -> None:
    """Windows would write its code page to a pipe, and gives a windowed program no streams at all."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
