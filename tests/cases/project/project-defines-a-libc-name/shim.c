// The project's own 'strdup' hands out a static buffer, so the built-in model does not apply.
char *strdup(const char *text) {
    static char copy[2];
    copy[0] = text[0];
    return copy;
}
