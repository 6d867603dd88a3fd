// One call, as its contract sees it: the arguments, and what the contract's paths are called in the caller.
//
// Each recursion goes from a path to its parent, which has a lower index.
#include "analysis/domain/context/call.h"

#include <assert.h>
#include <string.h>

void call_start_paths(Domain *domain, Call *call, PathValue *room, uint32_t room_count) {
    const Contract *contract = call->contract;
    call->paths = contract->path_count <= room_count
                      ? room
                      : arena_alloc(domain->arena, contract->path_count * sizeof *room);
    for (PathId id = 0; id < contract->path_count; id++) {
        const Path *path = &contract->paths[id];
        assert(!id || path->parent < id);
        bool is_late =
            path->kind == PATH_RETURN || path->kind == PATH_NEW || (id && call->paths[path->parent].is_late);
        call->paths[id] = (PathValue){.before = VALUE_UNKNOWN, .is_known = !id, .is_late = is_late};
    }
}

const Argument *call_argument(const Call *call, PathId path) {
    const Path *own = call_path(call, path);
    return own->kind == PATH_PARAMETER && (uint32_t)own->offset < call->count ? &call->args[own->offset]
                                                                              : NULL;
}

bool call_is_text(const Domain *domain, const Argument *arg) {
    const IrType *type = ir_type(domain->unit, arg ? arg->pointee : 0);
    while (type->kind == IR_TYPE_ARRAY)
        type = ir_type(domain->unit, type->target);
    return type->kind == IR_TYPE_OTHER || (type->kind == IR_TYPE_INTEGER && type->size < 4);
}

const Argument *call_index_of(const Call *call, const Path *element) {
    return element_parameter(element) < call->count ? &call->args[element_parameter(element)] : NULL;
}

static const char *member_text(const Domain *domain, const char *base, const Path *path) {
    bool is_address = *base == '&';
    if (!path->name && path->offset)
        return arena_format(domain->arena, "a member of %s", base + is_address);
    if (!path->name)
        return is_address ? base + 1 : arena_format(domain->arena, "*%s", base);
    const char *joint = is_address ? "." : "->";
    return arena_format(domain->arena, *base == '*' ? "(%s)%s%s" : "%s%s%s", base + is_address,
                        path->name[0] == '[' ? "" : joint, path->name);
}

static const char *path_text(const Domain *domain, const Call *call, PathId id) {
    const Path *path = call_path(call, id);
    const Argument *arg = call_argument(call, id);
    switch (path->kind) {
    case PATH_PARAMETER:
        return arg ? arg->text : "";
    case PATH_RETURN:
        if (!*call->target)
            return arena_format(domain->arena, "%s%s(...)", call->flags & IR_AGGREGATE ? "&" : "",
                                call->name ? call->name : "");
        return call->flags & IR_AGGREGATE ? arena_format(domain->arena, "&%s", call->target) : call->target;
    case PATH_SELF:
        return call->self_text;
    case PATH_GLOBAL:
        return arena_format(domain->arena, "&%.*s", (int)strcspn(path->name, "@"), path->name);
    case PATH_LOAD:
        return member_text(domain, path_text(domain, call, path->parent), path);
    case PATH_OFFSET:
        if (!path->name)
            return path_text(domain, call, path->parent);
        return arena_format(domain->arena, "&%s",
                            member_text(domain, path_text(domain, call, path->parent), path));
    case PATH_ELEMENT:
        return arena_format(
            domain->arena, "&%s",
            member_text(domain, path_text(domain, call, path->parent),
                        &(Path){.name = arena_format(
                                    domain->arena, "[%s]",
                                    call_index_of(call, path) ? call_index_of(call, path)->text : "")}));
    case PATH_DEEP:
        return arena_format(domain->arena, "deep(%s)", call_path_text(domain, call, path->parent));
    case PATH_NEW:
        return path_text(domain, call, path->parent);
    default:
        return "";
    }
}

const char *call_path_text(const Domain *domain, const Call *call, PathId path) {
    const char *text = path_text(domain, call, path);
    return text + (*text == '&');
}

Argument *call_inner_arguments(Domain *domain, const Call *call, const Clause *calls) {
    Argument *args = arena_alloc(domain->arena, (calls->argument_count + 1U) * sizeof *args);
    for (uint32_t i = 0; i < calls->argument_count; i++) {
        PathId path = call->contract->arguments[calls->first_argument + i];
        const Argument *passed = call_argument(call, path);
        Argument own = {.value = call->paths[path].before,
                        .flags = call_path(call, path)->is_pointer ? IR_POINTER : 0,
                        .text = call_path_text(domain, call, path)};
        args[i] = passed ? *passed : own;
    }
    return args;
}
