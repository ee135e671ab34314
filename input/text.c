#include "input/text.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"

typedef enum encoding {
    UTF_8,
    UTF_16_LITTLE,
    UTF_16_BIG,
    WINDOWS_1252
} encoding;

enum {
    END_OF_FILE_MARK = 0x1A,
    BYTE_ORDER_MARK = 0xFEFF
};

/* Bytes that are yet to be read. */
typedef struct byte_stream {
    const unsigned char *at, *end;
    encoding form;
} byte_stream;

/* ---- One character --------------------------------------------------------------------------- */

static uint32_t take_two_bytes(byte_stream *in)
{
    if (in->end - in->at < 2) {
        in->at = in->end;
        return NO_CHARACTER;
    }
    const uint32_t first = *in->at++;
    const uint32_t second = *in->at++;
    return in->form == UTF_16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t take_utf_16(byte_stream *in)
{
    const uint32_t high = take_two_bytes(in);
    if (!is_surrogate(high))
        return high;
    const uint32_t low = take_two_bytes(in);
    if (high >= 0xDC00 || low < 0xDC00 || !is_surrogate(low))
        return NO_CHARACTER;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* It differs from Unicode only from 0x80 to 0x9F. The five bytes that it leaves unassigned become
 * replacement characters. */
static uint32_t take_windows_1252(byte_stream *in)
{
    static const uint16_t FROM_0X80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    const uint32_t byte = *in->at++;
    return byte >= 0x80 && byte < 0xA0 ? FROM_0X80[byte - 0x80] : byte;
}

/* The stream must not be at its end. */
static uint32_t take(byte_stream *in)
{
    if (in->form == UTF_8)
        return take_utf_8(&in->at, in->end);
    return in->form == WINDOWS_1252 ? take_windows_1252(in) : take_utf_16(in);
}

static size_t utf_8_length(uint32_t code)
{
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

static size_t put_utf_8(uint32_t code, char *out)
{
    static const uint32_t LEAD[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = utf_8_length(code);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(LEAD[length] | code);
    return length;
}

/* ---- A whole file ---------------------------------------------------------------------------- */

static bool has_prefix(const char *bytes, size_t size, const char *prefix)
{
    return size >= strlen(prefix) && memcmp(bytes, prefix, strlen(prefix)) == 0;
}

/* With no mark, UTF-16 shows by the zero half of each digit, separator and line end. */
static encoding likely_encoding(const char *bytes, size_t size)
{
    if (has_prefix(bytes, size, "\xFF\xFE"))
        return UTF_16_LITTLE;
    if (has_prefix(bytes, size, "\xFE\xFF"))
        return UTF_16_BIG;
    const size_t sample = size < 4096 ? size : 4096;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes[i] == '\0';
    if (zeros[0] + zeros[1] <= sample / 8)
        return UTF_8;
    return zeros[1] > zeros[0] ? UTF_16_LITTLE : UTF_16_BIG;
}

/* How far a stream is text. */
typedef struct extent {
    size_t size, line; /* In UTF-8; and the last line reached. */
    bool broken, binary;
} extent;

/* How many bytes from here on stay as they are, and end no line. */
static size_t plain_run(const byte_stream *in)
{
    const unsigned char *at = in->at;
    if (in->form == UTF_8 || in->form == WINDOWS_1252)
        while (at < in->end && *at >= ' ' && *at < 0x80)
            at++;
    return (size_t)(at - in->at);
}

/* Writes the text to `out`, unless that is NULL. */
static extent convert(byte_stream in, char *out)
{
    extent done = {.line = 1};
    for (uint32_t before = 0, code = 0; in.at < in.end; before = code) {
        const size_t run = plain_run(&in);
        if (run > 1) {
            if (out != NULL)
                memcpy(out + done.size, in.at, run - 1);
            done.size += run - 1;
            in.at += run - 1;
        }
        code = take(&in);
        if (code == 0 || code == NO_CHARACTER)
            return (extent){done.size, done.line, code != 0, code == 0};
        if (code == BYTE_ORDER_MARK || (code == '\n' && before == '\r') ||
            (code == END_OF_FILE_MARK && in.at == in.end))
            continue;
        const uint32_t kept = code == '\r' ? '\n' : code;
        done.line += kept == '\n';
        done.size += out == NULL ? utf_8_length(kept) : put_utf_8(kept, out + done.size);
    }
    return done;
}

static const char *workbook_kind(const char *bytes, size_t size)
{
    if (has_prefix(bytes, size, "PK\x03\x04"))
        return "a workbook (.xlsx or .ods) or another zip archive";
    if (has_prefix(bytes, size, "\xD0\xCF\x11\xE0"))
        return "a workbook (.xls) or another Office document";
    return NULL;
}

fmss_status text_decode(const char *bytes, size_t size, const char *file, const char *mend,
                        arena *memory, decoded *out, fmss_error *error)
{
    const char *workbook = workbook_kind(bytes, size);
    if (workbook != NULL)
        return REFUSE(error, ((place){file, 0, 0}), "the file is %s; %s", workbook, mend);

    const unsigned char *start = (const unsigned char *)bytes;
    byte_stream in = {start, start + size, likely_encoding(bytes, size)};
    extent whole = convert(in, NULL);
    if (whole.broken && in.form == UTF_8 && !has_prefix(bytes, size, "\xEF\xBB\xBF")) {
        in.form = WINDOWS_1252;
        whole = convert(in, NULL);
    }
    if (whole.broken || whole.binary)
        return REFUSE(error, ((place){file, whole.line, 0}), "the file is not plain text (%s); %s",
                      whole.binary       ? "it holds a null character"
                      : in.form == UTF_8 ? "it starts as UTF-8, but this line is not"
                                         : "it starts as UTF-16, but this line is not",
                      mend);
    ALLOCATE(out->text, whole.size + 1, memory, error);
    out->size = convert(in, out->text).size;
    return FMSS_OK;
}

/* ---- Tidying YAML ---------------------------------------------------------------------------- */

/* YAML takes a no-break space for a letter, even as indentation or after a colon. */
static void make_spaces_plain(char *text)
{
    for (const char *at = text; *at != '\0'; text++) {
        const bool wide = (unsigned char)*at >= 0x80 && one_space(at) > 0;
        const size_t length = wide ? one_space(at) : 1;
        *text = (char)(wide ? ' ' : *at);
        at += length;
    }
    *text = '\0';
}

/* A tab indents nothing in a line that is empty or a comment. */
static void blank_idle_tabs(char *text)
{
    while (*text != '\0') {
        const size_t indent = strspn(text, " \t");
        if (strchr("#\n", text[indent]) != NULL)
            memset(text, ' ', indent);
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
}

/* The ten bits of an escaped surrogate from the block that starts at `first`; or -1. */
static long surrogate_bits(const char *text, long first)
{
    char digits[5] = "";
    if (strncmp(text, "\\u", 2) != 0 || strnlen(text, 6) < 6)
        return -1;
    const long bits = strtol(memcpy(digits, text + 2, 4), NULL, 16) - first;
    return bits >= 0 && bits < 0x400 ? bits : -1;
}

/* JSON escapes a character past U+FFFF in two halves, and YAML in one. */
static void join_surrogates(char *text)
{
    for (const char *at = text; *at != '\0';) {
        const long high = surrogate_bits(at, 0xD800);
        const long low = high < 0 ? -1 : surrogate_bits(at + 6, 0xDC00);
        if (low < 0) {
            *text++ = *at++;
            continue;
        }
        text += snprintf(text, 11, "\\U%08lX", (unsigned long)(0x10000 + high * 0x400 + low));
        at += 12;
    }
    *text = '\0';
}

size_t tidy_yaml(char *text)
{
    make_spaces_plain(text);
    blank_idle_tabs(text);
    join_surrogates(text);
    return strlen(text);
}

/* ---- Comparison ------------------------------------------------------------------------------ */

static uint32_t lower_case(uint32_t code)
{
    /* Every `step`th character from `first` to `last` is a capital. */
    static const struct {
        uint32_t first, last, step, to_lower;
    } CAPITALS[] = {{'A', 'Z', 1, 32},     {0xC0, 0xD6, 1, 32},   {0xD8, 0xDE, 1, 32},
                    {0x100, 0x136, 2, 1},  {0x139, 0x147, 2, 1},  {0x14A, 0x176, 2, 1},
                    {0x179, 0x17D, 2, 1},  {0x391, 0x3A9, 1, 32}, {0x3C2, 0x3C2, 1, 1},
                    {0x400, 0x40F, 1, 80}, {0x410, 0x42F, 1, 32}};
    for (size_t i = 0; i < COUNT_OF(CAPITALS) && code >= CAPITALS[i].first; i++)
        if (code <= CAPITALS[i].last && (code - CAPITALS[i].first) % CAPITALS[i].step == 0)
            return code + CAPITALS[i].to_lower;
    return code;
}

/* The next character in lower case, one space for a run of them, and 0 at the end. */
static uint32_t take_folded(const char **text)
{
    const size_t spaces = space_length(*text);
    *text += spaces;
    if (**text == '\0' || strcmp(*text, ".") == 0)
        return 0;
    if (spaces > 0)
        return ' ';
    const unsigned char *at = (const unsigned char *)*text;
    const uint32_t code = *at < 0x80 ? *at++ : take_utf_8(&at, NULL);
    *text = (const char *)at;
    const bool full_width = code >= 0xFF01 && code <= 0xFF5E;
    return lower_case(full_width ? code - 0xFF01 + '!' : code);
}

bool text_same(const char *a, const char *b)
{
    a += space_length(a);
    b += space_length(b);
    for (uint32_t code = 1; code != 0;) {
        code = take_folded(&a);
        if (code != take_folded(&b))
            return false;
    }
    return true;
}

uint64_t text_hash(const char *text)
{
    uint64_t hash = 0;
    text += space_length(text);
    for (uint32_t code = take_folded(&text); code != 0; code = take_folded(&text))
        hash = hash_mix(hash, code);
    return hash;
}
