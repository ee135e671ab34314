#include "analysis/states.h"

#include <stdlib.h>

#include "analysis/bounds/bounds.h"
#include "base/sort.h"
#include "solver/quadrature.h"
#include "ugf/dominance.h"
#include "ugf/outcomes.h"

/* Each state's bounds may take a search over all the unknowns, so the limit is on the product. */
enum {
    MOST_STATES = 2000,
    FEW_STATES = 16,
    MOST_EFFORT_ASKED = 20000,
    MOST_EFFORT_UNASKED = 4000,
    MOST_PRODUCTS_UNASKED =
        4000000 /* Of one pass through the circuit for each state and unknown. */
};

size_t states_limit(const study *s, bool asked)
{
    size_t unknowns = 1;
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        unknowns += s->users[u] > 0;
    size_t limit = (asked ? MOST_EFFORT_ASKED : MOST_EFFORT_UNASKED) / unknowns;
    const size_t cost = s->states == NULL ? 0 : s->states->polynomial->cost * (unknowns - 1);
    if (!asked && unknowns > 1 && limit * cost > MOST_PRODUCTS_UNASKED)
        limit = MOST_PRODUCTS_UNASKED / cost;
    return limit > MOST_STATES ? MOST_STATES : asked && limit < FEW_STATES ? FEW_STATES : limit;
}

/* An outcome, or the first of a class of them. */
typedef struct sample {
    expr value;
    interval cuts[PROFILE_LEVELS];
    size_t class;
    double mean;
} sample;

typedef struct finder {
    study *s;
    outcomes found;
    arena *scratch;
    bool searched;
    profile shape; /* The one being integrated. */
} finder;

static fmss_status take_sample(finder *f, expr value, sample *out)
{
    study *s = f->s;
    out->value = value;
    TRY(expression_status(&s->system->pool, s->system->where, s->error));
    TRY(monitor_poll(s->watch, s->error));
    TRY(profile_compile(&s->system->pool, value, s->numbers, s->memory, &f->shape, s->error));
    return profile_cuts(&f->shape, f->scratch, out->cuts, &f->searched, s->error);
}

/* Gives samples whose cuts agree one class, and lists the first of each in `firsts`. */
static fmss_status classify(finder *f, sample *samples, sample ***firsts, size_t *class_count)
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
        sample *one = &samples[next.position];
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
    const sample *a = *(sample *const *)left;
    const sample *b = *(sample *const *)right;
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
static interval rough_mean(const sample *one)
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
static fmss_status find_means(finder *f, sample **firsts, size_t count)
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
            TRY(monitor_poll(s->watch, s->error));
            TRY(profile_compile(&s->system->pool, firsts[i]->value, s->numbers, s->memory,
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
static fmss_status number_states(finder *f, sample *samples, sample **firsts, size_t count)
{
    size_t *numbers = NULL;
    ALLOCATE(numbers, count, f->s->memory, f->s->error);
    TRY(find_means(f, firsts, count));
    qsort(firsts, count, sizeof(sample *), by_mean);
    for (size_t i = 0; i < count; i++)
        numbers[firsts[i]->class] = i;
    for (size_t i = 0; i < f->found.count; i++)
        samples[i].class = numbers[samples[i].class];
    return FMSS_OK;
}

/* Makes a set of each run of equal keys in `order`, which is sorted, with its samples' value. */
static fmss_status gather(finder *f, const keyed *order, const sample *samples, partition *out)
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
                (objective){f->found.polynomial, 0, slots + i, ones, NULL, NULL};
        }
        slots[i] = f->found.items[order[i].position].slot;
        ones[i] = 1;
        out->probabilities[out->count - 1].count++;
    }
    return FMSS_OK;
}

static fmss_status partition_outcomes(finder *f, const sample *performances,
                                      const sample *adequacies, system_states *out)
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

