/-! What the general engine's formulas are written with, and the laws that it applies. -/

noncomputable abbrev when (c : Prop) (x y : Rat) : Rat := @ite _ c (Classical.propDecidable c) x y

-- Lean reads these several times faster than the signs, whose types it must work out.
abbrev plus (x y : Rat) : Rat := x + y
abbrev minus (x y : Rat) : Rat := x - y
abbrev times (x y : Rat) : Rat := x * y
abbrev negative (x : Rat) : Rat := -1 * x

def AtMostOne {n m : Nat} (r : Fin m → Fin n → Prop) : Prop := ∀ o i j, r o i → r o j → i = j

abbrev Partial (n m : Nat) := {r : Fin m → Fin n → Prop // AtMostOne r}
instance {n m : Nat} : Nonempty (Partial n m) := ⟨⟨fun _ _ => False, fun _ _ _ => False.elim⟩⟩

abbrev Whole (n m : Nat) := {r : Fin m → Fin n → Prop // AtMostOne r ∧ ∀ o, ∃ i, r o i}
instance {n m : Nat} [NeZero n] : Nonempty (Whole n m) :=
  ⟨⟨fun _ i => i = 0, fun _ _ _ g h => g.trans h.symm, fun _ => ⟨0, rfl⟩⟩⟩

abbrev Cycle (n : Nat) := {r : Fin n → Fin n → Prop // IsCycle r}
instance {n : Nat} : Nonempty (Cycle n) := ⟨⟨(· = ·), id, ⟨fun _ _ => id, fun _ _ h => (h rfl).elim⟩, fun _ _ => .rfl⟩⟩

abbrev Paid (n : Nat) := {x : Fin n → Rat // ∀ i, 0 ≤ x i}
instance {n : Nat} : Nonempty (Paid n) := ⟨⟨fun _ => 0, fun _ => Rat.le_refl⟩⟩

def isOwned {n m : Nat} (r : Fin m → Fin n → Prop) (o : Fin m) : Prop := ∃ i, r o i

noncomputable def ownerOf {n m : Nat} [NeZero n] (r : Fin m → Fin n → Prop) (o : Fin m) : Fin n := Classical.epsilon (r o)

theorem owner_owns {n m : Nat} [NeZero n] (r : Fin m → Fin n → Prop) (o) : isOwned r o → r o (ownerOf r o) :=
  Classical.epsilon_spec

theorem is_owned {n m : Nat} (r : Fin m → Fin n → Prop) (o i) : r o i → isOwned r o := fun h => ⟨i, h⟩

theorem cycle_is_a_function {n : Nat} (c : Cycle n) : AtMostOne c.1 :=
  fun i _ _ g h => (c.2.one_next i).elim fun _ e => ((e _).1 g).symm.trans ((e _).1 h)

theorem next_exists {n : Nat} (c : Cycle n) (i) : ∃ j, c.1 i j := (c.2.one_next i).imp fun j e => (e j).2 rfl

open Classical in
noncomputable def asWhole {n m : Nat} [NeZero n] (a : Partial n m) : Whole n m :=
  if h : ∀ o, isOwned a.1 o then ⟨a.1, a.2, h⟩ else ofNonempty

theorem asWhole_owns {n m : Nat} [NeZero n] {a : Partial n m} (h : ∀ o, isOwned a.1 o) (o i) : (asWhole a).1 o i ↔ a.1 o i := by
  rw [asWhole, dif_pos h]

def place {k : Nat} (x : Fin k) : Rat := x.val

theorem place_nonneg {k : Nat} (x : Fin k) : 0 ≤ place x := Rat.natCast_nonneg

theorem place_below {k : Nat} (x : Fin k) : place x + 1 ≤ k := by
  have := Rat.natCast_le_natCast.2 (Nat.succ_le_of_lt x.2)
  simpa [place] using this

theorem place_apart {k : Nat} (x y : Fin k) : place x = place y ↔ x = y := by simp [place, Fin.ext_iff]

theorem place_numbered (k j : Nat) [NeZero k] {x : Rat} (e : (j : Rat) = x) : x < k → place (Fin.ofNat k j) = x := by
  subst e; intro h; simp [place, Nat.mod_eq_of_lt (Rat.natCast_lt_natCast.1 h)]

noncomputable def worthOf {m : Nat} (v : (Fin m → Bool) → Rat) (s : Fin m → Prop) : Rat :=
  v fun o => @decide (s o) (Classical.propDecidable _)

def costs {m : Nat} (v : (Fin m → Bool) → Rat) (s : Fin m → Bool) : Rat := -v s

theorem costs_empty {m : Nat} {v : (Fin m → Bool) → Rat} (h : v (fun _ => false) = 0) : costs v (fun _ => false) = 0 := by
  simp [costs, h]

theorem costs_rise {m : Nat} {v : (Fin m → Bool) → Rat} (h : ∀ s t : Fin m → Bool, (∀ o, s o = true → t o = true) → v t ≤ v s)
    (s t : Fin m → Bool) (within : ∀ o, s o = true → t o = true) : costs v s ≤ costs v t := Rat.neg_le_neg (h s t within)

theorem worth_of_nothing {m : Nat} {v : (Fin m → Bool) → Rat} (h : v (fun _ => false) = 0) : worthOf v (fun _ => False) = 0 := by
  simpa [worthOf] using h

theorem worth_rises {m : Nat} {v : (Fin m → Bool) → Rat} (h : ∀ s t : Fin m → Bool, (∀ o, s o = true → t o = true) → v s ≤ v t)
    (s t : Fin m → Prop) (within : ∀ o, s o → t o) : worthOf v s ≤ worthOf v t := h _ _ (by simpa using within)

theorem worth_nonneg {m : Nat} {v : (Fin m → Bool) → Rat} (e : v (fun _ => false) = 0)
    (h : ∀ s t : Fin m → Bool, (∀ o, s o = true → t o = true) → v s ≤ v t) {s : Fin m → Prop} : 0 ≤ worthOf v s :=
  worth_of_nothing e ▸ worth_rises h _ s nofun

theorem worth_restated {m : Nat} {v w : (Fin m → Bool) → Rat} {s t : Fin m → Prop} {x : Rat} (same : v = w)
    (h : ∀ o, s o ↔ t o) (e : worthOf w t = x) : worthOf v s = x := by
  rw [same, ← e, funext fun o => propext (h o)]

theorem worth_by_cases {m : Nat} {v : (Fin m → Bool) → Rat} {s t r : Fin m → Prop} {c : Prop} {x y z : Rat}
    (ex : worthOf v t = x) (ey : worthOf v r = y) (done : when c x y = z) (h : ∀ o, (c → (s o ↔ t o)) ∧ (¬c → (s o ↔ r o))) :
    worthOf v s = z := by
  by_cases k : c
  · exact worth_restated rfl (fun o => (h o).1 k) (by grind)
  · exact worth_restated rfl (fun o => (h o).2 k) (by grind)

theorem larger_has_more {m : Nat} {v : (Fin m → Bool) → Rat} (h : ∀ s t : Fin m → Bool, (∀ o, s o = true → t o = true) → v s ≤ v t)
    (s t : Fin m → Prop) {R : Prop} (more : ∀ o, s o → ¬t o → R) : R ∨ worthOf v s ≤ worthOf v t :=
  Classical.or_iff_not_imp_left.2 fun k => worth_rises h s t fun o g => Classical.not_not.1 (mt (more o g) k)

theorem unequal_sets_differ {m : Nat} (v : (Fin m → Bool) → Rat) (s t : Fin m → Prop) {R : Prop}
    (differ : ∀ o, ¬(s o ↔ t o) → R) : R ∨ worthOf v s = worthOf v t :=
  Classical.or_iff_not_imp_left.2 fun k => worth_restated rfl (fun o => Classical.not_not.1 (mt (differ o) k)) rfl

-- Logic

theorem not_of_not {A B : Prop} (h : A ↔ ¬B) : ¬A ↔ B := by grind

theorem not_of_true {A : Prop} (h : A ↔ True) : ¬A ↔ False := by grind

theorem not_of_false {A : Prop} (h : A ↔ False) : ¬A ↔ True := by grind

theorem or_as_and {A B C D E F : Prop} (a : ¬A ↔ C) (b : ¬B ↔ D) (h : C ∧ D ↔ E) (f : ¬E ↔ F) : A ∨ B ↔ F := by grind

theorem when_restated {c d : Prop} {x y a b z : Rat} (hc : c ↔ d) (hx : x = a) (hy : y = b) (done : when d a b = z) :
    when c x y = z := by grind

theorem when_true {x y : Rat} : when True x y = x := by grind

theorem when_false {x y : Rat} : when False x y = y := by grind

theorem when_same {c : Prop} {x : Rat} : when c x x = x := by grind

theorem when_not {c : Prop} {x y : Rat} : when (¬c) x y = when c y x := by grind

theorem positive_restated {x y : Rat} {F : Prop} (e : x = y) (h : 0 < y ↔ F) : 0 < x ↔ F := e ▸ h

theorem zero_restated {x y : Rat} {F : Prop} (e : x = y) (h : y = 0 ↔ F) : x = 0 ↔ F := e ▸ h

theorem some_constant {T : Type} [Nonempty T] {B : Prop} : (∃ _ : T, B) ↔ B := by simp

theorem some_beside_and {T : Type} {B I : T → Prop} {O S F : Prop} (e : (∃ v, I v) ↔ S) (done : O ∧ S ↔ F)
    (h : ∀ v, O ∧ I v ↔ B v) : (∃ v, B v) ↔ F := by simp only [← h, ← done, ← e, exists_and_left]

theorem some_beside_or {T : Type} [Nonempty T] {B I : T → Prop} {O S F : Prop} (e : (∃ v, I v) ↔ S) (done : O ∨ S ↔ F)
    (h : ∀ v, O ∨ I v ↔ B v) : (∃ v, B v) ↔ F := by simp only [← h, ← done, ← e, exists_or, some_constant]

theorem some_only_one {T : Type} (B : T → Prop) (x : T) {F : Prop} (h : ∀ v, B v → v = x) (e : B x ↔ F) : (∃ v, B v) ↔ F :=
  Iff.trans ⟨fun ⟨v, b⟩ => h v b ▸ b, fun b => ⟨x, b⟩⟩ e

theorem some_restated {T : Type} (P : T → Prop) {Q : T → Prop} {F : Prop} (e : (∃ v, Q v) ↔ F) (h : ∀ v, P v ↔ Q v) :
    (∃ v, P v) ↔ F := (exists_congr h).trans e

theorem chosen_restated {T : Type} [Nonempty T] (P Q : T → Prop) (h : ∀ v, P v ↔ Q v) :
    Classical.epsilon P = Classical.epsilon Q := by rw [funext fun v => propext (h v)]

-- Signs

theorem cost_nonneg {x : Rat} (h : x ≤ 0) : 0 ≤ -x := by grind

theorem when_nonneg {c : Prop} {x : Rat} (h : 0 ≤ x) : 0 ≤ when c x 0 := by grind

theorem when_positive {x : Rat} (h : 0 < x) : 0 < when True x 0 := by grind

theorem one_is_positive : (0 : Rat) < 1 := by decide

theorem positive_factor {c x y : Rat} (h : 0 < c) (e : x * c = y) : (0 < y ↔ 0 < x) ∧ (y = 0 ↔ x = 0) := by
  have := Rat.mul_pos_iff_of_pos_right (a := x) h
  have := Rat.mul_eq_zero (a := x) (b := c)
  subst e; grind

theorem product_of_signs {x y z : Rat} (e : x * y = z) :
    (0 < z ↔ 0 < x ∧ 0 < y ∨ x < 0 ∧ y < 0) ∧ (z < 0 ↔ 0 < x ∧ y < 0 ∨ x < 0 ∧ 0 < y) := by
  have a := @Rat.mul_pos x y
  have b := @Rat.mul_pos (-x) y
  have c := @Rat.mul_pos x (-y)
  have d := @Rat.mul_pos (-x) (-y)
  have := Rat.mul_eq_zero (a := x) (b := y)
  simp only [Rat.neg_mul, Rat.mul_neg, Rat.neg_neg, e] at a b c d this
  clear e; grind (splits := 40)

theorem quotients_compare {a b c d : Rat} (hb : 0 < b) (hd : 0 < d) : a / b < c / d ↔ a * d < c * b := by
  rw [← Rat.mul_lt_mul_right (Rat.mul_pos hb hd), show a / b * (b * d) = a * d by grind, show c / d * (b * d) = c * b by grind]

-- Sums

theorem sum_constant {k : Nat} (c : Rat) : total (fun _ : Fin k => c) = k * c := by
  induction k with
  | zero => simp [total]
  | succ k ih => simp only [total, ih]; grind

theorem sum_size {k : Nat} : total (fun _ : Fin k => when True 1 0) = k := by simp [sum_constant]

theorem sum_zero {k : Nat} : total (fun _ : Fin k => 0) = 0 := by simp [sum_constant]

theorem sum_add {k : Nat} {f g : Fin k → Rat} {x y : Rat} (hf : total f = x) (hg : total g = y) :
    total (fun v => f v + g v) = x + y := by
  subst hf hg
  induction k with
  | zero => simp only [total]; grind
  | succ k ih => simp only [total, ih]; grind

theorem sum_scale {k : Nat} {f : Fin k → Rat} {x : Rat} (c : Rat) (h : total f = x) : total (fun v => c * f v) = c * x := by
  subst h
  induction k with
  | zero => simp [total]
  | succ k ih => simp only [total, ih]; grind

theorem sum_when {k : Nat} {f : Fin k → Rat} {x : Rat} (c : Prop) (h : total f = x) :
    total (fun v => when c (f v) 0) = when c x 0 := by by_cases k : c <;> simp [when, k, h, sum_zero]

theorem sum_restated {k : Nat} (g : Fin k → Rat) {f : Fin k → Rat} {x y : Rat} (h : total f = x) (done : x = y)
    (each : ∀ v, g v = f v) : total g = y := by rw [funext each, h, done]

theorem sum_point {k : Nat} (x : Fin k) (c : Rat) : total (fun v => when (v = x) c 0) = c := by
  induction k with
  | zero => exact x.elim0
  | succ k ih =>
    cases x using Fin.cases with
    | zero => simp [total, when, Fin.succ_ne_zero, sum_zero]; grind
    | succ x => simp only [total, Fin.succ_inj, ih]; grind

theorem sum_swap {k l : Nat} (f : Fin k → Fin l → Rat) : total (fun x => total (f x)) = total fun y => total (f · y) := by
  induction k with
  | zero => simp [total, sum_zero]
  | succ k ih => simp only [total, ih, sum_add rfl rfl]

theorem sum_over_bundles {n m : Nat} (a : Whole n m) (g : Fin n → Fin m → Rat) {t : Fin m → Rat} {x : Rat} (e : total t = x)
    (h : ∀ i o, g i o = when (a.1 o i) (t o) 0) : total (fun i => when True (total (g i)) 0) = x := by
  simp only [when_true]
  rw [sum_swap]
  refine sum_restated _ e rfl fun o => (a.2.2 o).elim fun j owns => sum_restated _ (sum_point j (t o)) rfl fun i => ?_
  have := a.2.1 o i j
  grind

theorem sum_nonneg {k : Nat} {f : Fin k → Rat} (h : ∀ v, 0 ≤ f v) : 0 ≤ total f := by
  induction k with
  | zero => exact Rat.le_refl
  | succ k ih => exact Rat.add_nonneg (h 0) (ih fun v => h v.succ)

theorem sum_positive {k : Nat} [NeZero k] {f : Fin k → Rat} (h : ∀ v, 0 < f v) : 0 < total f := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_succ_of_ne_zero (NeZero.ne k)
  have := h 0
  have := sum_nonneg (f := fun v : Fin k => f v.succ) fun v => Rat.le_of_lt (h _)
  simp only [total]; grind

theorem positive_term {k : Nat} {f : Fin k → Rat} {x : Rat} (e : total f = x) (h : 0 < x) : ∃ v, 0 < f v :=
  Classical.byContradiction fun none => by
    have := sum_scale (-1) e ▸ sum_nonneg (f := fun v => -1 * f v) fun v => by have := not_exists.1 none v; grind
    grind

theorem no_positive_term {k : Nat} {f : Fin k → Rat} {x : Rat} {R : Prop} (e : total f = x) (h : ∀ v, 0 < f v → R) : 0 < x → R :=
  fun positive => (positive_term e positive).elim h

theorem average_exists {k : Nat} [NeZero k] {f : Fin k → Rat} {x size : Rat} (e : total f = x) (s : size = k) (way : Rat) :
    ∃ v, ¬0 < way * (size * f v + -1 * x) := Classical.byContradiction fun none => by
  have := sum_positive fun v => Classical.not_not.1 (not_exists.1 none v)
  rw [sum_scale way (sum_add (sum_scale size e) (sum_constant _)), s] at this
  clear none; grind

theorem best_ratio_exists {k : Nat} (c : Fin k → Prop) (f g : Fin k → Rat) {x y : Rat} (hx : total (fun v => when (c v) (f v) 0) = x)
    (hy : total (fun v => when (c v) (g v) 0) = y) (hf : ∀ v, 0 ≤ f v) (hg : ∀ v, 0 ≤ g v) (h : 0 < x) :
    ∃ v, c v ∧ 0 < f v ∧ ¬0 < g v * x - f v * y := Classical.byContradiction fun none => by
  have ⟨w, hw⟩ := positive_term hx h
  have none := not_exists.1 none
  have all := sum_add (sum_add (sum_scale x hy) (sum_scale (-y) hx)) (sum_scale (-1) (sum_point w (g w * x - f w * y)))
  have := all ▸ sum_nonneg fun v => by
    have := none v; have := hf v; have := Rat.mul_nonneg (hg v) (Rat.le_of_lt h)
    clear none all hx hy hf hg
    by_cases e : v = w
    · subst e; by_cases k : c v <;> simp [when, k] at hw ⊢; grind
    · by_cases k : c v <;> by_cases z : f v = 0 <;> simp [when, k, e, z] <;> grind
  have := none w
  clear none all hx hy hf hg; grind

theorem without_when {k : Nat} {f : Fin k → Rat} {x : Rat} (h : total (fun v => when True (f v) 0) = x) : total f = x := by
  simpa only [when_true] using h

theorem sums_change_places {k : Nat} (f : Fin k → Fin k → Rat) {g : Fin k → Fin k → Rat} {r s : Fin k → Rat} {x y : Rat}
    (hr : ∀ i, total (fun j => when True (f i j) 0) = r i) (hx : total (fun i => when True (r i) 0) = x)
    (hs : ∀ i, total (fun j => when True (g i j) 0) = s i) (hy : total (fun i => when True (s i) 0) = y)
    (mirrored : ∀ i j, f j i = g i j) : x = y := by
  simp only [← hx, ← hy, ← hr, ← hs, ← mirrored, when_true]; exact sum_swap f

theorem rest_nonneg {k : Nat} {c d : Fin k → Prop} {f : Fin k → Rat} {x : Rat}
    (e : total (fun v => when (c v) (when (d v) (f v) 0) 0) = x) (h : ∀ v, 0 ≤ f v) : 0 ≤ x :=
  e ▸ sum_nonneg fun v => when_nonneg (when_nonneg (h v))

theorem rest_of_all {k : Nat} {f : Fin k → Rat} {x : Rat} (h : total f = x) : total (fun v => when True (f v) 0) = x := by
  simpa only [when_true] using h

/-- One more member is named, if `counts`. She is the `first` with that name unless an earlier one is the same. -/
theorem rest_without {k : Nat} {unnamed : Fin k → Prop} {f : Fin k → Rat} {first : Prop} {r t once : Rat} (counts : Prop)
    (x : Fin k) (h : total (fun v => when (unnamed v) (f v) 0) = r) (hf : counts ∧ unnamed x ↔ first) (ht : f x = t)
    (done : when first t 0 = once) : total (fun v => when (¬(counts ∧ v = x) ∧ unnamed v) (f v) 0) = r + -1 * once :=
  sum_restated _ (sum_add h (sum_scale (-1) (sum_point x once))) rfl fun v => by grind (splits := 40)

-- Whole numbers

def IsWhole (x : Rat) : Prop := ∃ z : Int, x = z

theorem whole_constant (x : Rat) (h : x.den = 1 := by decide +kernel) : IsWhole x := ⟨x.num, Rat.ext (by simp) (by simpa)⟩

theorem whole_add {x y : Rat} : IsWhole x → IsWhole y → IsWhole (x + y) := fun ⟨a, g⟩ ⟨b, h⟩ => ⟨a + b, by simp [g, h]⟩

theorem whole_times {x y : Rat} : IsWhole x → IsWhole y → IsWhole (x * y) := fun ⟨a, g⟩ ⟨b, h⟩ => ⟨a * b, by simp [g, h]⟩

theorem whole_when {c : Prop} {x y : Rat} (g : IsWhole x) (h : IsWhole y) : IsWhole (when c x y) := by
  unfold when; split <;> assumption

theorem whole_place {k : Nat} {x : Fin k} : IsWhole (place x) := ⟨x.val, rfl⟩

theorem whole_sum {k : Nat} {f : Fin k → Rat} (h : ∀ v, IsWhole (f v)) : IsWhole (total f) := by
  induction k with
  | zero => exact ⟨0, rfl⟩
  | succ k ih => exact whole_add (h 0) (ih fun v => h v.succ)

theorem whole_gap {x : Rat} : IsWhole x → 0 < x → 1 ≤ x := by
  rintro ⟨z, rfl⟩ h
  exact Rat.intCast_le_intCast.2 (show 1 ≤ z from Rat.intCast_pos.1 h)

-- Products

theorem product_of_ones {k : Nat} : product (fun _ : Fin k => 1) = 1 := by
  induction k with
  | zero => rfl
  | succ k ih => simp [product, ih]

theorem product_restated {k : Nat} (f g : Fin k → Rat) (h : ∀ v, f v = g v) : product f = product g := by rw [funext h]

theorem product_nonneg {k : Nat} {f : Fin k → Rat} (h : ∀ v, 0 ≤ f v) : 0 ≤ product f := by
  induction k with
  | zero => exact Rat.le_of_lt one_is_positive
  | succ k ih => exact Rat.mul_nonneg (h 0) (ih fun v => h v.succ)

theorem product_positive {k : Nat} {f : Fin k → Rat} (h : ∀ v, 0 < f v) : 0 < product f := by
  induction k with
  | zero => exact one_is_positive
  | succ k ih => exact Rat.mul_pos (h 0) (ih fun v => h v.succ)

theorem product_is_zero {k : Nat} (f : Fin k → Rat) : product f = 0 ↔ ∃ v, f v = 0 := by
  induction k with
  | zero => simp [product]
  | succ k ih => simp only [product, Rat.mul_eq_zero, ih, Fin.exists_fin_succ]

theorem product_signs {k : Nat} (f : Fin k → Rat) {A B : Prop} (a : (∃ v, ¬0 < f v) ↔ A) (b : (∃ v, f v = 0) ↔ B) :
    (A ∨ 0 < product f) ∧ (product f = 0 ↔ B) :=
  ⟨Classical.or_iff_not_imp_left.2 fun h => product_positive (by simpa [← a] using h), (product_is_zero f).trans b⟩

theorem product_point {k : Nat} (f : Fin k → Rat) (x : Fin k) : product f = f x * product fun v => when (v = x) 1 (f v) := by
  induction k with
  | zero => exact x.elim0
  | succ k ih =>
    cases x using Fin.cases with
    | zero => simp [product, when, Fin.succ_ne_zero]
    | succ x => simp only [product, Fin.succ_inj, ih (fun v => f v.succ) x]; grind

theorem product_at_most {k : Nat} {f g : Fin k → Rat} (p : ∀ v, 0 < f v) (h : ∀ v, f v ≤ g v) : product f ≤ product g := by
  induction k with
  | zero => exact Rat.le_refl
  | succ k ih =>
    have rest := product_positive (f := fun v : Fin k => f v.succ) fun v => p _
    exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_right (h 0) (Rat.le_of_lt rest))
      (Rat.mul_le_mul_of_nonneg_left (ih (fun v => p _) fun v => h _) (Rat.le_trans (Rat.le_of_lt (p 0)) (h 0)))

theorem product_times {k : Nat} (f g : Fin k → Rat) : product (fun v => f v * g v) = product f * product g := by
  induction k with
  | zero => simp [product]
  | succ k ih => simp only [product, ih]; grind

theorem factors_of_none {k : Nat} (f : Fin k → Rat) : product (fun v => when False (f v) 1) = 1 := by
  simp only [when_false, product_of_ones]

theorem factors_of_one_more {k : Nat} {named : Fin k → Prop} {f : Fin k → Rat} {r : Rat} (x : Fin k)
    (h : product (fun v => when (named v) (f v) 1) = r) :
    product (fun v => when (named v ∨ v = x) (f v) 1) = r * when (named x) 1 (f x) := by
  rw [← h, product_point _ x, product_point (fun v => when (named v) (f v) 1) x,
    product_restated (fun v => when (v = x) 1 (when (named v ∨ v = x) (f v) 1)) (fun v => when (v = x) 1 (when (named v) (f v) 1)) (by grind)]
  grind

theorem products_compare {k : Nat} {named : Fin k → Prop} {f g : Fin k → Rat} {a b : Rat}
    (ha : product (fun v => when (named v) (f v) 1) = a) (hb : product (fun v => when (named v) (g v) 1) = b)
    (h : ∀ v, 0 < f v ∧ (¬named v → f v ≤ g v)) : (a < b → product f < product g) ∧ (a ≤ b → product f ≤ product g) := by
  have parts (f : Fin k → Rat) : product f = product (fun v => when (named v) (f v) 1) * product fun v => when (named v) 1 (f v) :=
    (product_restated _ _ fun v => by by_cases c : named v <;> simp [when, c]).trans (product_times _ _)
  have others (v) : 0 < when (named v) 1 (f v) := by by_cases c : named v <;> simp [when, c, (h v).1, one_is_positive]
  have own : 0 < a := ha ▸ product_positive fun v => by by_cases c : named v <;> simp [when, c, (h v).1, one_is_positive]
  have rest := product_positive others
  have less := product_at_most (g := fun v => when (named v) 1 (g v)) others fun v => by
    by_cases c : named v <;> simp [when, c, (h v).2]
  rw [parts f, parts g, ha, hb]
  have step (e : a ≤ b) := Rat.mul_le_mul_of_nonneg_left less (Rat.le_trans (Rat.le_of_lt own) e)
  exact ⟨fun e => Std.lt_of_lt_of_le ((Rat.mul_lt_mul_right rest).2 e) (step (Rat.le_of_lt e)),
    fun e => Rat.le_trans (Rat.mul_le_mul_of_nonneg_right e (Rat.le_of_lt rest)) (step e)⟩

-- Cycles

theorem cycle_unless {n : Nat} [NeZero n] (wants : Fin n → Fin n → Prop) {A B : Prop} (a : (∃ i, ¬∃ j, i ≠ j ∧ wants i j) ↔ A)
    (b : (∃ j, ¬∃ i, i ≠ j ∧ wants i j) ↔ B) (h : ¬(A ∧ B)) :
    ∃ c : Cycle n, (∃ i, ¬c.1 i i) ∧ ∀ i j, c.1 i j → i ≠ j → wants i j :=
  cycle_exists wants <| (Classical.not_and_iff_not_or_not.1 h).imp
    (fun k => Classical.not_exists_not.1 (mt a.1 k)) fun k => Classical.not_exists_not.1 (mt b.1 k)
