#include "analysis/contracts/syntax/parser.h"

#include <string.h>

#include "analysis/base/buffer.h"
#include "analysis/base/suggestion.h"

typedef Node *Rule(Parser *parser);

// After an error the text seems to have ended, so every loop stops.
static void fail_at(Parser *parser, uint32_t line, uint32_t column, const char *cause) {
    if (!parser->error) {
        parser->error = cause;
        parser->error_line = line;
        parser->error_column = column;
    }
    parser->token.kind = TOKEN_END;
}

static void fail(Parser *parser, const char *cause) {
    fail_at(parser, parser->token.line, parser->token.column, cause);
}

static void fail_expected(Parser *parser, const char *wanted) {
    const Token *token = &parser->token;
    const Token *before = &parser->previous;
    if (parser->error)
        return;
    if (token->kind == TOKEN_END) {
        fail_at(parser, before->line, before->column + (uint32_t)(before->end - before->start),
                arena_format(parser->arena, "expected %s, but the text ends", wanted));
    } else if (*token->start == '"' || *token->start == '\'') {
        fail(parser, arena_format(parser->arena, "expected %s, not a literal", wanted));
    } else {
        int length = token->end - token->start > 80 ? 80 : (int)(token->end - token->start);
        fail(parser, arena_format(parser->arena, "expected %s, not '%.*s'", wanted, length, token->start));
    }
}

static void advance(Parser *parser) {
    if (parser->error)
        return;
    parser->previous = parser->token;
    parser->token = lexer_next(&parser->lexer);
    if (parser->token.kind == TOKEN_ERROR)
        fail(parser, parser->token.text);
}

static int kind_after(const Parser *parser) {
    Lexer ahead = parser->lexer;
    return lexer_next(&ahead).kind;
}

static bool accept(Parser *parser, int kind) {
    if (parser->token.kind != kind)
        return false;
    advance(parser);
    return true;
}

static void expect(Parser *parser, int kind, const char *wanted) {
    if (!accept(parser, kind))
        fail_expected(parser, wanted);
}

static bool at_word(const Parser *parser, const char *word) {
    return parser->token.kind == TOKEN_NAME && strcmp(parser->token.text, word) == 0;
}

void parser_start(Parser *parser, const char *text, size_t size, Arena *arena) {
    *parser = (Parser){.lexer = lexer_over(text, size), .token = {.line = 1, .column = 1}, .arena = arena};
    advance(parser);
}

static Node *make(Parser *parser, NodeKind kind) {
    Node *node = arena_alloc(parser->arena, sizeof *node);
    *node = (Node){.kind = kind, .line = parser->token.line, .column = parser->token.column};
    return node;
}

static void fail_nesting(Parser *parser) {
    fail(parser, arena_format(parser->arena, "nested more than %d deep", PARSER_MAX_NESTING));
}

static void add(Parser *parser, Node *parent, Node *child) {
    node_add(parent, child);
    if (parent->count > PARSER_MAX_ARGUMENTS)
        fail(parser, arena_format(parser->arena, "more than %d arguments", PARSER_MAX_ARGUMENTS));
}

// A chain of operators deepens the tree without any recursion here, so it is counted apart.
static Node *wrap(Parser *parser, NodeKind kind, int32_t number, Node *child) {
    Node *node = make(parser, kind);
    *node = (Node){.kind = kind, .number = number, .line = child->line, .column = child->column};
    node_add(node, child);
    if (node->height > PARSER_MAX_RAW_NESTING)
        fail_nesting(parser);
    return node;
}

static Node *nested(Parser *parser, Rule *rule) {
    if (parser->nesting >= PARSER_MAX_NESTING || parser->total_nesting >= PARSER_MAX_RAW_NESTING) {
        fail_nesting(parser);
        return make(parser, NODE_INTEGER);
    }
    parser->nesting++;
    parser->total_nesting++;
    Node *node = rule(parser);
    parser->nesting--;
    parser->total_nesting--;
    return node;
}

static Node *nested_afresh(Parser *parser, Rule *rule) {
    uint32_t nesting = parser->nesting;
    parser->nesting = 0;
    Node *node = nested(parser, rule);
    parser->nesting = nesting;
    return node;
}

static Node *leaf(Parser *parser, NodeKind kind) {
    Node *node = make(parser, kind);
    if (kind == NODE_INTEGER)
        node->number = parser->token.number;
    else
        node->name = parser->token.text;
    advance(parser);
    return node;
}

static Node *parse_name(Parser *parser) {
    if (parser->token.kind == TOKEN_NAME)
        return leaf(parser, NODE_NAME);
    fail_expected(parser, "a name");
    Node *node = make(parser, NODE_NAME);
    node->name = atom_of("");
    return node;
}