static fmss_status build(finder *f, size_t limit)
{
    study *s = f->s;
    const size_t count = f->found.count;
    sample *performances = NULL;
    sample *adequacies = NULL;
    sample **firsts = NULL;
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
                        expression_binary(&s->system->pool, OP_MARGIN, one.performance, one.demand),
                        &adequacies[i]));
    }
    TRY(classify(f, adequacies, &firsts, &class_count));

    ALLOCATE(s->states, 1, s->memory, s->error);
    s->states->polynomial = f->found.polynomial;
    s->states->status = f->searched || f->found.searched ? FMSS_SEARCHED : FMSS_EXACT;
    return partition_outcomes(f, performances, adequacies, s->states);
}

fmss_status states_find(study *s, size_t limit)
{
    compiled_system *source = s->system;
    finder f = {.s = s, .scratch = &s->workers[0].scratch};
    if (s->states != NULL || limit < 2)
        return FMSS_OK;

    /* A part may have more terms than the whole, which a demand of its own multiplies again. */
    const outcomes_request request = {
        &source->pool, source->performance, source->demand, source->unknowns.count,
        s->numbers,    4 * limit + 1000,    s->watch};
    TRY(ugf_outcomes(&request, &f.found, s->error));
    return f.found.count == 0 ? FMSS_OK : build(&f, limit);
}

system_states states_unbounded(const system_states *found)
{
    system_states copy = *found;
    copy.states.bounds = copy.cases.bounds = (grid){0};
    copy.shares = NULL;
    return copy;
}

static fmss_status rank_one(worker *w, void *context, size_t index)
{
    const partition *sets = context;
    return objective_rank(&sets->probabilities[index], &w->kept, &w->scratch, &w->error);
}

fmss_status states_bound(study *s, partition *sets, const grid **out)
{
    if (s->states->cases.count == s->states->states.count)
        sets = &s->states->states;
    *out = &sets->bounds;
    if (sets->bounds.cells != NULL)
        return FMSS_OK;
    if (sets->probabilities[0].ranks == NULL)
        TRY(study_run(s, sets->count, 0.01, rank_one, sets));
    return bound_probabilities(s, sets->count, sets->probabilities, s->levels.count, &sets->bounds);
}

/* The probability of one state of one unit, as a circuit with no gates. */
typedef struct lone_state {
    circuit polynomial;
    circuit_input input;
    uint32_t slot;
    const double *ranks;
} lone_state;

static fmss_status state_objective(study *s, size_t part, uint32_t state, objective *out)
{
    static const double ONE = 1;
    static const circuit NOTHING = {.slot_count = 1};
    if (study_cannot_solve(s, &s->system->parts.items[part])) {
        *out = (objective){.polynomial = &NOTHING};
        return FMSS_OK;
    }
    const uint32_t count = (uint32_t)s->system->parts.items[part].process.state_count;
    lone_state *lone = NULL;
    double *ranks = NULL;
    ALLOCATE(lone, 1, s->memory, s->error);
    ALLOCATE(ranks, count, s->memory, s->error);
    ranks[state] = 1;
    *lone = (lone_state){{.slot_count = 1 + count, .inputs = {&lone->input, 1, 1}},
                         {part, 1, {1, count}},
                         1 + state,
                         ranks};
    *out = (objective){&lone->polynomial, 1, &lone->slot, &ONE, &lone->ranks, NULL};
    return FMSS_OK;
}

fmss_status component_states_bound(study *s, const grid **out)
{
    LIST(objective) goals = {0};
    *out = &s->component_states;
    if (s->component_states.cells != NULL)
        return FMSS_OK;
    for (size_t c = 0; c < s->system->parts.count; c++)
        for (uint32_t state = 0; state < s->system->parts.items[c].process.state_count; state++) {
            objective goal;
            TRY(state_objective(s, c, state, &goal));
            APPEND(goals, goal, s->memory, s->error);
        }
    return bound_probabilities(s, goals.count, goals.items, s->levels.count, &s->component_states);
}
