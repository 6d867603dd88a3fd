#include "analysis/program/data/marks.h"

void marks_add(Program *program, Unit *unit, uint64_t mark) {
    table_add(&program->marks, mark);
    VEC_PUSH(unit->marks, mark);
}

bool marks_has(const Program *program, uint64_t mark) {
    if (table_get(&program->marks, mark))
        return true;
    return program->importer && program->importer->has_mark(program->importer->context, mark);
}

uint64_t marks_location_key(const Unit *unit, const char *location) {
    return hash_text(location[0] == '@' ? unit->name_hash : 0, location);
}

bool marks_is_incomplete(const Program *program, MarkKind kind, uint64_t hash) {
    return program->importer && table_get(&program->marks, marks_key(MARK_UNSEEN, marks_key(kind, hash)));
}
