#include "analysis/states.h"

#include <stdlib.h>

#include "base/sort.h"
#include "model/unit_sum.h"
#include "solver/quadrature.h"
#include "ugf/outcomes.h"

/* Each state's bounds may take a search over all the unknowns, so the limit is on the product. */
enum {
    MOST_STATES = 2000,
    FEW_STATES = 16,
    MOST_STATES_BY_UNKNOWNS = 20000
};

size_t states_limit(const compiled_system *system)
{
    size_t unknowns = 1;
    for (size_t u = 0; u < system->unknowns.count; u++)
        unknowns += system->unknowns.items[u].users > 0;
    const size_t limit = MOST_STATES_BY_UNKNOWNS / unknowns;
    return limit > MOST_STATES ? MOST_STATES : limit < FEW_STATES ? FEW_STATES : limit;
}

/* An outcome, or the first of a class of them. */
typedef struct outcome_cuts {
    expr value;
    interval cuts[PROFILE_LEVELS];
    size_t class;
    double mean;
} outcome_cuts;

typedef struct finder {
    study *s;
    outcomes found;
    arena *scratch;
    bool searched;
    profile shape; /* The one being integrated. */
} finder;

static fmss_status take_sample(finder *f, expr value, outcome_cuts *out)
{
    study *s = f->s;
    out->value = value;
    TRY(expression_status(&s->system.pool, s->system.where, s->error));
    TRY(monitor_poll(s->threads.watch, s->error));
    TRY(profile_compile(&s->system.pool, value, s->system.numbers, s->memory, &f->shape, s->error));
    return profile_cuts(&f->shape, f->scratch, out->cuts, &f->searched, s->error);
}

/* Gives samples whose cuts agree one class, and lists the first of each in `firsts`. */
static fmss_status classify(finder *f, outcome_cuts *samples, outcome_cuts ***firsts,
                            size_t *class_count)
{
    const size_t count = f->found.count;
    keyed *order = NULL;
    ALLOCATE(order, count, f->s->memory, f->s->error);
    ALLOCATE(*firsts, count, f->s->memory, f->s->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){cuts_key(samples[i].cuts), i};
    TRY(sort_keyed(count, &order, f->s->memory, f->s->error));

    *class_count = 0;
    for (size_t i = 0; i < count; i++) {
        const keyed next = order[i];
        outcome_cuts *one = &samples[next.position];
        one->class = *class_count;
        for (size_t j = *class_count;
             j-- > 0 && next.key - order[j].key <= cuts_tolerance(one->cuts);)
            if (cuts_agree(one->cuts, (*firsts)[j]->cuts))
                one->class = j;
        if (one->class == *class_count) {
            order[*class_count] = next;
            (*firsts)[(*class_count)++] = one;
        }
    }
    return FMSS_OK;
}

static fmss_status cut_at(void *context, double alpha, interval *cut, fmss_error *error)
{
    finder *f = context;
    return profile_cut(&f->shape, alpha, f->scratch, cut, &f->searched, error);
}

static int by_mean(const void *left, const void *right)
{
    const outcome_cuts *a = *(outcome_cuts *const *)left;
    const outcome_cuts *b = *(outcome_cuts *const *)right;
    const double tolerance = 10 * greater(cuts_tolerance(a->cuts), cuts_tolerance(b->cuts));
    if (fabs(a->mean - b->mean) > tolerance)
        return a->mean < b->mean ? -1 : 1;
    for (size_t level = 0; level < PROFILE_LEVELS; level++)
        if (fabs(a->cuts[level].low - b->cuts[level].low) > tolerance)
            return a->cuts[level].low < b->cuts[level].low ? -1 : 1;
    return a->class < b->class ? -1 : 1;
}

/* The mean by the trapezoid rule on the cuts at hand. Their ends are monotone, so it is off by no
 * more than their whole travel times half a step. */
static interval rough_mean(const outcome_cuts *one)
{
    const interval *cuts = one->cuts;
    const interval top = cuts[PROFILE_LEVELS - 1];
    double sum = -(interval_middle(cuts[0]) + interval_middle(top)) / 2;
    for (size_t level = 0; level < PROFILE_LEVELS; level++)
        sum += interval_middle(cuts[level]);
    const double doubt = (top.low - cuts[0].low + cuts[0].high - top.high) / 4;
    return (interval){(sum - doubt) / (PROFILE_LEVELS - 1), (sum + doubt) / (PROFILE_LEVELS - 1)};
}

/* Integrates only where the rough mean leaves the order open. */
static fmss_status find_means(finder *f, outcome_cuts **firsts, size_t count)
{
    study *s = f->s;
    interval *rough = NULL;
    ALLOCATE(rough, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++)
        rough[i] = rough_mean(firsts[i]);
    for (size_t i = 0; i < count; i++) {
        size_t rivals = 0;
        for (size_t j = 0; j < count; j++)
            rivals += j != i && rough[j].low <= rough[i].high && rough[i].low <= rough[j].high;
        interval ends = rough[i];
        if (rivals > 0) {
            TRY(monitor_poll(s->threads.watch, s->error));
            TRY(profile_compile(&s->system.pool, firsts[i]->value, s->system.numbers, s->memory,
                                &f->shape, s->error));
            const double tolerance =
                profile_precision(&f->shape) * interval_magnitude(firsts[i]->cuts[0]);
            TRY(integrate(cut_at, f, (interval){0, 1}, tolerance, &ends, s->error));
        }
        firsts[i]->mean = interval_middle(ends);
    }
    return FMSS_OK;
}

