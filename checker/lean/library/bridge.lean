-- Steps from a statement's terms to the engine's formulas. The left side of each conclusion has the shape of a term.

theorem carried {P Q : Prop} (e : P ↔ Q) (h : P) : Q := e.mp h

theorem iff_through {P Q F : Prop} (e : Q ↔ F) (h : P ↔ Q) : P ↔ F := h.trans e

theorem each_through {T : Type} {P Q F : T → Prop} (e : ∀ v, Q v ↔ F v) (h : ∀ v, P v ↔ Q v) : ∀ v, P v ↔ F v :=
  fun v => (h v).trans (e v)

theorem equal_through {x y z : Rat} (e : y = z) (h : x = y) : x = z := h.trans e

theorem equal_to {x : Rat} (y : Rat) (h : x = y) : x = y := h

theorem plus_congr {x y a b : Rat} (g : x = a) (h : y = b) : x + y = a + b := g ▸ h ▸ rfl

theorem minus_congr {x y a b : Rat} (g : x = a) (h : y = b) : x - y = a - b := g ▸ h ▸ rfl

theorem times_congr {x y a b : Rat} (g : x = a) (h : y = b) : x * y = a * b := g ▸ h ▸ rfl

theorem over_congr {x y a b : Rat} (g : x = a) (h : y = b) : x / y = a / b := g ▸ h ▸ rfl

theorem over_one {x y a : Rat} (g : x = a) (h : y = 1) : x / y = a := by grind

theorem max_congr {x y a b : Rat} (g : x = a) (h : y = b) : max x y = when (a < b) b a := by grind

theorem min_congr {x y a b : Rat} (g : x = a) (h : y = b) : min x y = when (b < a) b a := by grind

theorem negated_congr {x a : Rat} (h : x = a) : -x = -a := h ▸ rfl

theorem absolute_congr {x a : Rat} (h : x = a) : absolute x = when (a < 0) (-a) a := by unfold absolute; grind

theorem less_congr {x y a b : Rat} (g : x = a) (h : y = b) : x < y ↔ a < b := g ▸ h ▸ .rfl

theorem at_most_congr {x y a b : Rat} (g : x = a) (h : y = b) : x ≤ y ↔ a ≤ b := g ▸ h ▸ .rfl

theorem equal_congr {x y a b : Rat} (g : x = a) (h : y = b) : x = y ↔ a = b := g ▸ h ▸ .rfl

theorem when_congr {P C : Prop} {d : Decidable P} {x y a b : Rat} (hc : P ↔ C) (g : x = a) (h : y = b) :
    (if P then x else y) = when C a b := by grind

theorem branch_congr {P C X Y A B : Prop} {d : Decidable P} (hc : P ↔ C) (g : X ↔ A) (h : Y ↔ B) :
    (if P then X else Y) ↔ (C ∧ A) ∨ (¬C ∧ B) := by grind

/-- A positive factor changes no comparison. -/
theorem scaled_order {c : Rat} (hc : 0 < c) (x y a b : Rat) (ha : x * c = a) (hb : y * c = b) :
    (x < y ↔ a < b) ∧ (y < x ↔ b < a) :=
  ha ▸ hb ▸ ⟨(Rat.mul_lt_mul_right hc).symm, (Rat.mul_lt_mul_right hc).symm⟩

theorem absolute_over {x t d top : Rat} (hd : 0 < d) (h : x = t / d) (e : when (t < 0) (-t) t = top) : absolute x = top / d := by
  have sign := (scaled_order hd x 0 t 0 (by grind) (by grind)).1
  rw [← e]; unfold absolute; grind

theorem order_by_gap {x y c gap : Rat} (hc : 0 < c) (e : y - x = gap / c) : (x < y ↔ 0 < gap) ∧ (y < x ↔ gap < 0) := by
  have := scaled_order hc 0 (y - x) 0 gap (by grind) (by grind)
  clear e
  grind

theorem less_by_gap {x y gap : Rat} {F : Prop} (order : (x < y ↔ 0 < gap) ∧ (y < x ↔ gap < 0)) (h : 0 < gap ↔ F) :
    x < y ↔ F := order.1.trans h

theorem at_most_by_gap {x y gap : Rat} {F : Prop} (order : (x < y ↔ 0 < gap) ∧ (y < x ↔ gap < 0)) (h : 0 < gap ↔ F) :
    y ≤ x ↔ ¬F := Rat.not_lt.symm.trans (not_congr (order.1.trans h))

theorem equal_by_gap {x y gap : Rat} {F : Prop} (order : (x < y ↔ 0 < gap) ∧ (y < x ↔ gap < 0)) (h : gap = 0 ↔ F) :
    y = x ↔ F := by grind

