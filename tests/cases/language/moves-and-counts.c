// KILL as a move, KILL(self) and RETAIN.
#include <capstate.h>

typedef struct message message;
message *message_new(void) FRESH(return);
message *message_seal(message *m) KILL(m) FRESH(return);
void message_send(message *m) KILL(m);
int message_size(const message *m);

void moved_each_round(int layers) {
    message *m = message_new();
    while (layers--)
        m = message_seal(m);
    message_send(m);
}

void sent_to_everyone(int peers) {
    message *m = message_new();
    do
        message_send(m); // expect: double-kill
    while (--peers);
}

void result_of_the_move_is_owed(message *m) {
    message_seal(m); // expect: leak
}

static message *seal_twice(message *m) { return message_seal(message_seal(m)); }

int moved_by_a_helper(message *m) {
    message_send(seal_twice(m));
    return message_size(m); // expect: use-after-kill
}

typedef void (*reply)(int code) KILL(self);
struct request { reply done; };

void once_on_each_path(reply k, int ok) {
    if (ok)
        k(200);
    else
        k(500);
}

void again_through_an_alias(reply k) {
    reply copy = k;
    k(200);
    copy(500); // expect: double-kill
}

void two_callbacks(reply a, reply b) {
    a(200);
    b(200);
}

void again_through_a_member(struct request *r) {
    r->done(200);
    (*r->done)(200); // expect: double-kill
}

void again_in_a_loop(reply k, int count) {
    for (int i = 0; i < count; i++)
        k(i); // expect: double-kill
}

void once_in_a_loop(reply k, const int *codes, int count) {
    for (int i = 0; i < count; i++)
        if (codes[i]) {
            k(codes[i]);
            return;
        }
    k(404);
}

static void refuse(reply k) { k(403); }

void again_after_a_helper(reply k, int allowed) {
    if (!allowed)
        refuse(k);
    k(200); // expect: double-kill
}

void helper_or_directly(reply k, int allowed) {
    if (!allowed)
        return refuse(k);
    k(200);
}

typedef struct image image;
image *image_new(void) FRESH(return);
void image_hold(image *i) RETAIN(i);
image *image_ref(image *i) RETAIN(i) SAME(return, i);
void image_drop(image *i) KILL(i);
int image_width(const image *i);

void three_references(void) {
    image *i = image_new(), *alias = image_ref(i);
    image_hold(alias);
    image_drop(i);
    image_drop(i);
    image_width(i);
    image_drop(alias);
}

void one_drop_too_many(void) {
    image *i = image_new(), *alias = image_ref(i);
    image_drop(i);
    image_drop(alias);
    image_drop(i); // expect: double-kill
}

int borrowed_and_returned(image *i) {
    image_hold(i);
    image_drop(i);
    return image_width(i);
}

int reference_is_lost_on_one_path(image *i) {
    image_hold(i); // expect: leak
    if (image_width(i) == 0)
        return -1;
    image_drop(i);
    return 0;
}

void balanced_loop(int rounds) {
    image *i = image_new();
    while (rounds--) {
        image_hold(i);
        image_width(i);
        image_drop(i);
    }
    image_drop(i);
    image_width(i); // expect: use-after-kill
}

struct sprite { image *image; };
static void sprite_set(struct sprite *s, image *i) { s->image = image_ref(i); }
static void sprite_clear(struct sprite *s) { image_drop(s->image); }

void helper_keeps_it_alive(void) {
    struct sprite s;
    image *i = image_new();
    sprite_set(&s, i);
    image_drop(i);
    image_width(s.image);
    sprite_clear(&s);
    image_width(i); // expect: use-after-kill
}

void reference_handed_to_the_caller(struct sprite *s) {
    image *i = image_new();
    sprite_set(s, i);
    image_drop(i);
}
