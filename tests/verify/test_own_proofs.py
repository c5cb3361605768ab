"""Lemmas, proofs and imports in a user's file, and attempts to have something admitted through them."""

import pickle
from pathlib import Path

import pytest

from lattices.errors import InputError
from proofs import load_claims, parse_claims
from proofs.every_arity import Stuck, own, prove_every_arity
from proofs.kernel.vocabulary import NotProved
from proofs.language.printer import to_text
from verify import check, prove, replay

OWN = (Path(__file__).parents[1] / "data" / "claims" / "own_proofs.wlp").read_text()
DISTRIBUTES = "forall a b c: element. a & (b | c) = a & b | a & c"
# True on each lattice with up to 5 elements, so that no glance at those can stand in for the kernel.
NARROW = (
    "forall a b c d: element. a <= b or b <= a or a <= c or c <= a or a <= d or d <= a"
    " or b <= c or c <= b or b <= d or d <= b or c <= d or d <= c"
)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="mine.wlp"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return name

    return write


def give_up(*_, **__):
    raise NotProved


def verdicts(claims, **options):
    return {result.claim.name: result for result in prove(claims, jobs=1, **options)}


@pytest.mark.parametrize("shape", ["as it stands", "on one line", "in two files"])
def test_a_file_of_proofs_is_proved(shape, write):
    text = OWN
    if shape == "on one line":
        text = " ".join(line for line in OWN.splitlines() if not line.startswith("#"))
    if shape == "in two files":
        first, word, rest = OWN.partition("claim separately")
        write(first, "lemmas/first.wlp")
        text = f'import "lemmas/first.wlp"\n{word}{rest}'
    found = verdicts(write(text))
    assert {name: (r.verdict, r.arity) for name, r in found.items()} == dict.fromkeys(
        ["separately", "shannon"], ("proved", "all")
    )
    assert found["separately"].rests_on == ("rises_on_a_subset",)
    assert "decomposition.sufficient" in found["shannon"].rests_on


def test_every_false_step_is_named_in_one_run(write):
    lines = OWN.splitlines()
    wrong = {
        "mixed(T, y, x) = x": "mixed(T, y, x) = y",
        "(N, y, x) = y": "(N, y, x) = x",
        "= a | b & c": "= b",
    }
    numbers = [at for at, line in enumerate(lines, 1) if any(line.endswith(old) for old in wrong)]
    text = OWN
    for old, new in wrong.items():
        text = text.replace(f"{old}\n", f"{new}\n")
    found = verdicts(write(text), timeout=10)
    assert [result.verdict for result in found.values()] == ["undecided"] * 3
    for number, result in zip(numbers, found.values(), strict=True):
        assert f"mine.wlp:{number}:" in result.reason
        assert all(words in result.reason for words in ("is false", "to show: ", "in force: ", "lattice: "))
    assert "rests on rises_on_a_subset" in found["separately"].reason


def test_a_true_step_that_is_not_found_gets_suggestions(write, monkeypatch):
    monkeypatch.setattr(own, "search", give_up)
    monkeypatch.setattr(own, "_AFTER_THE_SEARCH", range(0))
    text = "claim c: forall S: subset. card(S) <= card(N) + 1 proof have card(S) + card(N - S) = card(N)"
    reason = verdicts(write(text))["c"].reason
    assert "may be true" in reason
    assert "card_complement (import sets)" in reason


def test_the_search_closes_a_long_step(write):
    text = """claim c: forall p: wlp, x: vector. p(const(p(x))) <= p(x)
              proof have p(const(p(x))) = p(x)"""
    assert verdicts(write(text))["c"].verdict == "proved"


def test_a_lemma_needs_no_proof_and_is_reported_only_by_name(write):
    name = write("""lemma l: forall a b c: element. median(a, b, c) = dual_median(a, b, c)
                    claim c: forall x: vector. median(x[1], x[n], 0) = dual_median(x[1], x[n], 0)
                    proof qed by l(x[1], x[n], 0)""")
    assert {key: r.verdict for key, r in verdicts(name).items()} == {"c": "proved"}
    assert {key: r.verdict for key, r in verdicts(f"{name}#l").items()} == {"l": "proved"}


