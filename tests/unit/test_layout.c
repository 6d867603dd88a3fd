#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "analysis/ir/layout.h"
#include "ir_sample.h"

// The types describe these, so that the compiler supplies the offsets.
typedef struct link {
    int fd;
    char *name;
} Link;

struct hub {
    Link first;
    union {
        long number;
        char *text;
    };
    Link more[100];
    char label[16];
    int tail[];
};

enum {
    CHAR = 1,
    INT,
    LONG,
    TEXT,
    STRUCT_LINK,
    LINK,
    CHOICE,
    LINKS,
    LABEL,
    TAIL,
    HUB
};

#define AT(member) ((int32_t)offsetof(struct hub, member))

static IrBuilder builder;
static IrUnit unit;

static void add_member(const char *name, IrTypeId type, int32_t offset) {
    VEC_PUSH(builder.members, (IrMember){sample_string(&builder, name), type, offset});
}

// It has the members that were added last.
static void add_type(IrTypeKind kind, const char *name, uint32_t size, IrTypeId target, uint32_t members) {
    IrSlice slice = {builder.members.count - members, members};
    VEC_PUSH(builder.types, (IrType){kind, 0, sample_string(&builder, name), size, target, slice});
}

static int build_types(void **state) {
    (void)state;
    ir_builder_init(&builder);
    add_type(IR_TYPE_INTEGER, "", 1, 0, 0);
    add_type(IR_TYPE_INTEGER, "", sizeof(int), 0, 0);
    add_type(IR_TYPE_INTEGER, "", sizeof(long), 0, 0);
    add_type(IR_TYPE_POINTER, "", sizeof(char *), CHAR, 0);
    add_member("fd", INT, 0);
    add_member("name", TEXT, offsetof(Link, name));
    add_type(IR_TYPE_STRUCT, "link", sizeof(Link), 0, 2);
    add_type(IR_TYPE_TYPEDEF, "Link", sizeof(Link), STRUCT_LINK, 0);
    add_member("number", LONG, 0);
    add_member("text", TEXT, 0);
    add_type(IR_TYPE_UNION, "", sizeof(char *), 0, 2);
    add_type(IR_TYPE_ARRAY, "", 100 * sizeof(Link), LINK, 0);
    add_type(IR_TYPE_ARRAY, "", 16, CHAR, 0);
    add_type(IR_TYPE_ARRAY, "", 0, INT, 0);
    add_member("first", LINK, 0);
    add_member("", CHOICE, AT(number));
    add_member("more", LINKS, AT(more));
    add_member("label", LABEL, AT(label));
    add_member("tail", TAIL, AT(tail));
    add_type(IR_TYPE_STRUCT, "hub", sizeof(struct hub), 0, 5);
    unit = ir_builder_finish(&builder);
    return 0;
}

static int free_types(void **state) {
    (void)state;
    ir_builder_free(&builder);
    return 0;
}

typedef IrTypeId Question(const IrUnit *, IrTypeId, int32_t, Buffer *);

static void assert_finds(Question *ask, IrTypeId in, int32_t offset, IrTypeId type, const char *way) {
    Buffer name = {0};
    assert_int_equal(ask(&unit, in, offset, &name), type);
    assert_string_equal(buffer_text(&name), way);
    assert_int_equal(ask(&unit, in, offset, NULL), type);
    buffer_free(&name);
}

static void scalars_are_named_as_in_c(void **state) {
    (void)state;
    assert_finds(layout_scalar_at, INT, 0, INT, "");
    assert_finds(layout_scalar_at, INT, 2 * sizeof(int), INT, "[2]");
    assert_finds(layout_scalar_at, HUB, 0, INT, "first.fd");
    assert_finds(layout_scalar_at, HUB, AT(more[99].name), TEXT, "more[99].name");
    assert_finds(layout_scalar_at, HUB, AT(tail[1000]), INT, "tail[1000]");
}

static void a_unions_pointer_wins(void **state) {
    (void)state;
    assert_finds(layout_scalar_at, HUB, AT(number), TEXT, "text");
}

static void nothing_starts_inside_a_scalar_or_outside_the_type(void **state) {
    (void)state;
    assert_int_equal(layout_scalar_at(&unit, HUB, AT(first.name) + 1, NULL), 0);
    assert_int_equal(layout_scalar_at(&unit, HUB, INT32_MIN, NULL), 0);
    assert_int_equal(layout_scalar_at(&unit, LINK, INT32_MAX, NULL), 0);
    assert_int_equal(layout_scalar_at(&unit, 0, 8, NULL), 0);
}

static void a_part_is_the_outermost_that_starts_there(void **state) {
    (void)state;
    assert_finds(layout_part_at, HUB, 0, LINK, "first");
    assert_finds(layout_part_at, HUB, AT(more), LINKS, "more");
    assert_finds(layout_part_at, HUB, AT(more[3]), LINK, "more[3]");
    assert_int_equal(layout_part_at(&unit, HUB, AT(first.name), NULL), 0);
}

static void a_listing_has_the_first_elements_and_no_text(void **state) {
    (void)state;
    Scalar scalars[256];
    uint32_t count = layout_scalars(&unit, HUB, scalars, COUNT_OF(scalars));
    assert_in_range(count, 6, 32);
    assert_true(scalars[0].offset == 0 && !scalars[0].is_pointer);
    assert_true(scalars[1].offset == AT(first.name) && scalars[1].is_pointer);
    assert_in_range(scalars[count - 1].offset, AT(more), AT(label) - 1);
    assert_int_equal(layout_scalars(&unit, HUB, scalars, 3), 3);
}

static void a_type_has_its_typedefs_name_and_its_tag(void **state) {
    (void)state;
    assert_true(layout_is_named(&unit, LINK, "Link.Open", strlen("Link")));
    assert_true(layout_is_named(&unit, LINK, "link", strlen("link")));
    assert_false(layout_is_named(&unit, STRUCT_LINK, "Link", strlen("Link")));
    assert_false(layout_is_named(&unit, LINK, "Link", strlen("Lin")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scalars_are_named_as_in_c),
        cmocka_unit_test(a_unions_pointer_wins),
        cmocka_unit_test(nothing_starts_inside_a_scalar_or_outside_the_type),
        cmocka_unit_test(a_part_is_the_outermost_that_starts_there),
        cmocka_unit_test(a_listing_has_the_first_elements_and_no_text),
        cmocka_unit_test(a_type_has_its_typedefs_name_and_its_tag),
    };
    return cmocka_run_group_tests(tests, build_types, free_types);
}
