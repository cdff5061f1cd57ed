"""From the statement's terms to the general engine's formulas, and back.

`Bridge(writer, refutation, statements).refuted(contradiction)` takes a proof term of `premise₁ → … → False` on the
engine's formulas, declares a theorem in the writer, and returns its bare name. The theorem speaks only the statement's
language, so its user never meets a relation:

    theorem B {n m} [NeZero n] [NeZero m] (p : Problem n m) :
      ∀ x₁ … xₖ, complete → … → apart → … → premise₁ → … → False

- A number of agents or items that the span fixes stands for `n` or `m`.
- There is an `x` for each of `branch.pins`, in order, with the type that statements give to its sort. Where agents
  are listed, a pin that names its agent has no `x`: her numeral stands in the terms.
- There is a `complete` for each pin of an allocation whose domain is not `partial_allocations`, in order. It says
  `∀ o, x o ≠ none`.
- Where agents are not listed, pins with one label share the `x` of the first. Each two labels have an `apart`, in
  the order of `itertools.combinations` on their first pins. It says `x ≠ y`.
- The premises are the Lean terms of the nodes in `refutation.premises`. Each is read as Lean reads it, so nothing
  need be known of where it is defined.

What cannot be carried over raises GaveUpError.
"""

import re
from itertools import combinations

from checker.engines.any_size.logic import Name
from checker.engines.any_size.proofs import Refutation
from checker.engines.formulas.formulas import TRUE, Formula
from checker.language.tree import ALLOCATION, Node
from checker.lean.formulas import Writer
from checker.lean.number_reader import NumberReader
from checker.lean.readings import Element
from checker.lean.spelling import folded
from checker.lean.statements import Statements
from checker.lean.terms import type_of
from checker.lean.truth_reader import refusal


class Bridge:
    def __init__(self, writer: Writer, refutation: Refutation, statements: Statements) -> None:
        self.writer, self.refutation, self.statements = writer, refutation, statements
        self.reader = NumberReader(writer, refutation.translator, statements)
        self.members = {
            variable: value.bundles if variable.sort == ALLOCATION else value
            for variable, value in refutation.scope.items()
        }
        self.at: dict[Node, Element] = {key: self.reader.element(member) for key, member in self.members.items()}

    def refuted(self, contradiction: str) -> str:
        premises = self.refutation.premises
        proofs = [f"(carried {self._read(*premise)} η{place})" for place, premise in enumerate(premises)]
        return self._declared([node for node, _ in premises], f"({contradiction}) {' '.join(proofs)}")

    def _read(self, premise: Node, formula: Formula) -> str:
        f, truth = self.writer.f, self.reader.truth(premise, self.at)
        # Which way round the engine writes an absolute value depends on the order in which it met the atoms.
        if any(map(f.is_atom, f.reached([formula], set(f.reached([truth.formula]))))):
            raise refusal(premise, "reads differently the second time")
        truth = self.reader.settled(truth, formula)
        return self.writer.lemma(f"{self.reader.term(premise, self.at)} ↔ {truth.text}", truth.proof)

    def _declared(self, premises: list[Node], proof: str) -> str:
        w = self.writer
        names: dict[Name, str] = {}
        binders, complete, labelled, steps = [], [], [], []
        for variable, domain, agent in self.refutation.branch.pins:
            if isinstance(member := self.members[variable], int) or member in names:
                continue
            names[member] = x = f"χ{len(names)}"
            binders.append(f"({x} : {type_of(variable.sort)})")
            labelled += [x] * (agent is not None)
            if domain.op == "allocations":
                complete.append(f"(κ{x} : Complete {x})")
                steps.append(f"obtain ⟨{x}, rfl⟩ := as_whole {x} κ{x}")
            elif variable.sort == ALLOCATION:
                steps.append(f"obtain ⟨{x}, rfl⟩ := as_partial {x}")
        apart = {(x, y): f"δ{x}{y}" for x, y in combinations(labelled, 2)}
        binders += [*complete, *(f"({name} : {x} ≠ {y})" for (x, y), name in apart.items())]

        def different(one: Name, other: Name) -> str:
            return apart.get((names[one], names[other])) or f"Ne.symm {apart[names[other], names[one]]}"

        scope = {variable: names.get(member) or w.member(member) for variable, member in self.members.items()}
        said = [self.statements.term(premise, scope) for premise in premises]
        hypotheses = [f"η{place}" for place in range(len(premises))]
        steps.insert(0, f"intro {' '.join(hypotheses)}")
        items = next((found[1] for each in w.assumed if (found := re.fullmatch(r"m = (\d+)", each))), None)
        assumed = {each: "rfl" if each == f"m = {items}" else self._equal_rows() for each in w.assumed}
        steps += [*w.case(names, different, assumed), f"exact {proof}"]
        sizes = [f"{{{x} : Nat}} [NeZero {x}]" for x, fixed in (("n", w.f.agents), ("m", items)) if not fixed]
        name, statement = w.shared.fresh(), " → ".join([*said, "False"])
        head = " ".join(["theorem", name, *sizes, "(p : Problem n m)", *binders])
        w.declare(
            f'local notation "m" => ({items} : Nat)\n' * bool(items)
            + "\n  ".join([f"{head} :\n{folded(statement)} := by", *steps])
        )
        return name

    def _equal_rows(self) -> str:
        """By the premises that say nothing more once the rows are taken as equal."""
        places = [place for place, (_, formula) in enumerate(self.refutation.premises) if formula == TRUE]
        definitions = ", ".join([*self.statements.definitions, "Problem.value", "Bool.decide_eq_true"])
        unfolded = "".join(f"(try simp only [{definitions}] at η{place}); " for place in places)
        return f"(by {unfolded}intros; funext _; grind)"
