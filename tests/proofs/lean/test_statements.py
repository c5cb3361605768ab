"""The printed statements mean what the claims do: Lean refutes false ones where the evaluator does."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from pathlib import Path
from random import Random

import pytest
from campaign.claims import anything
from campaign.writer import Writer

from lattices import M3, N5, boolean, chain
from lattices.errors import InputError, LimitError
from proofs import load_claims, parse_claims
from proofs.kernel.goals import statement
from proofs.kernel.translation import translate
from proofs.kernel.vocabulary import NotProved
from proofs.language.tree import TRUE, Node, operands
from proofs.lean.declarations import Declarations, Scope
from proofs.lean.export import OPTIONS, conclusion, handwritten
from proofs.lean.project import write_project
from proofs.lean.statements import Statements, conditions_on_n
from verify import check

pytestmark = pytest.mark.lean

HERE = Path(__file__).parent
LATTICES = {"C3": chain(3), "B2": boolean(2), "M3": M3, "N5": N5}
INSTANCES = {
    "C3": ["DistribLattice", "LinearOrder"],
    "B2": ["DistribLattice", "ComplementedLattice"],
    "M3": ["IsModularLattice"],
    "N5": [],
}
WIDEST = {"chains": "C3", "distributive": "C3", "boolean": "B2", "modular": "M3", "lattices": "N5"}

EXPAND = """↓chosen, forall_perm, forall_set, exists_set, exists_setfn, exists_setfn_of_two,
    sup_index, inf_index, sup_set, inf_set, card_sum, set_eq,
    subset_iff, ssubset_iff, pi_le, pi_inf, pi_sup, funext_iff, strictly, GE.ge, GT.gt, Ne, e, const, update,
    wlp_on_C3, lp_on_C3, Superset, SSuperset"""
COMPUTE = "ofBits, mem_setOf, mem_univ, mem_empty, mem_single, mem_union, mem_inter, mem_diff"


def declared(name):
    """A lattice of ours in Lean, which checks that it is in its classes."""
    lattice = LATTICES[name]
    places, tables = range(len(lattice)), lattice.tables

    def table(value):
        return "fun " + " ".join(f"| .c{a}, .c{b} => {value(a, b)}" for a in places for b in places)

    laws = "le_refl le_trans le_antisymm le_sup_left le_sup_right sup_le inf_le_left inf_le_right le_inf"
    fields = {
        "DistribLattice": "le_sup_inf",
        "LinearOrder": "le_total",
        "ComplementedLattice": "exists_isCompl",
        "IsModularLattice": "sup_inf_le_assoc_of_le",
    }
    return "\n".join(
        [
            f"inductive {name} {' '.join(f'| c{a}' for a in places)} deriving DecidableEq",
            f"instance : Listed {name} :=",
            f"  ⟨[{', '.join(f'.c{a}' for a in places)}], fun a => by cases a <;> simp⟩",
            f"def {name}.le : {name} → {name} → Bool := {table(lambda a, b: str(tables.leq[a, b]).lower())}",
            f"instance : LE {name} := ⟨fun a b => a.le b⟩",
            f"instance (a b : {name}) : Decidable (a ≤ b) := inferInstanceAs (Decidable (a.le b))",
            f"instance : Lattice {name} where",
            f"  sup := {table(lambda a, b: f'.c{tables.join[a, b]}')}",
            f"  inf := {table(lambda a, b: f'.c{tables.meet[a, b]}')}",
            *(f"  {law} := by decide" for law in laws.split()),
            f"instance : BoundedOrder {name} := ⟨.c{places[-1]}, by decide, .c0, by decide⟩",
            *(f"instance : {kind} {name} where {fields[kind]} := by decide" for kind in INSTANCES[name]),
        ]
    )


class Values:
    """A counterexample's values in Lean."""

    def __init__(self, name, n):
        self.name, self.lattice, self.n = name, LATTICES[name], n

    def element(self, element):
        return f"{self.name}.c{self.lattice.index(element)}"

    def cases(self, rows):
        return reduce(lambda rest, row: f"(if {row[0]} then {row[1]} else {rest})", rows[:-1], rows[-1][1])

    def vector(self, entries):
        return f"(fun i : Fin {self.n} => {self.cases([(f'i = {k}', c) for k, c in enumerate(entries)])})"

    def members(self, subset):
        return " ∧ ".join(f"{'¬ ' * (k + 1 not in subset)}{k} ∈ S" for k in range(self.n))

    def polynomial(self, table, constants):
        """The term of its disjunctive normal form, and the proof that Definition 1 or 3 builds it."""

        def combine(sign, rule, parts):
            return reduce(lambda a, b: (f"({a[0]} {sign} {b[0]})", f"(.{rule} _ _ {a[1]} {b[1]})"), parts)

        meets, bounds = [], (self.lattice.bottom, self.lattice.top)
        for point, value in table:
            if set(point) <= set(bounds) and (constants or value == bounds[1]):
                parts = [(f"x {k}", f"(.projection {k})") for k, c in enumerate(point) if c == bounds[1]]
                parts += [(self.element(value), f"(.constant {self.element(value)})")] * constants
                meets.append(combine("⊓", "meet", parts))
        term, proof = combine("⊔", "join", meets)
        return f"(fun x : Fin {self.n} → {self.name} => {term})", proof

    def value(self, sort, value):
        def looked_up(argument):
            rows = [
                (
                    " ∧ ".join(f"{argument}{k} = {self.element(c)}" for k, c in enumerate(point)),
                    self.element(v),
                )
                for point, v in value["table"]
            ]
            return self.cases(rows)

        match sort:
            case "element":
                return self.element(value)
            case "index":
                return str(value - 1)
            case "vector":
                return self.vector(map(self.element, value))
            case "matrix":
                return self.vector(self.value("vector", row) for row in value)
            case "subset":
                return f"(ofBits {self.vector(str(k + 1 in value).lower() for k in range(self.n))})"
            case "permutation":
                return f"⟨{self.vector(str(k - 1) for k in value)}, by decide, by decide⟩"
            case "wlp" | "lp":
                return self.polynomial(value["table"], sort == "wlp")[0]
            case "function":
                return f"(fun x => {looked_up('x ')})"
        if count := operands(sort):
            return f"(fun {' '.join(f'a{k}' for k in range(count))} => {looked_up('a')})"
        rows = [(self.members(subset), self.element(c)) for subset, c in value]
        return f"(open Classical in fun S => {self.cases(rows)})"


