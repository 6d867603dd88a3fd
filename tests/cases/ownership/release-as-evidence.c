// What one path releases, the others own. But a release where a call has failed shows that its success takes over.
#include <stdlib.h>

struct text {
    char *bytes;
};
struct holder {
    char *kept;
};

int add(char *item);
int check(void);
int fill(struct text *text);
char *make(void);

static int text_start(struct text *text) {
    text->bytes = malloc(8);
    return text->bytes ? 0 : -1;
}

static void text_end(struct text *text) {
    free(text->bytes);
}

int forgets_the_buffer(void) {
    struct text text;
    if (text_start(&text) < 0) // possible: leak
        return -1;
    fill(&text);
    if (check() < 0)
        return -1;
    text_end(&text);
    return 0;
}

int hands_it_over(void) {
    char *item = malloc(8);
    if (!item)
        return -1;
    if (add(item) < 0) {
        free(item);
        return -1;
    }
    return check() < 0 ? -1 : 0;
}

int hands_it_over_and_clears(void) {
    int status = -1;
    char *item = malloc(8);
    if (!item || add(item) < 0)
        goto out;
    item = NULL;
    if (check() < 0)
        return -1;
    status = 0;
out:
    free(item);
    return status;
}

int stores_it(struct holder *holder) {
    char *item = make();
    if (check() < 0) {
        free(item);
        return -1;
    }
    holder->kept = item;
    return 0;
}

char *returns_it(void) {
    char *item = make();
    if (check() < 0) {
        free(item);
        return NULL;
    }
    return item;
}
