#include "cli/compiler/flags.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/compiler/flags_cl.h"
#include "cli/support/encoding.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    DEEPEST_RESPONSE_FILE = 16
};

// clang-format off

// The value may be joined to these or follow them.
static const char *const path_options[] = {
    "-I", "-isystem-after", "-isystem", "-iquote", "-idirafter", "-isysroot", "-ivfsoverlay", "-iframework",
    "-imacros", "-include", "--include=", "--sysroot=", "--sysroot", "--gcc-toolchain=", NULL};

static const char *const kept_with_value[] = {
    "-D", "-U", "-F", "-iprefix", "-iwithprefix", "-iwithprefixbefore", "-iwithsysroot", "-target", "-arch",
    "-resource-dir", "--config", "--std", "--include", "--include-directory", "--define-macro",
    "--undefine-macro", NULL};

static const char *const dropped_with_value[] = {
    "-o", "--output", "-MT", "-MQ", "-MJ", "-A", "-B", "-G", "-L", "-l", "-T", "-e", "-u", "-z", "-Xlinker",
    "-Xassembler", "-Xanalyzer", "-mllvm", "--param", "-aux-info", "-dumpbase", "-dumpbase-ext", "-dumpdir",
    "-wrapper", "-specs", "--specs", "-imultilib", "-imultiarch", "-include-pch", "-framework",
    "--serialize-diagnostics", "-serialize-diagnostics", "-dependency-file", "-index-store-path", NULL};

static const char *const dropped[] = {
    "-W*", "-w", "-R*", "-pedantic*", "--pedantic*", "-M*", "--write-*", "-c", "-S", "-E", "-C", "-CC", "-P", "-H",
    "-Q", "-v", "-###", "-o*", "--output=*", "-d*", "-g*", "-l*", "-L*", "-B*", "-T*", "-p", "-pg", "-pipe",
    "-pie", "-no-pie", "-r", "-rdynamic", "-s", "-shared*", "-static*", "-save-*", "--save-*", "-coverage",
    "--coverage", "--param=*", "-specs=*", "--specs=*", "-time*", "-emit-*", "--analyze*", "--driver-mode=*",
    "--version", "--help", "--verbose", "-print-*", "--print-*", "-iplugindir=*", "-pass-exit-codes", "-mtune=*",
    "-mfpmath=*", "-I-", "--", NULL};

// The -f options that change how source is read, each also with "no-". The rest are about code generation,
// diagnostics or files to write, and many are GCC's alone.
static const char *const language_features[] = {
    "signed-char", "unsigned-char", "short-enums", "short-wchar", "pack-struct*", "ms-*", "declspec",
    "gnu89-inline", "gnu-keywords", "gnuc-version=*", "asm", "asm-blocks", "builtin*", "freestanding", "hosted",
    "common", "blocks", "openmp", "openmp-simd", "pic", "PIC", "pie", "PIE", "fast-math", "finite-math-only",
    "exceptions", "wrapv", "inline", "stack-protector*", "dollars-in-identifiers", "trigraphs", "digraphs",
    "bracket-depth=*", "lax-vector-conversions*", "strict-flex-arrays=*", "enable-matrix", "fixed-point",
    "double-square-bracket-attributes", "bounds-safety", "defer-ts", "experimental-*", NULL};

// What CMake and others pass through -Xclang to load plugins and precompiled headers. Each takes a value.
static const char *const dropped_inner[] = {
    "-load", "-add-plugin", "-plugin", "-plugin-arg-*", "-include-pch", "-dependency-file", "-MT", "-MF", "-MD",
    "-MMD", NULL};

// Dropped, though they can define macros, move headers or change the language.
static const char *const meaningful[] = {
    "-specs*", "--specs*", "-A", "-I-", "-imultilib", "-imultiarch", "-finput-charset=*", "-fpreprocessed",
    "-fdirectives-only", "-fmodules", "-fopenacc", "-fgnu-tm", "-fcilkplus", "-funsigned-bitfields",
    "-fno-signed-bitfields", "-fsso-struct=*", "-fshort-double", "-fsingle-precision-constant", NULL};

// They define a macro, or answer __has_feature, and programs switch allocators on that.
static const char *const visible_sanitizers[] = {"address", "thread", "memory"};