theorem without_guard {α : Type} {B : α → Prop} {F : Prop} (h : (∃ x, True ∧ B x) ↔ F) : (∃ x, B x) ↔ F := by
  simpa using h

theorem forall_guarded {α : Type} {G B : α → Prop} {F : Prop} (h : (∃ x, G x ∧ ¬B x) ↔ F) : (∀ x, G x → B x) ↔ ¬F := by
  simp [← h]

theorem forall_plain {α : Type} {B : α → Prop} {F : Prop} (h : (∃ x, True ∧ ¬B x) ↔ F) : (∀ x, B x) ↔ ¬F := by
  simp [← h]

theorem exists_each {α : Type} {P C : α → Prop} {F : Prop} (e : (∃ v, C v) ↔ F) (h : ∀ v, P v ↔ C v) :
    (∃ x, P x) ↔ F := (exists_congr h).trans e

theorem exists_narrowed {α : Type} {G C B : α → Prop} {F : Prop} (h : (∃ x, G x ∧ C x ∧ B x) ↔ F) :
    (∃ x, (G x ∧ C x) ∧ B x) ↔ F := by simpa only [and_assoc] using h

theorem exists_only {α : Type} {a : α} {B : α → Prop} {F : Prop} (h : B a ↔ F) : (∃ x, x = a ∧ B x) ↔ F := by
  simpa using h

theorem exists_joined {α : Type} {G H B : α → Prop} {F : Prop} (h : ((∃ x, G x ∧ B x) ∨ ∃ x, H x ∧ B x) ↔ F) :
    (∃ x, (G x ∨ H x) ∧ B x) ↔ F := by simp only [← h, or_and_right, exists_or]

theorem exists_chosen {α β : Type} {G : β → Prop} {H : β → α → Prop} {B : α → Prop} {F : Prop}
    (h : (∃ y, G y ∧ ∃ x, H y x ∧ B x) ↔ F) : (∃ x, (∃ y, G y ∧ H y x) ∧ B x) ↔ F :=
  Iff.trans ⟨fun ⟨x, ⟨y, g, k⟩, b⟩ => ⟨y, g, x, k, b⟩, fun ⟨y, g, x, k, b⟩ => ⟨x, ⟨y, g, k⟩, b⟩⟩ h

theorem exists_chosen_freely {α β : Type} {H : β → α → Prop} {B : α → Prop} {F : Prop}
    (h : (∃ y, True ∧ ∃ x, H y x ∧ B x) ↔ F) : (∃ x, (∃ y, H y x) ∧ B x) ↔ F := by
  simpa only [true_and] using exists_chosen h

open Classical in
/-- The allocation that a relation stands for. -/
noncomputable def ownersOf {n m : Nat} (r : Fin m → Fin n → Prop) : Allocation n m :=
  fun o => if h : ∃ i, r o i then some h.choose else none

theorem ownersOf_some {n m : Nat} {r : Fin m → Fin n → Prop} (h : AtMostOne r) {o i} : ownersOf r o = some i ↔ r o i := by
  unfold ownersOf AtMostOne at *
  split
  next found => have := found.choose_spec; grind
  next => grind

theorem ownersOf_none {n m : Nat} {r : Fin m → Fin n → Prop} {o} {F : Prop} (h : (∃ i, r o i) ↔ F) :
    ownersOf r o = none ↔ ¬F := by rw [← h]; clear h; unfold ownersOf; split <;> simp [*]

theorem none_in_whole {n m : Nat} (a : Whole n m) {o} : ownersOf a.1 o = none ↔ False :=
  (ownersOf_none (iff_true_intro (a.2.2 o))).trans not_true

theorem ownersOf_complete {n m : Nat} (a : Whole n m) : Complete (ownersOf a.1) := fun _ => (none_in_whole a).1

theorem as_partial {n m : Nat} (x : Allocation n m) : ∃ a : Partial n m, ownersOf a.1 = x :=
  have one : AtMostOne fun o i => x o = some i := by unfold AtMostOne; grind
  ⟨⟨_, one⟩, funext fun _ => Option.ext fun _ => ownersOf_some one⟩

theorem as_whole {n m : Nat} (x : Allocation n m) (h : Complete x) : ∃ a : Whole n m, ownersOf a.1 = x :=
  have ⟨a, e⟩ := as_partial x
  ⟨⟨a.1, a.2, fun o => Classical.byContradiction fun k => h o (e ▸ (ownersOf_none .rfl).2 k)⟩, e⟩

