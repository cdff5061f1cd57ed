/-! What statements are written with. A referee reads these, so they are as plain as they can be. -/

/-- The sum of `f 0`, …, `f (k - 1)`. -/
def total : {k : Nat} → (Fin k → Rat) → Rat
  | 0, _ => 0
  | _ + 1, f => f 0 + total fun x => f x.succ

/-- The product of `f 0`, …, `f (k - 1)`. -/
def product : {k : Nat} → (Fin k → Rat) → Rat
  | 0, _ => 1
  | _ + 1, f => f 0 * product fun x => f x.succ

/-- The owner of each item, if it has one. -/
abbrev Allocation (n m : Nat) := Fin m → Option (Fin n)

/-- Every item has an owner. -/
abbrev Complete {n m : Nat} (a : Allocation n m) : Prop := ∀ o, a o ≠ none

/-- The items that agent `i` owns. -/
abbrev bundle {n m : Nat} (a : Allocation n m) (i : Fin n) : Fin m → Prop := fun o => a o = some i

def absolute (x : Rat) : Rat := if x < 0 then -x else x

/-- A type whose members can be listed. The lists below have each member once. -/
class Listed (α : Type) where
  all : List α
  has_all : ∀ x, x ∈ all
instance {k : Nat} : Listed (Fin k) := ⟨List.finRange k, List.mem_finRange⟩
instance : Listed Bool := ⟨[false, true], by simp⟩
instance {α : Type} [Listed α] : Listed (Option α) :=
  ⟨none :: Listed.all.map some, by intro x; cases x <;> simp [Listed.has_all]⟩
def prepend {α : Type} {k : Nat} (x : α) (f : Fin k → α) : Fin (k + 1) → α
  | ⟨0, _⟩ => x
  | ⟨i + 1, h⟩ => f ⟨i, Nat.lt_of_succ_lt_succ h⟩
def allFunctions (α : Type) [Listed α] : (k : Nat) → List (Fin k → α)
  | 0 => [Fin.elim0]
  | k + 1 => (allFunctions α k).flatMap fun f => Listed.all.map fun x => prepend x f
instance {α : Type} [Listed α] {k : Nat} : Listed (Fin k → α) := by
  refine ⟨allFunctions α k, ?_⟩
  induction k with
  | zero => exact fun f => List.mem_singleton.2 (funext fun i => i.elim0)
  | succ k ih =>
    refine fun f => List.mem_flatMap.2 ⟨fun i => f i.succ, ih _, List.mem_map.2 ⟨f 0, Listed.has_all _, ?_⟩⟩
    exact funext fun | ⟨0, _⟩ => rfl | ⟨_ + 1, _⟩ => rfl

/-- The sum over all allocations, or all sets. -/
def totalOver {α : Type} [Listed α] (f : α → Rat) : Rat := (Listed.all.map f).sum

/-- The product over all allocations, or all sets. -/
def productOver {α : Type} [Listed α] (f : α → Rat) : Rat := (Listed.all.map f).foldr (· * ·) 1

/-- The least value of `f` on the domain, or `ifEmpty`. -/
def smallest {α : Type} [Listed α] (domain : α → Prop) [DecidablePred domain] (f : α → Rat) (ifEmpty : Rat) : Rat :=
  ((Listed.all.filter (domain ·)).map f).min?.getD ifEmpty

/-- The greatest value of `f` on the domain, or `ifEmpty`. -/
def largest {α : Type} [Listed α] (domain : α → Prop) [DecidablePred domain] (f : α → Rat) (ifEmpty : Rat) : Rat :=
  ((Listed.all.filter (domain ·)).map f).max?.getD ifEmpty

/-- The greatest total weight of `k` steps from `i`. A step may stay where it is. -/
def heaviestWalk {n : Nat} (weight : Fin n → Fin n → Rat) : (k : Nat) → (i : Fin n) → Rat
  | 0, _ => 0
  | k + 1, i => largest (fun _ => True) (fun j => weight i j + heaviestWalk weight k j) 0

/-- Nothing is allocated. -/
def unassigned {n m : Nat} : Allocation n m := fun _ => none

/-- The item gets this owner. -/
def give {n m : Nat} (a : Allocation n m) (item : Fin m) (owner : Option (Fin n)) : Allocation n m :=
  fun o => if o = item then owner else a o

/-- Two agents exchange their bundles. -/
def swapBundles {n m : Nat} (a : Allocation n m) (i j : Fin n) : Allocation n m :=
  fun o => if a o = some i then some j else if a o = some j then some i else a o

/-- The states that some run reaches, the first included. -/
inductive Reachable {α : Type} (first : α → Prop) (step : α → α → Prop) : α → Prop
  | start {a} : first a → Reachable first step a
  | next {a b} : Reachable first step a → step a b → Reachable first step b

/-- A run reaches this state, and stops there. -/
abbrev Outcome {α : Type} (first : α → Prop) (step : α → α → Prop) (a : α) : Prop :=
  Reachable first step a ∧ ∀ b, ¬step a b

/-- No run goes on for ever. -/
def Ends {α : Type} (first : α → Prop) (step : α → α → Prop) : Prop :=
  ¬∃ run : Nat → α, first (run 0) ∧ ∀ k, step (run k) (run (k + 1))

/-- `b` comes from `a` when, in one cycle of agents, each takes the bundle of the next, which she wants. -/
abbrev Rotation {n m : Nat} (wants : Fin n → Fin n → Prop) (a b : Allocation n m) : Prop :=
  ∃ next : Fin n → Fin n, (∀ o i, b o = some i ↔ a o = some (next i)) ∧
    (∀ i, next i ≠ i → wants i (next i)) ∧ (∃ i, next i ≠ i) ∧ OneCycle next

/-- A set's place in a row of values: item `o` adds `2 ^ o`. -/
def bitMask : {k : Nat} → (Fin k → Bool) → Nat
  | 0, _ => 0
  | _ + 1, s => (s 0).toNat + 2 * bitMask fun o => s o.succ
