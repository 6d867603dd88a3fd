// A local that is stored only for a call to use stays there on purpose. One that some path takes out does not.
struct stream {
    char *next_out;
    const char *name;
};
int next_byte(void);

static int pump(struct stream *stream) {
    int byte = next_byte();
    *stream->next_out = (char)byte;
    return byte;
}

int lends(struct stream *stream) {
    char buffer[64];
    stream->next_out = buffer; // possible: escape
    return pump(stream);
}

int forgets_to_take_it_out(struct stream *stream) {
    char buffer[64];
    char *before = stream->next_out;
    stream->next_out = buffer; // expect: escape
    if (pump(stream) < 0)
        return -1;
    stream->next_out = before;
    return 0;
}

void stores_it_for_later(struct stream *stream, struct stream *other) {
    char name[8] = "default";
    stream->name = name; // expect: escape
    pump(other);
}
