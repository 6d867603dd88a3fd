#include "cli/project/config.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "analysis/base/suggestion.h"
#include "cli/compiler/flags.h"
#include "cli/support/encoding.h"
#include "cli/support/escape.h"
#include "cli/support/message.h"
#include "cli/support/path.h"
#include "cli/support/text.h"

enum {
    TAB_WIDTH = 8
};

typedef struct Reader {
    Config *config;
    yaml_document_t document;
    uint32_t seen; // a bit for each key
    bool is_item;  // the value that is being read is in a list
} Reader;

typedef struct Key {
    const char *name;
    bool is_list;
    // Takes the value, or one item of a list. Returns what is wrong with it, or NULL.
    const char *(*take)(Reader *reader, const char *text);
} Key;

static bool fail_at(const Config *config, yaml_mark_t mark, const char *problem) {
    return message_error_at("%s:%zu:%zu: error: %s", path_shown(config->path), mark.line + 1, mark.column + 1,
                            problem);
}

static void append(WordList *list, const char *word) {
    Words words = {0};
    words_add_all(&words, *list);
    words_add(&words, word);
    *list = words_finish(&words);
}

static const char *take_version(Reader *reader, const char *text) {
    (void)reader;
    if (strcmp(text, "1") == 0)
        return NULL;
    return text_format("this capstate reads version 1 of the configuration, not '%s'", text);
}

// An item is one argument, as in "-Imy headers", unless it reads as several: "-I include", "-DA -DB".
static bool is_several_flags(const char *text) {
    const char *space = strchr(text, ' ');
    if (*text != '-' || !space)
        return false;
    Atom first = intern_bytes(text, (size_t)(space - text));
    return strstr(text, " -") || flags_takes_value(first);
}

static const char *take_flags(Reader *reader, const char *text) {
    Words words = {0};
    words_add_all(&words, reader->config->flags);
    if (reader->is_item && !is_several_flags(text))
        words_add(&words, text);
    else
        words_add_split(&words, text);
    Config *config = reader->config;
    config->flags = words_finish(&words);
    const char *problem = NULL;
    for (WordList word = flags_clean(config->flags, config->root, config->root).operands; *word && !problem;
         word++)
        problem = flags_refuse_operand(*word);
    return problem;
}

static const char *take_model(Reader *reader, const char *text) {
    Atom path = path_join(reader->config->root, text);
    append(&reader->config->models, path);
    return path_exists(path) ? NULL : text_format("cannot read the model '%s': %s", text, strerror(errno));
}

static const char *take_exclusion(Reader *reader, const char *text) {
    size_t length = strlen(text);
    while (length > 1 && text[length - 1] == '/')
        length--;
    append(&reader->config->exclude, intern_bytes(text, length));
    return NULL;
}

static const char *take_disabled(Reader *reader, const char *text) {
    Rule rule;
    const char *problem = config_read_rule(text, &rule);
    if (!problem)
        reader->config->is_disabled[rule] = true;
    return problem;
}

static const char *take_baseline(Reader *reader, const char *text) {
    reader->config->baseline = path_join(reader->config->root, text);
    return NULL;
}

static const char *take_database(Reader *reader, const char *text) {
    reader->config->database = path_join(reader->config->root, text);
    return NULL;
}

static const char *read_switch(const char *key, const char *text, bool *is_on) {
    static const char *const yes[] = {"true", "True", "TRUE", "yes", "on", NULL};
    static const char *const no[] = {"false", "False", "FALSE", "no", "off", NULL};
    *is_on = text_is_among(text, yes);
    return *is_on || text_is_among(text, no) ? NULL
                                             : text_format("'%s' is true or false, not '%s'", key, text);
}

static const char *take_possible(Reader *reader, const char *text) {
    return read_switch("possible", text, &reader->config->possible);
}

static const char *take_strict(Reader *reader, const char *text) {
    return read_switch("strict", text, &reader->config->strict);
}

static const Key keys[] = {
    {"version", false, take_version},  {"flags", true, take_flags},      {"models", true, take_model},
    {"exclude", true, take_exclusion}, {"disable", true, take_disabled}, {"baseline", false, take_baseline},
    {"build", false, take_database},   {"strict", false, take_strict},   {"possible", false, take_possible},
};

static const char *scalar_text(const yaml_node_t *node) {
    return node->type == YAML_SCALAR_NODE ? (const char *)node->data.scalar.value : NULL;
}

