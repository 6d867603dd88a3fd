char *strdup(const char *text);
char nothing_is_owed(void) { return strdup("x")[0]; }
