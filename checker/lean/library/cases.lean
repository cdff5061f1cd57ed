/-! Steps of logic, for taking a statement apart into cases. -/

theorem denied_or {a b : Prop} (h : ¬(a ∨ b)) : ¬a ∧ ¬b := not_or.1 h

theorem denied_implies {a b : Prop} (h : ¬(a → b)) : a ∧ ¬b := Classical.not_imp.1 h

theorem denied_not {a : Prop} (h : ¬¬a) : a := Classical.byContradiction h

theorem denied_forall {T : Type} {P : T → Prop} (h : ¬∀ x, P x) : ∃ x, ¬P x := Classical.not_forall.1 h

theorem denied_iff {a b : Prop} (h : ¬(a ↔ b)) : (a ∧ ¬b) ∨ (b ∧ ¬a) := by grind

theorem either_way (a : Prop) (yes : a → False) (no : ¬a → False) : False := no yes

theorem at_equal {T : Type} (P : T → Prop) {x y : T} (e : x = y) (h : P x) : P y := e ▸ h

theorem largest_attained {T : Type} [Listed T] {D : T → Prop} {_ : DecidablePred D} {f : T → Rat} {d : Rat}
    (R : Rat → Prop) (h : R (largest D f d)) : (∃ x, D x ∧ R (f x)) ∨ (R d ∧ ∀ x, ¬D x) :=
  (largest_is_greatest D f d).elim (fun e => .inr ⟨e.2 ▸ h, e.1⟩) fun ⟨x, e⟩ => .inl ⟨x, e.1, e.2.1 ▸ h⟩

theorem smallest_attained {T : Type} [Listed T] {D : T → Prop} {_ : DecidablePred D} {f : T → Rat} {d : Rat}
    (R : Rat → Prop) (h : R (smallest D f d)) : (∃ x, D x ∧ R (f x)) ∨ (R d ∧ ∀ x, ¬D x) :=
  (smallest_is_least D f d).elim (fun e => .inr ⟨e.2 ▸ h, e.1⟩) fun ⟨x, e⟩ => .inl ⟨x, e.1, e.2.1 ▸ h⟩

theorem tied_at_least {own best other : Rat} (tie : own = best) (h : best ≥ other) : own ≥ other := tie ▸ h

theorem tied_at_most {own best other : Rat} (tie : own = best) (h : best ≤ other) : own ≤ other := tie ▸ h
