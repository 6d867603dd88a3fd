// Loading .caps files, fitting models to declarations, and the stored form of a contract.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "analysis/contracts/models/builtin.h"
#include "tests/unit/contract_round_trip.h"

static void assert_refused(const char *text, size_t size, const char *expected) {
    Models *models = models_create();
    uint64_t hash = models_hash(models);
    Buffer error = {0};
    assert_false(models_add_text(models, "m.caps", text, size, &error));
    assert_string_equal(buffer_text(&error), expected);
    uint32_t count = 0;
    models_identifiers(models, &count);
    assert_int_equal(count, 0);
    assert_int_equal(models_hash(models), hash);
    buffer_free(&error);
    models_free(models);
}

static void a_bad_file_gets_its_place_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"a(p) KILL(p)\nb(p) KILL(p);", "m.caps:1:13: error: expected ';' at the end of this entry"},
        {"a(p) KILL(p);\r\n\r\nb(p) KILL(p", "m.caps:3:12: error: expected ',' or ')', but the text ends"},
        {"/* one\ntwo */ a(p) KIL(p);", "m.caps:2:13: error: unknown clause 'KIL'; did you mean 'KILL'?"},
        {"a(stream) KILL(strem);",
         "m.caps:1:16: error: there is no parameter or global named 'strem'; did you mean 'stream'?"},
        {"a(p) CAP(p, Opne);\ntype t STATES(Open, Shut);",
         "m.caps:1:13: error: no type has a state 'Opne'; did you mean 'Open'?"},
        {"type t STATES(Open) FINAL(Opn);",
         "m.caps:1:27: error: 't' has no state 'Opn'; did you mean 'Open'?"},
        {"type t STATES(A);\na(p) CAP(p, A -> ?x);", "m.caps:2:6: error: no needed state binds '?x'"},
        {"a(p) KILL(p);\na(q);", "m.caps:2:1: error: 'a' has a model already, on line 1"},
        {"a(p, p);", "m.caps:1:6: error: there are two parameters named 'p'"},
        {"a(char *p);", "m.caps:1:8: error: a model names its parameters without their types"},
        {"a(p) STATES(A);", "m.caps:1:6: error: STATES goes on a struct or a typedef"},
        {"a(p) \x1b[0m;", "m.caps:1:6: error: stray byte 0x1b"},
        {"a(p); /* open", "m.caps:1:7: error: this comment never ends"},
        {"version 2;", "m.caps:1:9: error: the file is of version 2, and this capstate reads version 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(cases[i][0], strlen(cases[i][0]), cases[i][1]);
    assert_refused("\xff\xfe"
                   "a\0(\0",
                   6, "m.caps:1:1: error: the file is in UTF-16; save it as UTF-8");
    assert_refused("\0a\0(\0)", 6, "m.caps:1:1: error: the file is in UTF-16; save it as UTF-8");
}

static void a_missing_file_is_named(void **state) {
    (void)state;
    Models *models = models_create();
    Buffer error = {0};
    assert_false(models_add_file(models, CAPSTATE_SOURCE_DIR "/none.caps", &error));
    assert_non_null(strstr(error.bytes, "/none.caps: error: cannot read this model: No such file"));
    assert_false(models_add_file(models, CAPSTATE_SOURCE_DIR, &error));
    assert_non_null(strstr(error.bytes, "Is a directory"));
    buffer_free(&error);
    models_free(models);
}

// The contract of f as text, or else the problem, or else "".
static void assert_model(const char *text, const char *expected) {
    Fixture fixture;
    Buffer result = {0};
    const Contract *contract = fixture_read_model(&fixture, text, strlen(text), &result);
    if (contract)
        contract_print(&result, contract, PRINT_PLAIN);
    uint32_t count = 0;
    const BindProblem *problem = bindings_problems(fixture.bindings, &count);
    if (count)
        buffer_format(&result, "%s:%u: %s", problem->model, problem->line, problem->text);
    assert_string_equal(buffer_text(&result), expected);
    buffer_free(&result);
    fixture_free(&fixture);
}

static void files_as_people_save_them(void **state) {
    (void)state;
    assert_model("\xef\xbb\xbf# caf\xe9\r\n" FIXTURE_HEAD "\r\n\tKILL(f); // \xe9", "KILL(f)");
    assert_model("// old Mac\rversion 1;\rg, " FIXTURE_HEAD " KILL(f);\r", "KILL(f)");
    assert_model("", "");
}

