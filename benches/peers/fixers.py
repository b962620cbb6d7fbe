"""The patterns of lib2to3's fixers, as termatch rules and as a peer.

    fixers.py rules          one rule for each fixer that has a pattern
    fixers.py trees FILES    the syntax trees of FILES files of the standard library, with lib2to3's
                             verdict on each node, and last the seconds that its bottom-up matcher took
"""

import json
import sys
import sysconfig
import time
from lib2to3 import pygram, pytree, refactor
from lib2to3.pgen2 import driver, parse, tokenize
from pathlib import Path

# Python 2 code, so that the fixers for what no longer exists have something to find.
OLD_CODE = """\
import StringIO, urllib2 as u, os
from itertools import imap, izip
from urllib import urlopen, quote as q
print >>out, `x`, d.has_key(k), not d.has_key(k,), xrange(3), raw_input(), long(1), unichr(2)
exec code in scope
apply(f, args, kwds); reduce(f, xs); intern(s); reload(m); execfile("a"); buffer(b); input()
for line in f.xreadlines(): it.next(); g.throw(E, "v"); d.iteritems(); os.getcwdu()
sys.exc_type, sys.maxint, f.func_name, m.im_self, types.DictType, operator.isCallable(x)
sys.exitfunc = done
class A(StandardError):
    __metaclass__ = M
    def __nonzero__(self): return isinstance(self, (basestring, long)), [x for x in 1, 2]
    def next(self, (a, b)): raise E, "v", tb
try: self.assertEquals(set([1, 2]), itertools.ifilter(None, map(None, zip(a, b))))
except E, e: pass
"""


def all_fixers() -> refactor.RefactoringTool:
    names = refactor.get_fixers_from_package("lib2to3.fixes")
    return refactor.RefactoringTool(names, explicit=names)


def patterns() -> list[pytree.BasePattern]:
    tool = all_fixers()
    fixers = sorted(tool.pre_order + tool.post_order, key=lambda fixer: type(fixer).__name__)
    return [fixer.pattern for fixer in fixers if fixer.pattern is not None]


def is_single(pattern: pytree.BasePattern) -> bool:
    if not isinstance(pattern, pytree.WildcardPattern):
        return not isinstance(pattern, pytree.NegatedPattern)
    once = pattern.min == pattern.max == 1
    return once and all(len(case) == 1 and is_single(case[0]) for case in pattern.content or [])


def items(sequence: list[pytree.BasePattern], ends_list: bool) -> list[str]:
    """lib2to3's `not` looks ahead and takes nothing, so it is merged with the node after it."""
    written, pending = [], list(sequence)
    while pending:
        pattern = pending.pop(0)
        if not isinstance(pattern, pytree.NegatedPattern):
            written.append(convert(pattern, ends_list and not pending))
        elif pending and is_single(pattern.content) and is_single(pending[0]):
            excluded, wanted = convert(pattern.content), convert(pending.pop(0))
            written.append(f"!{excluded}" if wanted == "_" else f"!({excluded} | !{wanted})")
        elif pending or not ends_list:
            raise NotImplementedError("a look-ahead over several nodes")
    return written


def convert(pattern: pytree.BasePattern, ends_list: bool = False) -> str:
    kind = "_" if pattern.type is None else str(pattern.type)
    if isinstance(pattern, pytree.LeafPattern):
        return f"Leaf({kind}, {'_' if pattern.content is None else json.dumps(pattern.content)})"
    if isinstance(pattern, pytree.NodePattern):
        if pattern.content is not None:
            return f"Node({kind}, [{', '.join(items(pattern.content, True))}])"
        return "_" if pattern.type is None else f"Node({kind}, _)"
    mark = {(1, 1): "", (0, 1): "?", (0, pytree.HUGE): "*", (1, pytree.HUGE): "+"}[pattern.min, pattern.max]
    if pattern.content is None:
        return f"_{mark}"
    cases = [items(case, ends_list and not mark) for case in pattern.content]
    return "(" + " | ".join(case[0] if len(case) == 1 else f"seq({', '.join(case)})" for case in cases) + ")" + mark


def trees(count: int) -> list[pytree.Base]:
    parser = driver.Driver(pygram.python_grammar_no_print_statement, convert=pytree.convert)
    parsed = [driver.Driver(pygram.python_grammar, convert=pytree.convert).parse_string(OLD_CODE)]
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("[a-z]*.py")):
        if len(parsed) <= count and path.stat().st_size < 40_000:
            try:
                parsed.append(parser.parse_string(path.read_text(encoding="utf-8") + "\n"))
            except (parse.ParseError, tokenize.TokenError):
                continue
    return parsed


def bottom_up_seconds(parsed: list[pytree.Base]) -> float:
    """The mean of three passes of lib2to3's fast path, as `refactor_tree` takes it.

    Its bottom-up automaton names candidates, and each is then matched. The few fixers that the
    automaton cannot hold are tried on the nodes that they can begin with.
    """
    tool = all_fixers()
    others = refactor._get_headnode_dict(
        [fixer for fixer in tool.bmi_pre_order + tool.bmi_post_order if fixer.pattern is not None]
    )
    passes = []
    for _ in range(3):
        walks = [list(tree.post_order()) for tree in parsed]
        leaves = [list(tree.leaves()) for tree in parsed]
        for nodes in walks:
            for node in nodes:
                node.was_checked = False
        start = time.perf_counter()
        for nodes, tokens in zip(walks, leaves):
            for node in nodes:
                for fixer in others.get(node.type, ()):
                    fixer.pattern.match(node)
            for fixer, candidates in tool.BM.run(tokens).items():
                for node in {id(node): node for node in candidates}.values():
                    fixer.pattern.match(node)
        passes.append(time.perf_counter() - start)
    return sum(passes) / len(passes)


def dump(count: int) -> None:
    """One line for each node, children first: type, children or -1 for a leaf, matches, text in hex."""
    fixers = patterns()
    parsed = trees(count)
    for node in (node for tree in parsed for node in tree.post_order()):
        found = [number for number, pattern in enumerate(fixers) if pattern.match(node)]
        children, text = (-1, node.value) if isinstance(node, pytree.Leaf) else (len(node.children), "")
        print(node.type, children, ",".join(map(str, found)), text.encode().hex(), sep="\t")
    print(bottom_up_seconds(parsed))


if __name__ == "__main__":
    if sys.argv[1] == "rules":
        for number, pattern in enumerate(patterns()):
            print(f"{convert(pattern)} => {number}usize,")
    else:
        dump(int(sys.argv[2]))
