/* With each row divided by its exit, the equations are z = c + M z, and M has no negative entry.
 * Symmetric sweeps of Gauss and Seidel are mixed. Where that is slow, basins are rescaled too, or
 * the chain is eliminated if that has become the cheaper way.
 *
 * The proof takes any u whose margins, u - M u, are all above 0. If no residual is more than e
 * times its margin, no error is more than e u. A rough solve with z for its source gives such a u,
 * which is then z times the jumps that the chain takes between the source and that state. */
#include "markov/sparse/balance.h"

#include <string.h>

#include "base/count.h"
#include "base/rounds.h"
#include "markov/multilevel.h"
#include "markov/sparse/mixing.h"

enum {
    SWEEPS_A_ROUND = 4,
    PLAIN_ROUNDS = 40, /* After so many, it is slow. */
    STALLED_ROUNDS = 12,
    MOST_ROUNDS = 2000,
    FEW_STATES = 20000, /* Of a larger chain, even the cost of an elimination is costly to find. */
    MOST_LINKS = 1 << 25
};

/* In the products of an elimination, for each transition. */
static const double WORK_OF_A_SOLVE = 60;
static const double WORK_OF_A_SLOW_ROUND = 20;

/* What a residual may be off by, as a share of its number; and a change that may be all noise. */
static const double ROUNDING = 4 * DBL_EPSILON;
static const double NOISE = 1e-13;

static const double UNSEEN = 1e-240;
static const double LEAST_WEIGHT = 1e-100;

typedef struct balance_iteration {
    slice_layout layout;
    sliced_matrix matrices[2];
    bool filled[2];
    double *stays; /* For each place, one over its exit. */
    double *c, *z, *u, *margins, *spare;
    mixer mixing;
    round_record record;
    arena *scratch, *of_rates;

    bool slow;
    bool hopeless;      /* Only rounding is left, and that is too much for a proof. */
    double *weights;    /* NULL until the rates have a reversed chain, which is then */
    generator reversed; /* this: z times those weights solves it FORWARD. */
} balance_iteration;

/* ---- The order of the sweeps ----------------------------------------------------------------- */

/* By the fewest transitions to the root, or else to a killing. One sweep then carries all that
 * goes straight there, however far it has to go. */
static void order_states(const balance *b, bool *listed, uint32_t *order)
{
    const generator *q = b->q;
    size_t count = 1;
    size_t at = 0;
    order[0] = (uint32_t)b->root;
    listed[b->root] = true;
    for (size_t pass = 0; pass < 3; pass++) {
        for (uint32_t s = 0; pass > 0 && s < q->state_count; s++)
            if (!listed[s] && (pass == 2 || q->killing[s] > 0))
                listed[order[count++] = s] = true;
        for (; at < count; at++)
            for (size_t k = q->first_into[order[at]]; k < q->first_into[order[at] + 1]; k++)
                if (!listed[q->transitions[k].from])
                    listed[order[count++] = q->transitions[k].from] = true;
    }
}

static fmss_status open_iteration(balance *b)
{
    balance_iteration *it = NULL;
    bool *listed = NULL;
    uint32_t *order = NULL;
    ALLOCATE(it, 1, b->memory, b->error);
    if ((it->scratch = arena_nest(b->memory)) == NULL ||
        (it->of_rates = arena_nest(b->memory)) == NULL)
        return OUT_OF_MEMORY(b->error);
    ALLOCATE(listed, b->q->state_count, it->scratch, b->error);
    ALLOCATE(order, b->q->state_count, it->scratch, b->error);
    order_states(b, listed, order);
    TRY(layout_open(b->q, order, b->memory, &it->layout, b->error));
    double **const vectors[] = {&it->stays, &it->c, &it->z, &it->u, &it->margins, &it->spare};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        TRY(layout_vector(&it->layout, b->memory, vectors[i], b->error));
    TRY(mixer_open(it->layout.size, b->memory, &it->mixing, b->error));
    b->iteration = it;
    return FMSS_OK;
}

