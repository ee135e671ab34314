#include "analysis/index_extremes.h"

#include "base/sort.h"
#include "solver/search.h"

/* What is left of a sum of one is known only to this, and a tiny probability must not lose its
 * width to that. */
static const double ROUNDING = 1e-15;

typedef struct totals {
    double weighted, plain;
} totals;

static totals add_state(totals sum, const weighted_state *state, side end)
{
    const double probability = interval_end(state->probability, end);
    return (totals){sum.weighted + state->share * probability, sum.plain + probability};
}

/* `line` has the states with those that serve the bound best first. The optimum has a first few at
 * their greatest and the rest at their least. `rests` is scratch for count + 1. */
static double normalized_extreme(size_t count, const weighted_state *line, side end, totals *rests)
{
    rests[count] = (totals){0, 0};
    for (size_t i = count; i-- > 0;)
        rests[i] = add_state(rests[i + 1], &line[i], LOWER);
    totals first = {0, 0};
    double best = end == LOWER ? 1 : 0;
    for (size_t i = 0; i <= count; i++) {
        const double plain = first.plain + rests[i].plain;
        const double value = plain > 0 ? (first.weighted + rests[i].weighted) / plain : best;
        best = end == LOWER ? lesser(best, value) : greater(best, value);
        if (i < count)
            first = add_state(first, &line[i], UPPER);
    }
    return best;
}

/* All start at their least, and what is left of one goes to the first in line. */
static double unit_sum_extreme(size_t count, const weighted_state *line, side end)
{
    totals sum = {0, 0};
    for (size_t i = 0; i < count; i++)
        sum = add_state(sum, &line[i], LOWER);
    double left = 1 - sum.plain + (end == LOWER ? -ROUNDING : ROUNDING);
    for (size_t i = 0; i < count && left > 0; i++) {
        const double given = lesser(left, line[i].probability.high - line[i].probability.low);
        sum.weighted += line[i].share * given;
        left -= given;
    }
    return sum.weighted;
}

static fmss_status by_sorting(index_form kind, size_t count, const weighted_state *states, side end,
                              arena *scratch, double *out, fmss_error *error)
{
    keyed *order = NULL;
    weighted_state *line = NULL;
    totals *rests = NULL;
    ALLOCATE(order, count, scratch, error);
    ALLOCATE(line, count, scratch, error);
    ALLOCATE(rests, count + 1, scratch, error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){end == LOWER ? states[i].share : -states[i].share, i};
    TRY(sort_keyed(count, &order, scratch, error));
    for (size_t i = 0; i < count; i++)
        line[i] = states[order[i].position];
    *out = kind == NORMALIZED_SUM ? normalized_extreme(count, line, end, rests)
                                  : unit_sum_extreme(count, line, end);
    return FMSS_OK;
}

/* A sum as NLopt sees it, with the states whose probability is known summed up. */
typedef struct open_index {
    index_form kind;
    totals fixed;
    LIST(double) shares;
    LIST(interval) box;
} open_index;

static totals totals_at(const open_index *open, const double *x)
{
    totals sum = open->fixed;
    for (size_t i = 0; i < open->shares.count; i++)
        sum = (totals){sum.weighted + open->shares.items[i] * x[i], sum.plain + x[i]};
    return sum;
}

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    const open_index *open = context;
    const totals sum = totals_at(open, x);
    const bool normalized = open->kind == NORMALIZED_SUM;
    (void)error;

    /* Where all are zero the ratio is taken to be that of the greatest probabilities. */
    totals greatest = {0, 0};
    for (size_t i = 0; sum.plain == 0 && i < open->shares.count; i++)
        greatest = add_state(greatest, &(weighted_state){open->shares.items[i], open->box.items[i]},
                             UPPER);
    const totals used = sum.plain == 0 && normalized ? greatest : sum;
    *value = normalized ? used.weighted / used.plain : used.weighted;
    for (size_t i = 0; gradient != NULL && i < open->shares.count; i++)
        gradient[i] =
            normalized ? (open->shares.items[i] - *value) / used.plain : open->shares.items[i];
    return FMSS_OK;
}

static double unit_sum_miss(void *context, size_t which, const double *x, double *gradient)
{
    const open_index *open = context;
    (void)which;
    for (size_t i = 0; i < open->shares.count; i++)
        gradient[i] += 1;
    return totals_at(open, x).plain - 1;
}

static fmss_status by_search(index_form kind, size_t count, const weighted_state *states, side end,
                             arena *scratch, double *out, fmss_error *error)
{
    open_index open = {.kind = kind};
    for (size_t i = 0; i < count; i++) {
        if (states[i].probability.low >= states[i].probability.high) {
            open.fixed = add_state(open.fixed, &states[i], LOWER);
            continue;
        }
        APPEND(open.shares, states[i].share, scratch, error);
        APPEND(open.box, states[i].probability, scratch, error);
    }
    double *point = NULL;
    ALLOCATE(point, count, scratch, error);
    if (open.box.count == 0)
        return evaluate(&open, point, out, NULL, error);
    const search_problem task = {.dimension = open.box.count,
                                 .box = open.box.items,
                                 .evaluate = evaluate,
                                 .constraint_count = kind == SUM_OF_ONE,
                                 .constrain = unit_sum_miss,
                                 .always_nlopt = true,
                                 .unimodal = true,
                                 .context = &open};
    return search_box(&task, end, scratch, point, out, error);
}

fmss_status index_extremes(index_form kind, fmss_optimizer optimizer, size_t count,
                           const weighted_state *states, arena *scratch, interval *out,
                           fmss_error *error)
{
    /* An integrator's error can leave crisp probabilities a hair off a sum of one. */
    totals least = {0, 0};
    totals greatest = {0, 0};
    for (size_t i = 0; i < count; i++) {
        least = add_state(least, &states[i], LOWER);
        greatest = add_state(greatest, &states[i], UPPER);
    }
    const bool no_room = kind == SUM_OF_ONE && (least.plain >= 1 || greatest.plain <= 1);
    double ends[2] = {0, 0};
    for (side end = LOWER; end <= UPPER; end++)
        TRY((optimizer == FMSS_OPTIMIZER_NLOPT && !no_room ? by_search : by_sorting)(
            kind, count, states, end, scratch, &ends[end], error));
    *out = (interval){lesser(ends[LOWER], 1), lesser(ends[UPPER], 1)};
    return FMSS_OK;
}
