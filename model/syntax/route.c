#include "model/syntax/route.h"

#include <string.h>

#include "model/syntax/text.h"

typedef struct arrow {
    const char *text;
    bool leftward, rightward;
} arrow;

/* Each stands before those that are a part of it. */
static const arrow ARROWS[] = {
    {"<-->", true, true},    {"<->", true, true},  {"\u2194", true, true}, {"\u27F7", true, true},
    {"\u21C4", true, true},  {"-->", false, true}, {"->", false, true},    {"\u2192", false, true},
    {"\u27F6", false, true}, {"<--", true, false}, {"<-", true, false},    {"\u2190", true, false},
};

static const arrow *find_arrow(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(ARROWS); i++)
        if (strstr(text, ARROWS[i].text) != NULL)
            return &ARROWS[i];
    return NULL;
}

bool has_arrow(const char *text)
{
    return find_arrow(text) != NULL;
}

const char *trimmed(const char *text, const char *end, arena *memory)
{
    text += space_length(text);
    size_t length = 0;
    while (text + length + space_length(text + length) < end)
        length += space_length(text + length) + 1;
    char *copy = arena_allocate(memory, length + 1, 1);
    return copy == NULL ? NULL : memcpy(copy, text, length);
}

fmss_status split_route(const char *text, arena *memory, route *out, fmss_error *error)
{
    const arrow *spelt = find_arrow(text);
    *out = (route){0};
    if (spelt == NULL)
        return FMSS_OK;
    const char *middle = strstr(text, spelt->text);
    const char *left = trimmed(text, middle, memory);
    const char *right = trimmed(middle + strlen(spelt->text), strchr(middle, '\0'), memory);
    if (left == NULL || right == NULL)
        return OUT_OF_MEMORY(error);
    *out = spelt->rightward ? (route){left, right, spelt->leftward} : (route){right, left, false};
    return FMSS_OK;
}
