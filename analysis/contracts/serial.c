// A contract is a run of numbers, each in LEB128, signed ones zigzagged, in the order of contract.h.
// An atom or a term is 0 for none, 1 followed by its content where it first occurs, and afterwards 2 + its
// place among those seen. So a term that shares its parts stays small.
#include "analysis/contracts/serial.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/contracts/validate.h"

typedef VEC(const void *) Seen;

// One description of the format serves for both directions.
typedef struct Coder {
    Buffer *out; // NULL when reading
    const unsigned char *next, *end;
    Arena *arena;
    Seen atoms, terms;
    bool has_witnesses, has_failed;
} Coder;

static uint64_t read_number(Coder *coder) {
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && coder->next < coder->end; shift += 7) {
        value |= (uint64_t)(*coder->next & 0x7f) << shift;
        if (*coder->next++ < 0x80)
            return value;
    }
    coder->has_failed = true;
    return 0;
}

// Each code_ function writes 'value' and returns it, or ignores it and returns what it reads.
static uint64_t code_number(Coder *coder, uint64_t value, uint64_t most) {
    if (!coder->out) {
        value = coder->has_failed ? 0 : read_number(coder);
        coder->has_failed |= value > most;
        return coder->has_failed ? 0 : value;
    }
    unsigned char bytes[10];
    size_t count = 0;
    uint64_t rest = value;
    for (; rest >= 0x80; rest >>= 7)
        bytes[count++] = (unsigned char)(rest | 0x80);
    bytes[count++] = (unsigned char)rest;
    buffer_append(coder->out, bytes, count);
    return value;
}

static uint8_t code_byte(Coder *coder, uint8_t value) {
    return (uint8_t)code_number(coder, value, UINT8_MAX);
}

static uint16_t code_short(Coder *coder, uint16_t value) {
    return (uint16_t)code_number(coder, value, UINT16_MAX);
}

static int32_t code_signed(Coder *coder, int32_t value) {
    uint32_t zigzag =
        (uint32_t)code_number(coder, ((uint32_t)value << 1) ^ (value < 0 ? UINT32_MAX : 0), UINT32_MAX);
    return (int32_t)((zigzag >> 1) ^ (0U - (zigzag & 1)));
}

// Each item takes at least a byte, so no count can ask for much more memory than the input has.
static uint32_t code_count(Coder *coder, uint32_t count, uint32_t most) {
    size_t left = coder->out ? most : (size_t)(coder->end - coder->next);
    return (uint32_t)code_number(coder, count, left < most ? left : most);
}

// True if the content follows. Otherwise '*item' is none, or one that was seen before.
static bool code_reference(Coder *coder, const Seen *seen, const void **item) {
    uint32_t code = *item ? 1 : 0;
    for (uint32_t i = 0; coder->out && code == 1 && i < seen->count; i++)
        if (seen->at[i] == *item)
            code = 2 + i;
    code = (uint32_t)code_number(coder, code, seen->count + 1);
    if (code != 1)
        *item = code ? seen->at[code - 2] : NULL;
    return code == 1;
}

static Atom code_atom(Coder *coder, Atom atom) {
    const void *item = atom;
    if (!code_reference(coder, &coder->atoms, &item))
        return item;
    size_t length = code_count(coder, coder->out ? (uint32_t)strlen(atom) : 0, UINT32_MAX);
    if (coder->out) {
        buffer_append(coder->out, atom, length);
    } else if (length > (size_t)(coder->end - coder->next) || memchr(coder->next, 0, length)) {
        coder->has_failed = true;
    } else {
        atom = intern_bytes(coder->next, length);
        coder->next += length;
    }
    VEC_PUSH(coder->atoms, atom);
    return atom;
}

static const Term *code_term(Coder *coder, const Term *term, int depth) {
    const void *item = term;
    if (!code_reference(coder, &coder->terms, &item))
        return item;
    coder->has_failed |= !coder->out && depth > VALIDATE_MAX_DEPTH;
    const Term *source = term ? term : term_any(); // there is none yet when reading
    TermKind kind = (TermKind)code_number(coder, source->kind, TERM_DEFINITION);
    Atom name = code_atom(coder, source->name);
    int32_t number = code_signed(coder, source->number);
    uint32_t count = code_count(coder, source->count, UINT16_MAX);
    Seen args = {0};
    for (uint32_t i = 0; i < count && !coder->has_failed; i++) {
        const Term *arg = code_term(coder, i < source->count ? source->args[i] : NULL, depth + 1);
        coder->has_failed |= !arg;
        VEC_PUSH(args, arg);
    }
    if (!coder->out && !coder->has_failed) {
        term = term_make(kind, name, number, (const Term *const *)args.at, count);
        coder->has_failed = !validate_term(term);
    }
    free(args.at);
    VEC_PUSH(coder->terms, term);
    return term;
}

