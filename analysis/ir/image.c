// An image is a header and then the tables in the order of IR_TABLES, each padded with zeros to a multiple
// of 8 bytes. Records are in the machine's byte order and have no padding of their own, so a reader uses them
// where they lie. The checksum covers all that follows it.
#include "analysis/ir/image.h"

#include <string.h>

#include "analysis/base/hash.h"
#include "analysis/ir/verify.h"

enum {
    ALIGNMENT = 8
};

static const char magic[8] = "capsIR\r\n"; // a transfer that converts line ends breaks it

typedef struct {
    char magic[sizeof magic];
    uint64_t version;
    uint64_t checksum;
    uint64_t size;
    IrString source;
#define DECLARE_COUNT(type, name) uint32_t name;
    IR_TABLES(DECLARE_COUNT)
#undef DECLARE_COUNT
} Header;

_Static_assert(sizeof(Header) % ALIGNMENT == 0, "the first table must be aligned");

static uint64_t padded(uint64_t size) {
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static uint64_t size_of_image(const Header *header) {
    uint64_t size = sizeof *header;
#define ADD_TABLE(type, name) size += padded((uint64_t)header->name * sizeof(type));
    IR_TABLES(ADD_TABLE)
#undef ADD_TABLE
    return size;
}

static uint64_t checksum(const char *image, size_t size) {
    return hash_bytes(0, image + offsetof(Header, size), size - offsetof(Header, size));
}

static void write_table(Buffer *out, const void *records, size_t size) {
    static const char zeros[ALIGNMENT];
    buffer_append(out, records, size);
    buffer_append(out, zeros, padded(size) - size);
}

void ir_image_write(const IrUnit *unit, Buffer *out) {
    Header header;
    memset(&header, 0, sizeof header);
    memcpy(header.magic, magic, sizeof magic);
    header.version = IR_IMAGE_VERSION;
    header.source = unit->source;
#define SET_COUNT(type, name) header.name = unit->name##_count;
    IR_TABLES(SET_COUNT)
#undef SET_COUNT
    header.size = size_of_image(&header);

    size_t start = out->size;
    buffer_append(out, &header, sizeof header);
#define WRITE_TABLE(type, name) write_table(out, unit->name, unit->name##_count * sizeof(type));
    IR_TABLES(WRITE_TABLE)
#undef WRITE_TABLE
    header.checksum = checksum(out->bytes + start, header.size);
    memcpy(out->bytes + start, &header, sizeof header);
}

static const char *read_header(const void *bytes, size_t size, Header *header) {
    if (size < sizeof magic || memcmp(bytes, magic, sizeof magic) != 0)
        return "not a capstate IR file";
    if (size < sizeof *header)
        return "the IR is cut short";
    memcpy(header, bytes, sizeof *header);
    if (header->version != IR_IMAGE_VERSION)
        return "the IR is from another version of capstate; extract it again";
    if (header->size != size_of_image(header))
        return "the IR is damaged: its tables do not add up";
    return header->size > size ? "the IR is cut short" : NULL;
}

const char *ir_image_read(const void *bytes, size_t size, IrUnit *unit) {
    Header header;
    const char *fault = read_header(bytes, size, &header);
    if (fault)
        return fault;
    if (header.size < size)
        return "the IR is damaged: something follows its end";
    if (header.checksum != checksum(bytes, size))
        return "the IR is damaged: its checksum is wrong";
    if ((uintptr_t)bytes % ALIGNMENT)
        return "the IR is not aligned in memory";

    IrUnit view = {.source = header.source};
    const char *next = (const char *)bytes + sizeof header;
#define VIEW_TABLE(type, name)                                                                               \
    view.name = (const void *)next;                                                                          \
    view.name##_count = header.name;                                                                         \
    next += padded(header.name * sizeof(type));
    IR_TABLES(VIEW_TABLE)
#undef VIEW_TABLE
    (void)next;
    fault = ir_verify(&view);
    if (!fault)
        *unit = view;
    return fault;
}

size_t ir_image_size(const void *bytes, size_t size) {
    Header header;
    return read_header(bytes, size, &header) ? 0 : header.size;
}

uint64_t ir_image_checksum(const void *bytes) {
    Header header;
    memcpy(&header, bytes, sizeof header);
    return header.checksum;
}