static Node *parse_label(Parser *parser) {
    return parser->token.kind == TOKEN_STRING ? leaf(parser, NODE_STRING) : parse_name(parser);
}

static Node *parse_type_name(Parser *parser) {
    if (at_word(parser, "struct") || at_word(parser, "union") || at_word(parser, "enum"))
        advance(parser);
    return parse_name(parser);
}

// arguments = "(" [ item { "," item } ] ")"
static void parse_arguments(Parser *parser, Node *node, Rule *item) {
    expect(parser, '(', "'('");
    if (accept(parser, ')'))
        return;
    do
        add(parser, node, node->kind == NODE_RAW ? nested_afresh(parser, item) : nested(parser, item));
    while (accept(parser, ','));
    expect(parser, ')', "',' or ')'");
}

// raw = "@" name arguments
static Node *parse_raw(Parser *parser, Rule *item) {
    Node *node = parse_name(parser);
    node->kind = NODE_RAW;
    parse_arguments(parser, node, item);
    return node;
}

static Node *parse_parenthesised(Parser *parser, Rule *rule) {
    Node *node = nested(parser, rule);
    expect(parser, ')', "')'");
    return node;
}

static Node *parse_term(Parser *parser);

// simple = name [ arguments ] | "?" name [ ":" simple ] | [ "-" ] integer | string | raw | "(" term ")"
static Node *parse_simple_term(Parser *parser) {
    if (accept(parser, '('))
        return parse_parenthesised(parser, parse_term);
    if (accept(parser, '@'))
        return parse_raw(parser, parse_term);
    if (accept(parser, '?')) {
        Node *variable = parse_name(parser);
        variable->kind = NODE_VARIABLE;
        if (accept(parser, ':'))
            node_add(variable, nested_afresh(parser, parse_simple_term));
        return variable;
    }
    if (parser->token.kind == '-' && kind_after(parser) == TOKEN_INTEGER) {
        advance(parser);
        parser->token.number = (int32_t)(0U - (uint32_t)parser->token.number);
    }
    if (parser->token.kind == TOKEN_INTEGER)
        return leaf(parser, NODE_INTEGER);
    if (parser->token.kind == TOKEN_STRING)
        return leaf(parser, NODE_STRING);
    if (parser->token.kind != TOKEN_NAME)
        fail_expected(parser, "a state");
    Node *node = parse_name(parser);
    if (parser->token.kind == '(')
        parse_arguments(parser, node, parse_term);
    return node;
}

// term = simple { "|" simple }
static Node *parse_term(Parser *parser) {
    Node *first = parse_simple_term(parser);
    if (parser->token.kind != '|')
        return first;
    Node *either = wrap(parser, NODE_EITHER, 0, first);
    while (accept(parser, '|'))
        add(parser, either, parse_simple_term(parser));
    return either;
}

// transition = term [ "->" term ]
static Node *parse_transition(Parser *parser) {
    Node *from = parse_term(parser);
    if (!accept(parser, TOKEN_ARROW))
        return from;
    Node *transition = wrap(parser, NODE_TRANSITION, 0, from);
    node_add(transition, parse_term(parser));
    return transition;
}

static Node *parse_expression(Parser *parser);

// primary = name | integer | string | "..." | raw | "(" expression ")"
static Node *parse_primary(Parser *parser) {
    if (accept(parser, '('))
        return parse_parenthesised(parser, parse_expression);
    if (accept(parser, '@'))
        return parse_raw(parser, parse_expression);
    if (parser->token.kind == TOKEN_ELLIPSIS)
        return leaf(parser, NODE_ELLIPSIS);
    if (parser->token.kind == TOKEN_INTEGER)
        return leaf(parser, NODE_INTEGER);
    if (parser->token.kind != TOKEN_NAME && parser->token.kind != TOKEN_STRING)
        fail_expected(parser, "a path or a constant");
    return parse_label(parser);
}

// postfix = primary { ( "->" | "." ) name | "[" expression "]" | arguments }
static Node *parse_postfix(Parser *parser) {
    Node *node = parse_primary(parser);
    for (;;) {
        if (accept(parser, TOKEN_ARROW) || accept(parser, '.')) {
            node = wrap(parser, NODE_MEMBER, 0, node);
            node->name = parse_name(parser)->name;
        } else if (accept(parser, '[')) {
            node = wrap(parser, NODE_INDEX, 0, node);
            node_add(node, nested(parser, parse_expression));
            expect(parser, ']', "']'");
        } else if (parser->token.kind == '(') {
            node = wrap(parser, NODE_CALL, 0, node);
            parse_arguments(parser, node, parse_expression);
        } else {
            return node;
        }
    }
}

// unary = ( "*" | "&" | "!" | "-" | "~" ) unary | postfix
static Node *parse_unary(Parser *parser) {
    int kind = parser->token.kind;
    if (kind != '*' && kind != '&' && kind != '!' && kind != '-' && kind != '~')
        return parse_postfix(parser);
    advance(parser);
    return wrap(parser, NODE_UNARY, kind, nested(parser, parse_unary));
}