static fmss_status ready_matrix(balance *b, heading way)
{
    balance_iteration *it = b->iteration;
    if (it->matrices[way].layout == NULL)
        TRY(sliced_open(b->q, &it->layout, way, b->memory, &it->matrices[way], b->error));
    if (it->filled[way])
        return FMSS_OK;
    for (size_t s = 0; s < b->q->state_count; s++)
        it->stays[it->layout.places[s]] = 1 / b->q->exits[s];
    sliced_fill(&it->matrices[way], b->q, it->stays);
    it->filled[way] = true;
    b->work += 10 * (double)b->q->transition_count;
    return FMSS_OK;
}

void balance_renew(balance *b)
{
    balance_iteration *it = b->iteration;
    b->factored = false;
    if (it == NULL)
        return;
    it->filled[FORWARD] = it->filled[BACKWARD] = false;
    it->weights = NULL;
    arena_reset(it->of_rates);
}

/* ---- One round ------------------------------------------------------------------------------- */

typedef struct fixed_point {
    balance *b;
    const sliced_matrix *m;
    const double *c;
    double *z;
    size_t rounds;
} fixed_point;

/* The stages go up and down. The one at which they turn has nothing new to read. */
static void sweep_stage(void *context, size_t round, size_t share, size_t share_count)
{
    const fixed_point *f = context;
    const slice_layout *layout = f->m->layout;
    const size_t step = round % layout->stage_count;
    const bool rises = round / layout->stage_count % 2 == 0;
    const size_t stage = rises ? step : layout->stage_count - 1 - step;
    const slice_span all = {layout->first_slice[stage], layout->first_slice[stage + 1]};
    if (step > 0 || round == 0)
        sliced_add(f->m, sliced_share(f->m, all, share, share_count), f->c, f->z, f->z);
}

static void sweep(fixed_point *f, size_t count)
{
    const generator *q = f->b->q;
    const size_t stages = f->m->layout->stage_count;
    rounds_run(&f->b->iteration->record, count * stages,
               sliced_threads(q, 4 * q->transition_count / stages), sweep_stage, f);
    f->b->work += (double)(count * (q->transition_count + 2 * q->state_count));
}

static fmss_status rescale_basins(const fixed_point *f)
{
    balance *b = f->b;
    const balance_iteration *it = b->iteration;
    const size_t n = b->q->state_count;
    const double *weights = f->m->way == FORWARD ? NULL : it->weights;
    double *x = NULL;
    arena_reset(it->scratch);
    ALLOCATE(x, 2 * n, it->scratch, b->error);
    double *start = x + n;
    for (size_t s = 0; s < n; s++) {
        const double weight = weights == NULL ? 1 : weights[s];
        x[s] = greater(f->z[it->layout.places[s]] * weight, LEAST_TIME);
        start[s] = f->c[it->layout.places[s]] * b->q->exits[s] * weight;
    }
    TRY(multilevel_rescale(&(multilevel_stage){weights == NULL ? b->q : &it->reversed, 0, start, x},
                           it->scratch, b->error));
    for (size_t s = 0; s < n; s++) {
        const double weight = weights == NULL ? 1 : weights[s];
        if (isfinite(x[s]) && f->z[it->layout.places[s]] * weight > LEAST_TIME)
            f->z[it->layout.places[s]] = x[s] / weight;
    }
    b->work += WORK_OF_A_SLOW_ROUND * (double)b->q->transition_count;
    return FMSS_OK;
}

/* Gives the greatest share by which it changed a number. */
static fmss_status take_round(fixed_point *f, double *change)
{
    balance_iteration *it = f->b->iteration;
    TRY(monitor_poll(f->b->q->watch, f->b->error));
    if (f->rounds++ > 0)
        mixer_push(&it->mixing, f->z);
    else
        mixer_forget(&it->mixing);
    memcpy(it->spare, f->z, it->layout.size * sizeof *f->z);
    sweep(f, it->slow ? SWEEPS_A_ROUND / 2 : SWEEPS_A_ROUND);
    if (it->slow) {
        TRY(rescale_basins(f));
        sweep(f, SWEEPS_A_ROUND / 2);
    }
    *change = mixer_note(&it->mixing, it->spare, f->z);
    return FMSS_OK;
}

