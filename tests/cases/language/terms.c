// States with arguments: through aliases, loops and helpers, with each kind of constant.
#include <capstate.h>

enum tag { DIV, P, UL, LI };
typedef struct STATES(Nil, In(tag, rest)) dom dom;

dom *dom_new(void) FRESH(return, Nil);
void dom_open(dom *d, enum tag tag) CAP(d, ?rest -> In(tag, ?rest));
void dom_close(dom *d, enum tag tag) CAP(d, In(tag, ?rest) -> ?rest);
void dom_pop(dom *d) CAP(d, In(_, ?rest) -> ?rest);
void dom_item(dom *d) CAP(d, In(LI, In(UL, _)));
void dom_swap(dom *d) CAP(d, In(?a, In(?b, ?rest)) -> In(?b, In(?a, ?rest)));
void dom_mirror(dom *from, dom *to) CAP(from, ?shape) CAP(to, Nil -> ?shape);
void dom_compare(dom *a, dom *b) CAP(a, ?shape) CAP(b, ?shape);
void dom_finish(dom *d) CAP(d, Nil) KILL(d);
void dom_abandon(dom *d) KILL(d);

void crossed_tags(void) {
    dom *d = dom_new(), *alias = d;
    dom_open(d, DIV);
    dom_open(alias, P);
    dom_close(d, DIV); // expect: wrong-state
    dom_close(alias, P);
    dom_finish(d);
}

void two_documents_interleaved(void) {
    dom *a = dom_new(), *b = dom_new();
    dom_open(a, DIV);
    dom_open(b, P);
    dom_close(a, DIV);
    dom_pop(b);
    dom_finish(a);
    dom_finish(b);
}

void tag_in_a_variable(void) {
    dom *d = dom_new();
    enum tag tag = UL;
    dom_open(d, tag);
    dom_close(d, UL);
    dom_open(d, tag);
    tag = LI;
    dom_close(d, tag); // expect: wrong-state
    dom_finish(d);
}

void tag_chosen_by_a_flag(int block) {
    dom *d = dom_new();
    dom_open(d, block ? DIV : P);
    dom_close(d, block ? DIV : P);
    dom_finish(d);
}

void optional_wrapper(int wrap) {
    dom *d = dom_new();
    if (wrap)
        dom_open(d, DIV);
    dom_open(d, P);
    dom_close(d, P);
    if (wrap)
        dom_close(d, DIV);
    dom_finish(d);
}

void pattern_two_deep(void) {
    dom *d = dom_new();
    dom_open(d, UL);
    dom_open(d, LI);
    dom_item(d);
    dom_swap(d);
    dom_close(d, UL);
    dom_item(d); // expect: wrong-state
    dom_abandon(d);
}

void one_binding_for_the_declaration(void) {
    dom *a = dom_new(), *b = dom_new();
    dom_open(a, DIV);
    dom_mirror(a, b);
    dom_compare(a, b);
    dom_close(b, DIV);
    dom_compare(a, b); // expect: wrong-state
    dom_abandon(a);
    dom_abandon(b);
}

void balanced_nested_loops(int lists, int items) {
    dom *d = dom_new();
    for (int i = 0; i < lists; i++) {
        dom_open(d, UL);
        for (int j = 0; j < items; j++) {
            dom_open(d, LI);
            dom_item(d);
            dom_close(d, LI);
        }
        dom_close(d, UL);
    }
    dom_finish(d);
}

void break_skips_the_close(const int *items, int count) {
    dom *d = dom_new();
    dom_open(d, UL);
    for (int i = 0; i < count; i++) {
        dom_open(d, LI);
        if (items[i] < 0)
            break;
        dom_close(d, LI);
    }
    dom_close(d, UL); // expect: wrong-state
    dom_finish(d);
}

static void begin(dom *d, enum tag tag) { dom_open(d, tag); }
static void end(dom *d, enum tag tag) { dom_close(d, tag); }
static void empty_element(dom *d, enum tag tag) { begin(d, tag); end(d, tag); }
static void begin_list(dom *d) { begin(d, UL); begin(d, LI); }
static void end_list(dom *d) { end(d, LI); end(d, UL); }

void helpers_pass_the_tag_on(void) {
    dom *d = dom_new();
    begin(d, DIV);
    empty_element(d, P);
    begin_list(d);
    dom_item(d);
    end_list(d);
    end(d, DIV);
    dom_finish(d);
}

void helper_closes_the_wrong_tag(void) {
    dom *d = dom_new();
    begin(d, DIV);
    end(d, P); // expect: wrong-state
    dom_finish(d);
}

void helper_leaves_a_tag_open(void) {
    dom *d = dom_new();
    begin_list(d);
    end(d, LI);
    dom_finish(d); // expect: wrong-state
}

void helper_needs_two_tags(void) {
    dom *d = dom_new();
    dom_open(d, LI);
    end_list(d); // expect: wrong-state
    dom_finish(d);
}

void body_leaves_a_tag_open(dom *d) CAP(d, ?any) {
    dom_open(d, P);
} // expect: contract

void body_opens_what_it_says(dom *d, enum tag tag) CAP(d, ?rest -> In(tag, ?rest)) { begin(d, tag); }

void body_opens_another_tag(dom *d) CAP(d, ?rest -> In(DIV, ?rest)) {
    dom_open(d, P);
} // expect: contract

typedef struct STATES(Top, Section(name, rest)) writer writer;
writer *writer_new(void) FRESH(return, Top);
void writer_enter(writer *w, const char *name) CAP(w, ?rest -> Section(name, ?rest));
void writer_leave(writer *w, const char *name) CAP(w, Section(name, ?rest) -> ?rest);
void writer_title(writer *w) CAP(w, Section("head", _));
void writer_end(writer *w) CAP(w, Top) KILL(w);

void string_literals_match_by_content(void) {
    writer *w = writer_new();
    writer_enter(w, "head");
    writer_title(w);
    writer_leave(w, "he" "ad");
    writer_enter(w, "body");
    writer_leave(w, "head"); // expect: wrong-state
    writer_end(w);
}

#define FAST 9600
typedef struct STATES(Speed(baud)) port port;
void port_set(port *p, int baud) CAP(p, _ -> Speed(baud));
void port_flash(port *p) CAP(p, Speed(9600));

void integers_match_by_value(port *p) {
    port_set(p, FAST);
    port_flash(p);
    port_set(p, 2 * 4800);
    port_flash(p);
    port_set(p, 300);
    port_flash(p); // expect: wrong-state
}