static void a_model_meets_the_unit(void **state) {
    (void)state;
    assert_model(FIXTURE_HEAD " WHEN(fd == DIV, CAP(n->in.log, Open), KILL(current));",
                 "WHEN(fd == 3, CAP(n->in.log, Open), KILL(current))");
    assert_model("type struct node STATES(Up, Down); " FIXTURE_HEAD " CAP(n, Up);", "CAP(n, Up)");
    assert_model("\n" FIXTURE_HEAD " KILL(n->nmae);",
                 "m.caps:2: 'node' has no member 'nmae'; did you mean 'name'?");
    assert_model("f(p) KILL(p);", "m.caps:1: the model of 'f' has 1 parameter, but its declaration has 8");
    assert_model("release(int p) KILL(p);", "m.caps:1: 'p' is not declared as an integer");
    assert_model("elsewhere(p) KILL(p->member);", "");
}

static void an_inferred_model_needs_no_struct(void **state) {
    (void)state;
    assert_model(FIXTURE_HEAD " KILL(f->name) COMPLETE LAYOUT(f->name, @pointer(f, 8, \"name\"));",
                 "KILL(f->name)");
    assert_model(FIXTURE_HEAD " CAP(n, Unseen) COMPLETE;", "");
    Fixture fixture;
    Buffer text = {0};
    const char *model = FIXTURE_HEAD " KILL(n->name) VIA(n->name, free) WHEN(return == NULL) "
                                     "WHEN(return != NULL, FRESH(*out, Open)) EXHAUSTIVE COMPLETE "
                                     "LAYOUT(n->name, @pointer(n, 8, \"name\"));";
    const Contract *contract = fixture_read_model(&fixture, model, strlen(model), &text);
    assert_int_equal(contract->groups[1].kind, GROUP_OUTCOME);
    bindings_print_model(fixture.bindings, &text, "f", fixture.function, contract);
    assert_string_equal(buffer_text(&text), model);
    buffer_free(&text);
    fixture_free(&fixture);
}

static void models_list_their_names(void **state) {
    (void)state;
    Models *models = models_create();
    uint64_t hash = models_hash(models);
    Buffer error = {0};
    const char *text = "type t STATES(A) REENTRANT(DEEP); get(flags) WHEN(flags == NEW, FRESH(return), "
                       "KILLED_BY(return, put));";
    assert_true(models_add_text(models, "m.caps", text, strlen(text), &error));
    assert_int_not_equal(models_hash(models), hash);
    uint32_t count = 0;
    const Atom *names = models_identifiers(models, &count);
    for (uint32_t i = 0; i < count; i++)
        buffer_format(&error, "%s ", names[i]);
    assert_string_equal(buffer_text(&error), "t A DEEP get NEW return put ");
    assert_true(models_is_releaser(models, "put", false) && models_is_releaser(models, "pclose", false));
    assert_false(models_is_releaser(models, "get", false) || models_is_releaser(models, "return", false));
    assert_true(models_is_releaser(models, "put", true) && !models_is_releaser(models, "pclose", true));
    assert_true(models_is_reentrant(models, "DEEP") &&
                models_is_reentrant(models, "PTHREAD_MUTEX_RECURSIVE"));
    assert_false(models_is_reentrant(models, "PTHREAD_MUTEX_NORMAL"));
    buffer_free(&error);
    models_free(models);
}

static void an_entry_prints_as_it_is_written(void **state) {
    (void)state;
    Models *models = models_create();
    Buffer out = {0};
    bool is_built_in = false;
    const char *text = "put, free(p) // why\r\n    KILL(p);";
    assert_true(models_add_text(models, "m.caps", text, strlen(text), &out));
    assert_true(models_print_entry(models, "free", &out, &is_built_in) && !is_built_in);
    assert_true(models_print_entry(models, "fclose", &out, &is_built_in) && is_built_in);
    assert_false(models_print_entry(models, "other", &out, &is_built_in));
    assert_string_equal(buffer_text(&out), "free(p) KILL(p);fclose(stream) KILL(stream) EFFECTS(io);");
    buffer_free(&out);
    models_free(models);
}