def refutation(label, claim, definitions):
    name = WIDEST[claim.base]
    found = (check(claim, LATTICES[name], arity=n, jobs=1)[0] for n in claim.arities[:3])
    example = next(result for result in found if result.verdict == "refuted").to_json()["counterexample"]
    values, lines = Values(name, example["arity"]), [f"theorem {label} : ¬ {label}.Statement.{{0}} := by"]
    args = [name, str(values.n), *["(by decide)"] * len(conditions_on_n(claim.arities))]
    args, built = args if claim.has_arity else [name], []
    for word, variable in claim.leading.items():
        args.append(values.value(variable.sort, value := example["assignment"][word]))
        if variable.sort in ("wlp", "lp"):
            built.append(f"built{len(built)}")
            term, proof = values.polynomial(value["table"], variable.sort == "wlp")
            lines.append(f"  have {built[-1]} : Is{variable.sort.upper()} {term} := {proof}")
    return "\n".join(
        [
            *lines,
            f"  intro claimed; have h := claimed {' '.join(args)}; clear claimed",
            f"  try simp only [{', '.join(built)}] at h",
            f"  try simp only [{', '.join([*definitions, EXPAND])}] at h",
            f"  try simp only [{COMPUTE}] at h",
            "  try simp only [computed] at h",
            f"  exact absurd h (by clear {' '.join(built)} h; decide +kernel)",
        ]
    )


@pytest.fixture(scope="module")
def refute(lake, tmp_path_factory):
    folder = tmp_path_factory.mktemp("refuting")
    lattices = [
        "import Wlp.Refuting\nnamespace Wlp.Refuting",
        *map(declared, LATTICES),
        "theorem wlp_on_C3 (f : (Fin 1 → C3) → C3) : IsWLP f ↔ ∃ a b, ∀ x, f x = a ⊔ x 0 ⊓ b :=",
        "  unary_wlp (by decide) (by decide) (by decide +kernel) (by decide +kernel) f",
        "theorem lp_on_C3 (f : (Fin 1 → C3) → C3) : IsLP f ↔ ∀ x, f x = x 0 := unary_lp (by decide) f",
        "end Wlp.Refuting",
    ]
    rules = (HERE / "Refuting.lean").read_text(encoding="utf-8")
    fixed = {**handwritten(), "Wlp.Refuting": rules, "Wlp.Lattices": "\n".join(lattices)}

    def run(claims):
        statements = Statements()
        for k, claim in enumerate(claims):
            statements.add(f"claim{k}", claim, claim.base)
        proofs = [refutation(f"claim{k}", claim, statements.definitions) for k, claim in enumerate(claims)]
        root = [
            "import Wlp.Statements\nimport Wlp.Lattices\nnamespace Wlp.Claims\nopen Refuting",
            "set_option linter.all false\nset_option linter.unusedSimpArgs false",
            "set_option synthInstance.maxSize 100000\nset_option maxRecDepth 100000",
            "set_option synthInstance.maxHeartbeats 0\nset_option maxHeartbeats 0",
            *proofs,
            *(f"#print axioms claim{k}" for k in range(len(claims))),
        ]
        write_project(
            folder, {**fixed, "Wlp.Statements": statements.text(), "Wlp": "\n\n".join(root)}, {"theorems": []}
        )
        printed = lake(folder, "build")
        assert "sorry" not in printed
        return len(re.findall(r"claim\d+' d", printed))

    return run


