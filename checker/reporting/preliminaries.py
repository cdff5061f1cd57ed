"""What a paper says before its theorem: the notation, the notions and the procedures. In LaTeX."""

import inspect
import re
from collections.abc import Mapping, Sequence

from checker.language import printing
from checker.language.demands import Demand
from checker.language.models import Model
from checker.language.printing import Names
from checker.language.tree import ITEMS, PROBLEM, TRUTH, Node, walk
from checker.notions.catalog import KINDS
from checker.notions.namesakes import all_names_are_genuine
from checker.reporting import outlines
from checker.reporting.latex import environment, escape, indented, phrase, running_text

_BUILT_IN = {name: notion for kind in KINDS.values() for name, notion in kind.items()}
# A sentence for each piece of notation, by how it starts.
_NOTATION = {
    r"\mathcal{A}": r"$\mathcal{A}$ is the set of allocations in which every item has an owner.",
    r"\mathcal{P}": r"$\mathcal{P}$ is the set of all allocations, in which items may be left over.",
    r"\mathrm{allocations}": r"In $\mathrm{allocations}(v)$ every item has an owner.",
    r"\mathrm{partial\ allocations}": r"In $\mathrm{partial\ allocations}(v)$ items may be left over.",
    r"(a_{1}\colon": r"We list bundles as in $(a_1\colon o_1\,o_2,\ a_2\colon \emptyset)$.",
    r"\text{weight}": "A table shows the weights before they are scaled, as $e_i$.",
    r"\mathrm{unallocated}": r"$\mathrm{unallocated}(A)$ is the set of items that have no owner in $A$.",
    r"\mathrm{owner}": r"$\mathrm{owner}(A, o)$ is the agent who has $o$ in $A$, or nobody.",
    r"\mathrm{give}": r"$\mathrm{give}(A, o, i)$ is $A$ with the item $o$ moved to $i$.",
    r"\mathrm{swap}": r"$\mathrm{swap}(A, i, j)$ is $A$ with the bundles of $i$ and $j$ exchanged.",
    r"\mathrm{rotations}": r"$\mathrm{rotations}(A, i \mapsto S)$ has the allocations that come from $A$ when each "
    r"agent $i$ on a cycle takes the bundle of the next, who is in $S$.",
    r"\mathrm{misreports}": r"$\mathrm{misreports}(v, i)$ has the valuations that differ from $v$ at most in $v_i$.",
    r"\mathrm{reports}": r"$\mathrm{reports}(v)$ has all valuations for the same agents and items.",
    r"\mathrm{payments}": r"$\mathrm{payments}(v)$ has every vector of non-negative payments to the agents.",
    r"\mathrm{lotteries}": r"$\mathrm{lotteries}(S)$ has every probability distribution over $S$.",
    r"\mathrm{outcomes}(": r"$\mathrm{outcomes}(L)$ has the allocations that the lottery $L$ can draw.",
    "]_{": r"$[x, y, \dots]_k$ is $x$ if $k$ is the first agent or item, $y$ if it is the second, and so on.",
    r"\mathrm{E}(": r"$\mathrm{E}(x \mid A \in S)$ is the expectation of $x$ when $A$ is drawn from $S$: by the "
    r"chances of a mechanism or a lottery, and otherwise uniformly.",
    r"\mathrm{walk}": r"$\mathrm{walk}_i((j, k) \mapsto x)$ is the weight of a heaviest walk from $i$ among the "
    r"agents, of $n - 1$ steps, where a step from $j$ to $k$ weighs $x$.",
    r"\#": r"$\#x$ is the position of an agent or an item, counted from $0$.",
    r"\varepsilon": r"A table with $\varepsilon$ in it stands for one problem for each $\varepsilon$.",
}
_GREEDY = (
    "The items arrive in order. Each goes, uniformly at random, to one of those agents with a positive bid for it "
    "for whom {index} is least, where {so_far} is the resulting allocation of the items so far. An item without a "
    "positive bid is left over. On the bids {bids}, the possible results are {outcomes}."
)
_SHARED_NAME = r"\noindent Some of these definitions share a name, so the name alone does not say which is meant."
_SEVERAL_PROBLEMS = (
    "$v^A$ stands for the valuations on which the allocation $A$ was made, which may be bids. "
    "$A[q]$ has the same bundles, with $q$ in the place of $v^A$."
)


