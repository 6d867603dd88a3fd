// What a path can take on trust, and how that is said. docs/rules.md lists the kinds for users.
#include "analysis/diagnostics/assumption.h"

static const char *way_taken(Arena *arena, const Assumed *assumed) {
    const IrInstr *instr = frame_instr(assumed->frame, assumed->instr);
    const char *condition = ir_string(assumed->frame->task->unit, instr->text);
    if (assumed->callee)
        return arena_format(arena, "'%s' can go this way here", assumed->callee->name);
    if (instr->op == IR_BRANCH)
        return arena_format(arena, "'%s' can be %s", condition, assumed->way ? "false" : "true");
    return arena_format(arena, "'%s' can take this case", condition);
}

static const char *words_of(Arena *arena, const Assumed *assumed, const char *subject) {
    switch (assumed->kind) {
    case ASSUMES_OWNED:
        return arena_format(arena, "the function owns '%s', as another path releases it here", subject);
    case ASSUMES_BORROWED:
        return arena_format(arena, "calls only borrow '%s', as another path releases it here", subject);
    case ASSUMES_UNSEEN_BRANCH:
        if (assumed->callee)
            return arena_format(arena, "%s, which its caller does not test", way_taken(arena, assumed));
        return arena_format(arena, "%s in '%s', which its caller neither sets nor tests",
                            way_taken(arena, assumed), assumed->frame->callee->name);
    case ASSUMES_NULL:
        return arena_format(arena, "'%s' can be given a null pointer, so that %s",
                            assumed->frame->callee->name, way_taken(arena, assumed));
    case ASSUMES_CHANGED_ANSWER:
        return arena_format(arena, "%s here, though it was not before", way_taken(arena, assumed));
    case ASSUMES_STALE_LINK:
        return "nothing has updated this pointer since the last time round the loop";
    case ASSUMES_TWO_VARIANTS:
        return "two members of one union are in use at once";
    case ASSUMES_OVERFLOW:
        return arena_format(arena, "a number reaches the limit of its type, so that %s",
                            way_taken(arena, assumed));
    case ASSUMES_WRONG_MODE:
        return arena_format(arena, "'%s', which releases blocks in two ways, takes the wrong one",
                            assumed->callee->name);
    case ASSUMES_ARGUMENT:
        return arena_format(arena, "'%s' can be given the arguments for which it acquires something",
                            assumed->callee->name);
    case ASSUMES_REFUSED_LOCK:
        return arena_format(arena, "'%s' can fail, which it does not for a default lock",
                            assumed->callee->name);
    case ASSUMES_TARGET:
        return arena_format(
            arena, "'%s' holds the same function here as in other objects",
            ir_string(assumed->frame->task->unit, frame_instr(assumed->frame, assumed->instr)->text));
    case ASSUMES_STALE_READ:
        return arena_format(
            arena, "the address is read after the return, and not only by '%s'",
            ir_string(assumed->frame->task->unit, frame_instr(assumed->frame, assumed->instr)->text));
    case ASSUMES_ANOTHER_CALL:
        return "this static function is called as no call in its file calls it";
    case ASSUMES_LOST_SIGHT:
        return arena_format(arena, "'%s' is not released through another name", subject);
    case ASSUMES_A_PATH:
    case ASSUMES_NOTHING:
    case ASSUMPTION_KINDS:
        break;
    }
    return "a run can take this path: the search for one reached its budget";
}

void assumption_attach(FlowFinding *finding, const Assumed *assumed, Arena *arena) {
    const char *text = words_of(arena, assumed, finding->subject);
    const Frame *frame = assumed->frame;
    finding->assumption = (FlowNote){.place = frame ? (FlowPlace){assumed->instr, 0} : finding->place,
                                     .text = text,
                                     .body = frame ? frame->task->number : 0,
                                     .depth = frame ? (uint16_t)frame->depth : 0};
}
