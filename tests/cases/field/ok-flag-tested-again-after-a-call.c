/* The call inside the first branch may change the event, but the program relies on its flag to stay. */
#include <stdlib.h>

struct event { unsigned flags; int failed; char *text; };
void decorate(struct event *event);
void print(const struct event *event, const char *format);

void show(struct event *event)
{
    char *format = NULL;
    if (event->flags & 4) {
        format = calloc(1, 32);
        decorate(event);
    }
    print(event, format);
    if (event->flags & 4)
        free(format);
}

void status_that_a_call_does_change(struct event *event)
{
    if (event->failed)
        return;
    char *format = calloc(1, 32); // expect: leak
    decorate(event);
    if (event->failed)
        return;
    free(format);
}

enum token { TOKEN_ERROR, TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_SIGN };
int next_char(void);

static enum token kind_of(int c)
{
    if (c >= 'a')
        return TOKEN_WORD;
    return c >= '0' ? TOKEN_NUMBER : TOKEN_SIGN;
}

static enum token read_token(char **text)
{
    *text = NULL;
    int c = next_char();
    if (c < 0)
        return TOKEN_END;
    if (!(*text = calloc(1, 2)))
        return TOKEN_ERROR;
    return kind_of(c);
}

void the_end_has_no_text(void)
{
    char *text;
    if (read_token(&text) == TOKEN_END)
        return;
    free(text);
}
