/-! What proofs need to know of the definitions in statements.lean. -/

theorem smallest_is_least {α : Type} [Listed α] (domain : α → Prop) {_ : DecidablePred domain} (f : α → Rat) (d : Rat) :
    ((∀ x, ¬domain x) ∧ smallest domain f d = d) ∨
      ∃ x, domain x ∧ smallest domain f d = f x ∧ ∀ y, domain y → f x ≤ f y := by
  have least (l : List Rat) (z : Rat) : l.foldl min z ∈ z :: l ∧ ∀ y ∈ z :: l, l.foldl min z ≤ y :=
    (List.min?_eq_some_iff (xs := z :: l)).1 rfl
  have listed (v) : v ∈ (Listed.all.filter (domain ·)).map f ↔ ∃ x, domain x ∧ f x = v := by simp [Listed.has_all]
  unfold smallest
  generalize (Listed.all.filter (domain ·)).map f = values at listed
  cases values with
  | nil => exact .inl ⟨fun x h => (nomatch (listed _).2 ⟨x, h, rfl⟩), rfl⟩
  | cons z l =>
    have ⟨x, h, e⟩ := (listed _).1 (least l z).1
    exact .inr ⟨x, h, e.symm, fun y h => e ▸ (least l z).2 _ ((listed _).2 ⟨y, h, rfl⟩)⟩

theorem largest_is_greatest {α : Type} [Listed α] (domain : α → Prop) {_ : DecidablePred domain} (f : α → Rat) (d : Rat) :
    ((∀ x, ¬domain x) ∧ largest domain f d = d) ∨
      ∃ x, domain x ∧ largest domain f d = f x ∧ ∀ y, domain y → f y ≤ f x := by
  have greatest (l : List Rat) (z : Rat) : l.foldl max z ∈ z :: l ∧ ∀ y ∈ z :: l, y ≤ l.foldl max z :=
    have : Std.LawfulOrderMax Rat := .of_max_le_iff (by grind) (by grind)
    (List.max?_eq_some_iff (xs := z :: l)).1 rfl
  have listed (v) : v ∈ (Listed.all.filter (domain ·)).map f ↔ ∃ x, domain x ∧ f x = v := by simp [Listed.has_all]
  unfold largest
  generalize (Listed.all.filter (domain ·)).map f = values at listed
  cases values with
  | nil => exact .inl ⟨fun x h => (nomatch (listed _).2 ⟨x, h, rfl⟩), rfl⟩
  | cons z l =>
    have ⟨x, h, e⟩ := (listed _).1 (greatest l z).1
    exact .inr ⟨x, h, e.symm, fun y h => e ▸ (greatest l z).2 _ ((listed _).2 ⟨y, h, rfl⟩)⟩

theorem some_state_repeats {α : Type} (l : List α) (f : Nat → α) (h : ∀ k, f k ∈ l) : ∃ i d, f (i + 1 + d) = f i := by
  induction l generalizing f with
  | nil => exact nomatch h 0
  | cons x l ih =>
    by_cases seen : ∃ i, f i = x
    · have ⟨i, hi⟩ := seen
      by_cases again : ∃ d, f (i + 1 + d) = x
      · exact again.elim fun d hd => ⟨i, d, hd.trans hi.symm⟩
      · have ⟨j, d, e⟩ := ih (fun k => f (i + 1 + k)) fun k => (List.mem_cons.1 (h _)).resolve_left (again ⟨k, ·⟩)
        exact ⟨i + 1 + j, d, by simpa only [Nat.add_assoc] using e⟩
    · exact ih f fun k => (List.mem_cons.1 (h k)).resolve_left (seen ⟨k, ·⟩)