// GCC's, as kernels and hardened builds use them.
static const char *const code_shapers[] = {
    "-mindirect-branch*", "-mfunction-return=*", "-mpreferred-stack-boundary=*", "-mincoming-stack-boundary=*",
    "-mrecord-mcount", "-mnop-mcount", "-mfentry", "-mskip-rax-setup", "-mno-fp-ret-in-387", "-mharden-sls=*",
    "-maccumulate-outgoing-args", "-mstack-protector-guard*", "-mtls-dialect=*", "-mlongcalls",
    "-mthumb-interwork", "-mno-thumb-interwork", "-no-*", NULL};

// Intel's and Sun's compilers use -x for other things, as in -xHost.
static const char *const languages[] = {
    "none", "c", "c-header", "cpp-output", "c++*", "objective-c*", "objc*", "assembler*", "cu", "cuda*", "hip*", "cl",
    "ir", "lto", "f77*", "f95*", "ada", "d", "go", NULL};

static const char *const source_endings[] = {
    ".c", ".i", ".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CPP", ".ii", ".m", ".mm", ".M", ".s", ".S", ".sx", ".asm",
    ".cu", ".f", ".F", ".f90", ".F90", NULL};

static const char *const link_endings[] = {".o", ".lo", ".a", ".la", ".so", ".obj", ".lib", ".dylib", NULL};

static const char *const compilers[] = {
    "cc", "CC", "c++", "cxx", "gcc", "g++", "clang", "clang++", "c89", "c99", "icc", "icx", "icpx", "tcc", NULL};

static const char *const launchers[] = {"ccache", "sccache", "distcc", "icecc", "env", NULL};

// clang-format on

typedef struct Cleaner {
    Flags flags;
    Words kept, ignored, operands, languages;
    const char *own_language; // of the compiler, or NULL
    Atom precompiled;
    bool is_cl;
    Atom base, directory;
} Cleaner;

static void expand(Cleaner *cleaner, WordList given, Words *expanded, int depth) {
    for (; *given && !(depth && cleaner->flags.problem); given++) {
        if (**given != '@') {
            VEC_PUSH(*expanded, *given);
            continue;
        }
        Buffer content = {0};
        const char *cause = NULL;
        if (depth == DEEPEST_RESPONSE_FILE)
            cause = "it includes itself";
        else if (!path_read(path_join(cleaner->base, *given + 1), &content))
            cause = strerror(errno);
        else if (encoding_is_utf16(&content))
            cause = "it is in UTF-16; save it as UTF-8";
        if (cause)
            cleaner->flags.problem = text_format("cannot read the response file '%s': %s", *given + 1, cause);
        Words inner = {0};
        words_add_split(&inner, encoding_skip_bom(&content));
        buffer_free(&content);
        expand(cleaner, words_finish(&inner), expanded, depth + 1);
    }
}

static void keep_path(Cleaner *cleaner, const char *option, const char *path) {
    bool is_header = strstr(option, "include") || strcmp(option, "-imacros") == 0;
    Atom whole = path_join(cleaner->base, path);
    // A header that is not in the working directory is looked for along the include path.
    if (cleaner->base != cleaner->directory && *path != '=' && (!is_header || path_exists(whole)))
        path = whole;
    if (text_ends(option, "=") && !is_header) {
        words_add(&cleaner->kept, text_format("%s%s", option, path));
        return;
    }
    words_add(&cleaner->kept, strstr(option, "include") ? "-include" : option);
    words_add(&cleaner->kept, path);
}

// Each take_ function returns how many words it took, or 0 if the flag is not its kind.
static int take_path(Cleaner *cleaner, WordList at) {
    for (const char *const *option = path_options; *option; option++) {
        if (!text_starts(at[0], *option))
            continue;
        const char *joined = at[0] + strlen(*option);
        if (*joined || at[1])
            keep_path(cleaner, *option, *joined ? joined : at[1]);
        return *joined || !at[1] ? 1 : 2;
    }
    return 0;
}

static int take_value(WordList at, const char *option, const char **value) {
    if (!text_starts(at[0], option))
        return 0;
    bool follows = !at[0][strlen(option)] && at[1];
    *value = follows ? at[1] : at[0] + strlen(option);
    return follows ? 2 : 1;
}

static void clean_words(Cleaner *cleaner, WordList words);

