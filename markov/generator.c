#include "markov/generator.h"

#include <float.h>

#include "base/number.h"

/* How far below zero rounding may take a number, as a share of the law's largest, or of one. */
static const double ROUNDING = 1e-9;

static fmss_status mend_outputs(const process *source, instant now, double *outputs,
                                fmss_error *error)
{
    double largest = 1;
    for (size_t k = 0; k < source->law.output_count; k++)
        largest = fmax(largest, outputs[k]);
    for (size_t k = 0; k < source->law.output_count; k++) {
        if (!isfinite(outputs[k]) || outputs[k] < -ROUNDING * largest)
            return REFUSE(error, NOWHERE,
                          "a %s of \"%s\" reaches %s%s%s; it must be finite and not negative",
                          k < source->transition_count ? "rate" : "probability", source->name,
                          number_text(outputs[k]).text, source->ages ? " at t = " : "",
                          source->ages ? number_text(now.time).text : "");
        outputs[k] = fmax(outputs[k], 0);
    }
    return FMSS_OK;
}

static bool are_in_range(size_t count, const double *outputs)
{
    for (size_t k = 0; k < count; k++)
        if (!(outputs[k] >= 0 && outputs[k] <= DBL_MAX))
            return false;
    return true;
}

/* The exits come with the killing. */
static void add_exits(generator *q)
{
    double fastest = q->fastest;
    for (size_t k = 0; k < q->transition_count; k++)
        fastest = greater(fastest, q->exits[q->transitions[k].from] += q->rates[k]);
    q->fastest = fastest;
}

fmss_status generator_at_instant(const process *source, const double *point, instant now,
                                 arena *scratch, generator *out, fmss_error *error)
{
    const tape *law = &source->law;
    double *outputs = NULL;
    ALLOCATE(outputs, law->output_count + source->state_count + law->scratch_size, scratch, error);
    double *exits = outputs + law->output_count;
    double *law_scratch = exits + source->state_count;

    if (source->ages)
        chain_evaluate(source, point, now, law_scratch, outputs);
    else
        tape_evaluate(law, point, law_scratch, outputs);
    if (!are_in_range(law->output_count, outputs))
        TRY(mend_outputs(source, now, outputs, error));
    *out = (generator){.state_count = source->state_count,
                       .transition_count = source->transition_count,
                       .transitions = source->transitions,
                       .rates = outputs,
                       .initial = outputs + source->transition_count,
                       .exits = exits,
                       .law_scratch = law_scratch};
    add_exits(out);
    if (isinf(out->fastest))
        return REFUSE(error, NOWHERE,
                      "the rates of \"%s\" are too large to add; use a shorter unit of time",
                      source->name);
    return FMSS_OK;
}

fmss_status generator_allocate(generator *q, arena *memory, fmss_error *error)
{
    ALLOCATE(q->rates, q->transition_count + 3 * q->state_count, memory, error);
    q->killing = q->rates + q->transition_count;
    q->initial = q->killing + q->state_count;
    q->exits = q->initial + q->state_count;
    return FMSS_OK;
}

void generator_sum_exits(generator *q)
{
    q->fastest = 0;
    for (size_t s = 0; s < q->state_count; s++)
        q->fastest = greater(q->fastest, q->exits[s] = q->killing[s]);
    add_exits(q);
}

double generator_mass(const generator *q, const double *x)
{
    double sum = 0;
    for (size_t s = 0; s < q->state_count; s++)
        sum += x[s];
    return sum;
}

double generator_loss(const generator *q, const double *x)
{
    double sum = 0;
    for (size_t s = 0; s < q->state_count; s++)
        sum += x[s] * q->killing[s];
    return sum;
}

size_t generator_likeliest_start(const generator *q)
{
    size_t likeliest = 0;
    for (size_t s = 1; s < q->state_count; s++)
        likeliest = q->initial[s] > q->initial[likeliest] ? s : likeliest;
    return likeliest;
}

size_t generator_upstream(const generator *q, bool *marked, uint32_t *list, size_t first,
                          size_t count)
{
    for (size_t at = first; at < count; at++)
        for (size_t k = q->first_into[list[at]]; k < q->first_into[list[at] + 1]; k++)
            if (!marked[q->transitions[k].from] && q->rates[k] > 0) {
                marked[q->transitions[k].from] = true;
                list[count++] = q->transitions[k].from;
            }
    return count;
}

static void mark_upstream(const generator *q, bool *marked, uint32_t *waiting)
{
    size_t count = 0;
    for (uint32_t s = 0; s < q->state_count; s++)
        if (marked[s])
            waiting[count++] = s;
    (void)generator_upstream(q, marked, waiting, 0, count);
}

fmss_status generator_traps(const generator *q, arena *memory, bool **traps, bool *reached,
                            fmss_error *error)
{
    bool *marked = NULL;
    uint32_t *waiting = NULL;
    ALLOCATE(marked, 2 * q->state_count, memory, error);
    ALLOCATE(waiting, q->state_count, memory, error);
    *traps = marked + q->state_count;
    for (size_t s = 0; s < q->state_count; s++)
        marked[s] = q->killing[s] > 0;
    mark_upstream(q, marked, waiting);
    for (size_t s = 0; s < q->state_count; s++)
        (*traps)[s] = marked[s] = !marked[s];
    mark_upstream(q, marked, waiting);
    *reached = false;
    for (size_t s = 0; s < q->state_count; s++)
        *reached = *reached || (marked[s] && q->initial[s] > 0);
    return FMSS_OK;
}
