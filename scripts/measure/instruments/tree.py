"""A generated program as a tree of statements, and its C text.

Statements are C text over a fixed set of variables. Declarations are added when the text is
rendered, and only for the variables in use, so any statement can be changed or removed.
"""
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

Block = tuple["Node", ...]

# Stands for the program's own prefix in the names of its functions and its global.
PREFIX = "@"
ENTRY = PREFIX + "main"
GLOBAL = PREFIX + "g"
LOCAL_PLACES = ("p", "q", "r", "u", "s.x", "s.y", "t.x", "t.y", "h->x", "h->y", "v[0]", "v[1]")
# Other ways to write a place.
SPELLINGS = {"p": "*pp", "s.x": "ps->x", "s.y": "ps->y"}

# A declaration comes before those that it mentions.
_DECLARATIONS = {
    "pp": "res **pp = &p;",
    "ps": "struct pair *ps = &s;",
    "h": "struct pair *h = pair_new(); h->x = h->y = 0;",
    "v": "res *v[2] = {0, 0};",
    **{name: f"struct pair {name} = {{0, 0}};" for name in ("t", "s")},
    **{name: f"res *{name} = 0;" for name in ("made", "swap", "u", "r", "q", "p")},
    "rc": "int rc = 0;",
}
_WORD = re.compile(r"[@\w]+")


@dataclass(frozen=True)
class Node:
    """A statement, or the head of one with its blocks. A pinned one is needed to compile."""
    text: str
    blocks: tuple[Block, ...] = ()
    pinned: bool = False


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: tuple[str, ...]
    places: tuple[str, ...]
    body: Block


@dataclass(frozen=True)
class Program:
    """Callees come before their callers, so the entry is last."""
    functions: tuple[Function, ...]
    mutated: bool = False


@dataclass(frozen=True)
class Position:
    """A statement: `path` holds its index, after (index, block) for each statement around it."""
    function: int
    path: tuple[int, ...]
    node: Node


def _walk(block: Block, path: tuple[int, ...] = ()) -> Iterator[tuple[tuple[int, ...], Node]]:
    for index, node in enumerate(block):
        yield (*path, index), node
        for which, inner in enumerate(node.blocks):
            yield from _walk(inner, (*path, index, which))


def _words(block: Block) -> set[str]:
    return set(_WORD.findall(" ".join(node.text for _, node in _walk(block))))


def positions(program: Program) -> list[Position]:
    return [Position(index, path, node) for index, function in enumerate(program.functions)
            for path, node in _walk(function.body) if not node.pinned]


def _splice(block: Block, path: Sequence[int], nodes: Block) -> Block:
    index = path[0]
    if len(path) > 1:
        blocks = list(block[index].blocks)
        blocks[path[1]] = _splice(blocks[path[1]], path[2:], nodes)
        nodes = (replace(block[index], blocks=tuple(blocks)),)
    return block[:index] + nodes + block[index + 1:]


def edit(program: Program, position: Position, nodes: Block) -> Program:
    """Replaces one statement, and drops the helpers that nothing calls any more."""
    functions = list(program.functions)
    edited = functions[position.function]
    functions[position.function] = replace(edited, body=_splice(edited.body, position.path, nodes))
    kept: list[Function] = []
    called = {ENTRY}
    for function in reversed(functions):
        if function.name in called:
            kept.insert(0, function)
            called |= _words(function.body)
    return Program(tuple(kept), mutated=True)


def _render_node(node: Node, before_return: str) -> list[str]:
    if not node.blocks:
        return [before_return + node.text if node.text.startswith("return") else node.text]
    blocks = [_render_block(block, before_return) for block in node.blocks]
    if node.text.startswith("switch"):
        return [node.text + " {", "case 0:", *blocks[0], "    break;", "case 1:", *blocks[1],
                "    break;", "default:", *blocks[2], "    break;", "}"]
    if node.text.startswith("do "):
        return ["do {", *blocks[0], "} " + node.text.removeprefix("do ") + ";"]
    otherwise = ["} else {", *blocks[1]] if len(blocks) > 1 and blocks[1] else []
    return [node.text + " {", *blocks[0], *otherwise, "}"]


def _render_block(block: Block, before_return: str) -> list[str]:
    return ["    " + line for node in block for line in _render_node(node, before_return)]


def _render_function(function: Function) -> list[str]:
    words = _words(function.body)
    declarations = [f"int {word} = 0;" for word in sorted(words) if word.startswith("flag")]
    for name, declaration in _DECLARATIONS.items():
        if name in words:
            declarations.insert(0, declaration)
            words |= set(_WORD.findall(declaration))
    storage = "" if function.name == ENTRY else "static "
    return [f"{storage}{function.result}{function.name}({', '.join(function.parameters)})", "{",
            *("    " + declaration for declaration in declarations),
            *_render_block(function.body, "pair_free(h); " if "h" in words else ""), "}"]


def render(program: Program) -> str:
    lines = [f"static res *{GLOBAL};"]
    for function in program.functions:
        lines += ["", *_render_function(function)]
    return "\n".join(lines) + "\n"
