"""Writes programs that are correct by construction.

A Scope is one block being written. It knows each live resource's state and the places that hold
it, adds only statements that are right on every path, and ends by bringing each resource to the
fate that the enclosing statement expects.
"""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from random import Random

from .tree import ENTRY, GLOBAL, LOCAL_PLACES, PREFIX, SPELLINGS, Block, Function, Node, Program

# These have the same value each time that a function tests them.
STABLE_CONDITIONS = ("a", "!a", "b", "!b", "n > 0", "n == 1", "a && b", "a || n > 1")
CONDITIONS = (*STABLE_CONDITIONS, "coin()", "coin()", "coin()")
_INPUTS = ("int a", "int b", "int n")
_MAX_DEPTH = 3


class Fate(Enum):
    CLOSED = 0
    OPEN = 1
    KILLED = 2


@dataclass
class Resource:
    key: int
    names: list[str]
    state: Fate = Fate.CLOSED
    # This block may release it, or move it to other places.
    owned: bool = True
    # Its state depends on a condition that is tested again later.
    busy: bool = False
    # A caller knows it by a name that this function cannot update.
    borrowed: bool = False


@dataclass
class Writer:
    """What the blocks of one program share."""
    random: Random
    budget: int
    functions: list[Function] = field(default_factory=list)
    counter: int = 0

    def number(self) -> int:
        self.counter += 1
        return self.counter

    def define(self, result: str, parameters: Sequence[str], body: Sequence[Node],
               places: Sequence[str] = ()) -> str:
        name = f"{PREFIX}f{self.number()}"
        self.functions.append(Function(name, result, tuple(parameters), tuple(places), tuple(body)))
        return name


def _if(condition: str, *blocks: Sequence[Node]) -> Node:
    return Node(f"if ({condition})", tuple(tuple(block) for block in blocks))


def _final(text: str) -> Node:
    return Node(text, pinned=True)


@dataclass
class Scope:
    writer: Writer
    places: Sequence[str]
    # The statement that leaves the function early, and the fates that it owes the caller then.
    early_return: str
    early_fates: dict[int, Fate]
    depth: int
    resources: list[Resource]
    # Statements that undo the conditional work in progress, and the places that it occupies.
    pending: Block = ()
    reserved: tuple[str, ...] = ()
    nodes: list[Node] = field(default_factory=list)

    @property
    def random(self) -> Random:
        return self.writer.random

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def emit(self, *texts: str) -> None:
        self.nodes += [Node(text) for text in texts]

    def spell(self, place: str) -> str:
        return SPELLINGS[place] if place in SPELLINGS and self.chance(0.2) else place

    def name(self, resource: Resource) -> str:
        return self.spell(self.random.choice(resource.names))

    def free_places(self) -> list[str]:
        taken = {name for resource in self.resources for name in resource.names}
        return [place for place in self.places if place not in taken and place not in self.reserved]

    def free_place(self) -> str | None:
        places = self.free_places()
        return self.random.choice(places) if places else None

    def pick(self, wanted: Callable[[Resource], bool] = lambda _: True) -> Resource | None:
        matches = [resource for resource in self.resources if not resource.busy and wanted(resource)]
        return self.random.choice(matches) if matches else None

    def inner(self, killed: Sequence[int] = ()) -> "Scope":
        resources = [replace(resource, names=list(resource.names), owned=resource.key in killed)
                     for resource in self.resources]
        return replace(self, depth=self.depth + 1, resources=resources, nodes=[])

    def states(self) -> dict[int, Fate]:
        return {resource.key: resource.state for resource in self.resources}

    def bring(self, resource: Resource, fate: Fate) -> None:
        """Emits the calls that take a resource to its fate."""
        if fate is Fate.KILLED and self.chance(0.35):
            self.emit(f"res_drop({self.name(resource)});")
        elif fate is Fate.KILLED:
            self.bring(resource, Fate.CLOSED)
            self.emit(f"res_free({self.name(resource)});")
        elif fate is not resource.state:
            self.emit(f"res_{'open' if fate is Fate.OPEN else 'close'}({self.name(resource)});")
        self.learn(resource, fate)

    def learn(self, resource: Resource, fate: Fate) -> None:
        resource.state = fate
        if fate is Fate.KILLED:
            self.resources.remove(resource)

    def settle(self, fates: dict[int, Fate]) -> Block:
        """Ends the block. A resource with no fate is killed."""
        for resource in self.random.sample(self.resources, len(self.resources)):
            self.bring(resource, fates.get(resource.key, Fate.KILLED))
        return tuple(self.nodes)

    def write(self, steps: int) -> "Scope":
        choices = _STEPS if self.depth < _MAX_DEPTH else _SIMPLE_STEPS
        for _ in range(steps):
            if self.writer.budget <= 0:
                break
            self.writer.budget -= 1
            self.random.choice(choices)(self)
        return self

    def block(self, fates: dict[int, Fate]) -> Block:
        killed = [key for key, fate in fates.items() if fate is Fate.KILLED]
        return self.inner(killed).write(self.random.randint(1, 3)).settle(fates)

    def bail_if(self, condition: str) -> None:
        cleanup = self.inner().settle(self.early_fates)
        self.nodes.append(_if(condition, (*self.pending, *cleanup, Node(self.early_return))))

    def bail_if_fails(self, call: str) -> None:
        if self.chance(0.3):
            self.emit(f"rc = {call};")
            call = "rc"
        self.bail_if(self.random.choice([f"{call} != 0", call]))

    def any_fate(self, resource: Resource) -> Fate:
        if resource.busy or self.chance(0.4):
            return resource.state
        return self.random.choice(list(Fate) if resource.owned else [Fate.CLOSED, Fate.OPEN])

    def while_pending(self, undo: Node, *places: str) -> None:
        """Writes unrelated statements, then the one that undoes some conditional work."""
        before = self.pending, self.reserved
        self.pending, self.reserved = (undo, *self.pending), (*self.reserved, *places)
        self.depth += 1
        self.write(self.random.randint(0, 2))
        self.depth -= 1
        self.pending, self.reserved = before
        self.nodes.append(undo)

    def helper(self, early_return: str, early_fates: dict[int, Fate],
               resources: list[Resource]) -> "Scope":
        places = self.random.sample(LOCAL_PLACES, 4)
        return Scope(self.writer, places, early_return, early_fates, self.depth + 1, resources)

    def inputs(self) -> str:
        return self.random.choice(["a, b, n", "a, b, n", "b, a, n", "1, b, 0", "a, 0, 2"])


