#include "report/text.h"

typedef struct character {
    uint32_t code; /* 0 for a byte that starts no character. */
    size_t size;
} character;

typedef struct code_range {
    uint32_t first, last;
} code_range;

/* The C0 and C1 controls, and the marks that break a line or reverse its direction. */
static const code_range controls[] = {{0, 0x1F}, {0x7F, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}};

/* The commonest combining marks and joiners. */
static const code_range widthless[] = {
    {0x300, 0x36F},   {0x483, 0x489},   {0x591, 0x5BD},   {0x610, 0x61A},   {0x64B, 0x65F},
    {0x941, 0x948},   {0x94D, 0x94D},   {0xE31, 0xE31},   {0xE34, 0xE3A},   {0xE47, 0xE4E},
    {0x1160, 0x11FF}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x200B, 0x200F}, {0x20D0, 0x20FF},
    {0x3099, 0x309A}, {0xFE00, 0xFE0F}, {0xFE20, 0xFE2F}, {0xFEFF, 0xFEFF}};

/* East Asian scripts and emoji. */
static const code_range wide[] = {{0x1100, 0x115F},   {0x26A1, 0x26A1},   {0x2E80, 0xA4CF},
                                  {0xAC00, 0xD7A3},   {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},
                                  {0xFF01, 0xFF60},   {0xFFE0, 0xFFE6},   {0x1F300, 0x1F64F},
                                  {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD}};

static bool is_in(uint32_t code, const code_range *ranges, size_t count)
{
    for (size_t i = 0; i < count && ranges[i].first <= code; i++)
        if (code <= ranges[i].last)
            return true;
    return false;
}

static character first_character(const char *text)
{
    static const uint32_t least_of_size[] = {0, 0, 0x80, 0x800, 0x10000};
    const character invalid = {0, 1};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return (character){bytes[0], 1};
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return invalid;

    const size_t size = 2U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return invalid;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < least_of_size[size] || code > 0x10FFFF || surrogate)
        return invalid;
    return (character){code, size};
}

/* The bytes before the first character that is not printable, which may be the final NUL. */
static size_t printable_length(const char *text)
{
    size_t length = 0;
    for (;;) {
        const character next = first_character(text + length);
        if (is_in(next.code, controls, COUNT_OF(controls)))
            return length;
        length += next.size;
    }
}

const char *text_printable(writer *out, const char *text)
{
    if (text[printable_length(text)] == '\0')
        return text;
    char *copy = writer_allocate(out, strlen(text) + 1, 1);
    if (copy == NULL)
        return "";
    for (char *end = copy; *text != '\0';) {
        const size_t length = printable_length(text);
        memcpy(end, text, length);
        end += length;
        text += length;
        if (*text != '\0') {
            *end++ = '?';
            text += first_character(text).size;
        }
    }
    return copy;
}

size_t text_width(const char *text)
{
    size_t width = 0;
    while (*text != '\0') {
        const character next = first_character(text);
        if (!is_in(next.code, widthless, COUNT_OF(widthless)))
            width += is_in(next.code, wide, COUNT_OF(wide)) ? 2 : 1;
        text += next.size;
    }
    return width;
}

const char *with_unit(writer *out, const char *amount, const char *unit)
{
    static const char *const countable[] = {"second", "minute", "hour", "day",
                                            "week",   "month",  "year", "cycle"};
    if (unit == NULL)
        return amount;
    bool plural = false;
    for (size_t i = 0; i < COUNT_OF(countable); i++)
        plural |= strcmp(unit, countable[i]) == 0 && strcmp(amount, "1") != 0;
    return PRINTED(out, "%s %s%s", amount, unit, plural ? "s" : "");
}

const char *one_less(writer *out, numeral rest)
{
    return rest.text[0] == '<' ? PRINTED(out, "within %s of 1", rest.text + 1)
                               : PRINTED(out, "1 - %s", rest.text);
}
