void release(char *p);

char extern_is_called(char *p) {
    release(p);
    return p[0]; // expect: use-after-kill
}
