import Wlp.Background
/-! Rewriting rules that turn a statement about a concrete lattice into one that `decide` can evaluate. -/
namespace Wlp.Refuting

class Listed (α : Type) where
  elems : List α
  complete : ∀ a, a ∈ elems

instance {α : Type} [Listed α] (P : α → Prop) [DecidablePred P] : Decidable (∀ a, P a) :=
  decidable_of_iff (∀ a ∈ Listed.elems, P a) ⟨fun h a => h a (Listed.complete a), fun h a _ => h a⟩
instance {α : Type} [Listed α] (P : α → Prop) [DecidablePred P] : Decidable (∃ a, P a) :=
  decidable_of_iff (∃ a ∈ Listed.elems, P a) ⟨fun ⟨a, _, h⟩ => ⟨a, h⟩, fun ⟨a, h⟩ => ⟨a, Listed.complete a, h⟩⟩

instance {n : Nat} : Listed (Fin n) := ⟨List.finRange n, List.mem_finRange⟩
instance : Listed Bool := ⟨[false, true], by decide⟩
instance {α : Type} [Listed α] : Listed (Fin 0 → α) :=
  ⟨[Fin.elim0], fun _ => List.mem_singleton.2 (funext fun i => i.elim0)⟩
def cons {α : Type} {n : Nat} (a : α) (g : Fin n → α) : Fin (n + 1) → α
  | ⟨0, _⟩ => a
  | ⟨k + 1, h⟩ => g ⟨k, Nat.lt_of_succ_lt_succ h⟩
instance {α : Type} {n : Nat} [Listed α] [Listed (Fin n → α)] : Listed (Fin (n + 1) → α) :=
  ⟨Listed.elems.flatMap fun a => Listed.elems.map (cons a), fun f =>
    List.mem_flatMap.2 ⟨f 0, Listed.complete _, List.mem_map.2
      ⟨fun i => f i.succ, Listed.complete _, funext fun | ⟨0, _⟩ => rfl | ⟨_ + 1, _⟩ => rfl⟩⟩⟩

def pick {α : Type} (P : Prop) [Decidable P] (a b : α) := if P then a else b
noncomputable def choose {α : Type} (P : Prop) (a b : α) := @ite α P (Classical.propDecidable P) a b
theorem chosen {α : Type} (P : Prop) (given : Decidable P) (a b : α) : @ite α P given a b = choose P a b := by
  unfold choose; congr
theorem computed {α : Type} (P : Prop) [Decidable P] (a b : α) : choose P a b = pick P a b := (chosen P _ a b).symm

theorem forall_perm {ι : Type} (P : Perm ι → Prop) : (∀ s, P s) ↔ ∀ f one onto, P ⟨f, one, onto⟩ :=
  ⟨fun h _ _ _ => h _, fun h _ => h _ _ _⟩

variable {L : Type} [Lattice L] [BoundedOrder L] {n : Nat} (i k : Fin n) (S T : Set (Fin n))

def ofBits (bits : Fin n → Bool) : Set (Fin n) := setOf fun i => bits i = true

theorem mem_setOf (P : Fin n → Prop) : i ∈ setOf P ↔ P i := Iff.intro id id
theorem mem_univ : i ∈ (univ : Set (Fin n)) ↔ True := Iff.intro id id
theorem mem_empty : i ∈ (∅ : Set (Fin n)) ↔ False := Iff.intro id id
theorem mem_single : i ∈ ({k} : Set (Fin n)) ↔ i = k := Iff.intro id id
theorem mem_union : i ∈ S ∪ T ↔ i ∈ S ∨ i ∈ T := Iff.intro id id
theorem mem_inter : i ∈ S ∩ T ↔ i ∈ S ∧ i ∈ T := Iff.intro id id
theorem mem_diff : i ∈ S \ T ↔ i ∈ S ∧ ¬ i ∈ T := Iff.intro id id
theorem subset_iff : S ⊆ T ↔ ∀ i, i ∈ S → i ∈ T := Iff.intro id id
theorem ssubset_iff : S ⊂ T ↔ S ⊆ T ∧ ¬ T ⊆ S := Iff.intro id id
theorem set_eq : S = T ↔ ∀ i, i ∈ S ↔ i ∈ T := ⟨fun h _ => h ▸ .rfl, fun h => funext fun i => propext (h i)⟩
theorem pi_le {ι α : Type} [LE α] (x y : ι → α) : x ≤ y ↔ ∀ i, x i ≤ y i := Iff.intro id id
theorem pi_inf {ι α : Type} [Min α] (x y : ι → α) (i : ι) : (x ⊓ y) i = x i ⊓ y i := (rfl)
theorem pi_sup {ι α : Type} [Max α] (x y : ι → α) (i : ι) : (x ⊔ y) i = x i ⊔ y i := (rfl)
theorem strictly {α : Type} [LE α] (a b : α) : @LT.lt α strictOrder a b ↔ a ≤ b ∧ ¬ b ≤ a := Iff.intro id id

