#include "analysis/contracts/print/path_print.h"

#include <string.h>

#include "analysis/contracts/syntax/lexer.h"

const char *path_print_parameter_name(const Contract *contract, uint32_t index) {
    static const char *const reserved[] = {"_", "return", "void", "int"};
    Atom name = index < contract->parameter_count ? contract->parameters[index] : NULL;
    if (!name || !lexer_is_name(name))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (strcmp(name, reserved[i]) == 0)
            return NULL;
    for (uint32_t i = 0; i < index; i++)
        if (contract->parameters[i] == name)
            return NULL;
    return name;
}

// Whether it names a global or a member, or steps by the size of a type.
static bool depends_on_types(const Path *path) {
    switch ((PathKind)path->kind) {
    case PATH_GLOBAL:
    case PATH_LOAD:
    case PATH_OFFSET:
    case PATH_DEEP:
    case PATH_NEW:
        return path->name != NULL;
    case PATH_ELEMENT:
        return true;
    case PATH_NONE:
    case PATH_PARAMETER:
    case PATH_VARARGS:
    case PATH_RETURN:
    case PATH_SELF:
        break;
    }
    return false;
}

bool path_print_needs_layout(const Contract *contract, PathId id) {
    for (; id; id = contract->paths[id].parent)
        if (depends_on_types(&contract->paths[id]))
            return true;
    return false;
}

typedef struct Speller {
    Buffer *out;
    const Contract *contract;
    bool is_raw, hides_new;
} Speller;

static void spell(const Speller *speller, PathId id, bool as_object);

static const Path *shown(const Speller *speller, PathId id) {
    const Path *path = &speller->contract->paths[id];
    return path->kind == PATH_NEW && speller->hides_new ? &speller->contract->paths[path->parent] : path;
}

static void spell_parameter(const Speller *speller, uint32_t index) {
    const char *name = path_print_parameter_name(speller->contract, index);
    if (name)
        buffer_puts(speller->out, name);
    else
        buffer_format(speller->out, "@argument(%u)", index + 1);
}

static void spell_raw_step(const Speller *speller, const Path *path) {
    const char *load = path->is_pointer ? "@pointer(" : "@integer(";
    buffer_puts(speller->out, path->kind == PATH_OFFSET ? "@offset(" : load);
    spell(speller, path->parent, false);
    buffer_format(speller->out, ", %d%s", path->offset, path->name ? ", " : "");
    if (path->name)
        printer_string(speller->out, path->name);
    buffer_puts(speller->out, ")");
}

static bool is_dereference(const Path *path) {
    return path->kind == PATH_LOAD && !path->name && !path->offset;
}

static bool is_variable(const Path *path) {
    return path->kind == PATH_GLOBAL || path->kind == PATH_ELEMENT;
}

static void spell_before_suffix(const Speller *speller, PathId id) {
    const Path *path = shown(speller, id);
    bool has_star = is_dereference(path) && !is_variable(shown(speller, path->parent));
    buffer_puts(speller->out, has_star ? "(" : "");
    spell(speller, id, true);
    buffer_puts(speller->out, has_star ? ")" : "");
}

static void spell_element(const Speller *speller, const Path *path, bool as_object) {
    if (speller->is_raw) {
        buffer_puts(speller->out, "@element(");
        spell(speller, path->parent, false);
        buffer_puts(speller->out, ", ");
        spell_parameter(speller, element_parameter(path));
        buffer_format(speller->out, ", %d)", element_size(path));
        return;
    }
    buffer_puts(speller->out, as_object ? "" : "&");
    spell_before_suffix(speller, path->parent);
    buffer_puts(speller->out, "[");
    spell_parameter(speller, element_parameter(path));
    buffer_puts(speller->out, "]");
}

static void spell_member(const Speller *speller, const Path *path) {
    const Path *parent = shown(speller, path->parent);
    bool is_object = is_variable(parent) || (parent->kind == PATH_OFFSET && parent->name);
    spell_before_suffix(speller, path->parent);
    if (path->name[0] != '[')
        buffer_puts(speller->out, is_object ? "." : "->");
    buffer_puts(speller->out, path->name);
}

static void spell_step(const Speller *speller, const Path *path, bool as_object) {
    if (speller->is_raw || (!path->name && !is_dereference(path))) {
        spell_raw_step(speller, path);
    } else if (path->name) {
        buffer_puts(speller->out, path->kind == PATH_OFFSET && !as_object ? "&" : "");
        spell_member(speller, path);
    } else {
        bool is_named = is_variable(shown(speller, path->parent));
        buffer_puts(speller->out, is_named ? "" : "*");
        spell(speller, path->parent, is_named);
    }
}

