/-!
# The words of the statements

To judge a theorem, read this file and `Statements.lean`. Lean checks all the rest.
The classes and their fields are named as in Mathlib.
-/
namespace Wlp
universe u v

/-! ## Bounded lattices -/

scoped infixl:68 " ⊔ " => Max.max
scoped infixl:69 " ⊓ " => Min.min

class Lattice (L : Type u) extends LE L where
  le_refl : ∀ a : L, a ≤ a
  le_trans : ∀ a b c : L, a ≤ b → b ≤ c → a ≤ c
  le_antisymm : ∀ a b : L, a ≤ b → b ≤ a → a = b
  sup : L → L → L
  le_sup_left : ∀ a b : L, a ≤ sup a b
  le_sup_right : ∀ a b : L, b ≤ sup a b
  sup_le : ∀ a b c : L, a ≤ c → b ≤ c → sup a b ≤ c
  inf : L → L → L
  inf_le_left : ∀ a b : L, inf a b ≤ a
  inf_le_right : ∀ a b : L, inf a b ≤ b
  le_inf : ∀ a b c : L, a ≤ b → a ≤ c → a ≤ inf b c

instance {L : Type u} [Lattice L] : Max L := ⟨Lattice.sup⟩
instance {L : Type u} [Lattice L] : Min L := ⟨Lattice.inf⟩

/-- Nothing says that the bounds differ. -/
class BoundedOrder (L : Type u) [LE L] where
  top : L
  le_top : ∀ a : L, a ≤ top
  bot : L
  bot_le : ∀ a : L, bot ≤ a

scoped notation "⊤" => BoundedOrder.top
scoped notation "⊥" => BoundedOrder.bot

class IsModularLattice (L : Type u) [Lattice L] : Prop where
  sup_inf_le_assoc_of_le : ∀ {x : L} (y : L) {z : L}, x ≤ z → (x ⊔ y) ⊓ z ≤ x ⊔ y ⊓ z

class DistribLattice (L : Type u) extends Lattice L where
  le_sup_inf : ∀ x y z : L, (x ⊔ y) ⊓ (x ⊔ z) ≤ x ⊔ y ⊓ z

class ComplementedLattice (L : Type u) [Lattice L] [BoundedOrder L] : Prop where
  exists_isCompl : ∀ a : L, ∃ b : L, a ⊓ b = ⊥ ∧ a ⊔ b = ⊤

class LinearOrder (L : Type u) extends Lattice L where
  le_total : ∀ a b : L, a ≤ b ∨ b ≤ a

/-! ## Vectors `Fin n → L` and other maps: the order and the operations are pointwise -/

instance {ι : Type u} {α : Type v} [LE α] : LE (ι → α) := ⟨fun x y => ∀ i, x i ≤ y i⟩
instance {ι : Type u} {α : Type v} [Max α] : Max (ι → α) := ⟨fun x y i => x i ⊔ y i⟩
instance {ι : Type u} {α : Type v} [Min α] : Min (ι → α) := ⟨fun x y i => x i ⊓ y i⟩

/-! ## Indices, their subsets and their permutations -/

/-- The index that a claim writes as `k`. Claims count from 1, and `Fin n` from 0. -/
def nth {n : Nat} [NeZero n] (k : Nat) : Fin n := Fin.ofNat n (k - 1)

