// A reference that is taken to the caller's object is owed like any other.
#include <capstate.h>

typedef struct font font;
void font_ref(font *f) RETAIN(f);
void font_unref(font *f) KILL(f);

void kept_at_one_exit(font *f, int failed) {
    font_ref(f); // expect: leak
    if (failed)
        return;
    font_unref(f);
}

void declared_but_not_taken(font *f) RETAIN(f) {
} // expect: contract