def notation(model: Model, text: str, has_several_problems: bool) -> str:
    """The model, and what is needed to read the text."""
    items = {"goods": "goods", "chores": "chores", "mixed": "items, which may be goods or chores"}[model.values]
    sentences = [
        rf"A \emph{{problem}} has a set $N$ of $n \ge 1$ agents and a set $M$ of $m \ge 1$ indivisible {items}."
    ]
    if model.additive:
        sign = {1: r" \ge 0", -1: r" \le 0", 0: ""}[model.sign]
        sentences += [
            rf"Agent $i$ has a real value $v_i(o){sign}$ for each item $o$, "
            r"and values add up: $v_i(S) = \sum_{o \in S} v_i(o)$."
        ]
    else:
        order = {1: r"\le", -1: r"\ge", 0: ""}[model.sign]
        monotone = rf" and $v_i(S) {order} v_i(T)$ whenever $S \subseteq T$" * bool(order)
        sentences += [
            rf"Agent $i$ has a real value $v_i(S)$ for each set $S$ of items, with $v_i(\emptyset) = 0${monotone}.",
            r"We write $v_i(o)$ for $v_i(\{o\})$.",
        ]
    if model.weights is not None:
        listed = f"$e = ({', '.join(map(str, model.listed_weights))})$, and " * bool(model.listed_weights)
        sentences += [rf"She has an entitlement $e_i > 0$, where {listed}her weight is $w_i = e_i / \sum_j e_j$."]
    elif re.search(r"\b[ew]_\{", text):
        sentences += ["She has the entitlement $e_i = 1$ and the weight $w_i = 1/n$."]
    sentences += [r"An \emph{allocation} $A$ gives each agent $i$ a bundle $A_i \subseteq M$, and these are disjoint."]
    if "_{1}" in text:
        sentences += [r"The items are $o_1, \dots, o_m$ and the agents $a_1, \dots, a_n$, or just $1, \dots, n$."]
    sentences += [_SEVERAL_PROBLEMS] * has_several_problems
    sentences += [sentence for sign, sentence in _NOTATION.items() if sign in text]
    return "\n".join([r"\paragraph{Notation.}", *sentences])


def mechanism(demand: Demand, text: str) -> str:
    """What a claim about every mechanism ranges over."""
    returns, outcomes = "one allocation $f(v)$", "the set that has just this allocation"
    if demand.randomized:
        returns, outcomes = "a lottery over allocations", "the set of those with a positive chance"
    sentences = [
        rf"A \emph{{mechanism}} $f$ returns {returns} for each problem $v$ in question,",
        rf"and $\mathrm{{f.outcomes}}(v)$ is {outcomes}.",
        "It may leave items over." if demand.partial else "It gives every item an owner.",
    ]
    if demand.online:
        same = "lottery over owners" if demand.randomized else "owners"
        sentences += [
            rf"It is \emph{{online}} if problems that share their first $k$ items get the same {same} for those."
        ]
    if r"{v}^{\mathrm{T" in text:
        sentences += [r"We write ${v}^{T}$ for the valuations in the table $T$."]
    return "\n".join(sentences)


