/* Within a closed class, the limit is in proportion to the times of an excursion from its root. A
 * core lacks only the time between an escape and the next return to the root. */
#include "markov/sparse/long_run.h"

#include <string.h>

#include "markov/sparse/core.h"
#include "markov/sparse/drift.h"
#include "markov/sparse/excursion.h"

/* A core grows by a guess, which aims so far below what is allowed. */
static const double CAUTION = 1.0 / 16;

typedef struct long_run {
    generator *whole;
    arena *memory;
    fmss_error *error;

    LIST(uint32_t) roots; /* One in each closed class. */
    uint32_t *order;      /* The states upstream of each root in turn, */
    uint32_t *groups;     /* and for each state the number of that root; NULL with one root. */
    LIST(uint32_t) final; /* The roots that are never left, which are killed for a while. */

    chain_core core;
    excursions found; /* In the core. */
    double *lengths;  /* For each root, the mean time of an excursion, */
    double *shares;   /* and the chance to end in its class. */
    double *approach; /* With several roots: the time in each state before the first of them. */
} long_run;

/* ---- The closed classes ---------------------------------------------------------------------- */

/* Marks all that leads to a state, and lists it as a root, unless it is marked already. */
static fmss_status search_from(long_run *r, uint32_t state, bool *marked, size_t *count)
{
    const size_t first = *count;
    if (marked[state])
        return FMSS_OK;
    marked[r->order[first] = state] = true;
    *count = generator_upstream(r->whole, marked, r->order, first, first + 1);
    for (size_t at = first; r->groups != NULL && at < *count; at++)
        r->groups[r->order[at]] = (uint32_t)r->roots.count;
    APPEND(r->roots, state, r->memory, r->error);
    return FMSS_OK;
}

/* Each closed class has one of the states that a first round of searches starts from. None of those
 * leads to an earlier one. So in reverse, one that leads to no later root is in a closed class. */
static fmss_status find_roots(long_run *r)
{
    const size_t n = r->whole->state_count;
    bool *marked = NULL;
    size_t count = 0;
    ALLOCATE(marked, n, r->memory, r->error);
    ALLOCATE(r->order, n, r->memory, r->error);
    TRY(search_from(r, (uint32_t)generator_likeliest_start(r->whole), marked, &count));
    for (uint32_t s = 0; count < n; s++)
        TRY(search_from(r, s, marked, &count));
    if (r->roots.count == 1)
        return FMSS_OK;

    const uint32_t *starts = arena_copy(r->memory, r->roots.items, r->roots.count, sizeof *starts);
    size_t left = r->roots.count;
    if (starts == NULL)
        return OUT_OF_MEMORY(r->error);
    ALLOCATE(r->groups, n, r->memory, r->error);
    memset(marked, 0, n * sizeof *marked);
    for (r->roots.count = count = 0; left-- > 0;)
        TRY(search_from(r, starts[left], marked, &count));
    r->groups = r->roots.count == 1 ? NULL : r->groups;
    return FMSS_OK;
}

static size_t group_of(const long_run *r, size_t state)
{
    return r->groups == NULL ? 0 : r->groups[state];
}

/* ---- The excursions -------------------------------------------------------------------------- */

typedef struct pruning {
    const double *returns; /* For each state of the whole, no less than its time to the root. */
    double longest, negligible;
    uint32_t root; /* In the core. */
    arena *room;
} pruning;

static bool lacks_little(const long_run *r, const pruning *p, double share)
{
    return !r->found.solver.overran &&
           core_escaped(&r->core, r->found.times, p->returns) <=
               share * p->negligible * generator_mass(&r->core.q, r->found.times);
}

