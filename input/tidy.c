#include "input/tidy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/text.h"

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