def _acquire(scope: Scope) -> None:
    place = scope.free_place()
    if place is None:
        return
    written = scope.spell(place)
    form = scope.random.randrange(4)
    if form == 0:
        scope.bail_if_fails(f"res_create(&{written})")
    elif form == 1:
        scope.emit(f"{written} = res_try_new();")
        scope.bail_if(scope.random.choice([f"!{place}", f"{place} == 0"]))
    else:
        scope.emit(f"{written} = res_new();")
    scope.resources.append(Resource(scope.writer.number(), [place]))


def _construct(scope: Scope) -> None:
    """A helper makes a resource, and hands it over as its result or through an out-parameter."""
    place = scope.free_place()
    if place is None:
        return
    by_result = scope.chance(0.5)
    helper = scope.helper("return 0;" if by_result else "return -1;", {}, [])
    _acquire(helper)
    made = helper.resources[0]
    made.owned = False
    state = scope.random.choice([Fate.CLOSED, Fate.OPEN])
    helper.write(scope.random.randint(0, 2)).settle({made.key: state})
    helper.emit(f"{'made' if by_result else '*out'} = {helper.name(made)};")
    if by_result:
        name = scope.writer.define("res *", _INPUTS, [*helper.nodes, _final("return made;")],
                                   helper.places)
        scope.emit(f"{place} = {name}({scope.inputs()});")
        scope.bail_if(f"!{place}")
    else:
        name = scope.writer.define("int ", ["res **out", *_INPUTS],
                                   [*helper.nodes, _final("return 0;")], helper.places)
        scope.bail_if_fails(f"{name}(&{place}, {scope.inputs()})")
    scope.resources.append(Resource(made.key, [place], state))


def _operate(scope: Scope) -> None:
    resource = scope.pick()
    if resource is None:
        _acquire(scope)
    elif scope.chance(0.15):
        scope.emit(f"res_touch({scope.name(resource)});")
    elif resource.state is Fate.OPEN and scope.chance(0.7):
        scope.emit(f"res_use({scope.name(resource)});")
    elif resource.state is Fate.OPEN:
        scope.bring(resource, Fate.CLOSED)
    elif scope.chance(0.3):
        scope.bail_if_fails(f"res_try_open({scope.name(resource)})")
        resource.state = Fate.OPEN
    else:
        scope.bring(resource, Fate.OPEN)


def _release(scope: Scope) -> None:
    resource = scope.pick(lambda r: r.owned)
    if resource is None:
        return
    if scope.chance(0.3):
        fallback = Node(f"res_drop({scope.name(resource)});")
        scope.nodes.append(_if(f"res_give({scope.name(resource)}) != 0", [fallback]))
        scope.learn(resource, Fate.KILLED)
        return
    scope.bring(resource, Fate.KILLED)
    if scope.chance(0.3):
        scope.emit(f"{resource.names[0]} = 0;", f"res_drop({resource.names[0]});")


