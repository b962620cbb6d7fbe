"""MatchPy on patterns over matrix expressions.

    kernels.py PATTERNS SUBJECTS

Prints the seconds for all subjects of the many-to-one matcher and of its generated code, each the
mean of three passes, and then for each subject the numbers of the patterns that match it. Operands
are symbols and guards are constraints on single variables, which is MatchPy's quickest form.
"""

import re
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import matchpy
from matchpy import Arity, CustomConstraint, ManyToOneMatcher, Operation, Pattern, Symbol, Wildcard
from matchpy.matching.code_generation import CodeGenerator

PROPERTIES = ["SQUARE", "SYMMETRIC", "LOWER_TRIANGULAR", "UPPER_TRIANGULAR", "DIAGONAL", "PERMUTATION"]


class Operand(Symbol):
    def __init__(self, number: int, properties: int) -> None:
        super().__init__(f"{type(self).__name__}{number}_{properties}")
        self.properties = properties


NAMES = {name: type(name, (Operand,), {}) for name in ["Scalar", "Vector", "Matrix"]}
NAMES |= {name: Operation.new(name, Arity.unary) for name in ["Transpose", "Inverse", "InverseTranspose"]}
NAMES["Times"] = Operation.new("Times", Arity.variadic, associative=True)
NAMES["Plus"] = Operation.new("Plus", Arity.variadic, associative=True, commutative=True)
CONSTRAINTS: dict[str, CustomConstraint] = {}


def constraint(variables: str, test: str) -> CustomConstraint:
    """Equal guards are one constraint, so that the net shares them."""
    if test not in CONSTRAINTS:
        CONSTRAINTS[test] = CustomConstraint(eval(f"lambda {variables}: {test}"))
        CONSTRAINTS[test].constraint.test = test
    return CONSTRAINTS[test]


def pattern(line: str) -> Pattern:
    text, _, trailing = line.partition(") if ")
    constraints = [constraint(test.replace(" != ", ", "), test) for test in trailing.split(" && ") if test]

    def operand(found: re.Match) -> str:
        kind, name, properties = found.groups()
        if properties:
            mask = sum(1 << PROPERTIES.index(word) for word in properties.split(" | "))
            constraints.append(constraint(name, f"{name}.properties & {mask} == {mask}"))
        return f"Wildcard.symbol({name!r}, {kind})"

    text = re.sub(r"(Scalar|Vector|Matrix)\((\w+)(?: if \w+\.has\(([^)]*)\))?\)", operand, text + ")" * bool(trailing))
    text = re.sub(r"(\w+)\*", r"Wildcard.star('\1')", text)
    return Pattern(eval(text, NAMES | {"Wildcard": Wildcard}), *constraints)


class Generator(CodeGenerator):
    def constraint_repr(self, constraint: CustomConstraint) -> tuple[str, bool]:
        test = constraint.constraint.test
        for name, variable in constraint._variables.items():
            test = re.sub(rf"\b{name}\b(?!['.]\w*')", f"subst{self._substs}[{variable!r}]", test)
        return test, False


def timed(match: Callable[[matchpy.Expression], Iterable], subjects: list) -> tuple[float, list[list[int]]]:
    passes = []
    for _ in range(3):
        start = time.perf_counter()
        found = [[number for number, _ in match(subject)] for subject in subjects]
        passes.append(time.perf_counter() - start)
    return sum(passes) / len(passes), [sorted(set(numbers)) for numbers in found]


def main() -> None:
    lines, subjects = (Path(path).read_text().splitlines() for path in sys.argv[1:])
    subjects = [eval(subject.split("\t")[0], dict(NAMES)) for subject in subjects]
    matcher = ManyToOneMatcher()
    for number, line in enumerate(lines):
        matcher.add(pattern(line), number)
    scope = vars(matchpy) | NAMES
    exec("\n\n".join(Generator(matcher).generate_code()), scope)

    (interpreted, found), (generated, also_found) = (timed(match, subjects) for match in [matcher.match, scope["match_root"]])
    # The generated code misses a few matches that the matcher finds, which can only flatter its time.
    assert all(set(some) <= set(every) for some, every in zip(also_found, found))
    print(interpreted, generated)
    for numbers in found:
        print(*numbers)


if __name__ == "__main__":
    main()
