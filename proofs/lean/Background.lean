import Wlp.Definitions
/-!
# What the generated proofs start from

The vocabulary, the laws and the rules of wlp-verify's kernel, each law as a theorem. Nothing here is trusted.
Every word takes a `Setting` as its first argument, so that checking a proof needs no search for instances.
-/
namespace Wlp.Kernel
open Lattice BoundedOrder
noncomputable section
attribute [local instance low] Classical.propDecidable
universe u v w

structure Setting where
  L : Type u
  [lattice : Lattice L]
  [bounded : BoundedOrder L]
  n : Nat
  [positive : NeZero n]

attribute [instance] Setting.lattice Setting.bounded Setting.positive
variable (K : Setting.{u})

/-! ## The vocabulary -/

abbrev element := K.L
abbrev index := Fin K.n
abbrev vector := Fin K.n → K.L
abbrev subset := Set (Fin K.n)
abbrev permutation := Perm (Fin K.n)
abbrev setfn := Set (Fin K.n) → K.L
abbrev function := (Fin K.n → K.L) → K.L
abbrev matrix := Fin K.n → Fin K.n → K.L

instance : Nonempty K.L := ⟨⊥⟩
instance : Nonempty (subset K) := ⟨∅⟩
instance : Nonempty (permutation K) := ⟨⟨id, fun _ _ => id, fun j => ⟨j, rfl⟩⟩⟩

def bottom : element K := ⊥
def top : element K := ⊤
def element_le (a b : element K) := a ≤ b
def element_meet (a b : element K) : element K := a ⊓ b
def element_join (a b : element K) : element K := a ⊔ b
def member (i : index K) (S : subset K) := i ∈ S
def subset_le (S T : subset K) := S ⊆ T
def empty : subset K := ∅
def all : subset K := univ
def single (k : index K) : subset K := {k}
def subset_meet (S T : subset K) : subset K := S ∩ T
def subset_join (S T : subset K) : subset K := S ∪ T
def subset_minus (S T : subset K) : subset K := S \ T
def card (S : subset K) := Wlp.card S
def numbered (k : Nat) : index K := nth k
def position (i : index K) := i.val + 1
def index_le (i j : index K) := i ≤ j
def permutation_at (s : permutation K) (i : index K) : index K := s i
def vector_at (x : vector K) (i : index K) : element K := x i
def vector_le (x y : vector K) := x ≤ y
def vector_meet (x y : vector K) : vector K := x ⊓ y
def vector_join (x y : vector K) : vector K := x ⊔ y
def update (x : vector K) (k : index K) (c : element K) : vector K := Wlp.update x k c
def characteristic (S : subset K) : vector K := e S
def constant (c : element K) : vector K := const c
def setfn_at (a : setfn K) (S : subset K) : element K := a S
def setfn_le (a b : setfn K) := a ≤ b
def function_at (f : function K) (x : vector K) : element K := f x
def function_le (f g : function K) := f ≤ g
def matrix_at (X : matrix K) (i j : index K) : element K := X i j
def is_wlp (f : function K) := IsWLP f
def is_lp (f : function K) := IsLP f
def choice (P : Prop) (a b : element K) : element K := if P then a else b
def bigjoin {ι : Type} [Fintype ι] (P : ι → Prop) (t : ι → element K) : element K := bigSup P t
def bigmeet {ι : Type} [Fintype ι] (P : ι → Prop) (t : ι → element K) : element K := bigInf P t

/-! ## The background: `name_k` is the kth law in the kernel's paragraph on `name` -/

theorem element_le_1 (a b : element K) : element_le K a a ∧ element_le K b b ∧
    element_le K (bottom K) b ∧ element_le K a (top K) := ⟨le_refl a, le_refl b, bot_le b, le_top a⟩
theorem element_le_2 (a b c : element K) (h : element_le K a b ∧ element_le K b c) : element_le K a c :=
  le_trans a b c h.1 h.2
theorem element_le_3 (a b : element K) (h : element_le K a b ∧ element_le K b a) : a = b := le_antisymm a b h.1 h.2
theorem element_meet_1 (a b : element K) :
    element_le K (element_meet K a b) a ∧ element_le K (element_meet K a b) b := ⟨inf_le_left a b, inf_le_right a b⟩
theorem element_meet_2 (a b c : element K) (h : element_le K c a ∧ element_le K c b) :
    element_le K c (element_meet K a b) := le_inf c a b h.1 h.2
