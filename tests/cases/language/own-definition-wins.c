// A function that the project defines wins over the built-in model of that name.
struct door { int open; };

static int close(struct door *d) { return d->open = 0; }
static char *strdup(const char *text) { static char copy[2]; copy[0] = text[0]; return copy; }

int closed_twice(struct door *d) {
    close(d);
    close(d);
    return d->open + strdup("x")[0];
}
