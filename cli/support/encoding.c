#include "cli/support/encoding.h"

#include "cli/support/text.h"

const char *encoding_skip_bom(const Buffer *content) {
    const char *text = buffer_text(content);
    return text_starts(text, "\xEF\xBB\xBF") ? text + 3 : text;
}

bool encoding_is_utf16(const Buffer *content) {
    if (content->size < 2)
        return false;
    const char *text = content->bytes;
    return text_starts(text, "\xFF\xFE") || text_starts(text, "\xFE\xFF") || !text[0] != !text[1];
}