static int precedence(int kind) {
    static const uint8_t levels[TOKEN_COUNT] = {
        [TOKEN_OR] = 1,    [TOKEN_AND] = 2, ['|'] = 3,      ['&'] = 4,      [TOKEN_EQ] = 5,
        [TOKEN_NE] = 5,    [TOKEN_LT] = 6,  [TOKEN_LE] = 6, [TOKEN_GT] = 6, [TOKEN_GE] = 6,
        [TOKEN_SHIFT] = 7, ['+'] = 8,       ['-'] = 8};
    return levels[kind];
}

static Node *parse_binary(Parser *parser, int above) {
    Node *left = parse_unary(parser);
    while (precedence(parser->token.kind) > above) {
        int kind = parser->token.kind;
        advance(parser);
        left = wrap(parser, NODE_BINARY, kind, left);
        node_add(left, parse_binary(parser, precedence(kind)));
    }
    return left;
}

// Paths, conditions, constants and calls are all expressions, with C's precedence.
static Node *parse_expression(Parser *parser) {
    return parse_binary(parser, 0);
}

static Node *parse_bound(Parser *parser, int32_t open) {
    if (parser->token.kind != TOKEN_RANGE && parser->token.kind != ')')
        return parse_expression(parser);
    Node *node = make(parser, NODE_INTEGER);
    node->number = open;
    return node;
}

// range = expression | [ expression ] ".." [ expression ]
static Node *parse_range(Parser *parser) {
    Node *low = parser->token.kind == ')' ? parse_expression(parser) : parse_bound(parser, INT32_MIN);
    Node *range = wrap(parser, NODE_RANGE, 0, low);
    if (accept(parser, TOKEN_RANGE))
        node_add(range, parse_bound(parser, INT32_MAX));
    return range;
}

static Node *parse_clause(Parser *parser);

static Node *parse_argument(Parser *parser, char letter) {
    static const char letters[] = "etTnyr";
    static Rule *const rules[] = {parse_expression, parse_term,      parse_transition,
                                  parse_label,      parse_type_name, parse_range};
    if (letter == 'c')
        return nested(parser, parse_clause);
    return nested_afresh(parser, rules[strchr(letters, letter) - letters]);
}

static void fail_usage(Parser *parser, const Form *form, const char *cause) {
    fail(parser, arena_format(parser->arena, "%s: the form is %s(%s)", cause, form->name, form->usage));
}

static void parse_form_arguments(Parser *parser, Node *clause) {
    const char *letter = clause->form->arguments;
    if (!accept(parser, '('))
        fail_usage(parser, clause->form, "missing arguments");
    for (bool more = parser->token.kind != ')'; more; more = accept(parser, ',')) {
        letter += *letter == '?';
        if (!*letter) {
            fail_usage(parser, clause->form, "too many arguments");
            return;
        }
        add(parser, clause, parse_argument(parser, *letter == '*' ? letter[-1] : *letter));
        // As at the top level, clauses need no comma between them.
        while ((*letter == '*' ? letter[-1] : *letter) == 'c' && parser->token.kind == TOKEN_NAME)
            add(parser, clause, parse_argument(parser, 'c'));
        letter += *letter != '*';
    }
    if (parser->token.kind == ')' && clause->count < strcspn(clause->form->arguments, "?*"))
        fail_usage(parser, clause->form, "too few arguments");
    expect(parser, ')', "',' or ')'");
}

// A user's macro that passes a clause on to WHEN expands it first:
// expanded = "__attribute__" "(" "(" "annotate" "(" string { string } ")" ")" ")"
static Node *parse_expanded_clause(Parser *parser) {
    static const char prefix[] = "capstate:";
    advance(parser);
    expect(parser, '(', "'('");
    expect(parser, '(', "'('");
    expect(parser, TOKEN_NAME, "'annotate'");
    expect(parser, '(', "'('");
    Buffer text = {0};
    while (parser->token.kind == TOKEN_STRING)
        buffer_puts(&text, leaf(parser, NODE_STRING)->name);
    size_t skipped = strncmp(buffer_text(&text), prefix, sizeof prefix - 1) == 0 ? sizeof prefix - 1 : 0;
    Parser inner;
    parser_start(&inner, buffer_text(&text) + skipped, text.size - skipped, parser->arena);
    inner.nesting = parser->nesting;
    inner.total_nesting = parser->total_nesting;
    Node *clause = nested(&inner, parse_clause);
    expect(&inner, TOKEN_END, "one clause");
    buffer_free(&text);
    if (inner.error)
        fail(parser, inner.error);
    for (int i = 0; i < 3; i++)
        expect(parser, ')', "')'");
    return clause;
}

