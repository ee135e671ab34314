#include "model/syntax/signs.h"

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

size_t minus_length(const char *text)
{
    static const char *const DASHES[] = {"\u2212", "\u2010", "\u2011",
                                         "\u2012", "\u2013", "\u2014"};
    for (size_t i = 0; (unsigned char)*text >= 0x80 && i < COUNT_OF(DASHES); i++)
        if (starts_with(text, DASHES[i]))
            return strlen(DASHES[i]);
    return *text == '-' ? 1 : 0;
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

/* ---- Arrows ---------------------------------------------------------------------------------- */

typedef struct arrow_sign {
    const char *text;
    bool leftward, rightward;
} arrow_sign;

/* Each stands before those that it starts with. */
static const arrow_sign ARROWS[] = {
    {"<-->", true, true},    {"<->", true, true},  {"\u2194", true, true}, {"\u27F7", true, true},
    {"\u21C4", true, true},  {"-->", false, true}, {"->", false, true},    {"\u2192", false, true},
    {"\u27F6", false, true}, {"<--", true, false}, {"<-", true, false},    {"\u2190", true, false},
};

/* The bytes of the arrow that `text` starts with, or 0. Any dash stands for a hyphen. */
static size_t arrow_length(const char *text, const arrow_sign *spelt)
{
    size_t length = 0;
    for (const char *sign = spelt->text; *sign != '\0'; sign++) {
        const size_t step = *sign == '-' ? minus_length(text + length) : text[length] == *sign;
        if (step == 0)
            return 0;
        length += step;
    }
    return length;
}

static bool may_start_arrow(char byte)
{
    return byte == '<' || byte == '-' || (unsigned char)byte >= 0x80;
}

static const arrow_sign *find_arrow(const char *text, const char **start)
{
    for (*start = text; **start != '\0'; ++*start)
        for (size_t i = 0; may_start_arrow(**start) && i < COUNT_OF(ARROWS); i++)
            if (arrow_length(*start, &ARROWS[i]) > 0)
                return &ARROWS[i];
    return NULL;
}

bool has_arrow(const char *text)
{
    const char *start = NULL;
    return find_arrow(text, &start) != NULL;
}

fmss_status split_route(const char *text, arena *memory, route *out, fmss_error *error)
{
    const char *middle = NULL;
    const arrow_sign *spelt = find_arrow(text, &middle);
    *out = (route){0};
    if (spelt == NULL)
        return FMSS_OK;
    const char *left = trimmed(text, middle, memory);
    const char *right = trimmed(middle + arrow_length(middle, spelt), strchr(middle, '\0'), memory);
    if (left == NULL || right == NULL)
        return OUT_OF_MEMORY(error);
    *out = spelt->rightward ? (route){left, right, spelt->leftward} : (route){right, left, false};
    return FMSS_OK;
}
