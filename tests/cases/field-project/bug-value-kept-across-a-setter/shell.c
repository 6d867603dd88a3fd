#include <stdio.h>
#include "settings.h"

void restores_a_stale_value(struct settings *s)
{
    const char *old = settings_home(s);
    if (settings_set_home(s, "/tmp") == 0)
        settings_set_home(s, old); // expect: use-after-kill
}

void sets_it_to_itself(struct settings *s)
{
    settings_set_home(s, settings_home(s));
    puts(settings_home(s));
}

void old_value_survives_a_failure(struct settings *s)
{
    const char *old = settings_home(s);
    if (settings_set_home(s, "/tmp") != 0)
        puts(old);
}
