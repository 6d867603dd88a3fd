#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "cli/compiler/compile.h"
#include "cli/compiler/flags.h"
#include "cli/support/text.h"

static WordList split(const char *text) {
    Words words = {0};
    words_add_split(&words, text);
    return words_finish(&words);
}

static Atom joined(WordList words) {
    Atom text = atom_of("");
    for (; *words; words++)
        text = text_format("%s%s%s", text, *text ? " " : "", *words);
    return text;
}

static Flags of_command(const char *command) {
    return flags_of_command(split(command), atom_of("/build"));
}

static void only_what_decides_the_meaning_is_kept(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"cc -O2 -g -Wall -DA -D B -Iinc -o a.o -c a.c b.o -lm", "-O2 -DA -D B -I inc"},
        {"ccache distcc gcc -fno-builtin -fno-tree-vrp -fPIC -ffunction-sections", "-fno-builtin -fPIC"},
        {"env A=1 cc -MT -DNOT_A_MACRO -MFa.d -MMD -Xlinker -Inot -pthread", "-pthread"},
        {"cc -Wp,-MMD,a.d,-DA,-Iinc -Wl,-DB", "-DA -I inc"},
        {"cc -Xclang -include-pch -Xclang a.pch -Xclang -include -Xclang a.h", "-include a.h"},
        {"cc -Xclang -load -Xclang a.so -Xclang -fblocks", "-Xclang -fblocks"},
        {"/opt/arm-none-eabi-gcc -mthumb --specs=nano.specs", "--target=arm-none-eabi -mthumb"},
        {"musl-gcc -std=gnu23 -fplan9-extensions", "-std=gnu2x -fms-extensions"},
        {"icx -DA -xHost", "-DA"},
        {"clang-cl /DA /D B -I inc /FIa.h /W4 /MD /std:c11 /Users/a.c /link /DLL",
         "-fms-extensions -D A -D B -I inc -include a.h -std=c11"},
        {"cc -DA -I", "-DA"},
        {"cc -DA -D", "-DA"},
        {"", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        WordList kept = of_command(cases[i][0]).kept;
        assert_string_equal(joined(kept), cases[i][1]);
        assert_ptr_equal(flags_clean(kept, atom_of("/"), atom_of("/")).kept,
                         kept); // cleaning again is harmless
    }
}

static void paths_follow_the_compiler_to_another_folder(void **state) {
    (void)state;
    Flags flags = flags_clean(split("-Iinc -isystem /sys --sysroot=root -I=/rooted -include absent.h"),
                              atom_of("/top"), atom_of("/build"));
    assert_string_equal(joined(flags.kept),
                        "-I /top/inc -isystem /sys --sysroot=/top/root -I =/rooted -include absent.h");
}

static bool is_c(const char *command, const char *source) {
    Flags flags = of_command(command);
    return flags_mean_c(&flags, source);
}

static void the_language_comes_from_the_flags_the_compiler_or_the_name(void **state) {
    (void)state;
    assert_true(is_c("cc", "a.c"));
    assert_true(is_c("g++ -xc", "a.inc"));
    assert_true(is_c("cc -x c++ -x none", "a.c"));
    assert_true(is_c("cc a.c -x c++ b.cpp", "/src/a.c"));
    assert_true(is_c("icx -xCORE-AVX2", "a.c"));
    assert_false(is_c("cl /TP a.c", "a.c"));
    assert_false(is_c("cc", "a.C"));
    assert_false(is_c("ccache clang++-14", "a.c"));
    assert_false(is_c("cc -x c-header", "a.c"));
    assert_false(is_c("clang -cc1 -x c", "a.c"));
}

static void only_the_drivers_complaints_reject_a_flag(void **state) {
    (void)state;
    WordList kept = split("-DCPU=k9 -march=k9 -mabi=x -mfoo");
    assert_string_equal(flags_find_rejected(kept, "clang: error: unknown argument: '-mfoo'\n"), "-mfoo");
    assert_string_equal(flags_find_rejected(kept, "error: unknown target CPU 'k9'"), "-march=k9");
    assert_string_equal(flags_find_rejected(kept, "clang-22: error: unsupported option '-mabi='"), "-mabi=x");
    assert_null(flags_find_rejected(kept, "a.c:1:2: error: use of undeclared identifier 'k9'\n"));
}

static void packed_compiles_read_back_and_damaged_ones_do_not(void **state) {
    (void)state;
    Compiles list = {0}, back = {0};
    VEC_PUSH(list, (Compile){atom_of("/a.c"), atom_of("/"), split("-D '' \"-Ia b\""), NULL});
    VEC_PUSH(list, (Compile){atom_of("/b.c"), atom_of("/"), split(""), NULL});
    Buffer packed = {0};
    compiles_pack(&list, &packed);
    assert_true(compiles_unpack(&packed, &back));
    assert_int_equal(back.count, 2);
    assert_memory_equal(back.at, list.at, 2 * sizeof *list.at);
    buffer_puts(&packed, "Sno directory");
    assert_false(compiles_unpack(&packed, &back));
    assert_int_equal(back.count, 2);
    buffer_free(&packed);
    free(list.at);
    free(back.at);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_what_decides_the_meaning_is_kept),
        cmocka_unit_test(paths_follow_the_compiler_to_another_folder),
        cmocka_unit_test(the_language_comes_from_the_flags_the_compiler_or_the_name),
        cmocka_unit_test(only_the_drivers_complaints_reject_a_flag),
        cmocka_unit_test(packed_compiles_read_back_and_damaged_ones_do_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
