"""Seeded edits of C source that keep its meaning. They work on tokens, and leave directives alone."""
import re

_TOKEN = re.compile(r"""
    (?P<skip>(?:\s+|//[^\n]*|/\*.*?\*/|^[ \t]*\#(?:\\\n|[^\n])*)+)
  | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*' | \w+ | -> | \+\+ | -- | && | \|\| | <<=? | >>=? | [-+*/%&|^!=<>]= | .
""", re.S | re.M | re.X)
_OPERAND = re.compile(r"\w+(?:(?:->|\.)\w+)*")
_CLOSERS = {"(": ")", "{": "}", "[": "]"}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<=", "+": "+"}
_BRANCHES = 60
_WRAPPED = {
    "malloc": ("void *", ["unsigned long"]),
    "calloc": ("void *", ["unsigned long", "unsigned long"]),
    "realloc": ("void *", ["void *", "unsigned long"]),
    "strdup": ("char *", ["const char *"]),
    "free": ("void", ["void *"]),
    "fopen": ("FILE *", ["const char *", "const char *"]),
    "fclose": ("int", ["FILE *"]),
    "close": ("int", ["int"]),
}


class Source:
    def __init__(self, text):
        self.tokens, self.gaps, gap = [], [], ""
        for match in _TOKEN.finditer(text):
            if match["skip"]:
                gap += match[0]
            else:
                self.tokens.append(match[0])
                self.gaps.append(gap)
                gap = ""
        self.tokens.append("")
        self.gaps.append(gap)
        self.edited = list(self.tokens)

    def text(self, start=0, end=None):
        return "".join(gap + token for gap, token in zip(self.gaps[start:end], self.edited[start:end]))

    def replace(self, start, end, text):
        self.edited[start:end] = [text] + [""] * (end - start - 1)
        self.gaps[start + 1:end] = [""] * (end - start - 1)

    def after_group(self, at):
        closer, at = _CLOSERS[self.tokens[at]], at + 1
        while self.tokens[at] != closer:
            at = self.after_group(at) if self.tokens[at] in _CLOSERS else at + 1
        return at + 1

    def after_statement(self, at):
        """None if it is neither a block nor a simple statement."""
        if self.tokens[at] == "{":
            return self.after_group(at)
        while self.tokens[at] != ";":
            if self.tokens[at] in ("if", "for", "while", "do", "switch", "{", "}"):
                return None
            at = self.after_group(at) if self.tokens[at] in _CLOSERS else at + 1
        return at + 1

    def bodies(self):
        """The ranges of the functions' bodies, and where each definition starts."""
        at = start = 0
        while self.tokens[at]:
            end = self.after_group(at) if self.tokens[at] in _CLOSERS else at + 1
            is_body = (self.tokens[at] == "{" and "=" not in self.tokens[start:at] and "(" in self.tokens[start:at]
                       and not re.match(r"(typedef )?(struct|union|enum)( [A-Z_]+ \(| \w+$)",
                                        " ".join(self.tokens[start:at])))
            if is_body:
                yield start, range(at, end)
            start = end if is_body or self.tokens[at] == ";" else start
            at = end

    def places_of(self, *tokens):
        return [at for _, body in self.bodies() for at in body if self.tokens[at] in tokens]


def _unrelated_branches(count):
    tests = "".join(f"if (unrelated[{i}]) tally += {i}; " for i in range(count))
    return f"{{ int unrelated[{count}], tally = 0; {tests}}} "


def add_branches(source, random):
    for _, body in source.bodies():
        source.edited[body.start] += _unrelated_branches(_BRANCHES)


def add_statements(source, random):
    for at in source.places_of("if", "for", "return"):
        if source.tokens[at - 1] in (";", "{") and random.random() < 0.5:
            source.edited[at] = _unrelated_branches(random.randint(1, 3)) + source.edited[at]


def commute_operands(source, random):
    bounds = ("(", ")", "&&", "||", ";", ",", "?", "=", "return")
    for at in source.places_of(*_MIRRORED):
        start = next(i for i in range(at, 0, -1) if source.tokens[i - 1] in bounds)
        end = next(i for i in range(at, len(source.tokens)) if source.tokens[i] in (*bounds, ""))
        left, right = "".join(source.tokens[start:at]), "".join(source.tokens[at + 1:end])
        is_whole = source.tokens[start - 1] != ")" and source.tokens[end] not in ("(", "=")
        are_simple = all(_OPERAND.fullmatch(side) for side in (left, right)) and (end - start) % 2
        if is_whole and are_simple and "sizeof" not in left + right and random.random() < 0.8:
            source.replace(start, end, f"{right} {_MIRRORED[source.tokens[at]]} {left}")


def swap_arms(source, random):
    for at in reversed(source.places_of("if")):
        arm = source.after_group(at + 1)
        middle = source.after_statement(arm)
        has_else = middle and source.tokens[middle] == "else"
        end = source.after_statement(middle + 1) if has_else else middle
        if end and random.random() < 0.8:
            otherwise = source.text(middle + 1, end) if has_else else ""
            source.replace(at, end, f"if (!{source.text(at + 1, arm)}) {{{otherwise}}} else {source.text(arm, middle)}")


def compare_with_zero(source, random):
    for at in source.places_of("if", "while"):
        end = source.after_group(at + 1)
        if random.random() < 0.8:
            source.edited[at + 1] += "("
            source.edited[end - 1] = ") != 0)"


def wrap_calls(source, random):
    defined = set()
    for start, body in source.bodies():
        for at in body:
            name = source.tokens[at]
            if name not in _WRAPPED or source.tokens[at + 1] != "(" or source.tokens[at - 1] in (".", "->"):
                continue
            source.edited[at] = f"{name}_wrapped"
            if name not in defined:
                defined.add(name)
                result, types = _WRAPPED[name]
                parameters = ", ".join(f"{type} p{i}" for i, type in enumerate(types))
                call = f"{name}({', '.join(f'p{i}' for i in range(len(types)))})"
                source.edited[start] = (f"static {result} {name}_wrapped({parameters}) "
                                        f"{{ {'return ' * (result != 'void')}{call}; }} {source.edited[start]}")


REWRITES = [add_branches, add_statements, commute_operands, swap_arms, compare_with_zero, wrap_calls]
