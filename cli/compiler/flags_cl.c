#include "cli/compiler/flags_cl.h"

#include <string.h>

#include "cli/compiler/flags.h"
#include "cli/support/text.h"

// clang-format off

// Each flag is written here without its '/' or '-'.
static const char *const with_value[][2] = {
    {"D", "-D"}, {"U", "-U"}, {"I", "-I"}, {"FI", "-include"}, {"external:I", "-isystem"}, {"imsvc", "-isystem"},
    {"Tc", "-xc"}, {"Tp", "-xc++"}, {"Fo", "-o"}};

static const char *const alone[][2] = {
    {"c", "-c"}, {"E", "-E"}, {"P", "-E"}, {"TC", "-xc"}, {"TP", "-xc++"}, {"J", "-funsigned-char"},
    {"std:c11", "-std=c11"}, {"std:c17", "-std=c17"}, {"std:clatest", "-std=c2x"}};

static const char *const harmless[] = {
    "nologo", "W*", "w*", "F*", "Zi", "ZI", "Z7", "O*", "MD*", "MT*", "MP*", "EH*", "G*", "RTC*", "showIncludes*",
    "utf-8", "bigobj", "diagnostics:*", "external:W*", "sdl*", NULL};

// clang-format on

bool flags_cl_is_compiler(const char *name) {
    return text_is_among(name, (const char *[]){"cl", "cl.exe", "CL.exe", "clang-cl*", "icx-cl*", NULL});
}

// Returns how many words it took.
static int translate(WordList at, Words *out) {
    const char *name = *at + 1;
    for (size_t i = 0; i < COUNT_OF(with_value); i++) {
        if (!text_starts(name, with_value[i][0]))
            continue;
        const char *joined = name + strlen(with_value[i][0]);
        bool follows = !*joined && at[1];
        words_add_all(out, (Atom[]){with_value[i][1], follows ? at[1] : joined, NULL});
        return follows ? 2 : 1;
    }
    for (size_t i = 0; i < COUNT_OF(alone); i++) {
        if (strcmp(name, alone[i][0]) == 0) {
            words_add(out, alone[i][1]);
            return 1;
        }
    }
    if (!text_is_among(name, harmless))
        words_add(out, text_starts(name, "clang:") ? name + strlen("clang:") : *at);
    return 1;
}

// "/Users/a.c" is a file, and "/Tca.c" a flag.
static bool is_flag(const char *word) {
    return *word == '-' ||
           (*word == '/' && (!flags_is_source(word) || text_starts(word, "/Tc") || text_starts(word, "/Tp")));
}

WordList flags_cl_translate(WordList words) {
    Words out = {0};
    words_add(&out, "-fms-extensions");
    while (*words && !(is_flag(*words) && strcmp(*words + 1, "link") == 0)) {
        if (is_flag(*words))
            words += translate(words, &out);
        else
            VEC_PUSH(out, *words++);
    }
    return words_finish(&out);
}
