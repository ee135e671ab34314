/* All unlikely states become one that is never left. It stands for any of them, with the widest
 * worth and slopes that they can have, so the choice of states bears only on the tightness. */
#include "markov/imprecise/pruned.h"

#include <string.h>

#include "markov/imprecise/jumps.h"
#include "markov/space_rates.h"
#include "markov/sparse/long_run.h"
#include "markov/sparse/transient.h"

/* The share of the mean that may escape. It widens the slopes, which need few digits. */
static const double ESCAPE = 1e-4;

static const double SETTLED = 1e-13; /* The mean may well be a hundred times less elsewhere. */
static const double FIRST_JUMPS = 256;

/* ---- The likely states ----------------------------------------------------------------------- */

/* The rates that take it furthest from its start: the greatest to a later state, and else the least
 * that is not 0. */
static fmss_status read_outward(imprecise_chain *c, arena *memory, generator *q)
{
    const joint_space *space = c->space;
    double *rates = NULL;
    ALLOCATE(rates, space->move_count, memory, c->error);
    for (size_t k = 0; k < space->move_count; k++)
        rates[k] = c->rates[k].range.high;
    TRY(space_generator(space, memory, q, c->error));
    space_set_rates(space, rates, q);
    for (size_t k = 0; k < q->transition_count; k++) {
        const double least = space->moves[k].units * c->rates[space->moves[k].move].range.low;
        if (q->transitions[k].to < q->transitions[k].from && least > 0)
            q->rates[k] = least;
    }
    generator_sum_exits(q);
    q->watch = c->watch;
    for (size_t s = 0; s < q->state_count; s++)
        q->initial[s] = sloped_at(&c->start, 0, s)[OVER_BOX].high;
    return FMSS_OK;
}

/* The mean is as large as the chance of a state that is worth something. */
static fmss_status find_core(imprecise_chain *c, double time, const sloped_matrix *values,
                             arena *memory, transient_result *found)
{
    generator *q = NULL;
    uint32_t *classes = NULL;
    ALLOCATE(q, 1, memory, c->error);
    ALLOCATE(classes, c->state_count, memory, c->error);
    TRY(read_outward(c, memory, q));
    for (size_t s = 0; s < q->state_count; s++)
        classes[s] = interval_magnitude(sloped_at(values, s, 0)[OVER_BOX]) > 0;
    const transient_request request = {q, 0, 1, &time, 2, c->can_fail ? NULL : classes, 0};
    return transient_follow_closely(request, ESCAPE, 0, memory, found, c->error);
}

/* ---- The smaller chain ----------------------------------------------------------------------- */

/* Its states are those of the core in their old order, the failure if there is one, and the rest.
 * `numbers` gets the new one of each. */
static fmss_status keep_core(const imprecise_chain *c, const chain_core *core, uint32_t *numbers,
                             arena *memory, imprecise_chain *kept)
{
    const uint32_t rest = (uint32_t)(core->q.state_count + c->can_fail);
    for (uint32_t s = 0, count = 0; s < c->state_count; s++)
        numbers[s] = s == c->space->state_count || core->numbers[s] > 0 ? count++ : rest;
    *kept = *c;
    kept->state_count = rest + 1;
    kept->links.count = kept->links.capacity = 0;
    for (const chain_link *l = c->links.items; l < c->links.items + c->links.count; l++)
        if (numbers[l->from] != rest)
            APPEND(kept->links, ((chain_link){numbers[l->from], numbers[l->to], l->move, l->units}),
                   memory, c->error);
    return FMSS_OK;
}

/* A slope is that of the worth at the end, and what the links pay until then. No move is worth more
 * than the span of the worths. */
static fmss_status widest_entry(const imprecise_chain *c, double time, const sloped_matrix *values,
                                arena *memory, interval *out)
{
    const size_t axis_count = values->width - FIRST_SLOPE;
    double *paid = NULL;
    ALLOCATE(paid, (c->state_count + 1) * axis_count, memory, c->error);
    double *most = paid + c->state_count * axis_count;
    memcpy(out, values->entries, values->width * sizeof *out);
    for (size_t i = 0; i < sloped_size(values); i++)
        out[i % values->width] = interval_hull(out[i % values->width], values->entries[i]);
    for (size_t k = 0; axis_count > 0 && k < c->links.count; k++) {
        const chain_link l = c->links.items[k];
        const boxed_rate *rate = &c->rates[l.move];
        for (const rate_slope *by = rate->slopes; by < rate->slopes + rate->slope_count; by++)
            most[by->axis] = greater(most[by->axis], paid[l.from * axis_count + by->axis] +=
                                                     l.units * interval_magnitude(by->slope));
    }
    for (size_t axis = 0; axis < axis_count; axis++) {
        const double reach = time * most[axis] * (out[AT_CENTRE].high - out[AT_CENTRE].low);
        out[FIRST_SLOPE + axis] = interval_add(out[FIRST_SLOPE + axis], (interval){-reach, reach});
    }
    return FMSS_OK;
}