// -Wp,-MD,FILE,-DNAME: there, -MD and -MMD take a value.
static void take_preprocessor_list(Cleaner *cleaner, const char *list) {
    Words words = {0};
    while (*list) {
        size_t length = strcspn(++list, ",");
        Atom word = intern_bytes(list, length);
        words_add(&words, strcmp(word, "-MD") == 0 || strcmp(word, "-MMD") == 0 ? "-MF" : word);
        list += length;
    }
    clean_words(cleaner, words_finish(&words));
}

static int take_inner(Cleaner *cleaner, WordList at) {
    if ((strcmp(at[0], "-Xclang") != 0 && strcmp(at[0], "-Xpreprocessor") != 0) || !at[1])
        return 0;
    bool has_value = at[2] == at[0] && at[3];
    if (has_value && strcmp(at[1], "-include-pch") == 0)
        cleaner->precompiled = at[3];
    if (text_is_among(at[1], dropped_inner))
        return has_value ? 4 : 2;
    if (has_value && strcmp(at[1], "-include") == 0) {
        keep_path(cleaner, at[1], at[3]);
        return 4;
    }
    if (!text_starts(at[1], "-W") && !text_starts(at[1], "-emit-")) {
        words_add(&cleaner->kept, at[0]);
        words_add(&cleaner->kept, at[1]);
    }
    return 2;
}

static void take_single(Cleaner *cleaner, const char *flag) {
    if (text_starts(flag, "-Wp,")) {
        take_preprocessor_list(cleaner, flag + strlen("-Wp"));
    } else if (strcmp(flag, "-fplan9-extensions") == 0) {
        words_add(&cleaner->kept, "-fms-extensions"); // has the same unnamed members
    } else if (text_starts(flag, "-f")) {
        if (text_is_among(flag + strlen(text_starts(flag, "-fno-") ? "-fno-" : "-f"), language_features))
            words_add(&cleaner->kept, flag);
    } else if (strcmp(flag, "-std=c23") == 0 || strcmp(flag, "-std=gnu23") == 0) {
        words_add(&cleaner->kept,
                  text_format("%.*sx", (int)strlen(flag) - 1, flag)); // every Clang knows "2x"
    } else if (!text_is_among(flag, dropped)) {
        words_add(&cleaner->kept, flag);
    }
}

static int take_language(Cleaner *cleaner, WordList at) {
    const char *language;
    int taken = take_value(at, "-x", &language);
    if (!taken)
        taken = take_value(at, text_starts(at[0], "--language=") ? "--language=" : "--language", &language);
    if (taken && !text_is_among(language, languages))
        words_add(&cleaner->ignored, text_format("-x%s", language));
    else if (taken)
        cleaner->flags.language = strcmp(language, "none") == 0 ? cleaner->own_language : language;
    return taken;
}

static bool is_operand(const Cleaner *cleaner, const char *word) {
    return *word != '-' || !word[1] ||
           (text_ends(word, ".c") && path_is_file(path_join(cleaner->base, word)));
}

// What is worth knowing of a flag that is then dropped.
static void take_note(Cleaner *cleaner, WordList at) {
    static const char *const preprocessing[] = {"-E", "-M", "-MM", "-###", NULL};
    static const char *const compiling[] = {"-c", "-S", "-fsyntax-only", NULL};
    cleaner->flags.only_preprocesses |= text_is_among(at[0], preprocessing);
    cleaner->flags.does_not_link |= text_is_among(at[0], compiling);
    take_value(at, "-o", &cleaner->flags.output);
    if (strcmp(at[0], "-include-pch") == 0)
        cleaner->precompiled = at[1];
    if (text_starts(at[0], FLAGS_IGNORED_MARK))
        words_add(&cleaner->ignored, at[0] + strlen(FLAGS_IGNORED_MARK));
    bool is_meaningful = text_is_among(at[0], meaningful);
    for (size_t i = 0; text_starts(at[0], "-fsanitize=") && i < COUNT_OF(visible_sanitizers); i++)
        is_meaningful |= strstr(at[0], visible_sanitizers[i]) != NULL;
    if (is_meaningful)
        words_add(&cleaner->ignored, at[0]);
}

