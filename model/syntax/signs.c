#include "model/syntax/signs.h"

#include <string.h>

uint32_t take_utf_8(const unsigned char **at, const unsigned char *end)
{
    static const uint32_t LEAST[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t first = *(*at)++;
    if (first < 0x80)
        return first;
    if (first < 0xC0 || first > 0xF4)
        return NO_CHARACTER;
    const unsigned more = first < 0xE0 ? 1 : first < 0xF0 ? 2 : 3;
    uint32_t code = first & (0x3FU >> more);
    for (unsigned i = 0; i < more; i++) {
        if (*at == end || (**at & 0xC0) != 0x80)
            return NO_CHARACTER;
        code = code << 6 | (*(*at)++ & 0x3FU);
    }
    return code < LEAST[more] || code > NO_CHARACTER || is_surrogate(code) ? NO_CHARACTER : code;
}

/* The length of the sign, of those beyond ASCII, that `text` starts with; or 0. */
static size_t wide_sign_length(const char *text, size_t count, const char *const *signs)
{
    for (size_t i = 0; (unsigned char)*text >= 0x80 && i < count; i++)
        if (strncmp(text, signs[i], strlen(signs[i])) == 0)
            return strlen(signs[i]);
    return 0;
}

size_t minus_length(const char *text)
{
    static const char *const DASHES[] = {"\u2212", "\u2010", "\u2011",
                                         "\u2012", "\u2013", "\u2014"};
    return *text == '-' ? 1 : wide_sign_length(text, COUNT_OF(DASHES), DASHES);
}

/* The marks of direction and of joining take no room, so whoever pastes one cannot see it. */
static bool is_wide_space(uint32_t code)
{
    return code == 0xA0 || (code >= 0x2000 && code <= 0x200B) || code == 0x200E || code == 0x200F ||
           (code >= 0x202A && code <= 0x202F) || code == 0x205F || code == 0x2060 || code == 0x3000;
}

size_t wide_space_length(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    return is_wide_space(take_utf_8(&at, NULL)) ? (size_t)((const char *)at - text) : 0;
}

const char *trimmed(const char *text, const char *end, arena *memory)
{
    text += space_length(text);
    const bool ends_in_ascii = end > text && end[-1] > ' ' && (unsigned char)end[-1] < 0x80;
    size_t length = ends_in_ascii ? (size_t)(end - text) : 0;
    for (size_t next = length; text + next < end; next += space_length(text + next))
        length = ++next;
    char *copy = arena_allocate(memory, length + 1, 1);
    return copy == NULL ? NULL : memcpy(copy, text, length);
}