def Set (ι : Type) := ι → Prop
def setOf {ι : Type} (P : ι → Prop) : Set ι := P
scoped macro "{" i:ident " : " type:term " | " P:term "}" : term => `(setOf fun $i : $type => $P)

section
variable {ι : Type}
instance : Membership ι (Set ι) := ⟨fun S i => S i⟩
instance : HasSubset (Set ι) := ⟨fun S T => ∀ i, i ∈ S → i ∈ T⟩
instance : HasSSubset (Set ι) := ⟨fun S T => S ⊆ T ∧ ¬ T ⊆ S⟩
instance : EmptyCollection (Set ι) := ⟨{_i : ι | False}⟩
instance : Singleton ι (Set ι) := ⟨fun k => {i : ι | i = k}⟩
instance : Union (Set ι) := ⟨fun S T => {i : ι | i ∈ S ∨ i ∈ T}⟩
instance : Inter (Set ι) := ⟨fun S T => {i : ι | i ∈ S ∧ i ∈ T}⟩
instance : SDiff (Set ι) := ⟨fun S T => {i : ι | i ∈ S ∧ ¬ i ∈ T}⟩
def univ : Set ι := {_i : ι | True}
end

structure Perm (ι : Type) where
  toFun : ι → ι
  injective : ∀ i j, toFun i = toFun j → i = j
  surjective : ∀ j, ∃ i, toFun i = j

instance {ι : Type} : CoeFun (Perm ι) (fun _ => ι → ι) := ⟨Perm.toFun⟩

section
attribute [local instance high] Classical.propDecidable
variable {L : Type u} [Lattice L] [BoundedOrder L] {n : Nat}

noncomputable def card (S : Set (Fin n)) : Nat := (List.finRange n).countP fun i => i ∈ S

def const (c : L) : Fin n → L := fun _ => c
noncomputable def update (x : Fin n → L) (k : Fin n) (c : L) : Fin n → L := fun i => if i = k then c else x i
/-- The characteristic vector. -/
noncomputable def e (S : Set (Fin n)) : Fin n → L := fun i => if i ∈ S then ⊤ else ⊥

/-! ## Finite joins and meets -/

class Fintype (ι : Type) where
  elems : List ι
  complete : ∀ i, i ∈ elems

noncomputable def bigSup {ι : Type} [Fintype ι] (P : ι → Prop) (t : ι → L) : L :=
  Fintype.elems.foldr (fun i rest => if P i then t i ⊔ rest else rest) ⊥

noncomputable def bigInf {ι : Type} [Fintype ι] (P : ι → Prop) (t : ι → L) : L :=
  Fintype.elems.foldr (fun i rest => if P i then t i ⊓ rest else rest) ⊤

end

scoped macro "⨆ " i:ident " : " type:term " with " P:term ", " t:term:60 : term =>
  `(bigSup (fun $i : $type => $P) (fun $i : $type => $t))
scoped macro "⨅ " i:ident " : " type:term " with " P:term ", " t:term:60 : term =>
  `(bigInf (fun $i : $type => $P) (fun $i : $type => $t))
scoped macro "⨆ " i:ident " : " type:term ", " t:term:60 : term => `(⨆ $i : $type with True, $t)
scoped macro "⨅ " i:ident " : " type:term ", " t:term:60 : term => `(⨅ $i : $type with True, $t)

/-! ## Polynomial functions -/

variable {L : Type u} [Lattice L] {n : Nat}

/-- Definition 1: the lattice polynomial functions. -/
inductive IsLP : ((Fin n → L) → L) → Prop
  | projection (k : Fin n) : IsLP fun x => x k
  | meet (f g) : IsLP f → IsLP g → IsLP fun x => f x ⊓ g x
  | join (f g) : IsLP f → IsLP g → IsLP fun x => f x ⊔ g x

/-- Definition 3: the weighted lattice polynomial functions. -/
inductive IsWLP : ((Fin n → L) → L) → Prop
  | projection (k : Fin n) : IsWLP fun x => x k
  | constant (c : L) : IsWLP fun _ => c
  | meet (f g) : IsWLP f → IsWLP g → IsWLP fun x => f x ⊓ g x
  | join (f g) : IsWLP f → IsWLP g → IsWLP fun x => f x ⊔ g x

/-- In a statement, `<` has the meaning that it has in every preorder. -/
@[reducible] def strictOrder {α : Type v} [LE α] : LT α := ⟨fun a b => a ≤ b ∧ ¬ b ≤ a⟩

/-! ## There are finitely many indices, subsets and permutations. The rest of the file needs no reading. -/

instance : Fintype (Fin n) := ⟨List.finRange n, List.mem_finRange⟩

theorem finite_maps {α : Type} (values : List α) (all : ∀ a, a ∈ values) :
    ∀ n, ∃ maps : List (Fin n → α), ∀ f, f ∈ maps
  | 0 => ⟨[Fin.elim0], fun _ => List.mem_singleton.2 (funext fun i => i.elim0)⟩
  | n + 1 =>
    have ⟨maps, complete⟩ := finite_maps values all n
    ⟨values.flatMap fun a => maps.map fun g i => Fin.cases a g i, fun f =>
      List.mem_flatMap.2 ⟨f 0, all _, List.mem_map.2
        ⟨fun i => f i.succ, complete _, funext (Fin.cases rfl fun _ => rfl)⟩⟩⟩

noncomputable instance : Fintype (Set (Fin n)) :=
  have sets := finite_maps [True, False] (fun P => by by_cases P <;> simp [*]) n
  ⟨sets.choose, sets.choose_spec⟩

noncomputable instance : Fintype (Perm (Fin n)) :=
  have maps := finite_maps _ List.mem_finRange n
  ⟨maps.choose.filterMap fun f => if h : _ ∧ _ then some ⟨f, h.1, h.2⟩ else none, fun s =>
    List.mem_filterMap.2 ⟨s.toFun, maps.choose_spec _, dif_pos ⟨s.injective, s.surjective⟩⟩⟩

end Wlp
