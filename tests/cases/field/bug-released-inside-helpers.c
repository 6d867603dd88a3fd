/* Releases that a helper makes by a roundabout way. */
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void free_and_clear(void *place)
{
    void *block;
    memcpy(&block, place, sizeof block);
    memcpy(place, &(void *){NULL}, sizeof block);
    free(block);
}

void alias_outlives_a_free_through_memcpy(void)
{
    char *text = malloc(8), *alias = text;
    free_and_clear(&text);
    *alias = 0; // expect: use-after-kill
}

struct header { size_t length, room; char text[]; };

static char *append(char *text, char letter)
{
    struct header *h = (struct header *)text - 1;
    if (h->length == h->room && !(h = realloc(h, sizeof *h + (h->room += 64))))
        abort();
    h->text[h->length++] = letter;
    return h->text;
}

char *old_string_is_read_after_an_append(char *text)
{
    char *longer = append(text, '\0');
    puts(text); // expect: use-after-kill
    return longer;
}

struct job { struct job *next; };
struct queue { struct job *head, *tail; };

static void enqueue(struct queue *q)
{
    struct job *j = calloc(1, sizeof *j);
    if (!j)
        abort();
    if (q->tail)
        q->tail->next = j;
    else
        q->head = j;
    q->tail = j;
}

static void dequeue(struct queue *q)
{
    struct job *j = q->head;
    q->head = j->next;
    free(j);
}

struct job *tail_is_not_cleared_with_the_last_job(void)
{
    struct queue q = {0};
    enqueue(&q);
    dequeue(&q);
    enqueue(&q); // expect: use-after-kill
    return q.tail;
}

static int first_byte(int fd)
{
    FILE *in = fdopen(fd, "r");
    if (!in)
        return -1;
    int byte = fgetc(in);
    fclose(in);
    return byte;
}

int descriptor_went_with_the_helpers_stream(const char *path)
{
    int fd = open(path, O_RDONLY);
    if (fd < 0)
        return -1;
    int byte = first_byte(fd);
    close(fd); // expect: double-kill
    return byte;
}

struct journal { int fd; FILE *stream; };

static int journal_open(struct journal *j, const char *path)
{
    if ((j->fd = open(path, O_RDONLY)) < 0)
        return -1;
    if (!(j->stream = fdopen(j->fd, "r"))) {
        close(j->fd);
        return -1;
    }
    return 0;
}

void stream_and_its_descriptor_are_both_closed(const char *path)
{
    struct journal j;
    if (journal_open(&j, path) != 0)
        return;
    fclose(j.stream);
    close(j.fd); // expect: double-kill
}

static void *consume(void *message)
{
    free(message);
    return NULL;
}

static int spawn(void *(*start)(void *), void *argument)
{
    pthread_t thread;
    int error = pthread_create(&thread, NULL, start, argument);
    if (!error)
        pthread_detach(thread);
    return error;
}

void written_after_a_thread_took_it(void)
{
    char *message = malloc(8);
    if (message && spawn(consume, message) == 0)
        *message = 0; // expect: use-after-kill
    else
        free(message);
}

void freed_by_the_thread_and_by_its_starter(void)
{
    char *message = malloc(8);
    if (spawn(consume, message) != 0)
        abort();
    free(message); // expect: double-kill
}
