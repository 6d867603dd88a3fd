"""Runs dumped IR, as analysis/ir/ir.h defines it. What the IR leaves unknown is None, and deciding by it fails."""
import operator
import re
from dataclasses import dataclass, field

OPERATIONS = {
    "eq": operator.eq, "ne": operator.ne, "lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge,
    "add": operator.add, "sub": operator.sub, "mul": operator.mul, "and": operator.and_, "or": operator.or_,
    "xor": operator.xor, "shl": operator.lshift, "shr": operator.rshift,
    "div": lambda a, b: int(a / b), "rem": lambda a, b: a - int(a / b) * b,
}


def cut(number, bits, is_signed=True):
    number &= (1 << bits) - 1
    return number - (1 << bits) if is_signed and number >> (bits - 1) else number


@dataclass(eq=False)
class Object:
    name: str
    cells: dict = field(default_factory=dict)
    zeroed: list = field(default_factory=list)
    is_alive: bool = True

    def load(self, offset):
        assert self.is_alive, f"{self.name} is read after its scope"
        return self.cells.get(offset, 0 if any(offset in each for each in self.zeroed) else None)

    def store(self, offset, value):
        assert self.is_alive, f"{self.name} is written after its scope"
        self.cells[offset] = value


@dataclass(frozen=True)
class Pointer:
    object: Object
    offset: int = 0

    def __add__(self, distance):
        return Pointer(self.object, self.offset + distance)

    def load(self):
        return self.object.load(self.offset)

    def store(self, value):
        self.object.store(self.offset, value)

    def copy_from(self, source, size):
        for index, value in enumerate([(source + index).load() for index in range(size)]):
            (self + index).store(value)


def compute(instruction, a, b):
    if isinstance(a, Pointer) and isinstance(b, Pointer) and a.object is b.object:
        a, b = a.offset, b.offset
    if "unsigned" in instruction.flags and isinstance(a, int) and isinstance(b, int):
        a, b = cut(a, 32, False), cut(b, 32, False)
    assert a is not None and b is not None, instruction.line
    return cut(int(OPERATIONS[instruction.op](a, b)), 32)


class Machine:
    """Collects the arguments of each call of 'trace'."""

    def __init__(self, unit):
        self.unit = unit
        self.traced = []
        self.globals = {row.split()[0]: Object(row.split()[0]) for row in unit.rows("symbol")}
        for name, home in self.globals.items():
            row = unit.symbol(name)
            home.zeroed = [range(1 << 31)] if "rest_zero" in row else []
            home.cells = {int(at): self.value({}, value) for at, value in re.findall(r" \+(\d+)=(\S+)", row)}

    def value(self, registers, operand):
        if operand[0] == "r":
            return registers[int(operand[1:])]  # fails if it was never written
        if operand[0] == "@":
            return Pointer(self.globals[operand[1:]])
        if operand[0] == '"':
            return Pointer(Object(operand, dict(enumerate(operand[1:-1].encode())), [range(1 << 31)]))
        return None if operand == "?" else int(operand)

    def size(self, instruction):
        name = re.search(r" type=(\w+)", instruction.rest)[1]
        return int(re.search(rf"^type {name} \w+ size=(\d+)", self.unit.text, re.M)[1])

    def call(self, name, arguments=(), receiver=None):
        if name == "trace":
            return self.traced.append(arguments[0])
        function = self.unit[name]
        registers, objects = dict(enumerate(arguments)), {}
        block = function.blocks[0]
        for _ in range(100000):
            for instruction in block.instructions[:-1]:
                result = self.step(instruction, registers, objects)
                if instruction.dst is not None:
                    registers[instruction.dst] = result
            last = block.instructions[-1]
            value = self.value(registers, (last.operands or ["?"])[0])
            if last.op == "return":
                return receiver.copy_from(value, self.size(last)) if "aggregate" in last.flags else value
            block = function.blocks[self.follow(last, value, block.edges)]
        raise AssertionError(f"{name} does not end")

    @staticmethod
    def follow(last, value, edges):
        assert last.op == "jump" or value is not None, last.line
        if last.op == "switch":
            return next((to for to, low, high in edges[:-1] if low <= value <= high), edges[-1][0])
        return edges[last.op == "branch" and value == 0][0]

    def step(self, instruction, registers, objects):
        op, operands = instruction.op, instruction.operands
        if op == "local":
            return Pointer(objects.setdefault(operands[0], Object(instruction.text)))
        if op == "scope_end":
            objects.pop(operands[0], Object("")).is_alive = False
            return None
        a, b, c = ([self.value(registers, operand) for operand in operands] + [None] * 3)[:3]
        if op == "call":
            return self.call(a.object.name, [self.value(registers, each) for each in instruction.arguments], b)
        if op == "zero":
            return a.copy_from(Pointer(Object("", zeroed=[range(b)])), b)
        return {
            "move": lambda: a,
            "offset": lambda: a + b,
            "index": lambda: a + b * c,
            "load": lambda: (a + b).load(),
            "store": lambda: (a + b).store(c),
            "copy": lambda: a.copy_from(b, c),
            "narrow": lambda: cut(a, b, "unsigned" not in instruction.flags),
        }.get(op, lambda: compute(instruction, a, b))()