/* `times` are those of the core before it grows. */
static fmss_status try_larger_core(long_run *r, pruning *p, const double *times, bool *solved)
{
    chain_core *c = &r->core;
    const double allowed = p->negligible * generator_mass(&c->q, times) / p->longest;
    double *guess = NULL;
    excursions_mend(&r->found);
    TRY(core_grow(c, times, CAUTION * allowed, WHOLE_LINE.high));
    arena_reset(p->room);
    r->found = (excursions){&c->q, 1, &p->root, NULL, p->room, r->error, .times = NULL};
    if (c->is_whole)
        return FMSS_OK;
    ALLOCATE(guess, c->q.state_count, p->room, r->error);
    for (size_t i = 0; i < c->q.state_count; i++)
        guess[i] = c->times[c->states.items[i]];
    TRY(excursions_estimate(&r->found, guess));
    if (!lacks_little(r, p, 0.8))
        return FMSS_OK;
    TRY(excursions_prove(&r->found));
    *solved = lacks_little(r, p, 1);
    return FMSS_OK;
}

/* It gives up where the core becomes the whole chain, or the start is an unlikely state. */
static fmss_status prune(long_run *r, const double *returns, double negligible, bool *solved)
{
    chain_core *c = &r->core;
    pruning p = {returns, 0, negligible, 0, arena_nest(r->memory)};
    double *times = NULL;
    if (p.room == NULL)
        return OUT_OF_MEMORY(r->error);
    for (size_t s = 0; s < r->whole->state_count; s++)
        p.longest = greater(p.longest, returns[s]);
    TRY(core_open(r->whole, false, r->memory, c, r->error));
    ALLOCATE(times, c->q.state_count, r->memory, r->error);
    p.root = c->numbers[r->roots.items[0]] - 1;
    times[p.root] = 1 / c->q.exits[p.root];
    for (; !c->is_whole && !*solved && !r->found.solver.overran; times = r->found.times)
        TRY(try_larger_core(r, &p, times, solved));
    r->found.roots = r->roots.items;
    if (*solved) {
        r->roots.items[0] = p.root;
    } else {
        excursions_mend(&r->found);
        arena_free(p.room);
    }
    return FMSS_OK;
}

/* The chance to end in each class is the time in its root, once that is killed at a rate of one. */
static fmss_status share_out(long_run *r)
{
    generator q = *r->whole;
    TRY(generator_allocate(&q, r->memory, r->error));
    ALLOCATE(r->approach, q.state_count, r->memory, r->error);
    q.initial = r->whole->initial;
    for (size_t i = 0; i < r->roots.count; i++)
        q.killing[r->roots.items[i]] = 1;
    memcpy(q.rates, r->whole->rates, q.transition_count * sizeof *q.rates);
    for (const cut_link *link = r->found.cuts.items;
         link < r->found.cuts.items + r->found.cuts.count; link++)
        q.rates[link->number] = link->rate;
    for (size_t k = 0; k < q.transition_count; k++)
        q.rates[k] = q.killing[q.transitions[k].from] > 0 ? 0 : q.rates[k];
    generator_sum_exits(&q);
    TRY(sparse_sojourns(&q, r->memory, r->approach, r->error));
    for (size_t i = 0; i < r->roots.count; i++)
        r->shares[i] = r->approach[r->roots.items[i]];
    return FMSS_OK;
}

static fmss_status solve_whole(long_run *r)
{
    generator *q = r->whole;
    TRY(core_open(q, true, r->memory, &r->core, r->error));
    r->found = (excursions){q,         r->roots.count, r->roots.items, r->groups,
                            r->memory, r->error,       .times = NULL};
    for (const uint32_t *root = r->roots.items; root < r->roots.items + r->roots.count; root++)
        if (q->exits[*root] == 0) {
            APPEND(r->final, *root, r->memory, r->error);
            q->exits[*root] = q->killing[*root] = 1;
        }
    return excursions_find(&r->found);
}

static fmss_status solve(long_run *r, double negligible)
{
    const generator *q = r->whole;
    double *returns = NULL;
    bool solved = false;
    TRY(find_roots(r));
    if (negligible > 0 && q->state_count >= FEWEST_TO_PRUNE && r->roots.count == 1 &&
        q->initial[r->roots.items[0]] > 0 && q->exits[r->roots.items[0]] > 0)
        TRY(drift_bound_returns(q, r->order, r->memory, &returns, r->error));
    if (returns != NULL)
        TRY(prune(r, returns, negligible, &solved));
    if (!solved)
        TRY(solve_whole(r));
    ALLOCATE(r->lengths, 2 * r->roots.count, r->memory, r->error);
    r->shares = r->lengths + r->roots.count;
    for (size_t i = 0; i < r->core.q.state_count; i++)
        r->lengths[group_of(r, i)] += r->found.times[i];
    r->shares[0] = generator_mass(q, q->initial);
    return r->roots.count > 1 ? share_out(r) : FMSS_OK;
}

