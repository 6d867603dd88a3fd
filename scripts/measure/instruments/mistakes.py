"""Random edits to a generated program. Whether one made a bug is for the monitor to say."""
import re
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from .generator import CONDITIONS, correct_program
from .tree import Block, Function, Node, Program, edit, positions

_API_CALL = re.compile(r"res_(open|use|touch|close|free|drop)\((.*)\);")
_OPERATIONS = ("open", "use", "touch", "close", "free", "drop")
# Some edits are harmless, so this makes about half of all programs wrong.
_SHARE_EDITED = 0.8


def _edits(random: Random, function: Function, node: Node) -> list[Block]:
    """What could stand in the statement's place."""
    if node.text.startswith("if"):
        condition = node.text.removeprefix("if ")
        return [(), (replace(node, text=f"if (!{condition})"),),
                (replace(node, text=f"if ({random.choice(CONDITIONS)})"),)]
    if node.blocks:
        return [()]
    edits: list[Block] = [(), (Node(f"if ({random.choice(CONDITIONS)})", ((node,),)),)]
    if node.text.startswith(("return", "goto", "break", "continue")):
        return edits
    edits.append((node, node))
    call = _API_CALL.fullmatch(node.text)
    if call:
        other = Node(f"res_{random.choice(_OPERATIONS)}({call[2]});")
        elsewhere = Node(f"res_{call[1]}({random.choice([call[2], *function.places])});")
        edits += [(other,), (node, other), (node, Node(f"res_touch({call[2]});")), (elsewhere,),
                  (Node(f"res_drop({call[2]});"), node), (Node("while (more())", ((node,),)),)]
    return edits


def program_of(seed: int) -> Program:
    random = Random(seed)
    program = correct_program(random)
    if random.random() >= _SHARE_EDITED:
        return program
    for _ in range(random.randint(1, 2)):
        position = random.choice(positions(program))
        nodes = random.choice(_edits(random, program.functions[position.function], position.node))
        program = edit(program, position, nodes)
    return program


def _jumps_out(block: Block) -> bool:
    return any(node.text in ("break;", "continue;") or any(map(_jumps_out, node.blocks))
               for node in block)


def smaller(program: Program) -> Iterator[Program]:
    """Every program with one statement less."""
    for position in positions(program):
        yield edit(program, position, ())
        for block in position.node.blocks:
            if block and not _jumps_out(block):
                yield edit(program, position, block)
