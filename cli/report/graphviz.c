#include "cli/report/graphviz.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "analysis/base/names.h"
#include "analysis/base/suggestion.h"
#include "cli/report/diagram.h"
#include "cli/support/escape.h"
#include "cli/support/output.h"

static void put_label(Buffer *out, const DiagramLabels *labels) {
    buffer_puts(out, " [label=\"");
    for (uint32_t i = 0; i < labels->count; i++) {
        buffer_puts(out, i ? "\\n" : "");
        escape_dot(out, labels->at[i]);
    }
    buffer_puts(out, "\"];\n");
}

// A state goes by its own name, which is unique in its type. Each dimension has its own "(new)" and the like.
static void put_id(Buffer *out, const DiagramNode *node, uint32_t dimension) {
    buffer_puts(out, "\"");
    escape_dot(out, node->label);
    if (!node->is_state && dimension)
        buffer_format(out, " %u", dimension + 1);
    buffer_puts(out, "\"");
}

static void put_arrow(Buffer *out, const Diagram *diagram, const DiagramArrow *arrow, uint32_t dimension) {
    buffer_puts(out, "    ");
    put_id(out, &diagram->nodes.at[arrow->from], dimension);
    buffer_puts(out, " -> ");
    put_id(out, &diagram->nodes.at[arrow->to], dimension);
    put_label(out, &arrow->labels);
}

static void put_diagram(Buffer *out, const Diagram *diagram, uint32_t dimension) {
    for (uint32_t i = 0; i < diagram->nodes.count; i++) {
        const DiagramNode *node = &diagram->nodes.at[i];
        buffer_puts(out, "    ");
        put_id(out, node, dimension);
        if (node->is_state)
            buffer_puts(out, node->is_final ? " [peripheries=2];\n" : ";\n");
        else
            buffer_format(out, " [label=\"%s\", shape=plaintext, style=\"\"];\n", node->label);
        if (node->allows.count)
            put_arrow(out, diagram, &(DiagramArrow){i, i, node->allows}, dimension);
    }
    for (uint32_t i = 0; i < diagram->arrows.count; i++)
        put_arrow(out, diagram, &diagram->arrows.at[i], dimension);
}

static bool starts_dimension(const StateGraph *graph, uint32_t state) {
    for (uint32_t i = 0; i < state; i++)
        if (graph->states.at[i].dimension == graph->states.at[state].dimension)
            return false;
    return true;
}

static void put_graph(Buffer *out, const StateGraph *graph, const char *type) {
    buffer_puts(out, "digraph \"");
    escape_dot(out, type);
    buffer_puts(out,
                "\" {\n"
                "    rankdir=LR;\n"
                "    node [shape=box, style=\"rounded,filled\", fillcolor=\"#e8f0fe\", fontname=Helvetica];\n"
                "    edge [fontname=Helvetica, fontsize=11];\n");
    for (uint32_t i = 0, dimensions = 0; i < graph->states.count; i++) {
        if (!starts_dimension(graph, i))
            continue;
        Diagram diagram = diagram_of(graph, graph->states.at[i].dimension);
        put_diagram(out, &diagram, dimensions++);
        diagram_free(&diagram);
    }
    buffer_puts(out, "}\n");
}

static void describe_unknown(Program *program, const char *type, Buffer *error) {
    StateGraph all = {0};
    program_state_graph(program, NULL, &all);
    Suggestion suggestion = {.wrong = type};
    NameTable seen = {0};
    Buffer known = {0};
    for (uint32_t i = 0; i < all.states.count; i++) {
        Atom dimension = all.states.at[i].dimension;
        size_t length = diagram_type_length(dimension);
        if (names_get(&seen, dimension, length))
            continue;
        names_put(&seen, dimension, length, 1);
        const char *name = intern_bytes(dimension, length);
        suggestion_offer(&suggestion, name);
        buffer_format(&known, "%s%s", known.size ? ", " : "", name);
    }
    buffer_format(error, "no type '%s' with states is declared in the checked files", type);
    if (suggestion.best)
        buffer_format(error, "; did you mean '%s'?", suggestion.best);
    else if (known.size)
        buffer_format(error, "; these have states: %s", known.bytes);
    buffer_free(&known);
    names_free(&seen);
    graph_free(&all);
}

static bool run_dot(const char *format, int input, int output, Buffer *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t child;
    char *arguments[] = {"dot", "-T", (char *)format, NULL};
    int cause = posix_spawnp(&child, "dot", &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause) {
        buffer_format(
            error, "cannot run Graphviz's 'dot' to draw %s: %s; install graphviz, or ask for the dot format",
            format, strerror(cause));
        return false;
    }
    int status = 0;
    if (TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) == child && status == 0)
        return true;
    buffer_format(error, "Graphviz's 'dot' could not draw the format '%s'", format);
    return false;
}

// Replaces the DOT text with its picture. Files in memory spare us from serving two pipes at once.
static bool draw(Buffer *text, const char *format, Buffer *error) {
    int input = memfd_create("graph", MFD_CLOEXEC), output = memfd_create("picture", MFD_CLOEXEC);
    bool is_ready =
        input >= 0 && output >= 0 && pwrite(input, text->bytes, text->size, 0) == (ssize_t)text->size;
    if (!is_ready)
        buffer_format(error, "cannot pass the graph to Graphviz: %s", strerror(errno));
    bool is_drawn = is_ready && run_dot(format, input, output, error);
    char block[1 << 14];
    text->size = 0;
    for (ssize_t size; is_drawn && (size = pread(output, block, sizeof block, (off_t)text->size)) > 0;)
        buffer_append(text, block, size);
    if (input >= 0)
        close(input);
    if (output >= 0)
        close(output);
    return is_drawn;
}

static const char *format_of(const char *path) {
    const char *dot = path ? strrchr(path, '.') : NULL;
    if (!dot || strchr(dot, '/') || strcmp(dot, ".gv") == 0 || strcmp(dot, ".txt") == 0)
        return "dot";
    return dot + 1;
}

bool graphviz_write(Program *program, const char *type, const char *format, const char *path, Buffer *error) {
    if (strncmp(type, "struct ", strlen("struct ")) == 0)
        type += strlen("struct ");
    if (!format)
        format = format_of(path);
    StateGraph graph = {0};
    program_state_graph(program, type, &graph);
    Buffer text = {0};
    if (graph.states.count)
        put_graph(&text, &graph, type);
    else
        describe_unknown(program, type, error);
    bool is_ready = text.size && (strcmp(format, "dot") == 0 || draw(&text, format, error));
    bool written = is_ready && output_write(path, text.bytes, text.size, error);
    buffer_free(&text);
    graph_free(&graph);
    return written;
}