static int take(Cleaner *cleaner, WordList at) {
    if (is_operand(cleaner, at[0])) {
        words_add(&cleaner->operands, at[0]);
        words_add(&cleaner->languages, cleaner->flags.language ? cleaner->flags.language : "");
        return 1;
    }
    take_note(cleaner, at);
    if (at[1] && text_is_among(at[0], dropped_with_value))
        return 2;
    if (at[1] && text_is_among(at[0], kept_with_value)) {
        words_add(&cleaner->kept, at[0]);
        words_add(&cleaner->kept, at[1]);
        return 2;
    }
    int taken = strcmp(at[0], "-I-") == 0 ? 1 : take_path(cleaner, at);
    if (!taken)
        taken = take_inner(cleaner, at);
    if (!taken)
        taken = take_language(cleaner, at);
    if (!taken)
        taken = take_value(at, "-MF", &cleaner->flags.dependency_file);
    if (!taken && !text_is_among(at[0], kept_with_value))
        take_single(cleaner, at[0]);
    return taken ? taken : 1;
}

static void clean_words(Cleaner *cleaner, WordList words) {
    while (*words)
        words += take(cleaner, words);
}

// A precompiled header fits only the compiler that made it. CMake names its source too, and others keep
// that beside it.
static void replace_precompiled(Cleaner *cleaner) {
    const char *name = cleaner->precompiled, *ending = strrchr(name, '.');
    Atom source = ending ? intern_bytes(name, (size_t)(ending - name)) : NULL;
    for (uint32_t i = 1; source && i < cleaner->kept.count; i++)
        if (strcmp(cleaner->kept.at[i - 1], "-include") == 0 &&
            strcmp(path_name(cleaner->kept.at[i]), path_name(source)) == 0)
            return;
    if (source && text_ends(source, ".h") && path_is_file(path_join(cleaner->base, source)))
        keep_path(cleaner, "-include", source);
    else
        words_add(&cleaner->ignored, text_format("-include-pch %s", name));
}

static Flags clean(Cleaner *cleaner, WordList given) {
    Words expanded = {0};
    if (given)
        expand(cleaner, given, &expanded, 0);
    bool is_cl = cleaner->is_cl || words_have(&expanded, atom_of(FLAGS_CL_MODE));
    if (is_cl) // the source is still read for this machine, without _WIN32 or _MSC_VER
        words_add(&cleaner->ignored, FLAGS_CL_MODE);
    VEC_PUSH(expanded, NULL);
    cleaner->flags.language = cleaner->own_language;
    clean_words(cleaner, is_cl ? flags_cl_translate(expanded.at) : expanded.at);
    free(expanded.at);
    if (cleaner->precompiled)
        replace_precompiled(cleaner);
    cleaner->flags.kept = words_finish(&cleaner->kept);
    cleaner->flags.ignored = words_finish(&cleaner->ignored);
    cleaner->flags.operands = words_finish(&cleaner->operands);
    cleaner->flags.languages = words_finish(&cleaner->languages);
    return cleaner->flags;
}

Flags flags_clean(WordList given, Atom base, Atom directory) {
    return clean(&(Cleaner){.base = base, .directory = directory}, given);
}

// A cross compiler is named after its target: arm-none-eabi-gcc, aarch64-linux-gnu-gcc-12.
static Atom target_in_name(const char *compiler) {
    static const char *const endings[] = {"-gcc", "-clang", "-cc"};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        const char *ending = strstr(compiler, endings[i]);
        if (ending && memchr(compiler, '-', (size_t)(ending - compiler)))
            return text_format("--target=%.*s", (int)(ending - compiler), compiler);
    }
    return NULL;
}

Flags flags_of_command(WordList command, Atom directory) {
    while (*command && (flags_is_launcher(*command) ||
                        (**command != '-' && strchr(*command, '=') && !path_exists(*command))))
        command++;
    const char *compiler = *command && **command != '-' ? path_name(*command++) : "";
    Cleaner cleaner = {.own_language = strstr(compiler, "++") ? "c++" : NULL,
                       .is_cl = flags_cl_is_compiler(compiler),
                       .base = directory,
                       .directory = directory};
    Atom target = target_in_name(compiler);
    if (target)
        words_add(&cleaner.kept, target);
    Flags flags = clean(&cleaner, command);
    if (*command && text_starts(*command, "-cc1"))
        flags.language = "none"; // Clang ran itself, and the outer command is recorded too
    return flags;
}