def test_a_lemma_that_only_an_encoding_proves_can_be_cited(write):
    text = """lemma l over chains at arity 2: forall a: setfn.
                (forall x: vector. dnf(a, x) = x[1]) iff a({}) = 0 and a({1}) = 1 and a({2}) = 0
              claim c over chains at arity 2: forall a: setfn.
                (forall x: vector. dnf(a, x) = x[1]) implies a({2}) = 0
              proof qed by l(a)"""
    assert verdicts(write(text))["c"].rests_on == ("l",)


@pytest.mark.parametrize(
    ("lemma", "named"),
    [
        (f"lemma l over lattices: {NARROW}", "l"),
        (f"lemma l over chains: {NARROW} proof qed by chain_law(a, b)", "l"),
        (f"lemma l over lattices: {NARROW} proof qed by chain_law(a, b)", "l"),
        (f"lemma chain_law over lattices: {NARROW}", "chain_law"),
        (f"class k = lattices where {NARROW} lemma l over k: {NARROW}", "l"),
    ],
    ids=["false", "smaller class", "cites a smaller class", "named like an axiom", "own class"],
)
def test_a_false_claim_is_not_proved_from_a_lemma(lemma, named, write):
    name = write(f"{lemma} claim c over lattices: {NARROW} proof qed by {named}(a, b, c, d)")
    (result,) = prove(f"{name}#c", jobs=1, timeout=10)
    assert result.verdict == "undecided"
    assert f"rests on {named}" in result.reason


@pytest.mark.parametrize("heading", ["at arities 1..6", "at arity 7", "at odd arities"])
def test_a_lemma_of_fewer_arities_does_not_serve(heading, write):
    said = "card(N) != 8"
    name = write(f"lemma l {heading}: {said} claim c: {said} proof qed by l")
    assert verdicts(f"{name}#l")["l"].verdict == "proved"
    result = verdicts(f"{name}#c")["c"]
    assert result.verdict == "undecided"
    assert "does not apply at arity" in result.reason


def test_the_kernel_refuses_what_the_friendly_check_would_let_through(write, monkeypatch):
    monkeypatch.setattr(own, "_usable", lambda claim, over, citation: own.cited(citation.result))
    for lemma, said in (("at arities 1..6", "card(N) != 8"), ("over chains", NARROW)):
        (claim,) = load_claims(write(f"lemma l {lemma}: {said} claim c over lattices: {said} proof qed by l"))
        assert isinstance(prove_every_arity(claim, "lattices"), Stuck)


def test_a_missing_case_is_still_to_be_shown(write):
    text = "claim c: forall S: subset. card(S) <= 7\nproof\ninduction on S\ncase empty: qed by card_empty"
    result = verdicts(write(text), timeout=6)["c"]
    assert result.verdict == "undecided"
    assert "mine.wlp:3:1: in case insert" in result.reason


def test_a_broken_proof_of_a_true_claim_is_not_hidden(write):
    text = f"claim c: {DISTRIBUTES}\nproof\nhave a <= b"
    assert "mine.wlp:3:1: this step is false" in verdicts(write(text))["c"].reason
    assert check("mine.wlp", "chain:2")


