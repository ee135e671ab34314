#include "model/syntax/route.h"

#include <string.h>

#include "model/syntax/signs.h"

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