theorem element_join_1 (a b : element K) :
    element_le K a (element_join K a b) ∧ element_le K b (element_join K a b) := ⟨le_sup_left a b, le_sup_right a b⟩
theorem element_join_2 (a b c : element K) (h : element_le K a c ∧ element_le K b c) :
    element_le K (element_join K a b) c := sup_le a b c h.1 h.2

theorem subset_le_1 (S T : subset K) : subset_le K S T ↔ ∀ i, member K i S → member K i T := .rfl
theorem subset_le_2 (S T : subset K) (h : subset_le K S T ∧ subset_le K T S) : S = T :=
  funext fun i => propext ⟨h.1 i, h.2 i⟩
theorem empty_1 (i : index K) : ¬ member K i (empty K) := id
theorem all_1 (i : index K) : member K i (all K) := trivial
theorem single_1 (k : index K) : member K k (single K k) := rfl
theorem single_2 (k i : index K) : member K i (single K k) → i = k := id
theorem subset_meet_1 (S T : subset K) (i : index K) :
    member K i (subset_meet K S T) ↔ member K i S ∧ member K i T := .rfl
theorem subset_join_1 (S T : subset K) (i : index K) :
    member K i (subset_join K S T) ↔ member K i S ∨ member K i T := .rfl
theorem subset_minus_1 (S T : subset K) (i : index K) :
    member K i (subset_minus K S T) ↔ member K i S ∧ ¬ member K i T := .rfl

theorem card_all : card K (all K) = K.n :=
  ((List.countP_eq_length (p := fun i => i ∈ all K)).2 fun _ _ => decide_eq_true (p := _ ∈ all K) trivial).trans
    List.length_finRange
theorem card_1 : 1 ≤ card K (all K) := card_all K ▸ Nat.pos_of_neZero K.n
theorem numbered_1 (i : index K) :
    1 ≤ position K i ∧ position K i ≤ card K (all K) ∧ numbered K (position K i) = i :=
  ⟨Nat.le_add_left 1 i, (card_all K).symm ▸ i.isLt, Fin.ext (Nat.mod_eq_of_lt i.isLt)⟩
theorem numbered_2 (k : Nat) (h : 1 ≤ k ∧ k ≤ card K (all K)) : position K (numbered K k) = k := by
  have := card_all K
  show (k - 1) % K.n + 1 = k
  rw [Nat.mod_eq_of_lt] <;> omega
theorem index_le_1 (i j : index K) :
    (index_le K i j ↔ position K i ≤ position K j) ∧ (position K i = position K j → i = j) :=
  ⟨Nat.add_le_add_iff_right.symm, fun h => Fin.ext (Nat.add_right_cancel h)⟩

theorem update_1 (x : vector K) (k : index K) (c : element K) (i : index K) :
    (i = k → vector_at K (update K x k c) i = c) ∧ (¬ i = k → vector_at K (update K x k c) i = vector_at K x i) :=
  ⟨fun h => if_pos h, fun h => if_neg h⟩
theorem characteristic_1 (S : subset K) (i : index K) :
    (member K i S → vector_at K (characteristic K S) i = top K) ∧
    (¬ member K i S → vector_at K (characteristic K S) i = bottom K) := ⟨fun h => if_pos h, fun h => if_neg h⟩
theorem constant_1 (c : element K) (i : index K) : vector_at K (constant K c) i = c := rfl
theorem vector_meet_1 (x y : vector K) (i : index K) :
    vector_at K (vector_meet K x y) i = element_meet K (vector_at K x i) (vector_at K y i) := rfl
theorem vector_join_1 (x y : vector K) (i : index K) :
    vector_at K (vector_join K x y) i = element_join K (vector_at K x i) (vector_at K y i) := rfl

theorem pointwise {ι : Type v} {f g : ι → K.L} (h : f ≤ g ∧ g ≤ f) : f = g :=
  funext fun i => le_antisymm _ _ (h.1 i) (h.2 i)
theorem vector_le_1 (f g : vector K) :
    vector_le K f g ↔ ∀ v, element_le K (vector_at K f v) (vector_at K g v) := .rfl
theorem vector_le_2 (f g : vector K) : vector_le K f g ∧ vector_le K g f → f = g := pointwise K
theorem setfn_le_1 (f g : setfn K) : setfn_le K f g ↔ ∀ v, element_le K (setfn_at K f v) (setfn_at K g v) := .rfl
theorem setfn_le_2 (f g : setfn K) : setfn_le K f g ∧ setfn_le K g f → f = g := pointwise K
theorem function_le_1 (f g : function K) :
    function_le K f g ↔ ∀ v, element_le K (function_at K f v) (function_at K g v) := .rfl