/-- With finitely many states, every run ends just if none comes back to a state. -/
theorem ends_iff_no_return {α : Type} [Listed α] (first : α → Prop) (step : α → α → Prop) :
    Ends first step ↔ ∀ a, Reachable first step a → ¬Reachable (step a) step a := by
  constructor
  · intro ends a reached loop
    have origin {F : α → Prop} {c} (h : Reachable F step c) : ∃ x, F x ∧ (x = c ∨ Reachable (step x) step c) := by
      induction h with
      | start h => exact ⟨_, h, .inl rfl⟩
      | next _ s ih => exact ih.imp fun x h => ⟨h.1, .inr (h.2.elim (fun e => .start (e ▸ s)) (.next · s))⟩
    have onward {F : α → Prop} (h : Reachable F step a) : ∃ y : {x // Reachable (step x) step a}, F y.1 :=
      (origin h).elim fun x h => ⟨⟨x, h.2.elim (· ▸ loop) id⟩, h.1⟩
    let run (k : Nat) := Nat.repeat (fun x : {x // Reachable (step x) step a} => (onward x.2).choose) k (onward reached).choose
    exact ends ⟨fun k => (run k).1, (onward reached).choose_spec, fun k => (onward (run k).2).choose_spec⟩
  · intro never ⟨run, begins, goes⟩
    have ⟨i, d, e⟩ := some_state_repeats Listed.all run fun _ => Listed.has_all _
    have reached (k) : Reachable first step (run k) := k.rec (.start begins) fun k h => .next h (goes k)
    have later (d : Nat) : Reachable (step (run i)) step (run (i + 1 + d)) := d.rec (.start (goes i)) fun _ h => .next h (goes _)
    exact never _ (reached i) (by simpa only [e] using later d)

instance decideForall {α : Type} [Listed α] (P : α → Prop) [DecidablePred P] : Decidable (∀ x, P x) :=
  decidable_of_iff (Listed.all.all (P ·) = true) (by simp [Listed.has_all])
instance {α : Type} [Listed α] (P : α → Prop) [DecidablePred P] : Decidable (∃ x, P x) :=
  decidable_of_iff (Listed.all.any (P ·) = true) (by simp [Listed.has_all])
instance {α : Type} [DecidableEq α] {k : Nat} : DecidableEq (Fin k → α) :=
  fun f g => decidable_of_iff (∀ x, f x = g x) funext_iff.symm

def searchFinds {α : Type} [DecidableEq α] (step : α → α → Prop) [DecidableRel step] (goal : α) :
    (fuel : Nat) → (pending unseen : List α) → Bool
  | fuel + 1, x :: pending, unseen =>
    x = goal || searchFinds step goal fuel (unseen.filter (step x ·) ++ pending) (unseen.filter (¬step x ·))
  | _, _, _ => false
theorem searchFinds_iff {α : Type} [DecidableEq α] (first : α → Prop) (step : α → α → Prop) [DecidableRel step] (goal : α)
    (fuel : Nat) (pending unseen : List α) (enough : pending.length + unseen.length < fuel)
    (reached : ∀ x ∈ pending, Reachable first step x) (begun : ∀ x, first x → x ∉ unseen)
    (closed : ∀ x, x ∉ unseen → x ∉ pending → x ≠ goal ∧ ∀ y, step x y → y ∉ unseen) :
    searchFinds step goal fuel pending unseen = true ↔ Reachable first step goal := by
  induction fuel generalizing pending unseen with
  | zero => omega
  | succ fuel ih =>
    cases pending with
    | nil =>
      have seen {x} (h : Reachable first step x) : x ∉ unseen := by
        induction h with
        | start h => exact begun _ h
        | next _ s ih => exact (closed _ ih List.not_mem_nil).2 _ s
      simpa [searchFinds] using fun h => (closed _ (seen h) List.not_mem_nil).1 rfl
    | cons x pending =>
      have here := reached x List.mem_cons_self
      by_cases found : x = goal
      · simpa [searchFinds, found] using here
      · simp only [searchFinds, found, decide_false, Bool.false_or]
        refine ih _ _ ?_ (fun y h => ?_) (fun y h => mt (List.mem_filter.1 · |>.1) (begun y h)) fun y h h' => ?_
        · have := List.length_eq_countP_add_countP (step x ·) (l := unseen)
          simp [List.countP_eq_length_filter] at this enough ⊢; omega
        · simp at h; exact h.elim (.next here ·.2) (reached y <| List.mem_cons_of_mem _ ·)
        · simp at h h' ⊢
          by_cases e : y = x
          · rw [e]; exact ⟨found, fun _ s _ => s⟩
          · have := closed y (fun u => h'.1 u (h u)) (by simp [e, h'.2])
            exact ⟨this.1, fun z s u => (this.2 z s u).elim⟩
instance decideReachable {α : Type} [Listed α] [DecidableEq α] (first : α → Prop) (step : α → α → Prop)
    [DecidablePred first] [DecidableRel step] (a : α) : Decidable (Reachable first step a) :=
  decidable_of_iff _ <| searchFinds_iff first step a _ (Listed.all.filter (first ·)) (Listed.all.filter (¬first ·))
    (Nat.lt_succ_self _) (fun _ h => .start (by simpa [Listed.has_all] using h)) (by simp +contextual)
    (by simp +contextual [Listed.has_all])

instance decideEnds {α : Type} [Listed α] [DecidableEq α] (first : α → Prop) (step : α → α → Prop)
    [DecidablePred first] [DecidableRel step] : Decidable (Ends first step) :=
  let _ := decideReachable first step
  decidable_of_iff _ (ends_iff_no_return first step).symm

instance decideOneCycle {n : Nat} (next : Fin n → Fin n) : Decidable (OneCycle next) :=
  have (i j : Fin n) : Decidable (∃ k, Nat.repeat next k i = j) :=
    @decidable_of_iff _ _ ⟨fun h => h.rec (⟨0, ·.symm⟩) fun _ s ⟨k, e⟩ => ⟨k + 1, (congrArg next e).trans s⟩,
      fun ⟨k, e⟩ => e ▸ k.rec (.start rfl) fun _ h => .next h rfl⟩ (decideReachable (· = i) (next · = ·) j)
  by unfold OneCycle; infer_instance