static bool read_scalar(Reader *reader, const Key *key, const yaml_node_t *node) {
    const char *text = scalar_text(node), *problem = NULL;
    if (!text)
        problem = text_format("'%s' takes %s", key->name, key->is_list ? "a list of strings" : "one value");
    else if (*text && strcmp(text, "~") != 0 && strcmp(text, "null") != 0)
        problem = key->take(reader, text);
    return !problem || fail_at(reader->config, node->start_mark, problem);
}

static bool read_value(Reader *reader, const Key *key, const yaml_node_t *node) {
    reader->is_item = key->is_list && node->type == YAML_SEQUENCE_NODE;
    if (!reader->is_item)
        return read_scalar(reader, key, node);
    for (yaml_node_item_t *item = node->data.sequence.items.start; item < node->data.sequence.items.top;
         item++)
        if (!read_scalar(reader, key, yaml_document_get_node(&reader->document, *item)))
            return false;
    return true;
}

static bool refuse_key(const Reader *reader, const yaml_node_t *node, const char *name) {
    Suggestion suggestion = {.wrong = name};
    Buffer all = {0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        suggestion_offer(&suggestion, keys[i].name);
        buffer_format(&all, "%s %s", i ? "," : "; the keys are", keys[i].name);
    }
    Atom hint = suggestion.best ? message_suggestion(suggestion.best) : atom_of(buffer_text(&all));
    buffer_free(&all);
    return fail_at(reader->config, node->start_mark, text_format("unknown key '%s'%s", name, hint));
}

static bool read_pair(Reader *reader, const yaml_node_pair_t *pair) {
    const yaml_node_t *node = yaml_document_get_node(&reader->document, pair->key);
    const char *name = scalar_text(node) ? scalar_text(node) : "";
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (strcmp(name, keys[i].name) != 0)
            continue;
        if (reader->seen & (1U << i))
            return fail_at(reader->config, node->start_mark, text_format("'%s' is given twice", name));
        reader->seen |= 1U << i;
        return read_value(reader, &keys[i], yaml_document_get_node(&reader->document, pair->value));
    }
    return refuse_key(reader, node, name);
}

static bool read_document(Reader *reader, const yaml_node_t *top) {
    if (scalar_text(top) && !*scalar_text(top))
        return true;
    if (top->type != YAML_MAPPING_NODE)
        return fail_at(reader->config, top->start_mark, "expected lines of the form 'key: value'");
    for (yaml_node_pair_t *pair = top->data.mapping.pairs.start; pair < top->data.mapping.pairs.top; pair++)
        if (!read_pair(reader, pair))
            return false;
    return true;
}

static bool refuse_syntax(const Config *config, const yaml_parser_t *parser, const Buffer *text) {
    yaml_mark_t mark = parser->problem_mark;
    if (parser->error == YAML_READER_ERROR) // it knows only the offset
        for (size_t i = 0; i < parser->problem_offset && i < text->size; i++)
            mark = text->bytes[i] == '\n' ? (yaml_mark_t){.line = mark.line + 1}
                                          : (yaml_mark_t){.line = mark.line, .column = mark.column + 1};
    const char *problem = parser->problem ? parser->problem : "not YAML";
    bool is_at_star = parser->context && strstr(parser->context, "alias");
    return fail_at(config, mark,
                   text_format("%s%s%s%s", problem, parser->context ? " " : "",
                               parser->context ? parser->context : "",
                               is_at_star ? "; put a pattern that starts with '*' in quotes" : ""));
}

static bool read_documents(Config *config, const Buffer *text) {
    yaml_parser_t parser;
    yaml_parser_initialize(&parser);
    yaml_parser_set_input_string(&parser, (const unsigned char *)buffer_text(text), text->size);
    Reader reader = {.config = config};
    bool is_valid = true;
    for (bool has_more = true; has_more && is_valid;) {
        if (!yaml_parser_load(&parser, &reader.document)) {
            is_valid = refuse_syntax(config, &parser, text);
            break;
        }
        const yaml_node_t *top = yaml_document_get_root_node(&reader.document);
        has_more = top != NULL;
        is_valid = !top || read_document(&reader, top);
        yaml_document_delete(&reader.document);
    }
    yaml_parser_delete(&parser);
    return is_valid;
}

