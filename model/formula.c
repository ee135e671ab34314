#include "model/formula.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "model/parser.h"

fmss_status check_vertices(size_t count, const double *vertices, place where, fmss_error *error)
{
    static const char *const SHAPES[] = {"an interval is [low, high]",
                                         "a triangle is [low, peak, high]",
                                         "a trapezoid is [low, core_low, core_high, high]"};
    for (size_t i = 1; i < count; i++)
        if (vertices[i - 1] > vertices[i])
            return REFUSE(error, where, "the numbers are out of order: %s stands before %s, but %s",
                          number_in_full(vertices[i - 1]).text, number_in_full(vertices[i]).text,
                          SHAPES[count - 2]);
    return FMSS_OK;
}

static fmss_status take_points(const fmss_value *value, place where, arena *scratch, postfix *out,
                               fmss_error *error)
{
    if (value->count == 0 || value->count > COUNT_OF(value->points))
        return REFUSE(error, where, "a value needs text, or one to four points");
    for (size_t i = 0; i < value->count; i++) {
        if (!isfinite(value->points[i]))
            return REFUSE(error, where, "the number %s is not finite",
                          number_text(value->points[i]).text);
        const token point = {.kind = TOKEN_NUMBER, .number = value->points[i]};
        APPEND(out->tokens, point, scratch, error);
    }
    const token fuzzy = {.kind = TOKEN_FUZZY, .count = (uint32_t)value->count};
    if (value->count > 1)
        APPEND(out->tokens, fuzzy, scratch, error);
    return check_vertices(value->count, value->points, where, error);
}

static formula *pack(const postfix *parsed, const char *name)
{
    const size_t token_size = parsed->tokens.count * sizeof(token);
    const size_t name_size = strlen(name) + 1;
    const size_t size = sizeof(formula) + token_size + parsed->names.count + name_size;
    formula *value = malloc(size);
    if (value == NULL)
        return NULL;
    value->size = size;
    value->name_offset = parsed->names.count;
    value->at = parsed->start;
    value->count = parsed->tokens.count;
    memcpy(value->tokens, parsed->tokens.items, token_size);

    char *names = (char *)(value->tokens + value->count);
    if (parsed->names.count > 0)
        memcpy(names, parsed->names.items, parsed->names.count);
    memcpy(names + value->name_offset, name, name_size);
    return value;
}

fmss_status formula_new(const source *given, const char *name, const char *file, arena *scratch,
                        formula **out, fmss_error *error)
{
    const char *origin = given->mark_count > 0 ? file : name;
    postfix parsed = {0};
    if (given->value.count == 0 && given->value.text != NULL)
        TRY(parse_expression(given, origin, scratch, &parsed, error));
    else
        TRY(take_points(&given->value, place_in(origin, NO_POSITION), scratch, &parsed, error));
    *out = pack(&parsed, name);
    return *out == NULL ? OUT_OF_MEMORY(error) : FMSS_OK;
}

formula *formula_copy(const formula *value)
{
    formula *copy = malloc(value->size);
    return copy == NULL ? NULL : memcpy(copy, value, value->size);
}

static const char *names_of(const formula *value)
{
    return (const char *)(value->tokens + value->count);
}

const char *formula_name(const formula *value)
{
    return names_of(value) + value->name_offset;
}

const char *token_name(const formula *value, const token *name)
{
    return names_of(value) + name->name_offset;
}

place formula_place(const formula *value, const char *file, position at)
{
    return place_in(at.line > 0 ? file : formula_name(value), at);
}
