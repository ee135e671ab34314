/* The spaces, dashes and arrows of UTF-8 text, however they were typed or pasted. */
#ifndef FMSS_MODEL_SYNTAX_SIGNS_H
#define FMSS_MODEL_SYNTAX_SIGNS_H

#include <stdint.h>
#include <string.h>

#include "base/arena.h"

enum {
    NO_CHARACTER = 0x110000
};

static inline bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code <= 0xDFFF;
}

static inline bool starts_with(const char *text, const char *start)
{
    return text[0] == start[0] && strncmp(text, start, strlen(start)) == 0;
}

/* The character at `*at`, which it moves past that; NO_CHARACTER for a broken sequence. `end` may
 * be NULL in a string, whose null ends any sequence. */
uint32_t take_utf_8(const unsigned char **at, const unsigned char *end);

/* The bytes of the no-break, thin or invisible space that `text` starts with, or 0. */
size_t wide_space_length(const char *text);

/* The same for any one character of white space. */
static inline size_t one_space(const char *text)
{
    if ((unsigned char)*text >= 0x80)
        return wide_space_length(text);
    return *text == ' ' || *text == '\t' || *text == '\n' || *text == '\r' ? 1 : 0;
}

/* And for all the white space there. */
static inline size_t space_length(const char *text)
{
    size_t length = 0;
    while (one_space(text + length) > 0)
        length += one_space(text + length);
    return length;
}

/* The bytes of the minus sign or dash that `text` starts with, or 0. */
size_t minus_length(const char *text);

/* The text up to `end`, without the space around it. NULL if memory runs out. */
const char *trimmed(const char *text, const char *end, arena *memory);

/* Two names with an arrow between them, as in a rate or a link. */
typedef struct route {
    const char *from, *to;
    bool two_way;
} route;

bool has_arrow(const char *text);

/* Splits "a -> b", "b <- a" or "a <-> b". Both names are NULL if the text has no arrow. */
fmss_status split_route(const char *text, arena *memory, route *out, fmss_error *error);

#endif