// YAML forbids tabs in indentation and all but Unicode. Editors write both.
static void make_acceptable(const Buffer *content, Buffer *text) {
    const char *end = buffer_text(content) + content->size;
    size_t column = 0;
    for (const char *at = encoding_skip_bom(content); at < end;) {
        const char *start = at;
        uint32_t code = escape_decode(&at, end);
        size_t width = code == '\t' ? TAB_WIDTH - column % TAB_WIDTH : 1;
        if (code == '\t' || (code >= 0x80 && code < 0xA0)) // the latter are Windows-1252's quotes and dashes
            buffer_format(text, "%*s", (int)width, "");
        else
            escape_utf8(text, start, (size_t)(at - start));
        column = code == '\n' || code == '\r' ? 0 : column + width;
    }
}

static bool read_file(Config *config) {
    Buffer content = {0}, text = {0};
    bool is_valid = false;
    if (!path_read(config->path, &content)) {
        message_error("cannot read %s: %s", path_shown(config->path), strerror(errno));
    } else if (!encoding_is_utf16(&content)) {
        make_acceptable(&content, &text);
        is_valid = read_documents(config, &text);
    } else if (content.bytes[0] && content.bytes[1]) { // a byte-order mark, with which libyaml decodes it
        is_valid = read_documents(config, &content);
    } else {
        message_error("%s is in UTF-16; save it as UTF-8", path_shown(config->path));
    }
    buffer_free(&content);
    buffer_free(&text);
    return is_valid;
}

static Atom find_top(Atom folder, Atom *file) {
    static const char *const names[] = {CONFIG_NAME, CONFIG_OTHER_NAME};
    for (;; folder = path_folder(folder)) {
        for (size_t i = 0; i < COUNT_OF(names); i++) {
            if (path_exists(path_join(folder, names[i]))) {
                *file = path_join(folder, names[i]);
                return folder;
            }
        }
        if (path_exists(path_join(folder, ".git")))
            return folder;
        if (!folder[1])
            return NULL;
    }
}

Atom config_find_top(Atom folder) {
    Atom file;
    return find_top(folder, &file);
}

static bool load(Config *config, Atom folder, Atom inputs) {
    *config = (Config){0};
    Atom top = find_top(folder, &config->path);
    if (!config->path && inputs != folder)
        find_top(inputs, &config->path);
    if (!config->path) {
        config->root = top ? top : folder;
        return true;
    }
    config->root = path_folder(config->path);
    return read_file(config);
}

bool config_load(Config *config, Atom inputs) {
    return load(config, path_current(), inputs);
}

bool config_load_at(Config *config, Atom folder) {
    return load(config, folder, folder);
}

// "**/" stands for any number of folders. A pattern that matches a folder matches all that is below it.
static bool matches(const char *pattern, const char *path) {
    const char *stars = strstr(pattern, "**/");
    if (!stars)
        return fnmatch(pattern, path, FNM_PATHNAME | FNM_LEADING_DIR) == 0;
    Atom head = intern_bytes(pattern, (size_t)(stars - pattern));
    for (const char *rest = path;; rest++) {
        if (fnmatch(text_format("%s*", head), text_format("%.*sx", (int)(rest - path), path), 0) == 0 &&
            matches(stars + strlen("**/"), rest))
            return true;
        rest = strchr(rest, '/');
        if (!rest)
            return false;
    }
}

bool config_excludes(const Config *config, const char *path) {
    const char *relative = path_below(config->root, path);
    for (WordList item = config->exclude; item && *item; item++) {
        const char *pattern = *item;
        if (*pattern == '/' && matches(pattern, path))
            return true;
        if (!strchr(pattern, '/'))
            pattern = text_format("**/%s", pattern);
        else if (*pattern == '/' || text_starts(pattern, "./"))
            pattern = strchr(pattern, '/') + 1;
        if (relative && matches(pattern, relative))
            return true;
    }
    return false;
}

const char *config_read_rule(const char *name, Rule *rule) {
    Suggestion suggestion = {.wrong = text_starts(name, "capstate-") ? name + strlen("capstate-") : name};
    *rule = rule_named(suggestion.wrong);
    if (*rule != RULE_COUNT)
        return NULL;
    for (Rule other = 0; other < RULE_COUNT; other++)
        suggestion_offer(&suggestion, rule_name(other));
    return text_format("there is no rule '%s'%s", name,
                       suggestion.best ? message_suggestion(suggestion.best)
                                       : "; 'capstate explain' lists them");
}
