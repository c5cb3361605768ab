"""What a counterexample says."""

from verify import check


def example_of(claim, lattice, arity=1):
    (result,) = check(claim, lattice, arity=arity, jobs=1)
    return result.counterexample


def test_an_element_is_not_written_like_a_variable():
    example = example_of("a & (b | c) = a & b | a & c", "N5")
    lines = str(example).splitlines()
    assert lines[0] == "lattice: 0 < 'a' < 'b' < 1, 0 < 'c' < 1"
    assert lines[1:4] == [f"{name} = '{element}'" for name, element in example.assignment.items()]
    assert {value for _, value in example.sides} == {"a", "b"}


def test_a_bare_one_is_the_top():
    assert "a = '1'" in str(example_of("a = 0 or a = 1", "chain:3"))


def test_a_definition_is_explained_in_the_callers_names():
    text = """
    def fixes(f: function, c: element) = f(const(c)) = c
    def fixes_all(g: function) = forall c: element. fixes(g, c | c)
    claim mine over lattices: forall p: wlp, c: element. c = 0 implies fixes_all(p)
    """
    steps = [step.strip() for step in example_of(text, "chain:2").steps]
    assert "forall c′: element. fixes(p, c′ | c′) is false" in steps
    assert "p(const((c′ | c′))) = (c′ | c′) is false" in steps
