static void release(char *p) { p[0] = 0; }

char own_static_is_called(char *p) {
    release(p);
    return p[0];
}
