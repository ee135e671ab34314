#include "markov/unproved.h"

#include "base/sort.h"

fmss_status process_set_law(const expression_pool *pool, size_t count, const expr *outputs,
                            arena *memory, process *out, fmss_error *error)
{
    TRY(tape_compile(pool, count, outputs, memory, &out->law, error));
    out->clocked_law = out->law;
    return FMSS_OK;
}

void unproved_enclose(process_box at, interval *probabilities)
{
    for (size_t s = 0; s < at.source->state_count; s++)
        probabilities[s] = (interval){0, 1};
}

interval unproved_enclose_slope(process_box at, const interval *probabilities,
                                const interval *weights, size_t output)
{
    (void)at, (void)probabilities, (void)weights, (void)output;
    return WHOLE_LINE;
}

fmss_status unproved_effects(const process *source, const double *ranks, arena *memory,
                             process_proof *out, input_effect **effects, fmss_error *error)
{
    const size_t n = source->state_count;
    input_effect *inputs = NULL;
    size_t *order = NULL;
    if (ranks != NULL) {
        keyed *sorted = NULL;
        ALLOCATE(order, n, memory, error);
        TRY(sort_numbers(n, ranks, memory, &sorted, error));
        for (size_t rung = 0; rung < n; rung++)
            order[rung] = sorted[rung].position;
    }
    const bool idle = ranks != NULL && ranks[order[0]] == ranks[order[n - 1]];
    ALLOCATE(inputs, source->law.input_count, memory, error);
    for (size_t i = 0; i < source->law.input_count; i++)
        inputs[i] = (input_effect){.moves_rates = true, .on_sum = idle ? FLAT : MIXED};
    *out = (process_proof){inputs, order, idle};
    if (effects != NULL)
        *effects = inputs;
    return FMSS_OK;
}

fmss_status unproved_prove(const process *source, const interval *box, const double *ranks,
                           arena *memory, process_proof *out, fmss_error *error)
{
    (void)box;
    return unproved_effects(source, ranks, memory, out, NULL, error);
}