def definitions(roots: Sequence[Node], model: Model, own: Mapping[str, object]) -> list[str]:
    """Each after those that it uses. `own` has the author's notions and procedures, for their words."""
    calls = list(printing.calls(*roots))
    in_general = {call.data for call, names in calls if len(names) == len(call.args) - 1}
    found: dict[str, object] = {}  # each definition, with what it defines
    for call, names in calls:
        title, body = call.data[0], call.args[0]
        is_a_special_case = len(names) < len(call.args) - 1 and call.data in in_general  # with one argument twice
        if is_a_special_case or (title == "unallocated" and call.sort == ITEMS and title not in own):
            continue
        if body.op in ("states", "runs", "ends"):
            name = title.rpartition(".")[0] or title
            found[_procedure(name, body, names, _docstring(own.get(name)))] = name
        elif title in _BUILT_IN and all_names_are_genuine(Node("named", call.sort, call.args, call.data, model=model)):
            found[_notion(call, _lettered(call, _BUILT_IN[title]) or names, _built_in_words(title, model))] = call.data
        else:
            found[_notion(call, _lettered(call, own.get(title)) or names, _docstring(own.get(title)))] = call.data
    for program in dict.fromkeys(node.data for node in walk(*roots) if node.op == "algorithm"):
        outcomes = printing.name(f"{program.name}.outcomes").latex
        text = f"This is a Python function, and ${outcomes}(v)$ has the allocations that it can return on $v$."
        found[_definition(program.name, escape(_docstring(own.get(program.name))), text)] = program.name
    return [*found, *[_SHARED_NAME] * (len(set(found.values())) < len(found))]


def _docstring(function: object) -> str:
    return "" if function is None else str(function.__doc__ or "").strip()


def _built_in_words(name: str, model: Model) -> str:
    """The later sentences of a docstring are about other models."""
    words = _docstring(_BUILT_IN[name]).split("\n\n")[0]
    return re.split(r"(?<=\.)\s", words)[0] if model.values == "goods" and model.weights is None else words


def _lettered(call: Node, function: object) -> Names | None:
    """Its arguments under the names of the function's parameters, which its docstring may use."""
    slots, names = call.data[1], dict[Node, str]()
    if not callable(function) or len(parameters := inspect.signature(function).parameters) != len(slots):
        return None
    for arg, wanted in zip(
        call.args[1:], (x for x, slot in zip(parameters, slots, strict=True) if slot is None), strict=True
    ):
        variable = Node("variable", arg.sort, data=wanted)
        is_the_problem = arg.sort == PROBLEM and wanted == "p"
        names.setdefault(arg, wanted if is_the_problem else printing.naming(names, variable)[variable])
    return names


def _definition(name: str, *parts: str) -> str:
    return environment("definition", f"${printing.name(name).latex}$", *parts)


def _notion(call: Node, names: Names, words: str) -> str:
    name, body, shown = call.data[0].removesuffix(".outcomes"), call.args[0], printing.formula(call, names)
    if body.op == "greedy":
        inner = printing.naming(names, body.args[1])
        bids, so_far, index = (phrase([printing.formula(arg, inner)]) for arg in body.args)
        return _definition(name, _GREEDY.format(bids=bids, so_far=so_far, index=index, outcomes=phrase([shown])))
    if call.sort == TRUTH:
        steps = outlines.statement(body, names, ("We say that ", shown, " holds if "))
        return _definition(name, escape(words), running_text(outlines.ended(steps)))
    lines = indented(outlines.ended(outlines.equation(shown, body, names)), is_small=False)
    return _definition(name, escape(words) or "Let", r"\par\nopagebreak\smallskip", lines)


def _procedure(name: str, body: Node, names: Names, words: str) -> str:
    explored = body.args[0].bare if body.op == "ends" else body
    code = indented(outlines.pseudo_code(explored, names), is_small=False)
    states, outcomes, ends = (f"${printing.name(f'{name}.{x}').latex}(v)$" for x in ("states", "outcomes", "ends"))
    key = (
        rf"\smallskip\noindent The allocations that some run passes through are {states}, and those that some run "
        f"returns are {outcomes}. If no run goes on for ever, we write {ends}."
    )
    return _definition(name, escape(words or "The procedure is:"), r"\par\nopagebreak\smallskip", code, key)
