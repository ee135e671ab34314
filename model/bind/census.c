#include "model/bind/census.h"

#include "model/symbols.h"

static fmss_status bind_census(binder *in, census_reading wanted, place where, expr *out)
{
    system_ties *ties = &in->bound->ties;
    const size_t most = in->bound->parts.items[wanted.part].count;
    expr *numbers = NULL;
    size_t at = 0;
    while (at < ties->censuses.count && (ties->censuses.items[at].part != wanted.part ||
                                         ties->censuses.items[at].state != wanted.state))
        at++;
    if (at == ties->censuses.count)
        APPEND(ties->censuses, wanted, in->memory, in->error);
    TRY(spend_terms(in, most + at, where));
    ALLOCATE(numbers, most + 1, in->scratch, in->error);
    for (size_t n = 0; n <= most; n++)
        numbers[n] = expression_constant(in->pool, (double)n);
    *out = expression_unit(in->pool, ties->first_census + at, 0, most + 1, numbers);
    return FMSS_OK;
}

/* A state that is named twice counts once. */
static fmss_status add_states(binder *in, size_t owner, const token *states, size_t count)
{
    const compiled_symbol *made = &in->symbols[owner];
    for (size_t i = 0; i < count; i++) {
        const place where = formula_place(in->running, in->model->file, states[i].at);
        const char *name = token_name(in->running, &states[i]);
        size_t state = 0;
        size_t twin = 0;
        expr units = 0;
        while (strcmp(token_name(in->running, &states[twin]), name) != 0)
            twin++;
        if (twin < i)
            continue;
        TRY(model_need_state(in->model, owner, name, where, &state, in->error));
        TRY(bind_census(in, (census_reading){made->part, made->rank[state]}, where, &units));
        APPEND(in->arguments, units, in->scratch, in->error);
    }
    return FMSS_OK;
}

fmss_status bind_units_in(binder *in, const token *words, size_t count, expr *out)
{
    const char *name = token_name(in->running, words);
    size_t owner = model_find_symbol(in->model, name);
    const symbol *named = &in->model->symbols.items[owner];
    in->arguments.count = 0;
    for (size_t i = 0; i < named->rows.count; i++)
        TRY(add_states(in, named->rows.items[i], words + 1, count));
    if (named->kind != SYMBOL_TABLE) {
        TRY(model_need_kind(in->model, SYMBOL_COMPONENT, name,
                            formula_place(in->running, in->model->file, words->at), &owner,
                            in->error));
        TRY(add_states(in, owner, words + 1, count));
    }
    *out = expression_apply(in->pool, OP_SUM, 0, in->arguments.count, in->arguments.items);
    return FMSS_OK;
}
