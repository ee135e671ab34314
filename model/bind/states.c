#include "model/bind/states.h"

#include <stdlib.h>

#include "model/bind/formula.h"

#include "model/slots.h"
#include "model/symbols.h"

typedef struct ranked_state {
    double peak;
    size_t written;
    expr performance;
} ranked_state;

static int by_rising_peak(const void *left, const void *right)
{
    const ranked_state *a = left;
    const ranked_state *b = right;
    if (a->peak != b->peak)
        return a->peak < b->peak ? -1 : 1;
    return (a->written > b->written) - (a->written < b->written);
}

/* The state down of a component with a capacity has no formula, nor has that of a stop. */
static fmss_status bind_state(binder *in, size_t owner, size_t state, ranked_state *out)
{
    const formula *value =
        model_value(in->model, (target){.role = ROLE_PERFORMANCE, .owner = owner, .state = state});
    out->written = state;
    if (value != NULL)
        TRY(bind_finite(in, value, &out->performance));
    else
        out->performance = expression_constant(in->pool, 0);
    TRY(expression_status(in->pool, NOWHERE, in->error));
    return peak_of(in, out->performance, &out->peak);
}

static const char *name_of_state(const fmss_model *model, size_t owner, size_t state)
{
    const symbol *written = &model->symbols.items[owner];
    if (state < written->states.count)
        return written->states.items[state];
    return model_find_state(model, owner, "stopped") == NOT_FOUND ? "stopped" : "stopped by plan";
}

static fmss_status keep_states(binder *in, size_t owner, const ranked_state *sorted,
                               system_part *part)
{
    const size_t count = part->process.state_count;
    const char **names = NULL;
    expr *performance = NULL;
    double *peak = NULL;
    size_t *rank = NULL;
    ALLOCATE(names, count, in->memory, in->error);
    ALLOCATE(performance, count, in->memory, in->error);
    ALLOCATE(peak, count, in->memory, in->error);
    ALLOCATE(rank, count, in->memory, in->error);
    for (size_t s = 0; s < count; s++) {
        names[s] = name_of_state(in->model, owner, sorted[s].written);
        performance[s] = sorted[s].performance;
        peak[sorted[s].written] = sorted[s].peak;
        rank[sorted[s].written] = s;
    }
    const symbol *written = &in->model->symbols.items[owner];
    size_t sound = STATE_UP;
    for (size_t s = 1; !written->by_capacity && !written->by_modes && s < written->states.count;
         s++)
        sound = peak[s] > peak[sound] ? s : sound;
    part->sound = rank[sound];
    part->by_modes = written->by_modes;
    part->state_names = names;
    part->performance = performance;
    in->symbol_peaks[owner] = peak;
    in->symbols[owner].rank = rank;
    return FMSS_OK;
}

static fmss_status bind_count(binder *in, size_t owner, system_part *part)
{
    const formula *value = model_value(in->model, (target){.role = ROLE_COUNT, .owner = owner});
    const place where = value == NULL ? part->where : value_place(in, value);
    part->count = 1;
    TRY(value == NULL ? FMSS_OK : bind_whole(in, value, "a count", &part->count));
    return spend_units(in, part->count, part->process.state_count, where);
}

static fmss_status make_units(binder *in, size_t owner, const system_part *part)
{
    binding *meaning = &in->bindings[owner];
    const size_t waits =
        model_value(in->model, (target){.role = ROLE_RUNNING, .owner = owner}) != NULL;
    const size_t count = waits + part->process.state_count;
    expr *values = NULL;
    meaning->count = part->count;
    ALLOCATE(meaning->values, part->count + count, in->scratch, in->error);
    values = meaning->values + part->count;
    if (waits > 0)
        values[0] = expression_constant(in->pool, 0);
    memcpy(values + waits, part->performance, part->process.state_count * sizeof *values);
    for (size_t copy = 0; copy < part->count; copy++)
        meaning->values[copy] =
            expression_unit(in->pool, in->symbols[owner].part, copy, count, values);
    return expression_status(in->pool, part->where, in->error);
}

fmss_status bind_states(binder *in, size_t owner)
{
    system_part *part = &in->bound->parts.items[in->symbols[owner].part];
    const size_t count = part->process.state_count;
    ranked_state *states = NULL;
    ALLOCATE(states, count, in->scratch, in->error);
    for (size_t s = 0; s < count; s++)
        TRY(bind_state(in, owner, s, &states[s]));
    qsort(states, count, sizeof *states, by_rising_peak);
    TRY(keep_states(in, owner, states, part));
    TRY(bind_count(in, owner, part));
    return make_units(in, owner, part);
}