/* Leaves c + M z in the spare vector. */
static void apply(const fixed_point *f)
{
    sliced_add(f->m, (slice_span){0, f->m->layout->size / SLICE}, f->c, f->z,
               f->b->iteration->spare);
}

/* ---- Iterations ------------------------------------------------------------------------------ */

/* Follows a number that should fall. */
typedef struct stall_watch {
    double least;
    size_t idle_rounds;
} stall_watch;

static bool has_stalled(stall_watch *d, double now)
{
    d->idle_rounds = now < d->least / 2 ? 0 : d->idle_rounds + 1;
    d->least = d->idle_rounds == 0 ? now : d->least;
    return d->idle_rounds >= STALLED_ROUNDS;
}

static bool overruns(const fixed_point *f)
{
    balance *b = f->b;
    const balance_iteration *it = b->iteration;
    for (size_t i = 0; f->m->way == FORWARD && b->most_visits > 0 && i < it->layout.size; i++)
        if (!(f->z[i] <= b->most_visits * it->stays[i]))
            return b->overran = true;
    return false;
}

/* Until a round changes no number by more than a share, which proves nothing. */
static fmss_status settle(fixed_point *f, double share, size_t most_rounds, bool *settled)
{
    stall_watch changes = {WHOLE_LINE.high, 0};
    double change = 0;
    for (*settled = false; !*settled && f->rounds < most_rounds && !isnan(change);) {
        TRY(take_round(f, &change));
        *settled =
            change <= share || (has_stalled(&changes, change) && change < NOISE) || overruns(f);
    }
    return FMSS_OK;
}

/* Whether each margin is at least a quarter of its source, which it then replaces. */
static bool has_margins(const fixed_point *f)
{
    balance_iteration *it = f->b->iteration;
    apply(f);
    for (size_t i = 0; i < it->layout.size; i++)
        if (!(it->spare[i] - f->z[i] + ROUNDING * f->z[i] <= 0.75 * f->c[i]))
            return false;
    for (size_t i = 0; i < it->layout.size; i++)
        it->margins[i] -= it->spare[i] - f->z[i] + ROUNDING * f->z[i];
    return true;
}

static fmss_status find_margins(const fixed_point *solved, size_t most_rounds, bool *found)
{
    balance_iteration *it = solved->b->iteration;
    fixed_point f = {solved->b, solved->m, it->margins, it->u, 0};
    double change = 0;
    for (size_t i = 0; i < it->layout.size; i++)
        it->u[i] = it->margins[i] = solved->z[i] + FAINT;
    for (*found = false; !*found && !it->hopeless && f.rounds < most_rounds && !isnan(change);) {
        TRY(take_round(&f, &change));
        *found = change < 0.5 && has_margins(&f);
        it->hopeless = it->slow && !*found && change < NOISE;
    }
    return FMSS_OK;
}

static double proved_error(const fixed_point *f)
{
    const balance_iteration *it = f->b->iteration;
    double excess = 0;
    double jumps = 0;
    double all = 0;
    apply(f);
    for (size_t i = 0; i < it->layout.size; i++) {
        const double residual = fabs(it->spare[i] - f->z[i]) + ROUNDING * f->z[i];
        excess = greater(excess, residual / it->margins[i]);
        jumps = greater(jumps, it->u[i] / (f->z[i] + UNSEEN));
        all += residual;
    }
    return isfinite(all) ? excess * jumps : WHOLE_LINE.high;
}

/* `*reached` stays infinite if the rounds run out before anything is proved. */
static fmss_status iterate(fixed_point *f, double tolerance, size_t most_rounds, double *reached)
{
    stall_watch errors = {WHOLE_LINE.high, 0};
    bool ready = false;
    double change = 0;
    *reached = WHOLE_LINE.high;
    TRY(settle(f, f->b->estimates ? tolerance : tolerance / 100, most_rounds, &ready));
    if (ready && f->b->estimates) {
        *reached = tolerance;
        return FMSS_OK;
    }
    if (ready && !f->b->overran)
        TRY(find_margins(f, most_rounds, &ready));
    if (!ready || f->b->overran)
        return FMSS_OK;
    for (f->rounds = 0; (*reached = proved_error(f)) > tolerance && f->rounds < most_rounds;) {
        if (has_stalled(&errors, *reached) && (*reached <= LOOSEST_BALANCE || change < NOISE)) {
            f->b->iteration->hopeless = f->b->iteration->slow && *reached > LOOSEST_BALANCE;
            break;
        }
        TRY(take_round(f, &change));
    }
    return FMSS_OK;
}