bool flags_takes_value(const char *flag) {
    return text_is_among(flag, path_options) || text_is_among(flag, kept_with_value) ||
           text_is_among(flag, dropped_with_value) || strcmp(flag, "-x") == 0 ||
           strcmp(flag, "--language") == 0 || text_starts(flag, "-X");
}

static const char *language_of(const Flags *flags, const char *source) {
    bool is_compile = !flags->language || strcmp(flags->language, "none") != 0;
    for (size_t i = 0; is_compile && flags->operands[i]; i++)
        if (strcmp(path_name(flags->operands[i]), path_name(source)) == 0)
            return *flags->languages[i] ? flags->languages[i] : NULL;
    return flags->language;
}

bool flags_mean_c(const Flags *flags, const char *source) {
    const char *language = language_of(flags, source);
    if (language)
        return strcmp(language, "c") == 0 || strcmp(language, "cpp-output") == 0;
    return text_ends(source, ".c") || text_ends(source, ".i");
}

bool flags_is_launcher(const char *program) {
    return text_is_among(path_name(program), launchers);
}

// With a target before it or a version after it: arm-none-eabi-gcc, gcc-12, clang14.
bool flags_is_compiler(const char *program) {
    const char *name = path_name(program);
    size_t length = strlen(name);
    while (length && strchr("0123456789.-", name[length - 1]))
        length--;
    Atom stem = intern_bytes(name, length);
    const char *dash = strrchr(stem, '-');
    return text_is_among(name, compilers) || text_is_among(dash ? dash + 1 : stem, compilers) ||
           flags_cl_is_compiler(name);
}

static bool has_ending(const char *word, const char *const *endings) {
    const char *ending = strrchr(path_name(word), '.');
    return ending && text_is_among(ending, endings);
}

bool flags_is_source(const char *word) {
    return has_ending(word, source_endings);
}

bool flags_is_link_input(const char *word) {
    return has_ending(word, link_endings) || strstr(word, ".so.");
}

const char *flags_refuse_operand(const char *word) {
    if (!*word || flags_is_link_input(word) || flags_is_compiler(word) || flags_is_launcher(word))
        return NULL;
    if (flags_is_source(word))
        return text_format("'%s' is a source file, not a compiler flag", word);
    return text_format("'%s' is not a compiler flag%s", word,
                       text_starts(word, "\xE2\x80") || text_starts(word, "\xE2\x88\x92")
                           ? ": its first character is not the plain '-'"
                           : "");
}

bool flags_only_shape_code(const char *flag) {
    return text_is_among(flag, code_shapers);
}

void flags_pass(WordList kept, Words *arguments) {
    for (; *kept; kept++) {
        // Given -include itself, the driver would load GCC's precompiled NAME.gch in place of NAME.
        if (strcmp(*kept, "-include") == 0 && kept[1]) {
            words_add_all(arguments, (Atom[]){"-Xclang", kept[0], "-Xclang", kept[1], NULL});
            kept++;
        } else {
            VEC_PUSH(*arguments, *kept);
        }
    }
}

// Clang quotes the flag, or only its value, or only its name up to the '='.
static bool is_blamed(const char *line, const char *flag) {
    const char *equals = strchr(flag, '=');
    if (strstr(line, text_format("'%s'", flag)))
        return true;
    if (text_starts(flag, "--target="))
        return strstr(line, "target triple") != NULL;
    return equals && (strstr(line, text_format("'%s'", equals + 1)) ||
                      strstr(line, text_format("'%.*s'", (int)(equals + 1 - flag), flag)));
}

// An error in the source starts with its place. One in the flags starts with at most the compiler's name.
static bool is_about_flags(const char *line) {
    const char *colon = strchr(line, ':');
    return text_starts(line, "error: ") || (colon && text_starts(colon, ": error: "));
}

Atom flags_find_rejected(WordList kept, const char *messages) {
    static const char *const dispensable[] = {"-m*", "-f*", "-O*", "-no-*", "--target=*", NULL};
    while (*messages) {
        size_t length = strcspn(messages, "\n");
        Atom line = intern_bytes(messages, length);
        messages += length + (messages[length] != '\0');
        if (!is_about_flags(line))
            continue;
        for (WordList flag = kept; *flag; flag++) {
            bool is_inner = flag > kept && text_starts(flag[-1], "-X");
            if (!is_inner && text_is_among(*flag, dispensable) && is_blamed(line, *flag))
                return *flag;
        }
    }
    return NULL;
}