static fmss_status pull_back_core(imprecise_chain *c, double time, const sloped_matrix *values,
                                  arena *memory, bool *bounded)
{
    const size_t bytes = values->width * sizeof *values->entries;
    transient_result found;
    imprecise_chain kept;
    uint32_t *numbers = NULL;
    TRY(find_core(c, time, values, memory, &found));
    if (found.core.is_whole)
        return jumps_pull_back_if_affordable(c, time, values, bounded);
    ALLOCATE(numbers, c->state_count, memory, c->error);
    TRY(keep_core(c, &found.core, numbers, memory, &kept));

    sloped_matrix column = {kept.state_count, 1, values->width, NULL};
    TRY(sloped_allocate(&column, memory, c->error));
    for (size_t s = 0; s < c->state_count; s++)
        memcpy(sloped_at(&column, numbers[s], 0), sloped_at(values, s, 0), bytes);
    TRY(widest_entry(c, time, values, memory, sloped_at(&column, kept.state_count - 1, 0)));
    TRY(jumps_pull_back_if_affordable(&kept, time, &column, bounded));
    c->work = kept.work;
    c->too_costly = kept.too_costly;
    for (size_t s = 0; s < c->state_count; s++)
        memcpy(sloped_at(values, s, 0), sloped_at(&column, numbers[s], 0), bytes);
    return FMSS_OK;
}

/* Not even a small core is sought where its jumps would be too many. */
fmss_status pruned_pull_back(imprecise_chain *c, double time, const sloped_matrix *values,
                             bool *bounded)
{
    static const double SMALL_CORE = 0.02;
    arena memory = {0};
    *bounded = false;
    if (!imprecise_affords(c, SMALL_CORE * jumps_work(c, imprecise_pace(c), time)))
        return FMSS_OK;
    const fmss_status status = pull_back_core(c, time, values, &memory, bounded);
    arena_free(&memory);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* ---- The limit ------------------------------------------------------------------------------- */

/* The likeliest state in the limit, and the share of the greatest worth that the mean
 * then has, with the sign of each worth left out. */
static fmss_status read_limit(imprecise_chain *c, const sloped_matrix *values, arena *memory,
                              size_t *likeliest, double *share)
{
    generator q;
    double *limit = NULL;
    double largest = DBL_MIN;
    ALLOCATE(limit, c->state_count, memory, c->error);
    TRY(read_outward(c, memory, &q));
    TRY(long_run_probabilities(&q, &(double){0}, memory, limit, c->error));
    for (size_t s = 0; s < c->state_count; s++) {
        const double size = interval_magnitude(sloped_at(values, s, 0)[OVER_BOX]);
        *likeliest = limit[s] > limit[*likeliest] ? s : *likeliest;
        *share += limit[s] * size;
        largest = greater(largest, size);
    }
    *share /= largest;
    return FMSS_OK;
}

/* Doeblin's argument: if every state leads to one with a chance of at least p in some span, then
 * each such span takes that share off the differences between the states' means. */
static fmss_status prove_settled(imprecise_chain *c, double time, const sloped_matrix *values,
                                 arena *memory, bool *settled)
{
    const double pace = imprecise_pace(c);
    sloped_matrix arrived = {c->state_count, 1, FIRST_SLOPE, NULL};
    size_t likeliest = 0;
    double share = 0;
    TRY(read_limit(c, values, memory, &likeliest, &share));
    TRY(sloped_allocate(&arrived, memory, c->error));
    sloped_set(&arrived, likeliest, 0, 1);
    for (double span = 0; !*settled;) {
        const double step = greater(span / 2, FIRST_JUMPS / pace);
        double least = 1;
        if ((span += step) > time / 8 || !imprecise_affords(c, jumps_work(c, pace, step)))
            break;
        TRY(jumps_pull_back(c, pace, step, &arrived));
        for (size_t s = 0; s < c->state_count; s++)
            least = lesser(least, sloped_at(&arrived, s, 0)[OVER_BOX].low);
        *settled = least > 0 && floor(time / span) * log1p(-least) <= log(SETTLED * share / 2);
    }
    return FMSS_OK;
}

fmss_status pruned_has_settled(imprecise_chain *c, double time, const sloped_matrix *values,
                               bool *settled)
{
    arena memory = {0};
    *settled = false;
    const fmss_status status = prove_settled(c, time, values, &memory, settled);
    arena_free(&memory);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}