def test_an_import_that_is_edited_loses_its_proof(write):
    write(f"lemma l over chains: {NARROW}", "lemmas.wlp")
    name = write(f'import "lemmas.wlp" claim c over chains: {NARROW} proof qed by l(a, b, c, d)')
    assert verdicts(name, journal="run.sqlite")["c"].verdict == "proved"
    write("lemma l over chains: forall a b c d: element. a <= b", "lemmas.wlp")
    assert verdicts(name, journal="run.sqlite")["c"].verdict == "undecided"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("claim c: 0 <= 1\nproof qed by c", r"mine.wlp:2:14: c cannot cite itself"),
        ("lemma l: 1 <= 0 proof qed by c\nclaim c: 1 <= 0 proof qed by l", r"mine.wlp:1:30: c comes later"),
        ("claim c: 0 <= 1 proof qed by pp.dnf", "no axiom, earlier result or imported result is named"),
        ('\nimport "gone.wlp" claim c: 0 <= 1', r"mine.wlp:2:8: cannot import gone.wlp"),
        ('import "other.wlp" claim c: 0 <= 1', "ring: mine.wlp imports other.wlp imports mine.wlp"),
        ("import papre claim c: 0 <= 1", "did you mean 'paper'"),
        ("claim c: 0 <= 1 proof qed by chain_law(0, 0, 0)", "too many values"),
        ("claim c: 0 <= 1 proof qed with 0", "no witness"),
        ("claim c: 0 <= 1 proof qed have 1 <= 0", "qed is the last line"),
        ("claim c: forall a: element. a <= 1 proof induction on a", "of sort wlp or lp or subset"),
        (
            "claim c: forall p: lp. is_lp(p) proof induction on p case constant:",
            "the cases of this induction",
        ),
        ("claim c: 0 <= 1 proof case empty:", "only a proof that begins with"),
        ("lemma c: 0 <= 1 claim c: 0 <= 1", "already a claim named c"),
    ],
)
def test_a_mistake_is_bad_input_with_its_place(text, message, write):
    write('import "mine.wlp" lemma l: 1 <= 0', "other.wlp")
    with pytest.raises(InputError, match=message):
        prove(write(text))


def test_the_new_words_are_still_names():
    words = "proof lemma by case class import with have let qed on strong induction matrix operation n"
    (claim,) = parse_claims(
        f"""def lemma(proof: element) = proof
            claim proof: forall {words.replace("lemma ", "")}: element.
              lemma(proof) & {words.replace("lemma ", "").replace(" ", " & ")} <= by"""
    )
    assert len(claim.leading) == 15
    assert prove(claim, jobs=1)


def test_a_result_stands_alone_though_two_files_use_one_name(write):
    write("def h(a: element) = 0 def g(a: element) = h(a) | dnf([S: subset -> 0], const(a))", "lemmas.wlp")
    text = """import "lemmas.wlp" def h(a: element) = 1 def dnf(a: element) = a
              claim c: forall a: element. h(a) & dnf(a) <= g(a)"""
    saved = check(write(text), "chain:2").to_json()
    Path("lemmas.wlp").unlink()
    assert [each.real for each in replay(saved)] == [True]


def test_a_claim_takes_its_files_to_a_worker(write):
    (claim,) = load_claims(f"{write(OWN)}#separately")
    Path("mine.wlp").unlink()
    again = pickle.loads(pickle.dumps(claim))
    assert (again, to_text(again.formula), again.has_proof) == (claim, to_text(claim.formula), True)


def test_a_lemma_of_a_class_serves_the_classes_within_it(write):
    text = """class involutive = lattices with neg: operation(1) where forall a: element. neg(neg(a)) = a
              class fixing = involutive with c: element where neg(c) = c
              lemma back over involutive: forall a b: element. neg(a) = b implies neg(b) = a
              claim only over fixing: forall a: element. neg(a) = c implies a = c proof qed by back(a, c)"""
    result = verdicts(write(text))["only"]
    assert (result.verdict, result.over, result.rests_on) == ("proved", "fixing", ("back",))


def test_a_proof_from_laws_that_no_lattice_obeys_comes_with_a_note():
    text = "class k = lattices with c: element where {} claim c over k: c <= 0"
    assert "no member with more than one element" in prove(text.format("c = 0 and c = 1"), jobs=1).notes[0]
    assert prove(text.format("c = 0"), jobs=1).notes == ()


