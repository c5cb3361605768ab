"""Which of the paper's statements survive on a lattice of your own, and a counterexample to keep."""

from lattices import Lattice
from verify import paper, replay

if __name__ == "__main__":
    # Three experts who never agree, between "unknown" and "contradiction".
    experts = ["ann", "bob", "eve"]
    covers = [*(("unknown", name) for name in experts), *((name, "contradiction") for name in experts)]
    opinions = Lattice(["unknown", *experts, "contradiction"], covers, name="opinions")

    results = paper(opinions, arity=1)
    print("still true at arity 1:", *(result.claim.name for result in results if result))
    print(next(result for result in results if result.claim.name == "decomposition.necessary"))
    print("the saved counterexample is real:", all(replay(results.to_json())))