def _alias(scope: Scope) -> None:
    resource, place = scope.pick(), scope.free_place()
    if resource is None or place is None:
        return
    source = scope.name(resource)
    form = scope.random.randrange(5)
    if form == 0:
        name = scope.writer.define("res *", ["res *x"], [_final("return x;")])
        scope.emit(f"{place} = {name}({source});")
    elif form == 1:
        name = scope.writer.define("void ", ["res **out", "res *x", *_INPUTS], [Node("*out = x;")])
        scope.emit(f"{name}(&{place}, {source}, a, b, n);")
    else:
        scope.emit(f"{scope.spell(place)} = {source};")
    resource.names.append(place)
    if resource.owned and scope.chance(0.3):
        scope.emit(f"{resource.names.pop(0)} = 0;")


def _copy_struct(scope: Scope) -> None:
    if not {"t.x", "t.y"} <= set(scope.free_places()):
        return
    scope.emit("t = s;")
    for resource in scope.resources:
        if not resource.busy:
            resource.names += ["t" + name[1:] for name in resource.names if name.startswith("s.")]


def _renew(scope: Scope) -> None:
    resource = scope.pick(lambda r: len(r.names) == 1 and not r.borrowed)
    if resource is None:
        return
    name = scope.name(resource)
    if scope.chance(0.5):
        scope.emit(f"res_drop({name});", f"{name} = res_new();")
    else:
        scope.emit(f"swap = {name};", f"{name} = res_new();", "res_drop(swap);")
    resource.state = Fate.CLOSED


def _either(scope: Scope) -> None:
    """Makes a place that may hold either of two resources."""
    first, place = scope.pick(), scope.free_place()
    second = scope.pick(lambda r: first is not None and r is not first and r.state is first.state)
    if first is None or second is None or place is None:
        return
    condition = scope.random.choice(CONDITIONS)
    one, other = first.names[0], second.names[0]
    if first.owned and second.owned and scope.chance(0.5):
        exchange = [f"swap = {one};", f"{one} = {other};", f"{other} = swap;"]
        scope.nodes.append(_if(condition, [Node(text) for text in exchange]))
        first.names, second.names = [one], [other]
        return
    scope.emit(f"{place} = ({condition}) ? {one} : {other};")
    if first.state is Fate.OPEN:
        scope.emit(f"res_use({place});")
    else:
        scope.emit(f"res_open({place});", f"res_close({place});")


def _leave_early(scope: Scope) -> None:
    scope.bail_if(scope.random.choice(CONDITIONS))


def _branch(scope: Scope) -> None:
    fates = {resource.key: scope.any_fate(resource) for resource in scope.resources}
    if scope.chance(0.2):
        scope.nodes.append(Node("switch (n)", tuple(scope.block(fates) for _ in range(3))))
    else:
        condition = scope.random.choice(CONDITIONS)
        scope.nodes.append(_if(condition, scope.block(fates), scope.block(fates)))
    for resource in list(scope.resources):
        scope.learn(resource, fates[resource.key])


def _loop(scope: Scope) -> None:
    fates = scope.states()
    body = scope.inner().write(scope.random.randint(1, 2))
    if scope.chance(0.4):
        jump = Node(scope.random.choice(["break;", "continue;"]))
        body.nodes.append(_if(scope.random.choice(CONDITIONS), (*body.inner().settle(fates), jump)))
    head = scope.random.choice(["for (int i = 0; i < n; i++)", "for (int i = 0; i < 2; i++)",
                                "while (more())", "do while (more())"])
    scope.nodes.append(Node(head, (body.write(scope.random.randint(0, 2)).settle(fates),)))


def _skip(scope: Scope) -> None:
    """A goto over some work, as in a cleanup ladder."""
    label = f"out{scope.writer.number()}"
    resource = scope.pick(lambda r: r.state is Fate.CLOSED)
    fates = scope.states()
    if resource is None:
        condition = scope.random.choice(CONDITIONS)
    else:
        condition = f"res_try_open({scope.name(resource)}) != 0"
        resource.state = Fate.OPEN
    scope.nodes += [_if(condition, [Node(f"goto {label};")]), *scope.block(fates), _final(f"{label}:;")]
    if resource is not None:
        resource.state = Fate.CLOSED


def _correlate(scope: Scope, work: str) -> str:
    """Emits `work` under a condition, and returns a test that tells later whether it ran."""
    if scope.chance(0.6):
        condition = scope.random.choice(STABLE_CONDITIONS)
        scope.nodes.append(_if(condition, [Node(work)]))
        return condition
    flag = f"flag{scope.writer.number()}"
    scope.emit(f"{flag} = 0;")
    scope.nodes.append(_if(scope.random.choice(CONDITIONS), [Node(work), Node(f"{flag} = 1;")]))
    return flag


