"""Put random claims to every engine, and compare each with the plain evaluator."""

import argparse
import sys
import time

from tqdm import tqdm

from .running import KINDS, WRONG, Summary, run_case, schedule


def _one_case(text):
    kind, _, number = text.partition(":")
    if kind not in KINDS or not number.isdecimal():
        raise argparse.ArgumentTypeError(f"a case is named like sweep-plain:12, not {text!r}")
    return kind, int(number)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.campaign", description=__doc__)
    parser.add_argument("--cases", type=int, default=20_000, help="how many, of all kinds (%(default)s)")
    parser.add_argument("--seed", type=int, default=0, help="each seed gives other claims (%(default)s)")
    parser.add_argument(
        "--kind",
        nargs="+",
        choices=KINDS,
        metavar="KIND",
        help=f"of those cases, only these kinds: {', '.join(KINDS)}",
    )
    parser.add_argument("--case", type=_one_case, metavar="KIND:NUMBER", help="run and show this case alone")
    parser.add_argument("--stop", action="store_true", help="stop at the first disagreement")
    options = parser.parse_args()
    if options.cases < 1:
        parser.error("--cases is a number from 1 up")
    due = (
        [options.case]
        if options.case
        else [one for one in schedule(options.cases) if one[0] in (options.kind or KINDS)]
    )
    summary, start, status = Summary(), time.monotonic(), 0
    try:
        for kind, number in tqdm(due, delay=2, leave=False, disable=None):
            case, report = run_case(options.seed, kind, number)
            summary.add(kind, case, report)
            if report or options.case:
                tqdm.write(report or "\n".join(case.notes))
                sys.stdout.flush()
            status = status or int(bool(report))
            if options.stop and report and report.startswith(WRONG):
                break
    except KeyboardInterrupt:
        print("Interrupted. So far:")
        status = status or 130
    print(f"{summary}\nSeed {options.seed}, {time.monotonic() - start:.0f} s.")
    return status


if __name__ == "__main__":
    sys.exit(main())