/* Renumbers the classes by mean, and then by lower end. */
static fmss_status number_states(finder *f, outcome_cuts *samples, outcome_cuts **firsts,
                                 size_t count)
{
    size_t *numbers = NULL;
    ALLOCATE(numbers, count, f->s->memory, f->s->error);
    TRY(find_means(f, firsts, count));
    qsort(firsts, count, sizeof(outcome_cuts *), by_mean);
    for (size_t i = 0; i < count; i++)
        numbers[firsts[i]->class] = i;
    for (size_t i = 0; i < f->found.count; i++)
        samples[i].class = numbers[samples[i].class];
    return FMSS_OK;
}

/* Makes a set of each run of equal keys in `order`, which is sorted, with its samples' value. */
static fmss_status gather(finder *f, const keyed *order, const outcome_cuts *samples,
                          partition *out)
{
    study *s = f->s;
    const size_t count = f->found.count;
    uint32_t *slots = NULL;
    double *ones = NULL;
    ALLOCATE(slots, count, s->memory, s->error);
    ALLOCATE(ones, count, s->memory, s->error);
    ALLOCATE(out->values, count, s->memory, s->error);
    ALLOCATE(out->probabilities, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || order[i].key != order[i - 1].key) {
            out->values[out->count] = samples[order[i].position].value;
            out->probabilities[out->count++] =
                (objective){f->found.polynomial, 0, slots + i, ones, NULL};
        }
        slots[i] = f->found.items[order[i].position].slot;
        ones[i] = 1;
        out->probabilities[out->count - 1].count++;
    }
    return FMSS_OK;
}

static fmss_status partition_outcomes(finder *f, const outcome_cuts *performances,
                                      const outcome_cuts *adequacies, system_states *out)
{
    study *s = f->s;
    const size_t count = f->found.count;
    keyed *order = NULL;
    ALLOCATE(order, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++)
        order[i] = (keyed){(double)(performances[i].class * count + adequacies[i].class), i};
    TRY(sort_keyed(count, &order, s->memory, s->error));
    TRY(gather(f, order, adequacies, &out->cases));
    for (size_t i = 0; i < count; i++)
        order[i].key = (double)performances[order[i].position].class;
    return gather(f, order, performances, &out->states);
}

/* Performances with the same cuts as written may differ under a unit sum, as p + p and p + q do. */
static fmss_status span_states(finder *f, const outcome_cuts *performances, system_states *out)
{
    study *s = f->s;
    const bool may_differ = unit_sums_hold_performances(&s->system);
    for (side end = LOWER; end <= UPPER; end++) {
        expr *spans = arena_copy(s->memory, out->states.values, out->states.count, sizeof *spans);
        if ((out->spans[end] = spans) == NULL)
            return OUT_OF_MEMORY(s->error);
        for (size_t i = 0; may_differ && i < f->found.count; i++)
            spans[performances[i].class] =
                expression_binary(&s->system.pool, end == LOWER ? OP_MIN : OP_MAX,
                                  spans[performances[i].class], performances[i].value);
    }
    return expression_status(&s->system.pool, s->system.where, s->error);
}

static fmss_status build(finder *f, size_t limit)
{
    study *s = f->s;
    const size_t count = f->found.count;
    outcome_cuts *performances = NULL;
    outcome_cuts *adequacies = NULL;
    outcome_cuts **firsts = NULL;
    size_t class_count = 0;
    ALLOCATE(performances, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++)
        TRY(take_sample(f, f->found.items[i].performance, &performances[i]));
    TRY(classify(f, performances, &firsts, &class_count));
    if (class_count > limit)
        return FMSS_OK;
    TRY(number_states(f, performances, firsts, class_count));

    ALLOCATE(adequacies, count, s->memory, s->error);
    for (size_t i = 0; i < count; i++) {
        const outcome one = f->found.items[i];
        TRY(take_sample(f,
                        expression_binary(&s->system.pool, OP_MARGIN, one.performance, one.demand),
                        &adequacies[i]));
    }
    TRY(classify(f, adequacies, &firsts, &class_count));

    ALLOCATE(s->states, 1, s->memory, s->error);
    s->states->polynomial = f->found.polynomial;
    s->states->caveats = f->searched || f->found.searched ? SEARCHED : PROVED;
    TRY(partition_outcomes(f, performances, adequacies, s->states));
    return span_states(f, performances, s->states);
}

fmss_status states_find(study *s, size_t limit)
{
    compiled_system *system = &s->system;
    finder f = {.s = s, .scratch = &team_own(&s->threads)->scratch};
    if (s->states != NULL)
        return FMSS_OK;

    bool *held_in = NULL;
    ALLOCATE(held_in, system->unknowns.count, s->memory, s->error);
    for (size_t u = 0; u < system->unknowns.count; u++)
        held_in[u] = system->unknowns.items[u].in_unit_sum;

    /* A part may have more terms than the whole, which a demand of its own multiplies again. */
    const outcomes_request request = {
        &system->pool,     system->performance, system->demand,   system->unknowns.count,
        s->system.numbers, 4 * limit + 1000,    s->threads.watch, held_in};
    TRY(ugf_outcomes(&request, &f.found, s->error));
    return f.found.count == 0 ? FMSS_OK : build(&f, limit);
}

system_states states_unbounded(const system_states *found)
{
    system_states copy = *found;
    copy.states.bounds = copy.cases.bounds = copy.of_parts = (grid){0};
    copy.shares = NULL;
    return copy;
}