static void mend(long_run *r)
{
    excursions_mend(&r->found);
    for (const uint32_t *root = r->final.items; root < r->final.items + r->final.count; root++)
        r->whole->exits[*root] = r->whole->killing[*root] = 0;
}

static double limit_of(const long_run *r, size_t number)
{
    const size_t group = group_of(r, number);
    return r->found.times[number] / r->lengths[group] * r->shares[group];
}

fmss_status long_run_probabilities(generator *q, double *negligible, arena *scratch,
                                   double *probabilities, fmss_error *error)
{
    long_run r = {q, scratch, error, .order = NULL};
    const fmss_status status = solve(&r, *negligible);
    mend(&r);
    TRY(status);
    *negligible = r.core.is_whole ? 0 : *negligible;
    memset(probabilities, 0, q->state_count * sizeof *probabilities);
    for (size_t i = 0; i < r.core.q.state_count; i++)
        probabilities[core_state(&r.core, i)] = limit_of(&r, i);
    return FMSS_OK;
}

/* ---- Slopes ---------------------------------------------------------------------------------- */

/* `gains` is the weight that each state expects in the limit. `bias` is the weight that it gathers
 * beyond that, until it reaches a root. */
static fmss_status find_rewards(long_run *r, const double *weights, double *gains, double *bias)
{
    const generator *q = &r->core.q;
    const excursions *e = &r->found;
    double *means = NULL;
    ALLOCATE(means, r->roots.count, r->memory, r->error);
    for (size_t i = 0; i < q->state_count; i++)
        means[group_of(r, i)] +=
            e->times[i] / r->lengths[group_of(r, i)] * weights[core_state(&r->core, i)];
    for (const cut_link *link = e->cuts.items; link < e->cuts.items + e->cuts.count; link++)
        gains[q->transitions[link->number].from] +=
            link->rate * means[group_of(r, q->transitions[link->number].to)];
    if (r->roots.count > 1)
        TRY(balance_rewards(&r->found.solver, EXCURSION_TOLERANCE, gains, NULL));
    for (size_t i = 0; i < q->state_count; i++) {
        gains[i] = r->roots.count == 1 || e->times[i] > 0 ? means[group_of(r, i)] : gains[i];
        bias[i] = weights[core_state(&r->core, i)] - gains[i];
    }
    TRY(balance_rewards(&r->found.solver, EXCURSION_TOLERANCE, bias, NULL));
    for (size_t i = 0; i < r->roots.count; i++)
        bias[r->roots.items[i]] = 0;
    return FMSS_OK;
}

/* A rate out of a transient state changes which class is reached; any other, the balance within a
 * class. */
static fmss_status find_slopes(long_run *r, const double *weights, double *slopes)
{
    const generator *q = &r->core.q;
    double *own = NULL;
    ALLOCATE(own, q->transition_count + 2 * q->state_count, r->memory, r->error);
    double *gains = own + q->transition_count;
    double *bias = gains + q->state_count;
    TRY(find_rewards(r, weights, gains, bias));
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition t = q->transitions[k];
        own[k] = limit_of(r, t.from) * (bias[t.to] - bias[t.from]) +
                 (r->approach == NULL ? 0 : r->approach[t.from] * (gains[t.to] - gains[t.from]));
    }
    core_add_slopes(&r->core, own, slopes);
    return FMSS_OK;
}

fmss_status long_run_slopes(generator *q, double negligible, const double *weights, arena *scratch,
                            double *slopes, fmss_error *error)
{
    long_run r = {q, scratch, error, .order = NULL};
    fmss_status status = solve(&r, negligible);
    if (status == FMSS_OK)
        status = find_slopes(&r, weights, slopes);
    mend(&r);
    return status;
}
