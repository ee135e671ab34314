#include "analysis/planner/decisions.h"
#include "base/sort.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

enum {
    MOST_RANGES = 16
};

size_t decision_symbol(const decision *moved)
{
    const target first = moved->targets.items[0];
    return first.role == ROLE_MEANING ? first.owner : NOT_FOUND;
}

static bool is_just(const fmss_model *model, const formula *value, size_t named)
{
    return value->count == 1 && value->tokens[0].kind == TOKEN_NAME && value->scale == 1 &&
           model_find_symbol(model, token_name(value, value->tokens)) == named;
}

static fmss_status find_counted(const fmss_model *model, decision *moved, arena *memory,
                                fmss_error *error)
{
    for (size_t i = 0; i < moved->targets.count; i++)
        if (moved->targets.items[i].role == ROLE_COUNT)
            APPEND(moved->counted, moved->targets.items[i].owner, memory, error);
    for (size_t i = 0; i < model->slots.count; i++) {
        const slot *held = &model->slots.items[i];
        if (held->target.role == ROLE_COUNT && is_just(model, held->value, decision_symbol(moved)))
            APPEND(moved->counted, held->target.owner, memory, error);
    }
    return FMSS_OK;
}

/* A stock and the number that run are whole too, though they count no component's units. */
static bool is_whole(const fmss_model *model, const decision *moved)
{
    for (size_t i = 0; i < moved->targets.count; i++)
        if (takes_whole_number(moved->targets.items[i].role))
            return true;
    for (size_t i = 0; i < model->slots.count; i++) {
        const slot *held = &model->slots.items[i];
        if (takes_whole_number(held->target.role) &&
            is_just(model, held->value, decision_symbol(moved)))
            return true;
    }
    return false;
}

static fmss_status sort_values(decision *moved, arena *memory, fmss_error *error)
{
    const choice *asked = moved->asked;
    double *values = arena_copy(memory, asked->values, asked->count, sizeof *values);
    if (values == NULL)
        return OUT_OF_MEMORY(error);
    moved->values = values;
    moved->count = asked->count;
    return sort_distinct(&moved->count, values, memory, error);
}

static fmss_status list_whole_numbers(decision *moved, place where, arena *memory,
                                      fmss_error *error)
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

static fmss_status make_decision(resolver *names, const choice *asked, decision *out)
{
    const place where = model_place(names->model, asked->at);
    *out = (decision){.asked = asked, .range = asked->range};
    TRY(resolve(names, asked->name, where, &out->targets));
    if (out->targets.items[0].role == ROLE_JUDGE)
        return REFUSE(names->error, where, "a plan cannot choose where it is judged");
    TRY(find_counted(names->model, out, names->scratch, names->error));
    if (asked->count > 0) {
        TRY(sort_values(out, names->scratch, names->error));
    } else if (is_whole(names->model, out)) {
        TRY(list_whole_numbers(out, where, names->scratch, names->error));
    } else if (asked->range.low == asked->range.high) {
        out->count = 1;
        out->values = &asked->range.low;
    }
    if (out->count > 0)
        out->range = (interval){out->values[0], out->values[out->count - 1]};
    return FMSS_OK;
}

static bool overlap(const decision *a, const decision *b)
{
    for (size_t i = 0; i < a->targets.count; i++)
        for (size_t j = 0; j < b->targets.count; j++)
            if (same_target(a->targets.items[i], b->targets.items[j]))
                return true;
    return false;
}

fmss_status make_decisions(design_problem *planning, arena *memory, fmss_error *error)
{
    resolver names = {.model = planning->model, .scratch = memory, .error = error};
    ALLOCATE(planning->decisions, planning->decision_count, memory, error);
    for (size_t i = 0; i < planning->decision_count; i++) {
        const choice *asked = &planning->model->plan.choices.items[i];
        TRY(make_decision(&names, asked, &planning->decisions[i]));
        planning->range_count += planning->decisions[i].count == 0;
        for (size_t j = 0; j < i; j++)
            if (overlap(&planning->decisions[i], &planning->decisions[j]))
                return REFUSE(error, model_place(planning->model, asked->at),
                              "\"%s\" and \"%s\" choose the same value; keep one of them",
                              planning->decisions[j].asked->name, asked->name);
    }
    if (planning->range_count > MOST_RANGES)
        return REFUSE(error, planning->where, "the plan has %zu ranges, and the limit is %d",
                      planning->range_count, MOST_RANGES);
    return FMSS_OK;
}

fmss_status decision_set(const decision *moved, fmss_value value, fmss_model *model,
                         fmss_error *error)
{
    for (size_t i = 0; i < moved->targets.count; i++) {
        const target which = moved->targets.items[i];
        formula *given = NULL;
        if (which.role > ROLE_MEANING && model->symbols.items[which.owner].kind == SYMBOL_PARAMETER)
            continue;
        TRY(model_prepare(model, which, &(source){.value = value}, &given, error));
        TRY(model_store(model, which, given, error));
    }
    return FMSS_OK;
}