static void fail_unknown_clause(Parser *parser) {
    Suggestion suggestion = {.wrong = parser->token.text};
    if (strncmp(suggestion.wrong, "CS_", 3) == 0)
        suggestion.wrong += 3;
    for (uint32_t i = 0; i < form_count; i++)
        suggestion_offer(&suggestion, forms[i].name);
    const char *cause = arena_format(parser->arena, "unknown clause '%s'", parser->token.text);
    if (suggestion.best)
        cause = arena_format(parser->arena, "%s; did you mean '%s'?", cause, suggestion.best);
    fail(parser, cause);
}

// clause = name [ "(" what its form takes ")" ]
static Node *parse_clause(Parser *parser) {
    if (at_word(parser, "__attribute__"))
        return parse_expanded_clause(parser);
    Node *clause = make(parser, NODE_CLAUSE);
    if (parser->token.kind != TOKEN_NAME) {
        fail_expected(parser, "a clause");
        return clause;
    }
    clause->form = form_named(parser->token.text);
    if (!clause->form) {
        fail_unknown_clause(parser);
        return clause;
    }
    advance(parser);
    if (clause->form->arguments)
        parse_form_arguments(parser, clause);
    else if (parser->token.kind == '(')
        fail(parser, arena_format(parser->arena, "%s takes no parentheses", clause->form->name));
    return clause;
}

void parser_clauses(Parser *parser, Node *list) {
    do
        node_add(list, parse_clause(parser));
    while (parser->token.kind != TOKEN_END);
}

// parameter = [ "int" ] name | "..."
static Node *parse_parameter(Parser *parser) {
    if (parser->token.kind == TOKEN_ELLIPSIS && kind_after(parser) == ')')
        return leaf(parser, NODE_ELLIPSIS);
    bool is_integer = at_word(parser, "int") && kind_after(parser) == TOKEN_NAME;
    if (is_integer)
        advance(parser);
    Node *node = parse_name(parser);
    node->number = is_integer;
    if (parser->token.kind == TOKEN_NAME || parser->token.kind == '*')
        fail(parser, "a model names its parameters without their types");
    return node;
}

// version = "version" integer ";"
static void parse_version(Parser *parser) {
    advance(parser);
    if (parser->token.number != MODEL_FORMAT_VERSION)
        fail(parser,
             arena_format(parser->arena, "the file is of version %d, and this capstate reads version %d",
                          parser->token.number, MODEL_FORMAT_VERSION));
    advance(parser);
    expect(parser, ';', "';'");
}

// A name on a new line that is no clause, and close to none, starts the next entry.
static bool lacks_semicolon(const Parser *parser) {
    if (parser->token.kind != TOKEN_NAME)
        return true;
    return parser->token.line > parser->previous.line && parser->token.column == 1 &&
           !form_named(parser->token.text);
}

static Node *parse_entry_clauses(Parser *parser) {
    Node *clauses = make(parser, NODE_CLAUSE);
    while (!parser->error && !accept(parser, ';')) {
        const Token *before = &parser->previous;
        if (!lacks_semicolon(parser))
            node_add(clauses, parse_clause(parser));
        else if (parser->token.line == before->line && parser->token.kind != TOKEN_END)
            fail_expected(parser, "a clause or ';'");
        else
            fail_at(parser, before->line, before->column + (uint32_t)(before->end - before->start),
                    "expected ';' at the end of this entry");
    }
    return clauses;
}

// entry = label { "," label } "(" parameters ")" { clause } ";" | "type" name { clause } ";" | protocol ";"
bool parser_entry(Parser *parser, Entry *entry) {
    while (at_word(parser, "version") && kind_after(parser) == TOKEN_INTEGER)
        parse_version(parser);
    if (parser->token.kind == TOKEN_END)
        return false;
    Node *names = make(parser, NODE_NAME);
    Node *parameters = make(parser, NODE_NAME);
    *entry = (Entry){.kind = ENTRY_FUNCTION, .names = names, .parameters = parameters};
    if (at_word(parser, "PROTOCOL") || at_word(parser, "CS_PROTOCOL")) {
        entry->kind = ENTRY_PROTOCOL;
    } else if (at_word(parser, "type") && kind_after(parser) == TOKEN_NAME) {
        entry->kind = ENTRY_TYPE;
        advance(parser);
        node_add(names, parse_type_name(parser));
    } else {
        do
            node_add(names, parse_label(parser));
        while (accept(parser, ','));
        entry->start = parser->token.start;
        parse_arguments(parser, parameters, parse_parameter);
        if (parameters->count == 1 && node_is_name(parameters->first, "void"))
            *parameters = (Node){0};
    }
    entry->clauses = parse_entry_clauses(parser);
    entry->end = parser->previous.end;
    return !parser->error;
}
