"""Users' .caps files, through the command: their errors, and models that 'infer' wrote."""
import re

from markers import expected_places

WIDGET = """
    typedef struct widget widget;
    widget *widget_new(const char *name);
    void widget_free(widget *w);
    void twice(widget *w) {
        widget_free(w);
        widget_free(w);
    }
"""


def check(project, model, **options):
    project.write("a.c", WIDGET)
    project.write("w.caps", model)
    return project.check("--no-db", "--model", "w.caps", "a.c", **options)


def test_a_model_that_does_not_fit_its_declaration_is_an_error(project):
    result = check(project, "// widgets\nwidget_free(w, deep) KILL(w);\n", status=2)
    assert "w.caps:2:1: error: the model of 'widget_free' has 2 parameters, but its declaration has 1" in result.stderr


def test_a_model_may_describe_more_than_the_file_uses(project):
    model = "widget_free(w) KILL(w);\nwidget_clear(w) WHEN(return == WIDGET_OK, KILL(w->label));\n"
    assert check(project, model, status=1).places == [("a.c", 6, "double-kill")]


def listings(page, language):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(), re.M | re.S)
    return "".join(text for kind, text in blocks if kind == language and "error:" not in text)


def test_the_worked_example_in_the_manual_gets_the_marked_findings(project, root):
    page = root / "docs" / "models.md"
    project.write("app.c", listings(page, "c"))
    project.write("widget.caps", listings(page, ""))
    project.check("--no-db", "app.c", status=0)
    result = project.check("--no-db", "--model", "widget.caps", "app.c", status=1)
    assert sorted(result.places) == expected_places("app.c", listings(page, "c"))


def test_the_examples_in_the_manual_load(project, root):
    model = "".join(listings(root / "docs" / name, "") for name in ("models.md", "model-reference.md"))
    assert "realloc(" in model
    assert check(project, model.encode(), status=1).rules == ["double-kill"]


def test_an_inferred_model_serves_a_user_who_sees_no_struct(project):
    project.write("note.h", """
        struct note;
        struct note *note_new(void);
        void note_set(struct note *n, char *text);
        void note_free(struct note *n);
    """)
    project.write("note.c", """
        #include "note.h"
        #include <stdlib.h>
        struct note { int number; char *text; };
        static int live;
        struct note *note_new(void) { live++; return calloc(1, sizeof(struct note)); }
        void note_set(struct note *n, char *text) { n->text = text; }
        void note_free(struct note *n) { live--; free(n->text); free(n); }
    """)
    project.write("user.c", """
        #include "note.h"
        char after(char *text) {
            struct note *n = note_new();
            if (!n)
                return 0;
            note_set(n, text);
            note_free(n);
            return text[0];
        }
    """)
    project.capstate("infer", "--no-db", "note.c", "-o", "note.caps", status=0)
    assert "KILL(n->text)" in project.read("note.caps")
    result = project.check("--no-db", "--model", "note.caps", "user.c", status=1)
    assert result.places == [("user.c", 8, "use-after-kill")]
