"""MatchPy on the left sides of Rubi.

    rubi.py FOLDER STRIDE

Prints the seconds to build the many-to-one matcher, and the mean seconds for each STRIDE-th subject.
The variable of integration is a symbol, and each guard is one constraint for each variable name, so
that the net shares as much as it can.
"""

import functools
import re
import sys
import time
from pathlib import Path

from matchpy import Arity, CustomConstraint, Expression, ManyToOneMatcher, Operation, Pattern, Symbol, Wildcard

X = Symbol("x")
FOLDED = {"associative": True, "commutative": True, "one_identity": True}


@functools.cache
def function(name: str) -> type:
    return Operation.new(name, Arity.variadic)


NAMES = {
    "Int": lambda value: Symbol(str(value)),
    "Rat": lambda above, below: Symbol(f"{above}/{below}"),
    "Sym": Symbol,
    "Call": lambda name, operands: function(name)(*operands),
    "Pow": Operation.new("Pow", Arity.variadic, one_identity=True),
    "Plus": Operation.new("Plus", Arity.variadic, **FOLDED),
    "Times": Operation.new("Times", Arity.variadic, **FOLDED),
    "Wildcard": Wildcard,
    "X": X,
}


@functools.cache
def free(name: str) -> CustomConstraint:
    return CustomConstraint(eval(f"lambda v_{name}: X not in v_{name}", {"X": X}))


def pattern(line: str) -> Pattern:
    guarded = set(re.findall(r" if free\((\w+), x\)", line))
    text = re.sub(r" if free\(\w+, x\)", "", line).removeprefix("(").removesuffix(", x)")

    def variable(found: re.Match) -> str:
        name, default = found.groups()
        if name == "x":
            return "X"
        return f"Wildcard.optional('v_{name}', {default})" if default else f"Wildcard.dot('v_{name}')"

    text = re.sub(r'(?<![\w"])([a-z]\w*)(?: = (Int\(-?\d+\)))?', variable, text)
    return Pattern(eval(text, dict(NAMES)), *map(free, sorted(guarded)))


def subject(line: str) -> tuple[Expression, set[int]]:
    text, numbers = line.split("\t")
    return eval(text, dict(NAMES)), set(map(int, numbers.split()))


PASSES: int = 3


def main() -> None:
    folder, stride = Path(sys.argv[1]), int(sys.argv[2])
    patterns = [pattern(line) for line in (folder / "patterns.txt").read_text().splitlines()]
    subjects = [subject(line) for line in (folder / "subjects.tsv").read_text().splitlines()[::stride]]

    start = time.perf_counter()
    matcher = ManyToOneMatcher()
    for number, each in enumerate(patterns):
        matcher.add(each, number)
    built = time.perf_counter()
    for _ in range(PASSES):
        found = [{number for number, _ in matcher.match(term)} for term, _ in subjects]
    matched = time.perf_counter()
    assert found == [expected for _, expected in subjects]
    print(built - start, (matched - built) / PASSES / len(subjects))


if __name__ == "__main__":
    main()
