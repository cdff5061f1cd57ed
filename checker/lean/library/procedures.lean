/-! Induction on the runs of a procedure. -/

theorem by_steps {T : Type} (first : T → Prop) (step : T → T → Prop) (invariant : T → Prop)
    (starts : ∀ b, first b → invariant b)
    (keeps : ∀ a b, Reachable first step a → invariant a → step a b → invariant b) :
    ∀ a, Reachable first step a → invariant a := fun _ reached =>
  reached.rec (starts _) fun before steps held => keeps _ _ before held steps

theorem ends_by_potential {T : Type} [Listable T] (first : T → Prop) (step : T → T → Prop)
    (potential : List (T → Rat)) (rises : ∀ a b, Reachable first step a → step a b → Rises potential a b) :
    Ends first step := fun ⟨run, begins, goes⟩ =>
  have reached (k : Nat) : Reachable first step (run k) := k.rec (.start begins) fun k h => .next h (goes k)
  no_endless_rise potential run fun k => rises _ _ (reached k) (goes k)

/-- If no state were last, choosing a next state each time would give an endless run. -/
theorem outcome_exists {T : Type} (first : T → Prop) (step : T → T → Prop) (ends : Ends first step)
    (begins : ∃ a, first a) : ∃ a, Outcome first step a := Classical.byContradiction fun none =>
  have onward (a : {a // Reachable first step a}) : ∃ b : {a // Reachable first step a}, step a.1 b.1 :=
    Classical.byContradiction fun stuck => none ⟨a.1, a.2, fun b steps => stuck ⟨⟨b, a.2.next steps⟩, steps⟩⟩
  have ⟨next, goes⟩ := Classical.axiomOfChoice onward
  have ⟨a, is_first⟩ := begins
  ends ⟨fun k => (Nat.repeat next k ⟨a, .start is_first⟩).1, is_first, fun _ => goes _⟩
