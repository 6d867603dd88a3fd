// Turns access paths and ranges into a contract's paths and conditions.
//
// Naming recurses to an access path's parent, which has a lower id. Path 0 means that there is no name, and a
// clause or condition on it is left out.
#include "analysis/summaries/naming.h"

#include "analysis/ir/layout.h"

static Atom take_name(Buffer *text) {
    Atom name = text->size ? atom_of(buffer_text(text)) : NULL;
    buffer_free(text);
    return name;
}

Typed naming_load(Exporter *exporter, Typed base, int32_t offset, bool is_pointer, Atom hint) {
    const IrUnit *unit = exporter->domain->unit;
    Path path = {PATH_LOAD, is_pointer, base.path, offset, NULL};
    uint32_t count = exporter->builder.paths.count;
    PathId id = base.path ? builder_path(&exporter->builder, path) : 0;
    Buffer text = {0};
    IrTypeId scalar = layout_scalar_at(unit, base.type, offset, id == count ? &text : NULL);
    Atom name = take_name(&text);
    if (id == count)
        exporter->builder.paths.at[id].name = scalar ? name : hint;
    const IrType *type = ir_type(unit, scalar);
    return (Typed){id, type->kind == IR_TYPE_POINTER ? type->target : 0};
}

PathId naming_offset(Exporter *exporter, Typed base, int32_t offset) {
    return offset ? naming_part(exporter, base, offset) : base.path;
}

PathId naming_part(Exporter *exporter, Typed base, int32_t offset) {
    if (!base.path)
        return 0;
    Buffer text = {0};
    IrTypeId part = layout_part_at(exporter->domain->unit, base.type, offset, &text);
    Atom name = take_name(&text);
    return builder_path(&exporter->builder, (Path){PATH_OFFSET, true, base.path, offset, part ? name : NULL});
}

static PathId name_element(Exporter *exporter, Typed owner, const AccessPath *access_path) {
    Path element = {PATH_ELEMENT, true, owner.path, access_path->step, NULL};
    Buffer text = {0};
    Array array = layout_array_at(exporter->domain->unit, owner.type, access_path->offset,
                                  (uint32_t)element_size(&element), &text);
    Atom name = take_name(&text);
    if (owner.path && (access_path->offset || (array.element && name)))
        element.parent =
            builder_path(&exporter->builder, (Path){PATH_OFFSET, true, owner.path, access_path->offset,
                                                    array.element ? name : NULL});
    return element.parent ? builder_path(&exporter->builder, element) : 0;
}

Typed naming_access_path(Exporter *exporter, AccessPathId id) {
    const AccessPath access_path = *domain_path(exporter->domain, id);
    while (exporter->by_access_path.count <= id)
        VEC_PUSH(exporter->by_access_path, 0);
    if (exporter->by_access_path.at[id] || !id)
        return (Typed){exporter->by_access_path.at[id], access_path.type};
    bool is_pointer = access_path.flags & INPUT_POINTER;
    Typed parent = naming_access_path(exporter, access_path.parent);
    PathId path = 0;
    if (access_path.kind == PATH_LOAD)
        path = naming_load(exporter, parent, access_path.offset, is_pointer, access_path.name).path;
    else if (access_path.kind == PATH_ELEMENT)
        path = name_element(exporter, parent, &access_path);
    else if (access_path.kind != PATH_LOCAL && (parent.path || !access_path.parent))
        path = builder_path(&exporter->builder, (Path){access_path.kind, is_pointer, parent.path,
                                                       access_path.offset, access_path.name});
    exporter->by_access_path.at[id] = path;
    return (Typed){path, access_path.type};
}

Typed naming_result(Exporter *exporter) {
    const Domain *domain = exporter->domain;
    Path path = {.kind = PATH_RETURN, .is_pointer = domain->returns_pointer || domain->returns_aggregate};
    IrTypeId type =
        domain->returns_pointer ? ir_type(domain->unit, domain->result_type)->target : domain->result_type;
    return (Typed){builder_path(&exporter->builder, path), type};
}

static void add(Conditions *conditions, Condition condition) {
    if (conditions->count < MAX_CONDITIONS && condition.left)
        conditions->at[conditions->count++] = condition;
}

void naming_range(Conditions *conditions, PathId left, PathId right, const Range *range) {
    if (range->low == range->high) {
        add(conditions, (Condition){left, right, COMPARE_EQ, 0, range->low});
        return;
    }
    if (range->low != INT32_MIN)
        add(conditions, (Condition){left, right, COMPARE_GE, 0, range->low});
    if (range->high != INT32_MAX)
        add(conditions, (Condition){left, right, COMPARE_LE, 0, range->high});
    bool lacks_zero = range->gap_low <= 0 && range->gap_high >= 0;
    // The default of a short switch. Zero comes first, in case there is no room for all.
    bool is_listed = range_has_gap(range) && (int64_t)range->gap_high - range->gap_low < MAX_LISTED_GAP;
    if (lacks_zero && (!range->ones || is_listed))
        add(conditions, (Condition){left, right, COMPARE_NE, 0, 0});
    for (int32_t value = range->gap_low; is_listed && value <= range->gap_high; value++)
        if (value)
            add(conditions, (Condition){left, right, COMPARE_NE, 0, value});
    if (!right && (range->ones | range->zeros) && (range->low == INT32_MIN || range->high == INT32_MAX))
        add(conditions,
            (Condition){left, 0, COMPARE_EQ, (int32_t)(range->ones | range->zeros), (int32_t)range->ones});
}