static void aliases_find_their_model(void **state) {
    (void)state;
    static const char *const cases[][2] = {{"__builtin_free", "free"},
                                           {"__builtin___memcpy_chk", "memcpy"},
                                           {"__builtin___sprintf_chk", "__sprintf_chk"},
                                           {"fopen64", "fopen"},
                                           {"readdir64_r", "readdir_r"},
                                           {"__pread64_chk", "pread"},
                                           {"__isoc99_sscanf", "sscanf"},
                                           {"fputs_unlocked", "fputs"},
                                           {"my_free", NULL},
                                           {"64", NULL},
                                           {"__chk", NULL},
                                           {"type", NULL}};
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        BuiltinMatch match = {0};
        assert_int_equal(builtin_find(cases[i][0], &arena, &match), cases[i][1] != NULL);
        assert_ptr_equal(match.name, cases[i][1] ? atom_of(cases[i][1]) : NULL);
    }
    arena_free(&arena);
}

// Each function takes one void *.
static void a_builtin_model_must_fit(void **state) {
    (void)state;
    Fixture fixture;
    fixture_start(&fixture);
    IrTypeId type = fixture.ir.symbols.at[fixture.function + 1].type;
    static const char *const misfits[] = {"close", "fopen", "strlen", "remove"};
    IrSymbolId first = fixture.ir.symbols.count;
    for (size_t i = 0; i < COUNT_OF(misfits); i++)
        fixture_symbol(&fixture, misfits[i], IR_SYMBOL_FUNCTION, type);
    IrSymbolId system = fixture_symbol(&fixture, "remove", IR_SYMBOL_FUNCTION | IR_SYMBOL_SYSTEM, type);
    IrSymbolId plain = fixture_symbol(&fixture, "free", IR_SYMBOL_FUNCTION, type);
    IrSymbolId alias = fixture_symbol(&fixture, "__builtin_free", IR_SYMBOL_FUNCTION, type);
    fixture_bind(&fixture);
    for (IrSymbolId id = first; id < system; id++)
        assert_null(bindings_builtin(fixture.bindings, id));
    assert_non_null(bindings_builtin(fixture.bindings, system));
    assert_null(bindings_builtin(fixture.bindings, plain)->clauses[0].name);
    assert_string_equal(bindings_builtin(fixture.bindings, alias)->clauses[0].name, "free");
    fixture_free(&fixture);
}

static void stored_contracts_are_checked(void **state) {
    (void)state;
    Fixture fixture;
    fixture_start(&fixture);
    fixture_annotate(&fixture, "WHEN(fd & 4, FRESH(*out, Open)) CAP(c, Dual(Echo)) CALLS(cb(n->name))");
    fixture_bind(&fixture);
    Contract contract = *bindings_annotated(fixture.bindings, fixture.function);
    uint64_t hash = serial_hash(&contract);
    Clause *clauses = arena_copy(&fixture.arena, contract.clauses, contract.clause_count * sizeof(Clause));
    contract.clauses = clauses;
    clauses[0].witness = (Witness){70000, 2, 3};
    assert_int_equal(serial_hash(&contract), hash);
    assert_int_not_equal(serial_hash(NULL), hash);

    Buffer bytes = {0};
    serial_write(&bytes, &contract);
    assert_int_equal(serial_read(bytes.bytes, bytes.size, &fixture.arena)->clauses[0].witness.instr, 70000);
    for (size_t size = 0; size < bytes.size; size++)
        assert_null(serial_read(bytes.bytes, size, &fixture.arena));
    assert_null(serial_read(bytes.bytes, bytes.size + 1, &fixture.arena));
    buffer_free(&bytes);

    clauses[0].a = contract.path_count;
    assert_int_not_equal(serial_hash(&contract), hash);
    serial_write(&bytes, &contract);
    assert_null(serial_read(bytes.bytes, bytes.size, &fixture.arena));
    buffer_free(&bytes);
    fixture_free(&fixture);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bad_file_gets_its_place_and_cause),
        cmocka_unit_test(a_missing_file_is_named),
        cmocka_unit_test(files_as_people_save_them),
        cmocka_unit_test(a_model_meets_the_unit),
        cmocka_unit_test(an_inferred_model_needs_no_struct),
        cmocka_unit_test(models_list_their_names),
        cmocka_unit_test(an_entry_prints_as_it_is_written),
        cmocka_unit_test(aliases_find_their_model),
        cmocka_unit_test(a_builtin_model_must_fit),
        cmocka_unit_test(stored_contracts_are_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