static void code_parameter(Coder *coder, void *item) {
    Atom *name = item;
    *name = code_atom(coder, *name);
}

static void code_path(Coder *coder, void *item) {
    Path *path = item;
    path->kind = code_byte(coder, path->kind);
    path->is_pointer = code_number(coder, path->is_pointer, 1);
    path->parent = code_short(coder, path->parent);
    path->offset = code_signed(coder, path->offset);
    path->name = code_atom(coder, path->name);
}

static void code_condition(Coder *coder, void *item) {
    Condition *condition = item;
    condition->left = code_short(coder, condition->left);
    condition->right = code_short(coder, condition->right);
    condition->comparison = code_byte(coder, condition->comparison);
    condition->mask = code_signed(coder, condition->mask);
    condition->constant = code_signed(coder, condition->constant);
}

static void code_group(Coder *coder, void *item) {
    Group *group = item;
    group->kind = code_byte(coder, group->kind);
    group->first_condition = code_short(coder, group->first_condition);
    group->condition_count = code_short(coder, group->condition_count);
}

static void code_clause(Coder *coder, void *item) {
    Clause *clause = item;
    clause->kind = code_byte(coder, clause->kind);
    clause->group = code_byte(coder, clause->group);
    clause->flags = code_short(coder, clause->flags);
    clause->a = code_short(coder, clause->a);
    clause->b = code_short(coder, clause->b);
    clause->c = code_short(coder, clause->c);
    clause->first_argument = code_short(coder, clause->first_argument);
    clause->argument_count = code_short(coder, clause->argument_count);
    clause->low = code_signed(coder, clause->low);
    clause->high = code_signed(coder, clause->high);
    clause->name = code_atom(coder, clause->name);
    clause->dimension = code_atom(coder, clause->dimension);
    clause->from = code_term(coder, clause->from, 0);
    clause->to = code_term(coder, clause->to, 0);
    clause->final = code_term(coder, clause->final, 0);
    if (!coder->has_witnesses)
        return;
    clause->witness.instr = (uint32_t)code_number(coder, clause->witness.instr, UINT32_MAX);
    clause->witness.callee = code_short(coder, clause->witness.callee);
    clause->witness.clause = code_short(coder, clause->witness.clause);
}

static void code_argument(Coder *coder, void *item) {
    PathId *path = item;
    *path = code_short(coder, *path);
}

static const void *code_table(Coder *coder, const void *items, uint16_t *count, size_t size,
                              void (*code_item)(Coder *coder, void *item)) {
    *count = (uint16_t)code_count(coder, *count, UINT16_MAX);
    char *read = coder->out ? NULL : arena_alloc(coder->arena, *count * size);
    for (size_t i = 0; i < *count; i++) {
        Clause copy; // the largest item: a contract that is being written must not be stored to
        code_item(coder, read ? read + i * size : memcpy(&copy, (const char *)items + i * size, size));
    }
    return read;
}

static Contract code_contract(Coder *coder, Contract it) {
    it.flags = (uint32_t)code_number(coder, it.flags, UINT32_MAX);
    it.named = code_number(coder, it.named, UINT64_MAX);
    it.parameters = code_table(coder, it.parameters, &it.parameter_count, sizeof(Atom), code_parameter);
    it.paths = code_table(coder, it.paths, &it.path_count, sizeof(Path), code_path);
    it.conditions = code_table(coder, it.conditions, &it.condition_count, sizeof(Condition), code_condition);
    it.groups = code_table(coder, it.groups, &it.group_count, sizeof(Group), code_group);
    it.clauses = code_table(coder, it.clauses, &it.clause_count, sizeof(Clause), code_clause);
    it.arguments = code_table(coder, it.arguments, &it.argument_count, sizeof(PathId), code_argument);
    free(coder->atoms.at);
    free(coder->terms.at);
    return it;
}

void serial_write(Buffer *out, const Contract *contract) {
    code_contract(&(Coder){.out = out, .has_witnesses = true}, *contract);
}

const Contract *serial_read(const void *bytes, size_t size, Arena *arena) {
    if (!size)
        return NULL;
    const unsigned char *start = bytes;
    Coder coder = {.next = start, .end = start + size, .arena = arena, .has_witnesses = true};
    Contract contract = code_contract(&coder, (Contract){0});
    if (coder.has_failed || coder.next != coder.end || !validate_contract(&contract))
        return NULL;
    return arena_copy(arena, &contract, sizeof contract);
}

uint64_t serial_hash(const Contract *contract) {
    Buffer bytes = {0};
    if (contract)
        code_contract(&(Coder){.out = &bytes}, *contract);
    uint64_t hash = hash_bytes(0, buffer_text(&bytes), bytes.size);
    buffer_free(&bytes);
    return hash;
}
