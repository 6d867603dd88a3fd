// Results that point into what the caller passed.
#include <pwd.h>
#include <string.h>

char *a_home_lives_in_the_buffer(uid_t user, int copy) {
    struct passwd entry, *found;
    char buffer[1024];
    if (getpwuid_r(user, &entry, buffer, sizeof buffer, &found) != 0 || !found)
        return NULL;
    if (copy)
        return strdup(entry.pw_dir);
    return entry.pw_dir; // expect: escape
}