@pytest.mark.parametrize("hidden", ["median", "h", "sugeno"])
def test_claims_that_differ_have_different_texts(hidden, write):
    """`mid` calls the hiding definition in one library, and what that hides in the other."""
    first = 'import "h.wlp"'
    write("def h(a b c: element) = b", "h.wlp")
    heading, call = f"def {hidden}(a b c: element) = a", f"{hidden}(a, b, c)"
    if hidden == "sugeno":
        heading, call = "def sugeno(m: setfn, x: vector) = 1", "sugeno([S: subset -> a], const(b))"
    mid = f"def mid(a b c: element) = {call}"
    for name, lines in (("same", [first, heading, mid]), ("other", [first, mid, heading])):
        write("\n".join(lines), f"{name}_library.wlp")
        write(
            f'import "{name}_library.wlp" claim c: forall a b c: element. {call} = mid(a, b, c)',
            f"{name}.wlp",
        )
    results = check(["same.wlp", "other.wlp"], "chain:3", arity=1, jobs=1)
    assert [result.verdict for result in results] == ["holds", "refuted"]
    assert [bool(check(result.claim.text, "chain:3", arity=1)) for result in results] == [True, False]


def test_a_journal_tells_a_lemma_as_stated_from_one_that_is_asked_for(write):
    name = write(f"lemma law: {DISTRIBUTES} claim easy: 0 <= 1")
    assert prove(name, over="lattices", journal="run.sqlite", jobs=1)
    again = verdicts([f"{name}#law", f"{name}#easy"], over="lattices", journal="run.sqlite")
    assert again["law"].verdict == "refuted"


@pytest.mark.parametrize("step", ["a & (join c: element. c) <= 1", "a <= 'b'", "a <= 1 by l(a)"])
def test_a_step_that_the_kernel_cannot_take_is_named_too(step, write):
    text = f"""class k = lattices with neg: operation(1) lemma l over k: forall a: element. neg(a) <= 1
               claim c: forall a: element. a <= 1 proof have 0 <= a
               have {step}"""
    assert verdicts(write(text))["c"].reason.startswith("mine.wlp:3:")


def test_the_bound_of_a_join_hides_no_variable(write):
    text = "claim c: forall z a: element. z <= a implies z = join c: element. c & z & a proof have z <= a"
    assert verdicts(write(text))["c"].verdict == "proved"


def test_another_class_does_not_take_over_a_definition(write):
    text = """class k = lattices with neg: operation(1) where forall a: element. neg(a) = a
              def neg(a: element) = 0 claim c: forall a: element. neg(a) = a"""
    with pytest.raises(InputError, match="neg has another meaning"):
        prove(write(text), over="k")


@pytest.mark.parametrize("over", ["lattices", "other"])
@pytest.mark.parametrize(("name", "term"), [("median", "median(a, a, a)"), ("same", "same(a, a, a)")])
def test_an_operation_does_not_turn_into_a_definition(write, over, name, term):
    text = f"""def same(a b c: element) = a class other = lattices with u: operation(1)
               class k = lattices with {name}: operation(3) claim c over k: forall a: element. {term} = a"""
    assert prove(write(text))[0].verdict == "refuted"
    with pytest.raises(InputError, match=f"{name} has another meaning"):
        prove(write(text), over=over)


def test_a_class_that_a_claim_is_over_cannot_be_hidden(write):
    text = "import classes claim c over kleene: forall a: element. a <= 1 class kleene = lattices"
    with pytest.raises(InputError, match="hides the class kleene, which c is over"):
        prove(write(text))


def test_a_join_is_not_shown_to_exist_because_it_equals_itself(write, monkeypatch):
    monkeypatch.setattr(own, "_closed", give_up)
    monkeypatch.setattr(own, "_at_length", give_up)
    monkeypatch.setattr(own, "search", give_up)
    text = """def J(f: operation(1)) = join c: element. f(c)
              lemma same over chains: forall f: operation(1). J(f) = J(f)
              claim complete over chains: forall f: operation(1). exists t: element. t = J(f)
              proof qed by same(f)"""
    (claim,) = load_claims(write(text))
    assert "rests on same" in prove_every_arity(claim, "chains").reason
