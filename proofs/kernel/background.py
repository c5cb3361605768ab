"""The axioms that every obligation may use, in SMT-LIB 2. They hold in each bounded lattice at each arity.

A script takes a paragraph when it uses a name that the paragraph declares. A ``:pattern`` only tells a solver
when to try an axiom. The axioms that a proof has to cite are in ``axioms.wlp``.
"""

import re

from lattices.limits import MAX_ARITY

TEXT = """\
(declare-sort element 0)

(declare-sort index 0)

(declare-sort vector 0)

(declare-sort subset 0)

(declare-sort permutation 0)

(declare-sort setfn 0)

(declare-sort function 0)

(declare-sort matrix 0)

; The elements form a bounded order. Nothing says that bottom and top differ.
(declare-fun element.le (element element) Bool)
(declare-fun bottom () element)
(declare-fun top () element)
(assert (forall ((a element) (b element))
  (! (and (element.le a a) (element.le b b) (element.le bottom b) (element.le a top))
     :pattern ((element.le a b)))))
(assert (forall ((a element) (b element) (c element))
  (! (=> (and (element.le a b) (element.le b c)) (element.le a c))
     :pattern ((element.le a b) (element.le b c)))))
(assert (forall ((a element) (b element))
  (! (=> (and (element.le a b) (element.le b a)) (= a b)) :pattern ((element.le a b) (element.le b a)))))

; A meet is a greatest lower bound.
(declare-fun element.meet (element element) element)
(assert (forall ((a element) (b element))
  (! (and (element.le (element.meet a b) a) (element.le (element.meet a b) b))
     :pattern ((element.meet a b)))))
(assert (forall ((a element) (b element) (c element))
  (! (=> (and (element.le c a) (element.le c b)) (element.le c (element.meet a b)))
     :pattern ((element.le c (element.meet a b)))
     :pattern ((element.meet a b) (element.le c a) (element.le c b)))))

; A join is a least upper bound.
(declare-fun element.join (element element) element)
(assert (forall ((a element) (b element))
  (! (and (element.le a (element.join a b)) (element.le b (element.join a b)))
     :pattern ((element.join a b)))))
(assert (forall ((a element) (b element) (c element))
  (! (=> (and (element.le a c) (element.le b c)) (element.le (element.join a b) c))
     :pattern ((element.le (element.join a b) c))
     :pattern ((element.join a b) (element.le a c) (element.le b c)))))

(declare-fun member (index subset) Bool)

(declare-fun vector.at (vector index) element)

(declare-fun setfn.at (setfn subset) element)

(declare-fun function.at (function vector) element)

(declare-fun matrix.at (matrix index index) element)

(declare-fun is_wlp (function) Bool)

(declare-fun is_lp (function) Bool)

; Subsets are ordered by inclusion, and are equal when they have the same members.
(declare-fun subset.le (subset subset) Bool)
(assert (forall ((S subset) (T subset))
  (! (= (subset.le S T)
        (forall ((i index))
  (! (=> (member i S) (member i T)) :pattern ((member i S)) :pattern ((member i T)))))
     :pattern ((subset.le S T)))))
(assert (forall ((S subset) (T subset))
  (! (=> (and (subset.le S T) (subset.le T S)) (= S T)) :pattern ((subset.le S T) (subset.le T S)))))

(declare-fun empty () subset)
(assert (forall ((i index)) (! (not (member i empty)) :pattern ((member i empty)))))

(declare-fun all () subset)
(assert (forall ((i index)) (! (member i all) :pattern ((member i all)))))

(declare-fun single (index) subset)
(assert (forall ((k index)) (! (member k (single k)) :pattern ((single k)))))
(assert (forall ((k index) (i index))
  (! (=> (member i (single k)) (= i k)) :pattern ((member i (single k))))))

(declare-fun subset.meet (subset subset) subset)
(assert (forall ((S subset) (T subset) (i index))
  (! (= (member i (subset.meet S T)) (and (member i S) (member i T)))
     :pattern ((member i (subset.meet S T))))))

(declare-fun subset.join (subset subset) subset)
(assert (forall ((S subset) (T subset) (i index))
  (! (= (member i (subset.join S T)) (or (member i S) (member i T)))
     :pattern ((member i (subset.join S T))))))

(declare-fun subset.minus (subset subset) subset)
(assert (forall ((S subset) (T subset) (i index))
  (! (= (member i (subset.minus S T)) (and (member i S) (not (member i T))))
     :pattern ((member i (subset.minus S T))))))

; The arity is (card all).
(declare-fun card (subset) Int)
(assert (>= (card all) 1))

; The indices are numbered from 1 to the arity. Outside that range, (numbered k) is some index.
(declare-fun numbered (Int) index)
(declare-fun position (index) Int)
(assert (forall ((i index))
  (! (and (<= 1 (position i)) (<= (position i) (card all)) (= (numbered (position i)) i))
     :pattern ((position i)))))
(assert (forall ((k Int))
  (! (=> (and (<= 1 k) (<= k (card all))) (= (position (numbered k)) k)) :pattern ((numbered k)))))

(declare-fun index.le (index index) Bool)
(assert (forall ((i index) (j index))
  (! (and (= (index.le i j) (<= (position i) (position j))) (=> (= (position i) (position j)) (= i j)))
     :pattern ((index.le i j)))))

(declare-fun permutation.at (permutation index) index)

(declare-fun update (vector index element) vector)
(assert (forall ((x vector) (k index) (c element) (i index))
  (! (= (vector.at (update x k c) i) (ite (= i k) c (vector.at x i)))
     :pattern ((vector.at (update x k c) i)))))

(declare-fun characteristic (subset) vector)
(assert (forall ((S subset) (i index))
  (! (= (vector.at (characteristic S) i) (ite (member i S) top bottom))
     :pattern ((vector.at (characteristic S) i)))))

(declare-fun constant (element) vector)
(assert (forall ((c element) (i index))
  (! (= (vector.at (constant c) i) c) :pattern ((vector.at (constant c) i)))))
"""