def _optional_resource(scope: Scope) -> None:
    place = scope.free_place()
    if place is None:
        return
    scope.emit(f"{place} = 0;")
    test = _correlate(scope, f"{place} = res_new();")
    release = Node(f"res_free({place});")
    undo = scope.random.choice([_if(test, [release]), _if(place, [release]), release])
    scope.while_pending(undo, place)


def _optional_state(scope: Scope) -> None:
    resource = scope.pick(lambda r: r.state is Fate.CLOSED)
    if resource is None:
        return
    test = _correlate(scope, f"res_open({scope.name(resource)});")
    resource.busy = True
    scope.while_pending(_if(test, [Node(f"res_close({scope.name(resource)});")]))
    resource.busy = False


def _release_by_argument(scope: Scope) -> None:
    """A helper releases its argument only if told to, and the caller does so otherwise."""
    resource = scope.pick(lambda r: r.owned)
    if resource is None:
        return
    name = scope.writer.define("void ", ["res *x", *_INPUTS], [_if("a", [Node("res_drop(x);")])])
    told = scope.random.choice(["a", "b", "0", "1"])
    scope.emit(f"{name}({scope.name(resource)}, {told}, b, n);")
    scope.nodes.append(_if(f"!{told}", [Node(f"res_drop({scope.name(resource)});")]))
    scope.learn(resource, Fate.KILLED)


def _pass(scope: Scope, resource: Resource, parameter: str) -> tuple[str, str, Resource]:
    """Returns the parameter's declaration, the argument, and the resource as the callee sees it."""
    place = scope.random.choice(resource.names)
    shared = resource.borrowed or len(resource.names) > 1
    seen = Resource(resource.key, [], resource.state, borrowed=shared)
    if place == GLOBAL:
        return f"int {parameter}", "0", replace(seen, names=[GLOBAL])
    if place.startswith(("s.", "t.", "h->")) and scope.chance(0.7):
        argument = "h" if place[0] == "h" else "&" + place[0]
        return f"struct pair *{parameter}", argument, replace(seen, names=[f"{parameter}->{place[-1]}"])
    if scope.chance(0.3):
        return f"res **{parameter}", f"&{place}", replace(seen, names=[f"*{parameter}"])
    return f"res *{parameter}", scope.spell(place), replace(seen, names=[parameter], borrowed=True)


def _call(scope: Scope) -> None:
    """Moves some work into a helper. One that can fail leaves its arguments as they were."""
    idle = [resource for resource in scope.resources if not resource.busy]
    if not idle:
        return
    passed = scope.random.sample(idle, min(len(idle), scope.random.randint(1, 2)))
    fates = {resource.key: scope.any_fate(resource) for resource in passed}
    ways = [_pass(scope, resource, parameter) for resource, parameter in zip(passed, "xy")]
    can_fail = scope.chance(0.4)
    seen = [replace(way[2], owned=not can_fail and fates[way[2].key] is Fate.KILLED) for way in ways]
    helper = (scope.helper("return -1;", scope.states(), seen) if can_fail
              else scope.helper("return;", fates, seen))
    body = helper.write(scope.random.randint(1, 3)).settle(fates)
    name = scope.writer.define("int " if can_fail else "void ", [*(way[0] for way in ways), *_INPUTS],
                               [*body, _final("return 0;" if can_fail else "return;")],
                               [*helper.places, *(way[2].names[0] for way in ways if way[2].names)])
    call = f"{name}({', '.join(way[1] for way in ways)}, {scope.inputs()})"
    if can_fail:
        scope.bail_if_fails(call)
    else:
        scope.emit(call + ";")
    for resource in passed:
        scope.learn(resource, fates[resource.key])


_SIMPLE_STEPS = [_acquire, _operate, _operate, _operate, _operate, _release, _alias, _alias,
                 _copy_struct, _renew, _either, _leave_early]
_STEPS = [*_SIMPLE_STEPS, _construct, _branch, _branch, _loop, _loop, _skip, _optional_resource,
          _optional_state, _release_by_argument, _call, _call, _call]


def correct_program(random: Random) -> Program:
    writer = Writer(random, budget=random.randint(4, 16))
    places = random.sample([*LOCAL_PLACES, GLOBAL], random.randint(3, 8))
    scope = Scope(writer, places, "return -1;", {}, 0, [])
    for _ in range(random.randint(1, 2)):
        _acquire(scope)
    body = scope.write(random.randint(3, 7)).settle({})
    entry = Function(ENTRY, "int ", _INPUTS, tuple(places), (*body, _final("return 0;")))
    return Program((*writer.functions, entry))