attribute [local instance low] Classical.propDecidable

theorem has_bits : ∃ bits, ofBits bits = S := ⟨fun i => i ∈ S, funext fun _ => propext decide_eq_true_iff⟩
theorem forall_set (P : Set (Fin n) → Prop) : (∀ S, P S) ↔ ∀ bits, P (ofBits bits) :=
  ⟨fun h _ => h _, fun h S => (has_bits S).elim fun _ is => is ▸ h _⟩
theorem exists_set (P : Set (Fin n) → Prop) : (∃ S, P S) ↔ ∃ bits, P (ofBits bits) :=
  ⟨fun ⟨S, h⟩ => have ⟨bits, is⟩ := has_bits S; ⟨bits, is ▸ h⟩, fun ⟨_, h⟩ => ⟨_, h⟩⟩

omit [Lattice L] [BoundedOrder L] in
theorem exists_setfn (P : (Set (Fin 1) → L) → Prop) :
    (∃ a, P a) ↔ ∃ c d : L, P fun S => if 0 ∈ S then d else c := by
  refine ⟨fun ⟨a, h⟩ => ⟨a ∅, a univ, cast (congrArg P (funext fun S => ?_)) h⟩, fun ⟨_, _, h⟩ => ⟨_, h⟩⟩
  split <;> congr <;> simp [set_eq, mem_univ, mem_empty, Fin.forall_fin_one, *]

omit [Lattice L] [BoundedOrder L] in
theorem exists_setfn_of_two (P : (Set (Fin 2) → L) → Prop) : (∃ a, P a) ↔
    ∃ b c d f : L, P fun S => if 0 ∈ S then (if 1 ∈ S then f else d) else (if 1 ∈ S then c else b) := by
  refine ⟨fun ⟨a, h⟩ => ⟨a ∅, a {1}, a {0}, a univ, cast (congrArg P (funext fun S => ?_)) h⟩,
    fun ⟨_, _, _, _, h⟩ => ⟨_, h⟩⟩
  split <;> split <;> congr <;> simp [set_eq, mem_univ, mem_empty, mem_single, Fin.forall_fin_two, *]

theorem card_sum : card S = ((List.finRange n).map fun i => if i ∈ S then 1 else 0).sum := by
  unfold card; induction List.finRange n <;> grind

theorem sup_index (P : Fin n → Prop) (t : Fin n → L) :
    bigSup P t = (List.finRange n).foldr (fun i rest => if P i then t i ⊔ rest else rest) ⊥ := (rfl)
theorem inf_index (P : Fin n → Prop) (t : Fin n → L) :
    bigInf P t = (List.finRange n).foldr (fun i rest => if P i then t i ⊓ rest else rest) ⊤ := (rfl)

