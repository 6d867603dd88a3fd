// Each malformed clause gets one finding, and the rest of the file is still checked.
#include "file.h"

enum tag { DIV };
typedef struct STATES(Nil, In(tag, rest)) dom dom;
struct holder { file *log; };
struct plain { int n; };

void state_of_another_type(file *f) CAP(f, Nil); // expect: annotation
void type_without_states(struct plain *p) CAP(p, Open); // expect: annotation
void misspelt_target(file *f) CAP(f, Open -> Closd); // expect: annotation
void misspelt_alternative(file *f) CAP(f, Open | Closd); // expect: annotation
void misspelt_member(struct holder *h) CAP(h->lgo, Open); // expect: annotation
void missing_state(file *f) CAP(f); // expect: annotation
void missing_source(file *f) CAP(f, -> Open); // expect: annotation
void two_arrows(file *f) CAP(f, Open -> Closed -> Open); // expect: annotation
void empty_kill(file *f) KILL(); // expect: annotation
void too_few_arguments(dom *d) CAP(d, In(DIV)); // expect: annotation
void too_many_arguments(dom *d) CAP(d, Nil(DIV)); // expect: annotation
void unknown_name_in_a_term(dom *d) CAP(d, In(SPAN, _)); // expect: annotation
dom *unbound_in_fresh(void) FRESH(return, ?any); // expect: annotation
file *misspelt_fresh_state(void) FRESH(return, Opened); // expect: annotation
int unknown_in_a_condition(file *f) WHEN(status == 0, KILL(f)); // expect: annotation
int unknown_constant(file *f) WHEN(return == NO_SUCH_CODE, KILL(f)); // expect: annotation
void condition_on_no_result(file *f) WHEN(return == 0, KILL(f)); // expect: annotation
int bad_clause_inside(file *f) WHEN(return, CAP(f, Opne)); // expect: annotation
void test_outside_when(file *f) IS(f, Open); // expect: annotation
void unknown_effect(file *f) EFFECTS(wrte(f)); // expect: annotation
void unknown_in_an_effect(file *f) EFFECTS(read(g)); // expect: annotation
void unknown_callee(void (*f)(void *), void *x) CALLS(g(x)); // expect: annotation
void callee_is_no_function(int f, void *x) CALLS(f(x)); // expect: annotation
void separate_from_nothing(file *f) SEPARATE(f); // expect: annotation
void unknown_owner(file *f) FROM(f, owner); // expect: annotation
typedef void (*bad_callback)(file *f) CAP(g, Open); // expect: annotation

typedef struct STATES(Off, On) FINAL(Of) lamp lamp; // expect: annotation
typedef struct STATES(Up, Up) twice twice; // expect: annotation
typedef struct STATES(Send(next), Stop) DUALS(Send, Rcv) half half; // expect: annotation
PROTOCOL(dom, Page, In(DIV, Nill)); // expect: annotation
PROTOCOL(no_such_type, Other, Nil); // expect: annotation

struct guarded {
    file *log;
    int lines CAP(lgo, Open); // expect: annotation
};

void still_checked(void) {
    file *f = file_new("a");
    file_write(f, "x"); // expect: wrong-state
    file_free(f);
}
