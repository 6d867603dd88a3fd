// What a library function makes of its input can go either way, in a callee too.
#include <regex.h>
#include <stdlib.h>
#include <string.h>

struct parser {
    regex_t pattern;
    const char *line;
};

static void parse(struct parser *parser, char **name) {
    regmatch_t match;
    *name = NULL;
    if (regexec(&parser->pattern, parser->line, 1, &match, 0) == 0)
        *name = strdup(parser->line + match.rm_so);
}

void drops_the_name(struct parser *parser) {
    char *name;
    parse(parser, &name); // expect: leak
}

void frees_the_name(struct parser *parser) {
    char *name;
    parse(parser, &name);
    free(name);
}

struct archive {
    size_t longest_name;
};

// A length varies, whatever the limit is.
static const char *shorten(const char *name, const struct archive *archive) {
    return strlen(name) > archive->longest_name ? strndup(name, archive->longest_name) : name;
}

int compares_short_names(const struct parser *parser, const struct archive *archive) {
    const char *name = shorten(parser->line, archive); // expect: leak
    return name ? strcmp(name, "a") : -1;
}