_COMPONENTWISE = """
(declare-fun vector.{op} (vector vector) vector)
(assert (forall ((x vector) (y vector) (i index))
  (! (= (vector.at (vector.{op} x y) i) (element.{op} (vector.at x i) (vector.at y i)))
     :pattern ((vector.at (vector.{op} x y) i)))))
"""

_POINTWISE = """
; The order on each {sort} is pointwise, and its values determine it.
(declare-fun {sort}.le ({sort} {sort}) Bool)
(assert (forall ((f {sort}) (g {sort}))
  (! (= ({sort}.le f g)
        (forall ((v {argument}))
          (! (element.le ({sort}.at f v) ({sort}.at g v))
             :pattern (({sort}.at f v)) :pattern (({sort}.at g v)))))
     :pattern (({sort}.le f g)))))
(assert (forall ((f {sort}) (g {sort}))
  (! (=> (and ({sort}.le f g) ({sort}.le g f)) (= f g)) :pattern (({sort}.le f g) ({sort}.le g f)))))
"""

_OPERATION = """
(declare-sort operation{count} 0)

(declare-fun operation{count}.at (operation{count}{elements}) element)
"""

ARGUMENTS = {"vector": "index", "setfn": "subset", "function": "vector"}

TEXT += "".join(_OPERATION.format(count=k, elements=" element" * k) for k in range(1, MAX_ARITY + 1))
TEXT += "".join(_COMPONENTWISE.format(op=op) for op in ("meet", "join"))
TEXT += "".join(_POINTWISE.format(sort=sort, argument=argument) for sort, argument in ARGUMENTS.items())


def _words(text: str) -> set[str]:
    return set(re.findall(r"[\w.]+", re.sub(r";.*", "", text)))


_PARAGRAPHS = [
    (set(re.findall(r"\(declare-\w+ (\S+)", text)), _words(text), text) for text in TEXT.strip().split("\n\n")
]


def background(script: str) -> list[str]:
    """The paragraphs that the rest of a script needs. Each uses only names declared before or in it."""
    needed, taken = _words(script), []
    for declared, words, text in reversed(_PARAGRAPHS):
        if declared & needed:
            needed |= words
            taken.append(text)
    return taken[::-1]