theorem exists_covered {α T : Type} {G B : α → Prop} {F : Prop} (stands : T → α) (onto : ∀ x, G x → ∃ v, stands v = x)
    (h : (∃ v, G (stands v) ∧ B (stands v)) ↔ F) : (∃ x, G x ∧ B x) ↔ F :=
  Iff.trans ⟨fun ⟨x, g⟩ => have ⟨v, e⟩ := onto x g.1; ⟨v, e ▸ g⟩, fun ⟨_, g⟩ => ⟨_, g⟩⟩ h

open Classical in
/-- Any set stands for its part within the whole. -/
noncomputable def partOf {m : Nat} (whole v : Fin m → Prop) : Fin m → Bool := fun o => decide (whole o ∧ v o)

theorem partOf_has {m : Nat} {G v : Fin m → Prop} {o : Fin m} {F : Prop} (h : G o ∧ v o ↔ F) : partOf G v o = true ↔ F := by
  simp [partOf, ← h]

theorem partOf_within {m : Nat} {G v : Fin m → Prop} : ∀ o, partOf G v o = true → G o := by simp +contextual [partOf]

theorem as_part {m : Nat} {G : Fin m → Prop} (x : Fin m → Bool) (h : ∀ o, x o = true → G o) : ∃ v, partOf G v = x :=
  ⟨(x · = true), funext fun o => Bool.eq_iff_iff.2 (partOf_has ⟨And.right, fun k => ⟨h o k, k⟩⟩)⟩

theorem some_is_some {n : Nat} {i j : Fin n} {F : Prop} (h : i = j ↔ F) : some i = some j ↔ F := Option.some_inj.trans h

theorem give_is {n m : Nat} {a : Allocation n m} {item o : Fin m} {owner x : Option (Fin n)} {S R F : Prop}
    (s : o = item ↔ S) (r : owner = x ↔ R) (h : a o = x ↔ F) : give a item owner o = x ↔ (S ∧ R) ∨ (¬S ∧ F) := by
  unfold give; grind

theorem swapBundles_some {n m : Nat} {a : Allocation n m} {i j k : Fin n} {o : Fin m} {F : Prop}
    (h : (if k = i then a o = some j else if k = j then a o = some i else a o = some k) ↔ F) :
    swapBundles a i j o = some k ↔ F := by unfold swapBundles; grind

theorem swapBundles_none {n m : Nat} {a : Allocation n m} {i j : Fin n} {o : Fin m} {F : Prop} (h : a o = none ↔ F) :
    swapBundles a i j o = none ↔ F := by unfold swapBundles; grind

theorem same_owners {n : Nat} {x y : Option (Fin n)} {F : Prop}
    (h : (x = none ∧ y = none ∨ ∃ i, x = some i ∧ y = some i) ↔ F) : x = y ↔ F := by
  rw [← h]; cases x <;> cases y <;> simp [eq_comm]

noncomputable def nextOn {n : Nat} [NeZero n] (c : Cycle n) (i : Fin n) : Fin n := Classical.epsilon fun j => c.1 i j

theorem nextOn_is {n : Nat} [NeZero n] {c : Cycle n} {next : Fin n → Fin n} (h : ∀ i j, c.1 i j ↔ next i = j) :
    nextOn c = next := funext fun i => ((h i _).1 (Classical.epsilon_spec ⟨_, (h i _).2 rfl⟩)).symm

theorem nextOn_cycle {n : Nat} [NeZero n] (c : Cycle n) : OneCycle (nextOn c) := c.2.elim fun _ h => nextOn_is h.2 ▸ h.1

/-- Each agent takes the bundle of the next. -/
noncomputable def rotated {n m : Nat} [NeZero n] (a : Allocation n m) (c : Cycle n) : Allocation n m :=
  ownersOf fun o i => a o = some (nextOn c i)

theorem rotated_some {n m : Nat} [NeZero n] {a : Allocation n m} {c o i} {F : Prop} (h : a o = some (nextOn c i) ↔ F) :
    rotated a c o = some i ↔ F :=
  (ownersOf_some fun _ i j g h => (nextOn_cycle c).1 i j (Option.some_inj.1 (g.symm.trans h))).trans h

theorem rotated_none {n m : Nat} [NeZero n] {a : Allocation n m} {c o} {F : Prop} (h : a o = none ↔ F) :
    rotated a c o = none ↔ F := by
  have ⟨injective, connected⟩ := nextOn_cycle c
  have onto (j) : ∃ i, nextOn c i = j := by
    by_cases stays : nextOn c j = j
    · exact ⟨j, stays⟩
    · match connected (nextOn c j) j (mt (injective _ _) stays) stays with
      | ⟨0, e⟩ => exact ⟨_, e⟩
      | ⟨_ + 1, e⟩ => exact ⟨_, e⟩
  rw [← h, rotated, ownersOf_none .rfl]
  cases a o with
  | none => simp
  | some j => simpa [eq_comm] using onto j

