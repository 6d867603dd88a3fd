/* A getter lends a string that the setter replaces. */
#pragma once
struct settings;
const char *settings_home(const struct settings *s);
int settings_set_home(struct settings *s, const char *home);