/* ---- The reversed chain ---------------------------------------------------------------------- */

static fmss_status reverse(balance *b, const double *sources)
{
    const generator *q = b->q;
    balance_iteration *it = b->iteration;
    generator *out = &it->reversed;
    uint32_t *first = NULL;
    transition *moves = NULL;
    ALLOCATE(first, q->state_count + 2, it->of_rates, b->error);
    ALLOCATE(moves, q->transition_count, it->of_rates, b->error);
    *out = (generator){q->state_count, q->transition_count, moves, first, .watch = q->watch};
    TRY(generator_allocate(out, it->of_rates, b->error));
    for (size_t k = 0; k < q->transition_count; k++)
        first[q->transitions[k].from + 2]++;
    for (size_t s = 0; s < q->state_count; s++) {
        first[s + 2] += first[s + 1];
        out->killing[s] = sources[s] / it->weights[s];
    }
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition t = q->transitions[k];
        const uint32_t at = first[t.from + 1]++;
        moves[at] = (transition){t.to, t.from};
        out->rates[at] = it->weights[t.from] / it->weights[t.to] * q->rates[k];
    }
    generator_sum_exits(out);
    return FMSS_OK;
}

static fixed_point take_in(balance *b, heading way, const double *source, const double *x)
{
    balance_iteration *it = b->iteration;
    for (size_t s = 0; s < b->q->state_count; s++) {
        const size_t at = it->layout.places[s];
        it->c[at] = source[s] * it->stays[at];
        it->z[at] = isfinite(x[s]) ? x[s] : 0;
    }
    return (fixed_point){b, &it->matrices[way], it->c, it->z, 0};
}

static void give_out(const balance *b, double *x)
{
    for (size_t s = 0; s < b->q->state_count; s++)
        x[s] = b->iteration->z[b->iteration->layout.places[s]];
}

/* The weights are the times of an excursion from the root, with a trace from every other state. */
static fmss_status find_weights(balance *b, size_t most_rounds)
{
    balance_iteration *it = b->iteration;
    const size_t n = b->q->state_count;
    const double most_visits = b->most_visits;
    double *sources = NULL;
    bool settled = false;
    ALLOCATE(sources, 2 * n, it->of_rates, b->error);
    for (size_t s = 0; s < n; s++)
        sources[s] = s == b->root ? 1 : LEAST_WEIGHT * b->q->exits[s];
    TRY(ready_matrix(b, FORWARD));
    fixed_point f = take_in(b, FORWARD, sources, sources + n);
    b->most_visits = 0;
    TRY(settle(&f, ROUNDING, most_rounds, &settled));
    b->most_visits = most_visits;
    give_out(b, it->weights = sources + n);
    return reverse(b, sources);
}

/* ---- Either way ------------------------------------------------------------------------------ */

static fmss_status consider_elimination(balance *b, double work_a_transition)
{
    if (b->factors.q == NULL)
        TRY(elimination_open(b->q, b->memory, &b->factors, b->error));
    b->eliminates = b->factors.size <= MOST_LINKS &&
                    b->factors.work <= work_a_transition * (double)(b->q->transition_count + 1);
    return FMSS_OK;
}

static fmss_status eliminate(balance *b, heading way, const double *source, double *x)
{
    const generator *q = b->q;
    if (!b->factored) {
        TRY(elimination_factor(&b->factors, 0, b->error));
        b->work += 3 * b->factors.work + 100 * (double)q->transition_count;
    }
    b->factored = true;
    b->work += 5 * b->factors.size;
    memcpy(x, source, q->state_count * sizeof *x);
    (way == FORWARD ? elimination_sojourns : elimination_rewards)(&b->factors, x);
    for (size_t s = 0; way == FORWARD && b->most_visits > 0 && s < q->state_count; s++)
        b->overran = b->overran || !(x[s] * q->exits[s] <= b->most_visits);
    return FMSS_OK;
}