theorem exists_rotation {n m : Nat} [NeZero n] {W : Fin n → Fin n → Prop} {a : Allocation n m} {B : Allocation n m → Prop}
    {F : Prop} (h : (∃ c : Cycle n, ((∃ i, ¬i = nextOn c i) ∧
      ¬∃ i, ¬i = nextOn c i ∧ ¬∃ j, W i j ∧ j = nextOn c i) ∧ B (rotated a c)) ↔ F) : (∃ x, Rotation W a x ∧ B x) ↔ F := by
  refine Iff.trans ⟨fun ⟨x, ⟨next, takes, wants, moves, one⟩, b⟩ => ?_, fun ⟨c, wanted, b⟩ => ?_⟩ h
  · let c : Cycle n := ⟨(next · = ·), next, one, fun _ _ => .rfl⟩
    have e : nextOn c = next := nextOn_is fun _ _ => .rfl
    have : rotated a c = x := funext fun o => Option.ext fun i => rotated_some (e ▸ (takes o i).symm)
    exact ⟨c, by rw [e]; clear h takes e this; simpa [eq_comm] using And.intro moves wants, this ▸ b⟩
  · have ⟨moves, wants⟩ : (∃ i, nextOn c i ≠ i) ∧ ∀ i, nextOn c i ≠ i → W i (nextOn c i) := by
      simpa [eq_comm] using wanted
    exact ⟨_, ⟨nextOn c, fun _ _ => rotated_some .rfl, wants, moves, nextOn_cycle c⟩, b⟩

theorem total_guarded {k : Nat} {G C : Fin k → Prop} {d : ∀ v, Decidable (G v)} {x t : Fin k → Rat} {T : Rat}
    (e : total (fun v => when (C v) (t v) 0) = T) (g : ∀ v, G v ↔ C v) (h : ∀ v, x v = t v) :
    total (fun v => if G v then x v else 0) = T := (congrArg total (funext fun v => when_congr (g v) (h v) rfl)).trans e

theorem total_unguarded {k : Nat} {x : Fin k → Rat} {T : Rat}
    (h : total (fun v => @ite _ True instDecidableTrue (x v) 0) = T) : total x = T := h

theorem total_of_quotients {k : Nat} {G C : Fin k → Prop} {d : ∀ v, Decidable (G v)} {x t : Fin k → Rat} {T : Rat}
    (D : Rat) (e : total (fun v => when (C v) (t v) 0) = T) (g : ∀ v, G v ↔ C v) (h : ∀ v, x v = t v / D) :
    total (fun v => if G v then x v else 0) = T / D :=
  sum_restated _ (sum_scale D⁻¹ e) (by grind) fun v => by have := g v; have := h v; grind

theorem product_each {k : Nat} {x t : Fin k → Rat} {T : Rat} (e : product t = T) (h : ∀ v, x v = t v) : product x = T :=
  (congrArg product (funext h)).trans e

theorem worth_is {m : Nat} (v : (Fin m → Bool) → Rat) {w} {G C : Fin m → Prop} {d : ∀ o, Decidable (G o)} {T : Rat}
    (same : v = w) (e : worthOf w C = T) (g : ∀ o, G o ↔ C o) : v (fun o => decide (G o)) = T := by
  rw [← e, same]; exact congrArg w (funext fun o => decide_eq_decide.2 (g o))

theorem cost_is {m : Nat} (v : (Fin m → Bool) → Rat) {w} {G C : Fin m → Prop} {d : ∀ o, Decidable (G o)} {T : Rat}
    (same : v = w) (e : worthOf (costs w) C = T) (g : ∀ o, G o ↔ C o) : v (fun o => decide (G o)) = -T :=
  worth_is v same (by rw [← e]; exact (Rat.neg_neg _).symm) g

theorem is_inhabited {α : Type} {G : α → Prop} (h : ∃ x, G x) : (∃ x, G x ∧ True) ↔ True := by simpa using h

