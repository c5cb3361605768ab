"""Plant faults in the trusted code, one at a time, and see whether the campaign catches each."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

from .running import CRASH, WRONG, run_case

ROOT = Path(__file__).parents[2]

_COPIED = ("lattices", "proofs", "verify", "tests/campaign")
_TRIED_FIRST = 4


class Stale(Exception):
    """A fault, or the campaign itself, no longer fits the source."""


@dataclass(frozen=True)
class Fault:
    name: str
    what: str
    kinds: list[str]
    """The kinds of case that run the code. The others are left out, to save time."""
    file: str
    old: str
    new: str

    def planted(self):
        """The file's text with the fault in it. Spaces and line breaks do not matter in finding the place."""
        text = (ROOT / self.file).read_text(encoding="utf-8")
        pattern = r"\s*".join(map(re.escape, re.findall(r"\w+|\S", self.old)))
        changed, places = re.subn(pattern, lambda _: self.new.strip(), text)
        if places != 1 or changed == text:
            raise Stale(f"{self.name}: {self.file} has {places} places to plant it, and must have one")
        return changed


def faults():
    listed = tomllib.loads(Path(__file__).with_name("faults.toml").read_text(encoding="utf-8"))
    return [Fault(name, **fields) for name, fields in listed.items()]


def hunt(fault, seed, cases):
    """The first case at which the campaign disagrees, on a copy of the packages with the fault; or None."""
    with tempfile.TemporaryDirectory() as folder:
        for name in _COPIED:  # with their times and caches, so that only the changed file is compiled again
            shutil.copytree(ROOT / name, Path(folder, name))
        Path(folder, fault.file).write_text(fault.planted(), encoding="utf-8")
        words = ["--stop", f"--seed={seed}", f"--cases={cases}", "--kind", *fault.kinds]
        ran = subprocess.run(
            [sys.executable, "-m", "tests.campaign", *words],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": folder},
            capture_output=True,
            text=True,
        )
    if found := re.search(rf"^{WRONG} in case ([\w-]+):(\d+): (.*)", ran.stdout, re.MULTILINE):
        return found[1], int(found[2]), found[3]
    if ran.returncode and CRASH not in ran.stdout:
        raise Stale(f"{fault.name}: the campaign does not run with it:\n{ran.stderr[-2000:]}")
    return None


def _passes(seed, kind, number):
    if report := run_case(seed, kind, number)[1]:
        raise Stale(f"With no fault planted: {report}")


def main():
    known = {fault.name: fault for fault in faults()}
    parser = argparse.ArgumentParser(prog="python -m tests.campaign.faults", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAULT", help="only these, of those in faults.toml")
    parser.add_argument("--cases", type=int, default=20_000, help="the length of the campaign (%(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="its seed (%(default)s)")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no fault is named {unknown[0]}; they are {', '.join(known)}")
    chosen, caught, start = [known[name] for name in options.names or known], 0, time.monotonic()
    try:
        for fault in chosen:
            fault.planted()
        # This also leaves compiled code in the caches, for each copy to start from.
        for kind in sorted({kind for fault in chosen for kind in fault.kinds}):
            for number in range(_TRIED_FIRST):
                _passes(options.seed, kind, number)
        for fault in chosen:
            begun, found = time.monotonic(), hunt(fault, options.seed, options.cases)
            if found:
                _passes(options.seed, *found[:2])
            outcome = "caught by {}:{}: {:.50}".format(*found) if found else f"MISSED: {fault.what}"
            print(f"{fault.name:32}{time.monotonic() - begun:4.0f} s  {outcome}", flush=True)
            caught += bool(found)
    except Stale as error:
        parser.exit(2, f"{error}\n")
    except KeyboardInterrupt:
        return 130
    print(f"Caught {caught} of {len(chosen)} faults. Seed {options.seed}, {time.monotonic() - start:.0f} s.")
    return int(caught < len(chosen))


if __name__ == "__main__":
    sys.exit(main())