theorem sup_set [Listed (Fin n → Bool)] (P : Set (Fin n) → Prop) (t : Set (Fin n) → L) : bigSup P t =
    Listed.elems.foldr (fun bits rest => if P (ofBits bits) then t (ofBits bits) ⊔ rest else rest) ⊥ := by
  letI : Fintype (Fin n → Bool) := ⟨Listed.elems, Listed.complete⟩
  show _ = bigSup (fun bits => P (ofBits bits)) fun bits => t (ofBits bits)
  have same (c : L) : bigSup P t ≤ c ↔ bigSup (fun bits => P (ofBits bits)) (fun bits => t (ofBits bits)) ≤ c :=
    ((Kernel.bigjoin_iff (.mk L 1)).trans (forall_set _)).trans (Kernel.bigjoin_iff (.mk L 1)).symm
  exact Lattice.le_antisymm _ _ ((same _).2 (Lattice.le_refl _)) ((same _).1 (Lattice.le_refl _))

theorem inf_set [Listed (Fin n → Bool)] (P : Set (Fin n) → Prop) (t : Set (Fin n) → L) : bigInf P t =
    Listed.elems.foldr (fun bits rest => if P (ofBits bits) then t (ofBits bits) ⊓ rest else rest) ⊤ := by
  letI : Fintype (Fin n → Bool) := ⟨Listed.elems, Listed.complete⟩
  show _ = bigInf (fun bits => P (ofBits bits)) fun bits => t (ofBits bits)
  have same (c : L) : c ≤ bigInf P t ↔ c ≤ bigInf (fun bits => P (ofBits bits)) (fun bits => t (ofBits bits)) :=
    ((Kernel.bigmeet_iff (.mk L 1)).trans (forall_set _)).trans (Kernel.bigmeet_iff (.mk L 1)).symm
  exact Lattice.le_antisymm _ _ ((same _).1 (Lattice.le_refl _)) ((same _).2 (Lattice.le_refl _))

omit [BoundedOrder L] in
/-- A family that holds the projection and the constants, and is closed, is all the unary w.l.p. functions. -/
theorem unary_wlp (projection : ∃ a b : L, ∀ c, c = a ⊔ c ⊓ b) (constant : ∀ d : L, ∃ a b, ∀ c, d = a ⊔ c ⊓ b)
    (meet : ∀ p q r s : L, ∃ a b, ∀ c, (p ⊔ c ⊓ q) ⊓ (r ⊔ c ⊓ s) = a ⊔ c ⊓ b)
    (join : ∀ p q r s : L, ∃ a b, ∀ c, (p ⊔ c ⊓ q) ⊔ (r ⊔ c ⊓ s) = a ⊔ c ⊓ b) (f : (Fin 1 → L) → L) :
    IsWLP f ↔ ∃ a b, ∀ x, f x = a ⊔ x 0 ⊓ b := by
  refine ⟨fun h => ?_, fun ⟨a, b, h⟩ => funext h ▸ .join _ _ (.constant a) (.meet _ _ (.projection 0) (.constant b))⟩
  induction h with
  | projection k => exact have ⟨a, b, h⟩ := projection; ⟨a, b, fun x => Subsingleton.elim 0 k ▸ h _⟩
  | constant d => exact have ⟨a, b, h⟩ := constant d; ⟨a, b, fun x => h _⟩
  | meet f g _ _ hf hg =>
    have ⟨p, q, hf⟩ := hf; have ⟨r, s, hg⟩ := hg; have ⟨a, b, h⟩ := meet p q r s
    exact ⟨a, b, fun x => by simp only [hf, hg, h]⟩
  | join f g _ _ hf hg =>
    have ⟨p, q, hf⟩ := hf; have ⟨r, s, hg⟩ := hg; have ⟨a, b, h⟩ := join p q r s
    exact ⟨a, b, fun x => by simp only [hf, hg, h]⟩

omit [BoundedOrder L] in
theorem unary_lp (same : ∀ a : L, a ⊓ a = a ∧ a ⊔ a = a) (f : (Fin 1 → L) → L) : IsLP f ↔ ∀ x, f x = x 0 := by
  refine ⟨fun h => ?_, fun h => funext h ▸ .projection 0⟩
  induction h with
  | projection k => exact fun x => congrArg x (Subsingleton.elim k 0)
  | _ => simp [*]

end Wlp.Refuting