theorem function_le_2 (f g : function K) : function_le K f g ∧ function_le K g f → f = g := pointwise K

/-! ## An equation is two inequalities -/

theorem element_eq (a b : element K) : a = b ↔ element_le K a b ∧ element_le K b a :=
  ⟨fun h => h ▸ ⟨le_refl a, le_refl a⟩, element_le_3 K a b⟩
theorem subset_eq (S T : subset K) : S = T ↔ subset_le K S T ∧ subset_le K T S :=
  ⟨fun h => h ▸ ⟨fun _ => id, fun _ => id⟩, subset_le_2 K S T⟩
theorem pointwise_eq {ι : Type v} (f g : ι → K.L) : f = g ↔ f ≤ g ∧ g ≤ f :=
  ⟨fun h => h ▸ ⟨fun _ => le_refl _, fun _ => le_refl _⟩, pointwise K⟩
theorem vector_eq (f g : vector K) : f = g ↔ vector_le K f g ∧ vector_le K g f := pointwise_eq K f g
theorem setfn_eq (f g : setfn K) : f = g ↔ setfn_le K f g ∧ setfn_le K g f := pointwise_eq K f g
theorem function_eq (f g : function K) : f = g ↔ function_le K f g ∧ function_le K g f := pointwise_eq K f g

/-! ## Binders -/

theorem choice_pos {P : Prop} {a b : element K} (h : P) : choice K P a b = a := if_pos h
theorem choice_neg {P : Prop} {a b : element K} : P ∨ choice K P a b = b :=
  (Classical.em P).imp_right fun h => if_neg h

variable {K} in
theorem sup_le_iff {a b c : K.L} : a ⊔ b ≤ c ↔ a ≤ c ∧ b ≤ c :=
  ⟨fun h => ⟨le_trans _ _ _ (le_sup_left a b) h, le_trans _ _ _ (le_sup_right a b) h⟩, fun h => sup_le a b c h.1 h.2⟩
variable {K} in
theorem le_inf_iff {a b c : K.L} : c ≤ a ⊓ b ↔ c ≤ a ∧ c ≤ b :=
  ⟨fun h => ⟨le_trans _ _ _ h (inf_le_left a b), le_trans _ _ _ h (inf_le_right a b)⟩, fun h => le_inf c a b h.1 h.2⟩