/-- What stays true as a number grows is true of the greatest value if it is true of any. -/
theorem largest_reaches {α : Type} [Listed α] {G : α → Prop} {c : DecidablePred G} {f : α → Rat} {d : Rat} {I S D : Prop}
    (R : Rat → Prop) (rises : ∀ x y, x ≤ y → R x → R y) (hi : (∃ x, G x ∧ True) ↔ I) (hs : (∃ x, G x ∧ R (f x)) ↔ S)
    (hd : ¬I → (R d ↔ D)) : R (largest G f d) ↔ (I ∧ S) ∨ (¬I ∧ D) := by
  rw [← hi] at hd
  rw [← hi, ← hs]
  rcases largest_is_greatest G f d with ⟨empty, e⟩ | ⟨x, g, e, top⟩ <;> rw [e]
  · simpa [empty] using hd
  · exact ⟨fun r => .inl ⟨⟨x, g, trivial⟩, x, g, r⟩,
      fun h => h.elim (fun ⟨_, y, gy, r⟩ => rises _ _ (top y gy) r) fun h => (h.1 ⟨x, g, trivial⟩).elim⟩

theorem smallest_reaches {α : Type} [Listed α] {G : α → Prop} {c : DecidablePred G} {f : α → Rat} {d : Rat} {I S D : Prop}
    (R : Rat → Prop) (falls : ∀ x y, y ≤ x → R x → R y) (hi : (∃ x, G x ∧ True) ↔ I) (hs : (∃ x, G x ∧ R (f x)) ↔ S)
    (hd : ¬I → (R d ↔ D)) : R (smallest G f d) ↔ (I ∧ S) ∨ (¬I ∧ D) := by
  rw [← hi] at hd
  rw [← hi, ← hs]
  rcases smallest_is_least G f d with ⟨empty, e⟩ | ⟨x, g, e, top⟩ <;> rw [e]
  · simpa [empty] using hd
  · exact ⟨fun r => .inl ⟨⟨x, g, trivial⟩, x, g, r⟩,
      fun h => h.elim (fun ⟨_, y, gy, r⟩ => falls _ _ (top y gy) r) fun h => (h.1 ⟨x, g, trivial⟩).elim⟩

theorem by_denial {P F : Prop} (h : ¬P ↔ F) : P ↔ ¬F := by grind

/-- The greatest value is that of the member that the engine names. -/
theorem largest_at {α T : Type} [Listed α] [Nonempty T] {G : α → Prop} {c : DecidablePred G} {f : α → Rat} {d t e : Rat}
    {I : Prop} (stands : T → α) (onto : ∀ x, G x → ∃ v, stands v = x) (C : T → Prop) (b : T) (named : b = Classical.epsilon C)
    (best : ∀ v, (G (stands v) ∧ ∀ y, G y → f y ≤ f (stands v)) ↔ C v) (hi : (∃ x, G x ∧ True) ↔ I) (ht : f (stands b) = t)
    (hd : ¬I → d = e) : largest G f d = when I t e := by
  rcases largest_is_greatest G f d with ⟨empty, is⟩ | ⟨x, g, is, top⟩ <;> rw [is]
  · have none : ¬I := fun h => (hi.2 h).elim fun x g => empty x g.1
    rw [when, if_neg none, hd none]
  · obtain ⟨v, rfl⟩ := onto x g
    have ⟨gb, beats⟩ := (best b).2 (named ▸ Classical.epsilon_spec ⟨v, (best v).1 ⟨g, top⟩⟩)
    rw [when, if_pos (hi.1 ⟨_, g, trivial⟩), ← ht]
    exact Rat.le_antisymm (beats _ g) (top _ gb)

/-- The least value is that of the member that the engine names. -/
theorem smallest_at {α T : Type} [Listed α] [Nonempty T] {G : α → Prop} {c : DecidablePred G} {f : α → Rat} {d t e : Rat}
    {I : Prop} (stands : T → α) (onto : ∀ x, G x → ∃ v, stands v = x) (C : T → Prop) (b : T) (named : b = Classical.epsilon C)
    (best : ∀ v, (G (stands v) ∧ ∀ y, G y → f (stands v) ≤ f y) ↔ C v) (hi : (∃ x, G x ∧ True) ↔ I) (ht : f (stands b) = t)
    (hd : ¬I → d = e) : smallest G f d = when I t e := by
  rcases smallest_is_least G f d with ⟨empty, is⟩ | ⟨x, g, is, top⟩ <;> rw [is]
  · have none : ¬I := fun h => (hi.2 h).elim fun x g => empty x g.1
    rw [when, if_neg none, hd none]
  · obtain ⟨v, rfl⟩ := onto x g
    have ⟨gb, beats⟩ := (best b).2 (named ▸ Classical.epsilon_spec ⟨v, (best v).1 ⟨g, top⟩⟩)
    rw [when, if_pos (hi.1 ⟨_, g, trivial⟩), ← ht]
    exact Rat.le_antisymm (top _ gb) (beats _ g)
