"""From the statement's terms to the general engine's formulas, and back.

`Bridge(writer, refutation, statements).refuted(contradiction)` takes a proof term of `premise₁ → … → False` on the
engine's formulas, declares a theorem in the writer, and returns its bare name. The theorem speaks only the statement's
language, so its user never meets the `World` or a relation:

    theorem B {n m} [NeZero n] [NeZero m] (p : the statement's problem, then any hypotheses on it) :
      ∀ x₁ … xₖ, complete → … → apart → … → premise₁ → … → False

- There is an `x` for each of `branch.pins`, in order, with the type that statements give to its sort. Where agents
  are listed, `n` is their number, and a pin that names its agent has no `x`: her numeral stands in the terms.
- There is a `complete` for each pin of an allocation whose domain is not `partial_allocations`, in order. It says
  `∀ o, x o ≠ none`.
- Where agents are not listed, pins with one label share the `x` of the first. Each two labels have an `apart`, in
  the order of `itertools.combinations` on their first pins. It says `x ≠ y`.
- The premises are the Lean terms of the nodes in `refutation.premises`. Each is read as Lean reads it, so nothing
  need be known of where it is defined.

If `refutation.branch` is None, the theorem is `lemma₁ → … → (the statement's term for: the goal is defined)`.
What cannot be carried over raises GaveUpError.
"""
