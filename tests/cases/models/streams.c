// stdio, and the library objects that live in the caller's storage.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <error.h>
#include <glob.h>
#include <iconv.h>
#include <regex.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

int printing_hides_no_leak(const char *path) {
    FILE *out = fopen64(path, "w"); // expect: leak
    if (!out)
        return -1;
    fputs_unlocked("a", out);
    fprintf(out, "%s", path);
    return fflush(out);
}

void printing_is_a_use(char *text) {
    free(text);
    printf("%s\n", text); // expect: use-after-kill
}

void scanning_is_a_use(int *number) {
    free(number);
    sscanf("1", "%d", number); // expect: use-after-kill
}

void a_stream_keeps_its_buffer(FILE *out) { setvbuf(out, malloc(BUFSIZ), _IOFBF, BUFSIZ); }

void the_environment_keeps_its_setting(int value) {
    char *setting;
    if (asprintf(&setting, "N=%d", value) >= 0)
        putenv(setting);
}

int asprintf_is_owed(int value) {
    char *text;
    if (asprintf(&text, "%d", value) == -1) // expect: leak
        return -1;
    return puts(text);
}

int getline_may_move_its_buffer(FILE *in) {
    char *line = NULL;
    size_t room = 0;
    int count = 0;
    while (getline(&line, &room, in) > 0)
        count += line[0] == '#';
    free(line);
    return count;
}

void getline_on_a_freed_buffer(FILE *in) {
    char *line = NULL;
    size_t room = 0;
    getline(&line, &room, in);
    free(line);
    getline(&line, &room, in); // expect: double-kill
    free(line);
}

void a_memory_stream_leaves_its_text(void) {
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size); // expect: leak
    if (out)
        fclose(out);
}

void a_memory_stream_needs_its_buffer(char *buffer) {
    FILE *out = fmemopen(buffer, 8, "w");
    free(buffer);
    if (out)
        fclose(out); // expect: use-after-kill
}

void error_returns_only_with_status_zero(char *text, int fatal) {
    if (fatal) {
        free(text);
        error(1, 0, "fatal");
    }
    text[0] = 0;
    free(text);
    error(0, 0, "warning");
    text[0] = 0; // expect: use-after-kill
}

int a_list_is_ended(const char *format, ...) {
    va_list list, copy;
    va_start(list, format);
    va_copy(copy, list);
    int size = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    va_end(list);
    va_start(list, format);
    size += vprintf(format, list);
    va_end(list);
    return size;
}

int a_list_is_left_open(const char *format, ...) {
    va_list list;
    va_start(list, format); // expect: leak
    if (vprintf(format, list) < 0)
        return -1;
    va_end(list);
    return 0;
}

int a_list_is_used_after_its_end(const char *format, ...) {
    va_list list;
    va_start(list, format);
    va_end(list);
    return vprintf(format, list); // expect: use-after-kill
}

int a_pattern_is_compiled_again(const char **patterns, int count, const char *text) {
    regex_t regex;
    int matches = 0;
    for (int i = 0; i < count; i++) {
        if (regcomp(&regex, patterns[i], 0) != 0)
            continue;
        matches += regexec(&regex, text, 0, NULL, 0) == 0;
        regfree(&regex);
    }
    return matches;
}

int a_pattern_is_owed(const char *pattern, const char *text) {
    regex_t regex;
    if (regcomp(&regex, pattern, 0)) // expect: leak
        return -1;
    return regexec(&regex, text, 0, NULL, 0);
}

int a_pattern_is_used_after_regfree(const char *pattern, const char *text) {
    regex_t regex;
    if (regcomp(&regex, pattern, 0))
        return -1;
    regfree(&regex);
    return regexec(&regex, text, 0, NULL, 0); // expect: use-after-kill
}

size_t glob_appends_and_may_fail(void) {
    glob_t found;
    glob("*.c", 0, NULL, &found);
    glob("*.h", GLOB_APPEND, NULL, &found);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

size_t glob_is_owed(void) {
    glob_t found;
    return glob("*.c", 0, NULL, &found) ? 0 : found.gl_pathc; // expect: leak
}

char *iconv_moves_its_cursors(char *in, size_t in_left, size_t out_left) {
    iconv_t converter = iconv_open("UTF-8", "LATIN1");
    if (converter == (iconv_t)-1)
        return NULL;
    char *text = malloc(out_left), *out = text;
    if (text && iconv(converter, &in, &in_left, &out, &out_left) == (size_t)-1) {
        free(text);
        text = NULL;
    }
    iconv_close(converter);
    return text;
}

int a_symbol_ends_with_its_library(const char *path) {
    void *library = dlopen(path, RTLD_NOW);
    if (!library)
        return -1;
    int *version = dlsym(library, "version");
    dlclose(library);
    return version ? *version : -1; // expect: use-after-kill
}

int a_global_library_stays(const char *path) { return dlopen(path, RTLD_NOW | RTLD_GLOBAL) != NULL; }
