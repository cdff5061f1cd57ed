-- Laws that rest on there being finitely many agents, items, sets and allocations.
-- `best_exists` and `least_exists` serve every such type, also a subtype of relations that is an `abbrev`.
-- `cycle_exists` is the law of cycles, for `{r // IsCycle r}`, and `IsCycle.one_next` says that r is a function.

/-- Some list holds every member of the type. -/
class Listable (T : Type) : Prop where
  listed : ∃ l : List T, ∀ x, x ∈ l
instance {k} : Listable (Fin k) := ⟨List.finRange k, List.mem_finRange⟩
instance : Listable Prop := ⟨[True, False], fun p => by by_cases h : p <;> simp [h]⟩
instance : Listable Bool := ⟨[true, false], by simp⟩
instance {T : Type} [h : Listable T] : Listable (Option T) :=
  h.listed.elim fun l hl => ⟨none :: l.map some, fun x => by cases x <;> simp [hl]⟩
open Classical in
instance {T : Type} {P : T → Prop} [h : Listable T] : Listable {x // P x} :=
  h.listed.elim fun l hl => ⟨l.filterMap fun x => if h : P x then some ⟨x, h⟩ else none,
    fun x => List.mem_filterMap.2 ⟨x.1, hl _, dif_pos x.2⟩⟩
instance {k} {T : Type} [h : Listable T] : Listable (Fin k → T) := by
  have ⟨l, hl⟩ := h.listed
  induction k with
  | zero => exact ⟨[Fin.elim0], fun f => List.mem_singleton.2 (funext fun x => x.elim0)⟩
  | succ k ih =>
    have ⟨rests, hr⟩ := ih.listed
    refine ⟨l.flatMap fun x => rests.map fun rest => Fin.cases x rest, fun f => ?_⟩
    refine List.mem_flatMap.2 ⟨f 0, hl _, List.mem_map.2 ⟨fun i => f i.succ, hr _, funext fun i => ?_⟩⟩
    cases i using Fin.cases <;> rfl

/-- In a strict order on finitely many things, each set with a member has one with none above it. -/
theorem maximal_exists {T : Type} [h : Listable T] (below : T → T → Prop) (irreflexive : ∀ x, ¬ below x x)
    (transitive : ∀ x y z, below x y → below y z → below x z) (P : T → Prop) :
    (∃ x, P x) → ∃ x, P x ∧ ∀ y, P y → ¬ below x y := by
  intro ⟨first, h0⟩
  have among (l : List T) : ∃ x, P x ∧ ∀ y ∈ l, P y → ¬ below x y := by
    induction l with
    | nil => exact ⟨first, h0, nofun⟩
    | cons z l ih =>
      have ⟨x, hx, top⟩ := ih
      by_cases hz : P z ∧ below x z
      · exact ⟨z, hz.1, List.forall_mem_cons.2
          ⟨fun _ => irreflexive z, fun y hy py b => top y hy py (transitive x z y hz.2 b)⟩⟩
      · exact ⟨x, hx, List.forall_mem_cons.2 ⟨fun p b => hz ⟨p, b⟩, top⟩⟩
  have ⟨l, hl⟩ := h.listed
  exact (among l).imp fun x hx => ⟨hx.1, fun y => hx.2 y (hl y)⟩

theorem best_exists {T : Type} [Listable T] (P : T → Prop) (score : T → Rat) :
    (∃ x, P x) → ∃ x, P x ∧ ∀ y, P y → score y ≤ score x := fun h =>
  (maximal_exists (score · < score ·) (fun _ => Rat.lt_irrefl) (fun _ _ _ => Std.lt_trans) P h).imp
    fun _ hx => ⟨hx.1, fun y py => Rat.not_lt.1 (hx.2 y py)⟩

theorem least_exists {T : Type} [Listable T] (P : T → Prop) (score : T → Rat) :
    (∃ x, P x) → ∃ x, P x ∧ ∀ y, P y → score x ≤ score y := fun h =>
  (best_exists P (- score ·) h).imp fun _ hx => ⟨hx.1, fun y py => Rat.neg_le_neg_iff.1 (hx.2 y py)⟩

/-- The potential is higher at b than at a, in lexicographic order. -/
def Rises {T : Type} : List (T → Rat) → T → T → Prop
  | [], _, _ => False
  | part :: rest, a, b => part b > part a ∨ part b = part a ∧ Rises rest a b

theorem no_endless_rise {T : Type} [Listable T] (potential : List (T → Rat)) (run : Nat → T) :
    ¬ ∀ k, Rises potential (run k) (run (k + 1)) := by
  have irreflexive (a) : ¬ Rises potential a a := by
    induction potential with
    | nil => exact id
    | cons part rest ih => exact fun h => h.elim Rat.lt_irrefl (ih ·.2)
  have transitive (a b c) : Rises potential a b → Rises potential b c → Rises potential a c := by
    clear irreflexive
    induction potential with
    | nil => exact fun h _ => h
    | cons part rest ih => simp only [Rises]; grind
  have ⟨_, ⟨k, hk⟩, top⟩ := maximal_exists _ irreflexive transitive (fun a => ∃ k, run k = a) ⟨_, 0, rfl⟩
  exact fun rises => top _ ⟨k + 1, rfl⟩ (hk ▸ rises k)

/-- `next` is a permutation, and those whom it moves form one cycle. -/
def OneCycle {n} (next : Fin n → Fin n) : Prop :=
  (∀ i j, next i = next j → i = j) ∧ ∀ i j, next i ≠ i → next j ≠ j → ∃ k, Nat.repeat next k i = j

/-- `r i j` says that j is next after i. An agent who is not on the cycle is her own next. -/
def IsCycle {n} (r : Fin n → Fin n → Prop) : Prop := ∃ next, OneCycle next ∧ ∀ i j, r i j ↔ next i = j
theorem IsCycle.one_next {n} {r : Fin n → Fin n → Prop} (h : IsCycle r) (i) : ∃ j, ∀ k, r i k ↔ j = k :=
  h.elim fun next h => ⟨next i, h.2 i⟩

theorem repeat_add {T : Type} (f : T → T) (k l x) : Nat.repeat f (k + l) x = Nat.repeat f k (Nat.repeat f l x) := by
  induction k with
  | zero => rw [Nat.zero_add]; rfl
  | succ k ih => rw [Nat.succ_add]; exact congrArg f ih

theorem repeat_comm {T : Type} (f : T → T) (k l x) :
    Nat.repeat f k (Nat.repeat f l x) = Nat.repeat f l (Nat.repeat f k x) := by
  rw [← repeat_add, ← repeat_add, Nat.add_comm]

theorem periodic_exists {T : Type} [Listable T] (f : T → T) (P : T → Prop) (closed : ∀ x, P x → P (f x))
    (h : ∃ x, P x) : ∃ x p, P x ∧ Nat.repeat f (p + 1) x = x := Classical.byContradiction fun never =>
  have ⟨x, hx, top⟩ := maximal_exists (fun x y => P x ∧ ∃ p, Nat.repeat f (p + 1) x = y)
    (fun x ⟨hx, p, hp⟩ => never ⟨x, p, hx, hp⟩)
    (fun x _ _ ⟨hx, p, hp⟩ ⟨_, q, hq⟩ => ⟨hx, q + 1 + p, by rw [← hq, ← hp]; exact repeat_add f (q + 1) (p + 1) x⟩) P h
  top (f x) (closed x hx) ⟨hx, 0, rfl⟩

open Classical in
/-- Following f within a set of agents leads into a cycle. -/
theorem cycle_within {n} (f : Fin n → Fin n) (P : Fin n → Prop) (closed : ∀ i, P i → P (f i) ∧ i ≠ f i)
    (h : ∃ i, P i) : ∃ next, OneCycle next ∧ (∃ i, next i ≠ i) ∧ ∀ i, next i ≠ i → P i ∧ next i = f i := by
  have ⟨x, p, hx, period⟩ := periodic_exists f P (fun i h => (closed i h).1) h
  let On (i) := ∃ k, Nat.repeat f k x = i
  let next (i) := if On i then f i else i
  have follows {i} (h : On i) : next i = f i := if_pos h
  have moved {i} (h : next i ≠ i) : On i := byContradiction fun off => h (if_neg off)
  have stays {i} (h : On i) (l) : On (Nat.repeat f l i) := h.elim fun k hk => ⟨l + k, by rw [repeat_add, hk]⟩
  have back {i} (h : On i) : Nat.repeat f p (f i) = i := h.elim fun k hk => by
    have := repeat_comm f (p + 1) k x
    rwa [period, hk, repeat_add] at this
  have inside (k) : P (Nat.repeat f k x) := Nat.rec hx (fun _ ih => (closed _ ih).1) k
  have same {i} (h : On i) (k) : Nat.repeat next k i = Nat.repeat f k i :=
    Nat.rec rfl (fun k ih => (congrArg next ih).trans (follows (stays h k))) k
  have returns (k) : ∃ l, Nat.repeat f l (Nat.repeat f k x) = x :=
    Nat.rec ⟨0, rfl⟩ (fun k ⟨l, hl⟩ => ⟨l + p, by rw [repeat_add]; exact (congrArg _ (back ⟨k, rfl⟩)).trans hl⟩) k
  refine ⟨next, ⟨fun i j e => ?_, fun i j hi hj => ?_⟩, ⟨x, ?_⟩, fun i hi => ?_⟩
  · by_cases hi : On i <;> by_cases hj : On j <;> simp only [next, hi, hj, if_true, if_false] at e
    · rw [← back hi, e, back hj]
    · exact (hj (e ▸ stays hi 1)).elim
    · exact (hi (e ▸ stays hj 1)).elim
    · exact e
  · have ⟨k, hk⟩ := moved hi
    have ⟨l, hl⟩ := returns k
    exact (moved hj).elim fun q hq => ⟨q + l, by rw [same (moved hi), repeat_add, ← hk, hl, hq]⟩
  · exact follows (i := x) ⟨0, rfl⟩ ▸ (closed x hx).2.symm
  · exact ⟨(moved hi).elim fun k hk => hk ▸ inside k, follows (moved hi)⟩

/-- If every agent wants another, or every agent is wanted by another, each agent on some cycle wants her next. -/
theorem cycle_exists {n} [NeZero n] (wants : Fin n → Fin n → Prop)
    (h : (∀ i, ∃ j, i ≠ j ∧ wants i j) ∨ ∀ j, ∃ i, i ≠ j ∧ wants i j) :
    ∃ c : {r : Fin n → Fin n → Prop // IsCycle r}, (∃ i, ¬ c.1 i i) ∧ ∀ i j, c.1 i j → i ≠ j → wants i j := by
  have ⟨P, inhabited, closed⟩ : ∃ P : Fin n → Prop, (∃ i, P i) ∧ ∀ i, ∃ j, P i → P j ∧ i ≠ j ∧ wants i j := by
    rcases h with h | h
    · exact ⟨fun _ => True, ⟨0, trivial⟩, fun i => (h i).imp fun _ h _ => ⟨trivial, h⟩⟩
    · have ⟨g, hg⟩ := Classical.axiomOfChoice h
      have ⟨x, p, _, period⟩ := periodic_exists g (fun _ => True) (fun _ => id) ⟨0, trivial⟩
      refine ⟨fun i => Nat.repeat g (p + 1) i = i, ⟨x, period⟩, fun i => ⟨Nat.repeat g p i, fun hi => ?_⟩⟩
      have before := hg (Nat.repeat g p i)
      rw [show g (Nat.repeat g p i) = i from hi] at before
      exact ⟨(repeat_comm g (p + 1) p i).trans (congrArg _ hi), before⟩
  have ⟨f, hf⟩ := Classical.axiomOfChoice closed
  have ⟨next, one, moves, on⟩ := cycle_within f P (fun i h => ⟨(hf i h).1, (hf i h).2.1⟩) inhabited
  refine ⟨⟨(next · = ·), next, one, fun _ _ => .rfl⟩, moves, fun i j (e : next i = j) ne => ?_⟩
  have ⟨hi, follows⟩ := on i (e ▸ ne.symm)
  exact e ▸ follows ▸ (hf i hi).2.2