theorem bigjoin_iff {ι : Type} [Fintype ι] {P : ι → Prop} {t : ι → element K} {c : element K} :
    element_le K (bigjoin K P t) c ↔ ∀ i, P i → element_le K (t i) c := by
  suffices ∀ l : List ι, l.foldr (fun i rest => if P i then t i ⊔ rest else rest) ⊥ ≤ c ↔ ∀ i ∈ l, P i → t i ≤ c from
    (this _).trans (forall_congr' fun i => ⟨fun h => h (Fintype.complete i), fun h _ => h⟩)
  intro l
  induction l with
  | nil => simp [bot_le]
  | cons i l ih => by_cases h : P i <;> simp [h, sup_le_iff, ih]

theorem bigmeet_iff {ι : Type} [Fintype ι] {P : ι → Prop} {t : ι → element K} {c : element K} :
    element_le K c (bigmeet K P t) ↔ ∀ i, P i → element_le K c (t i) := by
  suffices ∀ l : List ι, c ≤ l.foldr (fun i rest => if P i then t i ⊓ rest else rest) ⊤ ↔ ∀ i ∈ l, P i → c ≤ t i from
    (this _).trans (forall_congr' fun i => ⟨fun h => h (Fintype.complete i), fun h _ => h⟩)
  intro l
  induction l with
  | nil => simp [le_top]
  | cons i l ih => by_cases h : P i <;> simp [h, le_inf_iff, ih]

theorem element_refl (a : element K) : element_le K a a := le_refl a

/-! ## The law of each class, and the classes that obey it -/

def lattices := True
def modular := ∀ a b c : K.L, c ≤ a → a ⊓ (b ⊔ c) = a ⊓ b ⊔ c
def distributive := ∀ a b c : K.L, a ⊓ (b ⊔ c) = a ⊓ b ⊔ a ⊓ c
def boolean := ∀ a : K.L, ∃ b, a ⊓ b = ⊥ ∧ a ⊔ b = ⊤
def chains := ∀ a b : K.L, a ≤ b ∨ b ≤ a

section
attribute [-instance] Classical.propDecidable
variable {K} {a b c : K.L}
theorem inf_left (h : a ≤ c) : a ⊓ b ≤ c := le_trans _ _ _ (inf_le_left a b) h
theorem inf_right (h : b ≤ c) : a ⊓ b ≤ c := le_trans _ _ _ (inf_le_right a b) h
theorem sup_left (h : c ≤ a) : c ≤ a ⊔ b := le_trans _ _ _ h (le_sup_left a b)
theorem sup_right (h : c ≤ b) : c ≤ a ⊔ b := le_trans _ _ _ h (le_sup_right a b)

/-- Whitman's rules for an inequality between short terms. -/
local syntax "whitman" : tactic
local macro_rules | `(tactic| whitman) => `(tactic| first
  | assumption | with_reducible exact le_refl _
  | (with_reducible refine sup_le_iff.2 ⟨?_, ?_⟩) <;> whitman | (with_reducible refine le_inf_iff.2 ⟨?_, ?_⟩) <;> whitman
  | (with_reducible apply inf_left); whitman | (with_reducible apply inf_right); whitman
  | (with_reducible apply sup_left); whitman | (with_reducible apply sup_right); whitman)

theorem modular_of (law : ∀ {x : K.L} (y : K.L) {z : K.L}, x ≤ z → (x ⊔ y) ⊓ z ≤ x ⊔ y ⊓ z) : modular K :=
  fun a b c h => le_antisymm _ _ (le_trans _ _ _ (by whitman) (le_trans _ _ _ (law b h) (by whitman))) (by whitman)

theorem distributive_of (law : ∀ x y z : K.L, (x ⊔ y) ⊓ (x ⊔ z) ≤ x ⊔ y ⊓ z) : distributive K := fun a b c =>
  have : a ⊓ (b ⊔ c) ≤ a ⊓ b ⊔ c := le_trans _ _ _ (by whitman) (le_trans _ _ _ (law c a b) (by whitman))
  le_antisymm _ _ (le_trans _ _ _ (le_inf _ _ _ (by whitman) this) (law _ a c)) (by whitman)

theorem distributive_of_chains (law : chains K) : distributive K :=
  distributive_of fun x y z => by cases law y z <;> whitman

theorem modular_of_distributive (law : distributive K) : modular K :=
  fun a b c h => (law a b c).trans (le_antisymm _ _ (by whitman) (by whitman))
end

/-! ## The laws that a proof cites -/

theorem modular_law (law : modular K) : modular K := law
theorem distributive_law (law : distributive K) : distributive K := law
theorem complement_law (law : boolean K) : boolean K := law
theorem chain_law (law : chains K) : chains K := law

theorem lp_projection (k : index K) : is_lp K fun x => x k := .projection k
theorem lp_meet (f g) (h : is_lp K f ∧ is_lp K g) : is_lp K fun x => f x ⊓ g x := .meet f g h.1 h.2
theorem lp_join (f g) (h : is_lp K f ∧ is_lp K g) : is_lp K fun x => f x ⊔ g x := .join f g h.1 h.2
theorem wlp_projection (k : index K) : is_wlp K fun x => x k := .projection k
theorem wlp_constant (c : element K) : is_wlp K fun _ => c := .constant c
theorem wlp_meet (f g) (h : is_wlp K f ∧ is_wlp K g) : is_wlp K fun x => f x ⊓ g x := .meet f g h.1 h.2
theorem wlp_join (f g) (h : is_wlp K f ∧ is_wlp K g) : is_wlp K fun x => f x ⊔ g x := .join f g h.1 h.2

theorem one_to_one (s : permutation K) : ∀ i j, s i = s j → i = j := s.injective
theorem onto (s : permutation K) : ∀ j, ∃ i, s i = j := s.surjective
theorem transposition (j k : index K) :
    ∃ s : permutation K, s j = k ∧ s k = j ∧ ∀ i, i = j ∨ i = k ∨ s i = i :=
  let swap i := if i = j then k else if i = k then j else i
  ⟨⟨swap, by grind, fun i => ⟨swap i, by grind⟩⟩, by grind, by grind, by grind⟩

theorem composition (s t : permutation K) : ∃ r : permutation K, ∀ i, r i = s (t i) :=
  ⟨⟨fun i => s (t i), fun i j h => t.injective i j (s.injective _ _ h), fun k =>
    have ⟨j, hj⟩ := s.surjective k; have ⟨i, hi⟩ := t.surjective j; ⟨i, hi ▸ hj⟩⟩, fun _ => rfl⟩

theorem card_empty : card K (empty K) = 0 := List.countP_eq_zero.2 fun _ _ h => of_decide_eq_true (p := _ ∈ empty K) h
theorem card_insert (S : subset K) (k : index K) (h : ¬ k ∈ S) : card K (S ∪ {k}) = card K S + 1 := by
  have union (i) : i ∈ S ∪ {k} ↔ i ∈ S ∨ i = k := .rfl
  suffices ∀ l : List (index K), l.Nodup →
      l.countP (· ∈ S ∪ {k}) = l.countP (· ∈ S) + if k ∈ l then 1 else 0 from
    (this _ (List.nodup_finRange _)).trans (by rw [if_pos (List.mem_finRange k)]; rfl)
  intro l
  induction l <;> grind

/-! ## Induction -/

theorem induction_lp (P : function K → Prop) (projection : ∀ k, P fun x => x k)
    (meet : ∀ f g, is_lp K f → is_lp K g → P f ∧ P g → P fun x => f x ⊓ g x)
    (join : ∀ f g, is_lp K f → is_lp K g → P f ∧ P g → P fun x => f x ⊔ g x) (p) (h : is_lp K p) : P p := by
  induction h with
  | projection k => exact projection k
  | meet f g hf hg a b => exact meet f g hf hg ⟨a, b⟩
  | join f g hf hg a b => exact join f g hf hg ⟨a, b⟩

theorem induction_wlp (P : function K → Prop) (projection : ∀ k, P fun x => x k) (constant : ∀ c, P fun _ => c)
    (meet : ∀ f g, is_wlp K f → is_wlp K g → P f ∧ P g → P fun x => f x ⊓ g x)
    (join : ∀ f g, is_wlp K f → is_wlp K g → P f ∧ P g → P fun x => f x ⊔ g x) (p) (h : is_wlp K p) : P p := by
  induction h with
  | projection k => exact projection k
  | constant c => exact constant c
  | meet f g hf hg a b => exact meet f g hf hg ⟨a, b⟩
  | join f g hf hg a b => exact join f g hf hg ⟨a, b⟩

theorem put_back {S : subset K} {k : index K} (h : k ∈ S) : S \ {k} ∪ {k} = S :=
  funext fun i => propext (show (i ∈ S ∧ ¬ i = k) ∨ i = k ↔ i ∈ S by grind)

theorem strong_induction_subset (P : subset K → Prop) (step : ∀ R, (∀ k, k ∈ R → P (R \ {k})) → P R) (S) : P S :=
  step S fun k h =>
    have : card K (S \ {k}) < card K S := by
      have := card_insert K (S \ {k}) k fun h => h.2 rfl
      rw [put_back K h] at this; omega
    strong_induction_subset P step (S \ {k})
termination_by card K S

theorem induction_subset (P : subset K → Prop) (empty : P ∅) (insert : ∀ R k, ¬ k ∈ R ∧ P R → P (R ∪ {k})) :
    ∀ S, P S :=
  strong_induction_subset K P fun S smaller => (Classical.em (∃ k, k ∈ S)).elim
    (fun ⟨k, h⟩ => put_back K h ▸ insert _ k ⟨fun h => h.2 rfl, smaller k h⟩)
    (fun h => (funext fun i => propext ⟨False.elim, fun hi => h ⟨i, hi⟩⟩ : (∅ : subset K) = S) ▸ empty)

/-! ## Logic -/

def witness {α : Sort v} [Nonempty α] (P : α → Prop) : α := Classical.epsilon P
def exception {α : Sort v} [Nonempty α] (P : α → Prop) : α := Classical.epsilon fun a => ¬ P a
theorem witness_spec {α : Sort v} [Nonempty α] (P : α → Prop) (h : ∃ a, P a) : P (witness P) :=
  Classical.epsilon_spec h
theorem exception_spec {α : Sort v} [Nonempty α] (P : α → Prop) (h : P (exception P)) (a : α) : P a :=
  Classical.byContradiction fun no => Classical.epsilon_spec (p := fun a => ¬ P a) ⟨a, no⟩ h
theorem contra {P : Prop} (h : ¬ P → False) : P := Classical.byContradiction h
theorem chain {α : Sort v} (a b c : α) (h : a = b) (k : b = c) : a = c := h.trans k
theorem inside {α : Sort v} {β : Sort w} (a b : α) (f : α → β) (h : a = b) : f a = f b := congrArg f h

end
end Wlp.Kernel
