#include "model/amendment.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

amendment *amendment_new(const char *name, fmss_value value)
{
    const size_t name_size = strlen(name) + 1;
    const char *text = value.count == 0 && value.text != NULL ? value.text : "";
    const size_t text_size = strlen(text) + 1;
    amendment *made = malloc(sizeof *made + name_size + text_size);
    if (made == NULL)
        return NULL;
    made->next = NULL;
    made->value = value;
    memcpy(made->name, name, name_size);
    made->value.text = memcpy(made->name + name_size, text, text_size);
    return made;
}

void amendments_add(amendment **first, amendment *added)
{
    amendment **link = first;
    while (*link != NULL) {
        amendment *earlier = *link;
        if (strcmp(earlier->name, added->name) == 0) {
            *link = earlier->next;
            free(earlier);
        } else {
            link = &earlier->next;
        }
    }
    *link = added;
}

void amendments_free(amendment *first)
{
    while (first != NULL) {
        amendment *next = first->next;
        free(first);
        first = next;
    }
}

const char *amendment_text(const amendment *made, arena *memory)
{
    static const char *const openings[] = {[FMSS_VALUE_VERTICES] = "[",
                                           [FMSS_VALUE_OBSERVED] = "observed(",
                                           [FMSS_VALUE_ZIGZAG] = "zigzag(",
                                           [FMSS_VALUE_LINEAR] = "linear("};
    const fmss_value *value = &made->value;
    if (value->count == 0)
        return arena_print(memory, "%s=%s", made->name, value->text);
    if (value->count == 1)
        return arena_print(memory, "%s=%s", made->name, number_in_full(value->points[0]).text);
    const char *text = arena_print(memory, "%s=%s", made->name, openings[value->form]);
    const char *closing = value->form == FMSS_VALUE_VERTICES ? "]" : ")";
    for (size_t i = 0; text != NULL && i < value->count; i++)
        text = arena_print(memory, "%s%s%s", text, number_in_full(value->points[i]).text,
                           i + 1 < value->count ? ", " : closing);
    return text;
}