static fmss_status try_iteration(balance *b, heading way, const double *source, double tolerance,
                                 size_t most_rounds, double *x, double *reached)
{
    if (way == BACKWARD && b->iteration->slow && b->iteration->weights == NULL)
        TRY(find_weights(b, most_rounds));
    TRY(ready_matrix(b, way));
    fixed_point f = take_in(b, way, source, x);
    TRY(iterate(&f, tolerance, most_rounds, reached));
    give_out(b, x);
    return FMSS_OK;
}

/* Before each longer try, an elimination gets its chance at the same cost. */
static fmss_status solve(balance *b, heading way, const double *source, double tolerance, double *x,
                         double *reached)
{
    static const size_t TRIES[] = {PLAIN_ROUNDS, MOST_ROUNDS / 10, MOST_ROUNDS, 0};
    if (b->iteration == NULL && !b->eliminates && b->q->state_count <= FEW_STATES)
        TRY(consider_elimination(b, WORK_OF_A_SOLVE));
    if (b->iteration == NULL && !b->eliminates)
        TRY(open_iteration(b));
    for (size_t i = !b->eliminates && b->iteration->slow; !b->eliminates; i++) {
        if (TRIES[i] == 0)
            return REFUSE_AS(b->error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                             "the equations of a joint chain of %zu states cannot be solved to a "
                             "proved six digits, as it forgets its start too slowly",
                             b->q->state_count);
        TRY(try_iteration(b, way, source, tolerance, TRIES[i], x, reached));
        if (b->overran || *reached <= tolerance || (i > 0 && *reached <= LOOSEST_BALANCE))
            return FMSS_OK;
        i = b->iteration->hopeless ? COUNT_OF(TRIES) - 2 : i;
        b->iteration->slow = true;
        b->iteration->hopeless = false;
        const size_t next = TRIES[i + 1] > 0 ? TRIES[i + 1] : (size_t)10 * MOST_ROUNDS;
        TRY(consider_elimination(b, WORK_OF_A_SLOW_ROUND * (double)next));
    }
    *reached = NOISE;
    return eliminate(b, way, source, x);
}

fmss_status balance_solve(balance *b, heading way, const double *source, double tolerance,
                          double *x, double *reached)
{
    double share = 0;
    b->overran = false;
    if (generator_mass(b->q, source) == 0)
        memset(x, 0, b->q->state_count * sizeof *x);
    else
        TRY(solve(b, way, source, tolerance, x, &share));
    if (reached != NULL)
        *reached = share;
    return FMSS_OK;
}

fmss_status balance_estimate(balance *b, const double *source, double change, double *x)
{
    b->estimates = true;
    const fmss_status status = balance_solve(b, FORWARD, source, change, x, NULL);
    b->estimates = false;
    return status;
}

fmss_status balance_rewards(balance *b, double tolerance, double *values, double *doubts)
{
    const size_t n = b->q->state_count;
    double reached[2] = {0, 0};
    if (b->parts == NULL)
        ALLOCATE(b->parts, 3 * n, b->memory, b->error);
    double *const sums[2] = {b->parts + n, b->parts + 2 * n};
    for (size_t part = 0; part < 2; part++) {
        for (size_t s = 0; s < n; s++) {
            b->parts[s] = greater(0, part == 0 ? values[s] : -values[s]);
            sums[part][s] = 0;
        }
        TRY(balance_solve(b, BACKWARD, b->parts, tolerance, sums[part], &reached[part]));
    }
    for (size_t s = 0; s < n; s++) {
        values[s] = sums[0][s] - sums[1][s];
        if (doubts != NULL)
            doubts[s] = reached[0] * sums[0][s] + reached[1] * sums[1][s];
    }
    return FMSS_OK;
}
