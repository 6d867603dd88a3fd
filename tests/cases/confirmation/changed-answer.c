// A flag that unknown code may change is seldom changed between two tests of it.
#include <stdlib.h>

struct job {
    int is_buffered;
};
void work(struct job *job);

void same_question(struct job *job) {
    char *buffer = NULL;
    if (job->is_buffered)
        buffer = malloc(8); // possible: leak
    work(job);
    if (job->is_buffered)
        free(buffer);
}

void seen_to_change(struct job *job) {
    char *buffer = NULL;
    if (job->is_buffered)
        buffer = malloc(8); // expect: leak
    job->is_buffered = 0;
    if (job->is_buffered)
        free(buffer);
}

void kept_in_a_variable(struct job *job) {
    char *buffer = NULL;
    int is_buffered = job->is_buffered;
    if (is_buffered)
        buffer = malloc(8);
    work(job);
    if (is_buffered)
        free(buffer);
}
