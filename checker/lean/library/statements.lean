/-! What statements are written with. A referee reads these, so they are as plain as they can be. -/

/-- The sum of `f 0`, …, `f (k - 1)`. -/
def total : {k : Nat} → (Fin k → Rat) → Rat
  | 0, _ => 0
  | _ + 1, f => f 0 + total fun x => f x.succ

/-- The product of `f 0`, …, `f (k - 1)`. -/
def product : {k : Nat} → (Fin k → Rat) → Rat
  | 0, _ => 1
  | _ + 1, f => f 0 * product fun x => f x.succ
