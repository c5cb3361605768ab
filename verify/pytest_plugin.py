"""Collects ``test_*.wlp`` files, one test for each claim. Nothing heavy is imported until one is found."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from lattices.errors import WlpError

if TYPE_CHECKING:
    from proofs.language.claim import Claim


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("wlp", "claims in test_*.wlp files")
    group.addoption(
        "--wlp-arity", metavar="N", help="one arity, or a range (default: all; on lattices, 1..3)"
    )
    group.addoption(
        "--wlp-lattice",
        metavar="L",
        action="append",
        help="check on this lattice instead of proving; repeatable",
    )
    group.addoption(
        "--wlp-timeout", metavar="SECONDS", type=float, default=60, help="for each check (default: 60)"
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimFile | None:
    if file_path.suffix == ".wlp" and file_path.name.startswith("test_"):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        from proofs.catalogue import with_lemmas
        from proofs.every_arity.written import written

        try:
            loaded = with_lemmas(self.path)
            proofs = [] if self.config.getoption("wlp_lattice") else [c for c, _ in loaded if c.has_proof]
            cited = {citation.result for claim in proofs for citation in written(claim).citations}
        except WlpError as error:
            raise self.CollectError(str(error)) from None
        # A lemma fails the claims that cite it. One that nothing cites is tested with the next claim.
        tests: dict[Claim, list[Claim]] = {}
        uncited: list[Claim] = []
        for claim, asked in loaded:
            if asked:
                tests[claim], uncited = uncited, []
            elif claim not in cited:
                uncited.append(claim)
        tests[next(reversed(tests))] += uncited
        for claim, lemmas in tests.items():
            yield ClaimItem.from_parent(self, name=claim.name, claim=claim, lemmas=lemmas)


def _own_lemmas(claim: Claim) -> list[Claim]:
    """The lemmas of its own file that its written proof cites, and those that they cite."""
    from proofs.every_arity.written import written

    found = [claim]
    for each in found:
        for result in (citation.result for citation in written(each).citations) if each.has_proof else ():
            is_own = result.origin and claim.origin and result.origin.file is claim.origin.file
            if is_own and result.is_lemma and result not in found:
                found.append(result)
    return found[:0:-1]


class ClaimItem(pytest.Item):
    """It passes when the claim is proved, or holds on the lattices asked for. An undecided claim fails."""

    def __init__(self, *, claim: Claim, lemmas: list[Claim], **where: Any) -> None:
        super().__init__(**where)
        self.claim, self.lemmas = claim, lemmas

    def runtest(self) -> None:
        from verify.api.check import check
        from verify.api.prove import prove

        arity, lattices, timeout = (
            self.config.getoption(f"wlp_{key}") for key in ("arity", "lattice", "timeout")
        )
        try:
            lemmas = prove(self.lemmas, timeout=timeout, jobs=1) if self.lemmas and not lattices else ()
            if lattices:
                results = check(self.claim, lattices, arity=arity, timeout=timeout, jobs=1)
            else:
                results = prove(self.claim, arity=arity, timeout=timeout, jobs=1)
        except WlpError as error:
            failure = str(error)
        else:
            self.add_report_section("call", "verdict", str(results) if results else "")
            if not results and not lattices and (cited := _own_lemmas(self.claim)):
                lemmas = (*lemmas, *prove(cited, timeout=timeout, jobs=1))  # these say why they fail
            failure = "\n".join(str(result) for result in (*lemmas, *results) if not result)
        if failure:
            pytest.fail(failure, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"claim {self.name}"