static void spell_global(const Speller *speller, const Path *path, bool as_object) {
    if (!speller->is_raw) {
        buffer_format(speller->out, "%s%.*s", as_object ? "" : "&", (int)strcspn(path->name, "@"),
                      path->name);
        return;
    }
    buffer_puts(speller->out, "@global(");
    printer_string(speller->out, path->name);
    buffer_puts(speller->out, ")");
}

static void spell(const Speller *speller, PathId id, bool as_object) {
    static const char *const words[] = {[PATH_NONE] = "_", [PATH_VARARGS] = "...", [PATH_RETURN] = "return"};
    const Path *path = shown(speller, id);
    switch ((PathKind)path->kind) {
    case PATH_PARAMETER:
        spell_parameter(speller, (uint32_t)path->offset);
        break;
    case PATH_ELEMENT:
        spell_element(speller, path, as_object);
        break;
    case PATH_SELF:
        buffer_puts(speller->out, speller->is_raw ? "@self()" : "self");
        break;
    case PATH_GLOBAL:
        spell_global(speller, path, as_object);
        break;
    case PATH_LOAD:
    case PATH_OFFSET:
        spell_step(speller, path, as_object);
        break;
    case PATH_DEEP:
    case PATH_NEW:
        buffer_puts(speller->out, path->kind == PATH_DEEP ? "deep(" : "new(");
        spell(speller, path->parent, false);
        buffer_puts(speller->out, ")");
        break;
    case PATH_NONE:
    case PATH_VARARGS:
    case PATH_RETURN:
        buffer_puts(speller->out, words[path->kind]);
    }
}

static void add_layout(Printer *printer, Speller speller, PathId id, bool as_object) {
    Buffer layout = {0};
    speller.out = &layout;
    buffer_puts(&layout, " LAYOUT(");
    spell(&speller, id, as_object);
    buffer_puts(&layout, ", ");
    speller.is_raw = true;
    spell(&speller, id, as_object);
    buffer_puts(&layout, ")");
    if (!strstr(buffer_text(&printer->layouts), buffer_text(&layout)))
        buffer_puts(&printer->layouts, buffer_text(&layout));
    buffer_free(&layout);
}

void path_print_with(Printer *printer, PathId id, unsigned spelling) {
    bool is_exact = printer->style == PRINT_EXACT;
    Speller speller = {printer->out, printer->contract, is_exact, !is_exact && (spelling & SPELL_IMPLICIT)};
    spell(&speller, id, spelling & SPELL_OBJECT);
    if (printer->style == PRINT_PORTABLE && path_print_needs_layout(printer->contract, id))
        add_layout(printer, speller, id, spelling & SPELL_OBJECT);
}

void path_print(Buffer *out, const Contract *contract, PathId path) {
    spell(&(Speller){out, contract, false, true}, path, false);
}

static void print_condition(Printer *printer, const Condition *condition) {
    static const char *const signs[] = {[COMPARE_EQ] = "==", [COMPARE_NE] = "!=", [COMPARE_LT] = "<",
                                        [COMPARE_LE] = "<=", [COMPARE_GT] = ">",  [COMPARE_GE] = ">="};
    Buffer *out = printer->out;
    buffer_puts(out, condition->mask ? "(" : "");
    path_print_with(printer, condition->left, 0);
    if (condition->mask)
        buffer_format(out, " & %#x)", (unsigned)condition->mask);
    buffer_format(out, " %s ", signs[condition->comparison]);
    if (condition->right)
        path_print_with(printer, condition->right, 0);
    if (condition->right && condition->constant)
        buffer_format(out, " + %d", condition->constant);
    bool is_null = printer->style != PRINT_EXACT && !printer->lacks_types &&
                   printer->contract->paths[condition->left].is_pointer && !condition->constant &&
                   !condition->mask;
    if (!condition->right && is_null)
        buffer_puts(out, "NULL");
    else if (!condition->right)
        buffer_format(out, "%d", condition->constant);
}

void path_print_conditions(Printer *printer, const Group *group) {
    if (!group->condition_count)
        buffer_puts(printer->out, "_");
    for (uint32_t i = 0; i < group->condition_count; i++) {
        buffer_puts(printer->out, i ? " && " : "");
        print_condition(printer, &printer->contract->conditions[group->first_condition + i]);
    }
}
