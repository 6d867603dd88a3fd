/* Each destructor leaves a member alone that something else takes care of. */
#include <stdlib.h>
#include <string.h>

#define CONSTRUCTOR(tag)                                                                                     \
    struct tag { char *name, *text, *alias; };                                                               \
    struct tag *tag##_new(const char *text)                                                                  \
    {                                                                                                        \
        struct tag *it = calloc(1, sizeof *it);                                                              \
        if (it) {                                                                                            \
            it->name = strdup("name");                                                                       \
            it->text = strdup(text);                                                                         \
        }                                                                                                    \
        return it;                                                                                           \
    }

CONSTRUCTOR(by_helper)
static void drop_text(struct by_helper *it) { free(it->text); }
static void wind_down(struct by_helper *it) { drop_text(it); }
void by_helper_free(struct by_helper *it) { wind_down(it); free(it->name); free(it); }

CONSTRUCTOR(by_caller)
static void by_caller_free(struct by_caller *it) { free(it->name); free(it); }
void by_caller_close(struct by_caller *it) { free(it->text); by_caller_free(it); }

CONSTRUCTOR(by_getter)
static const char *text_of(const struct by_getter *it) { return it->text; }
void by_getter_free(struct by_getter *it) { free((char *)text_of(it)); free(it->name); free(it); }

CONSTRUCTOR(by_setter)
static void set_text(struct by_setter *it, const char *text)
{
    free(it->text);
    it->text = text ? strdup(text) : NULL;
}
void by_setter_free(struct by_setter *it) { set_text(it, NULL); free(it->name); free(it); }

CONSTRUCTOR(by_address)
static void clear(char **place) { free(*place); *place = NULL; }
void by_address_free(struct by_address *it) { clear(&it->text); free(it->name); free(it); }

CONSTRUCTOR(by_alias)
void by_alias_publish(struct by_alias *it) { it->alias = it->text; }
void by_alias_free(struct by_alias *it) { free(it->alias); free(it->name); free(it); }

CONSTRUCTOR(returned)
char *returned_finish(struct returned *it)
{
    char *text = it->text;
    free(it->name);
    free(it);
    return text;
}

CONSTRUCTOR(copied)
void copied_move(struct copied *to, struct copied *from) { *to = *from; free(from); }

CONSTRUCTOR(unseen)
void unseen_finish(struct unseen *it);
void unseen_free(struct unseen *it) { unseen_finish(it); free(it->name); free(it); }

struct job { char *name, *scratch; };
void job_begin(struct job *job) { job->scratch = malloc(64); }
void job_end(struct job *job) { free(job->scratch); }
void job_free(struct job *job) { free(job->name); free(job); }
