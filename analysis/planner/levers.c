/* Finds what each choice sets, and the values that it may take. */
#include "analysis/planner/charter.h"
#include "base/sort.h"
#include "model/limits.h"

enum {
    MOST_RANGES = 16
};

size_t lever_symbol(const lever *moved)
{
    const target first = moved->targets.items[0];
    return first.role == ROLE_MEANING ? first.owner : NOT_FOUND;
}

static bool is_just(const fmss_model *model, const formula *value, size_t named)
{
    return value->count == 1 && value->tokens[0].kind == TOKEN_NAME && value->scale == 1 &&
           model_find_symbol(model, token_name(value, value->tokens)) == named;
}

static fmss_status find_counted(const fmss_model *model, lever *moved, arena *memory,
                                fmss_error *error)
{
    for (size_t i = 0; i < moved->targets.count; i++)
        if (moved->targets.items[i].role == ROLE_COUNT)
            APPEND(moved->counted, moved->targets.items[i].owner, memory, error);
    for (size_t i = 0; i < model->slots.count; i++) {
        const slot *held = &model->slots.items[i];
        if (held->target.role == ROLE_COUNT && is_just(model, held->value, lever_symbol(moved)))
            APPEND(moved->counted, held->target.owner, memory, error);
    }
    return FMSS_OK;
}

static fmss_status sort_values(lever *moved, arena *memory, fmss_error *error)
{
    keyed *order = NULL;
    double *values = NULL;
    TRY(sort_numbers(moved->asked->count, moved->asked->values, memory, &order, error));
    ALLOCATE(values, moved->asked->count, memory, error);
    for (size_t i = 0; i < moved->asked->count; i++)
        if (i == 0 || order[i].key != order[i - 1].key)
            values[moved->count++] = order[i].key;
    moved->values = values;
    return FMSS_OK;
}

static fmss_status list_whole_numbers(lever *moved, place where, arena *memory, fmss_error *error)
{
    const interval whole = {ceil(moved->range.low), floor(moved->range.high)};
    if (whole.low > whole.high || whole.low < 0 || whole.high > MOST_UNITS)
        return REFUSE(error, where,
                      "\"%s\" is a count, so its range must hold a whole number, and lie within 0 "
                      "to %d",
                      moved->asked->name, MOST_UNITS);
    double *values = NULL;
    moved->count = (size_t)(whole.high - whole.low) + 1;
    ALLOCATE(values, moved->count, memory, error);
    for (size_t i = 0; i < moved->count; i++)
        values[i] = whole.low + (double)i;
    moved->values = values;
    return FMSS_OK;
}

static fmss_status make_lever(resolver *names, const choice *asked, lever *out)
{
    const place where = model_place(names->model, asked->at);
    *out = (lever){.asked = asked, .range = asked->range};
    TRY(resolve(names, asked->name, where, &out->targets));
    TRY(find_counted(names->model, out, names->scratch, names->error));
    if (asked->count > 0) {
        TRY(sort_values(out, names->scratch, names->error));
    } else if (out->counted.count > 0) {
        TRY(list_whole_numbers(out, where, names->scratch, names->error));
    } else if (asked->range.low == asked->range.high) {
        out->count = 1;
        out->values = &asked->range.low;
    }
    if (out->count > 0)
        out->range = (interval){out->values[0], out->values[out->count - 1]};
    return FMSS_OK;
}

static bool overlap(const lever *a, const lever *b)
{
    for (size_t i = 0; i < a->targets.count; i++)
        for (size_t j = 0; j < b->targets.count; j++)
            if (same_target(a->targets.items[i], b->targets.items[j]))
                return true;
    return false;
}

fmss_status make_levers(charter *terms, arena *memory, fmss_error *error)
{
    resolver names = {.model = terms->model, .scratch = memory, .error = error};
    ALLOCATE(terms->levers, terms->lever_count, memory, error);
    for (size_t i = 0; i < terms->lever_count; i++) {
        const choice *asked = &terms->model->plan.choices.items[i];
        TRY(make_lever(&names, asked, &terms->levers[i]));
        terms->range_count += terms->levers[i].count == 0;
        for (size_t j = 0; j < i; j++)
            if (overlap(&terms->levers[i], &terms->levers[j]))
                return REFUSE(error, model_place(terms->model, asked->at),
                              "\"%s\" and \"%s\" choose the same value; keep one of them",
                              terms->levers[j].asked->name, asked->name);
    }
    if (terms->range_count > MOST_RANGES)
        return REFUSE(error, terms->where, "the plan has %zu ranges, and the limit is %d",
                      terms->range_count, MOST_RANGES);
    return FMSS_OK;
}

fmss_status lever_set(const lever *moved, fmss_value value, fmss_model *model, fmss_error *error)
{
    for (size_t i = 0; i < moved->targets.count; i++) {
        formula *given = NULL;
        TRY(model_prepare(model, moved->targets.items[i], &(source){.value = value}, &given,
                          error));
        TRY(model_store(model, moved->targets.items[i], given, error));
    }
    return FMSS_OK;
}