def test_lean_refutes_a_false_neighbour_of_each_claim_of_the_paper(refute):
    assert refute(load_claims(HERE.parents[1] / "neighbours.wlp")) == len(load_claims("paper"))


def test_the_hypotheses_of_each_shipped_claim_can_be_met(refute):
    """On the chain of three, past arity 1, Lean refutes that nothing of the right sorts meets the premise."""

    def never(claim):
        premise = claim.matrix.args[0] if claim.matrix.op == "implies" else TRUE
        body = Node("not", "formula", (premise,))
        for binder in reversed(claim.prefix):
            body = replace(binder, args=(binder.args[0], body))
        return replace(claim, formula=body, origin=None, arities=claim.arities[claim.applies_at(1) :])

    assert refute([never(claim) for claim in load_claims(["paper", "beyond"])]) == 49


def test_no_class_is_narrower_than_it_should_be_and_each_construct_keeps_its_meaning(refute):
    claims = parse_claims("""
        class involutive = distributive with neg: operation(1) where forall a: element. neg(neg(a)) = a
        claim a over lattices: forall a b c: element. c <= a implies a & (b | c) = a & b | c
        claim b over modular: forall a b c: element. a & (b | c) = a & b | a & c
        claim c over distributive: forall a: element. exists b: element. a & b = 0 and a | b = 1
        claim d over boolean: forall a b: element. a <= b or b <= a
        claim f over chains: forall a: element. a = 0 or a = 1
        claim g over boolean: forall a b: element. a < b or a >= b
        claim h over involutive: forall a: element. neg(a) = a
        claim i over chains: forall f: operation(2), a b: element. a < b implies f(a, b) <= f(b, a)
        claim j over chains: forall X: matrix. X[1, 2] <= X[2, 1]
        claim k over chains: forall p: lp, a b: element. a > b implies p(a, b) <= p(b, a)
        claim l over chains at even arities: forall x: vector. x[1] <= x[n]
        claim m over chains at arities 2..3: forall i j: index. i < j implies {i, j} < N - {1}
        claim n over chains: forall S T: subset. S >= T implies card(S & T) + 1 > 2 * card(S | T)
        claim o over chains: forall a b: element. a != b implies (if a <= b then a else b) = a | b
        claim p over chains: forall a: element. (join c: element where c < a. c) = a
        claim q over chains: forall x: vector, c: element. x & c = const(c) iff x | c = const(c)
        claim r over chains: forall x: vector. x[1] <= (join i j: index where i < j. x[i] & x[j])
        claim s over chains: forall a b c: element. dual_median(a, b, c) = a & b & c
    """)
    assert refute(claims) == 18


def test_the_statement_of_a_random_claim_is_the_kernel_s_goal(lake, tmp_path):
    """Whatever a claim says, a proof of the one must be a proof of the other."""
    random, statements, declarations, checks = Random(0), Statements(), Declarations(), []
    while len(checks) < 200:
        with suppress(InputError, LimitError, NotProved):
            claim = parse_claims(anything(Writer(random, random.choice([1, 2, 3]))))[-1]
            goal, name = Scope(declarations).text(translate(statement(claim), {})), f"claim{len(checks)}"
            statements.add(name, claim, claim.base)
            proof = conclusion(claim, claim.base, "given", [])
            checks.append(
                f"example (given : ∀ K : Setting.{{u}}, {goal}) : Claims.{name}.Statement.{{u}} := {proof}"
            )
    root = ["import Wlp.Background\nimport Wlp.Statements", OPTIONS, *declarations.texts.values(), *checks]
    modules = {**handwritten(), "Wlp.Statements": statements.text(), "Wlp": "\n\n".join(root)}
    write_project(tmp_path, modules, {"theorems": []})
    assert "Build completed successfully" in lake(tmp_path, "build")
