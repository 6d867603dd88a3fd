// A search that reaches its limit gives a doubt, and no finding.
// options: --strict
#include <capstate.h>

typedef struct node node;
node *copy(node *at) FRESH(return) REACHES(return, at) CAPSTATE_CLAUSE("UNOWED(return)") EFFECTS();
void erase(node *tree, node *at) FROM(at, tree) EFFECTS();

#define TEN(step) step step step step step step step step step step

void near(node *tree) {
    node *at = tree;
    TEN(at = copy(at);)
    erase(tree, at);
}

void far(node *tree) {
    node *at = tree;
    TEN(TEN(at = copy(at);))
    erase(tree, at); // expect: unproven
}

void other(node *tree, node *elsewhere) {
    node *at = elsewhere;
    TEN(at = copy(at);)
    erase(tree, at); // expect: wrong-owner
}
