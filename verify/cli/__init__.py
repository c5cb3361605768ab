"""The ``wlp`` command. A command's module imports its machinery only when it runs, so ``--help`` is quick."""

from __future__ import annotations

import argparse
import errno
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from lattices.errors import InputError, InternalError, LimitError
from verify.startup import prepare

COMMANDS = (
    "paper", "check", "prove", "search", "replay", "claims",
    "show", "draw", "census", "count", "enumerate", "forms", "sugeno",
)  # fmt: skip
"""Each is a module here, with a docstring for the help, ``configure(parser)`` and ``run(args) -> status``."""

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, CLOSED_PIPE = 2, 4, 130, 141
_UNWRITABLE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)

_STATUSES = """exit status: 1 if anything is refuted, else 3 if anything is undecided, else 0;
2 for bad input, 4 for an internal error, 130 after Ctrl-C"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    prepare()
    _prepare_streams()
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        status = _run(words)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        _drop_output()
        return CLOSED_PIPE
    except (InputError, LimitError) as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except MemoryError:
        return _fail("error: there is not enough memory for this job", BAD_INPUT)
    except InternalError as error:
        return _fail(f"internal error: {error}", INTERNAL_ERROR)
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _UNWRITABLE:
            _drop_output()
            return _fail(f"error: cannot write {error.filename or 'the output'}: {error.strerror}", BAD_INPUT)
        return _fail(f"internal error:\n{traceback.format_exc()}", INTERNAL_ERROR)


def _run(words: list[str]) -> int:
    try:
        args = _parser(words).parse_args(words)
        args.words = words
        return int(args.run(args))
    except SystemExit as stop:
        return int(stop.code or 0)


class _Remarks(io.FileIO):
    """Standard error. That a note or a progress bar cannot be written is no reason to lose a verdict."""

    def write(self, text: Any) -> int:
        try:
            return super().write(text)
        except OSError:
            return len(text)


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed; its number must not go to the next file that is opened
            spare = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(spare, True)
            setattr(sys, name, os.fdopen(spare, mode))
    if (errors := sys.__stderr__) and sys.stderr is errors:
        remarks = _Remarks(errors.fileno(), "w", closefd=False)
        sys.stderr = io.TextIOWrapper(remarks, errors.encoding, write_through=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _drop_output() -> None:
    """Give Python's last flush somewhere to go, if standard output takes no more."""
    with suppress(OSError, ValueError):
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wlp",
        description="Check, prove or refute statements about weighted lattice polynomials.",
        epilog=_STATUSES,
    )
    if words[:1] == ["--version"]:
        from importlib.metadata import version

        parser.add_argument("--version", action="version", version=f"wlp-verify {version('wlp-verify')}")
    else:
        parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name in words[:1] if words[:1] and words[0] in COMMANDS else COMMANDS:
        module = importlib.import_module(f"{__name__}.{name}")
        text = module.__doc__ or ""
        command = commands.add_parser(name, help=text.splitlines()[0], description=text, allow_abbrev=False)
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _fail(message: str, status: int) -> int:
    with suppress(OSError):
        print(f"wlp: {message}", file=sys.stderr)
    return status
