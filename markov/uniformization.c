#include "markov/uniformization.h"

#include <float.h>
#include <string.h>

#include "base/count.h"

enum {
    MOST_JUMPS = 1 << 22,
    WORK_A_POLL = 1 << 14,
    JUMPS_A_CHECK = 32,
    MOST_KEPT = 1 << 20 /* Probabilities, with a checkpoint at every jump. */
};

/* Keeps clear of subnormal numbers. */
static const double NOTHING = 1e-280;

/* The share by which a number that has settled may miss its limit. */
static const double SETTLED = 1e-11;

/* The chain, seen at the jumps of a Poisson process that is faster than any of its states. */
typedef struct jump_chain {
    const generator *q;
    double gap;          /* The mean time between two. */
    double *move, *stay; /* At a jump, the chance of each transition, and for each state of none. */
    double *now, *next;  /* A number for each state, and room for it a jump further. */
    size_t most;         /* The chance of more jumps is below the smallest double. */
    double *poisson;     /* The chance of each number of them, */
    double *more;        /* and of more than that. */
    size_t stride;       /* The jumps from one checkpoint to the next. */
    double *checkpoints; /* NULL where none are kept. */
} jump_chain;

/* The margin leaves every state a chance to stay, so that the jumps have no period. */
static double mean_jumps(const generator *q, double time)
{
    return 1.02 * q->fastest * time + 1;
}

/* The jumps that cost as much as the squarings of the matrix exponential. */
static double affordable_jumps(const generator *q, double time)
{
    const double n = (double)q->state_count;
    const double squarings = 4 + log2(mean_jumps(q, time));
    return lesser(n * n * n * squarings / 4 / (n + (double)q->transition_count), MOST_JUMPS);
}

bool uniformization_pays(const generator *q, double time)
{
    return q->state_count > 4 && mean_jumps(q, time) + 100 < affordable_jumps(q, time);
}

static fmss_status open_jumps(const generator *q, double gap, arena *scratch, jump_chain *c,
                              fmss_error *error)
{
    *c = (jump_chain){.q = q, .gap = gap};
    ALLOCATE(c->move, q->transition_count + 3 * q->state_count, scratch, error);
    c->stay = c->move + q->transition_count;
    c->now = c->stay + q->state_count;
    c->next = c->now + q->state_count;
    for (size_t k = 0; k < q->transition_count; k++)
        c->move[k] = q->rates[k] * gap;
    for (size_t s = 0; s < q->state_count; s++) {
        c->stay[s] = 1 - q->exits[s] * gap;
        c->now[s] = q->initial[s];
    }
    return FMSS_OK;
}

/* Works outward from the mode, since exp(-mean) may underflow. */
static fmss_status open_series(const generator *q, double time, arena *scratch, jump_chain *c,
                               fmss_error *error)
{
    const double mean = mean_jumps(q, time);
    TRY(open_jumps(q, time / mean, scratch, c, error));
    c->most = (size_t)(mean + 40 * sqrt(mean) + 200);
    ALLOCATE(c->poisson, 2 * (c->most + 1), scratch, error);
    c->more = c->poisson + c->most + 1;
    double *chance = c->poisson;
    const size_t mode = (size_t)mean;
    double sum = chance[mode] = 1;
    for (size_t k = mode; k < c->most && chance[k] >= NOTHING; k++)
        sum += chance[k + 1] = chance[k] * mean / (double)(k + 1);
    for (size_t k = mode; k > 0 && chance[k] >= NOTHING; k--)
        sum += chance[k - 1] = chance[k] * (double)k / mean;
    for (size_t k = 0; k <= c->most; k++)
        chance[k] /= sum;
    for (size_t k = c->most; k-- > 0;)
        c->more[k] = c->more[k + 1] + chance[k + 1];
    return FMSS_OK;
}

static void jump_forward(const jump_chain *c, const double *restrict before, double *restrict after)
{
    const generator *q = c->q;
    for (size_t s = 0; s < q->state_count; s++)
        after[s] = (before[s] < NOTHING ? 0 : before[s]) * c->stay[s];
    for (size_t k = 0; k < q->transition_count; k++)
        after[q->transitions[k].to] += before[q->transitions[k].from] * c->move[k];
}

/* From what each state is worth after a jump, to what it is worth before. Unless `slopes` is NULL,
 * it adds what each rate gains at a jump from the probabilities `present`. */
static inline void jump_backward(const jump_chain *c, const double *restrict after,
                                 double *restrict before, const double *restrict present,
                                 double *restrict slopes)
{
    const generator *q = c->q;
    for (size_t s = 0; s < q->state_count; s++)
        before[s] = (fabs(after[s]) < NOTHING ? 0 : after[s]) * c->stay[s];
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        before[move.from] += after[move.to] * c->move[k];
        if (slopes != NULL)
            slopes[k] += c->gap * present[move.from] * (after[move.to] - after[move.from]);
    }
}

/* Makes `next` the present, after jump number `jump`, with the share `done` of the work. */
static fmss_status move_on(jump_chain *c, size_t jump, double done, fmss_error *error)
{
    double *spare = c->now;
    const size_t work = c->q->state_count + c->q->transition_count;
    c->now = c->next;
    c->next = spare;
    return (jump * work) % WORK_A_POLL < work ? monitor_advance(c->q->watch, done, error) : FMSS_OK;
}

static void add_multiple(size_t count, double factor, const double *restrict term,
                         double *restrict sum)
{
    for (size_t s = 0; factor > 0 && s < count; s++)
        sum[s] += factor * term[s];
}

static bool matters(size_t count, double chance, const double *term, const double *sum)
{
    for (size_t s = 0; s < count; s++)
        if (chance * term[s] > DBL_EPSILON * sum[s])
            return true;
    return false;
}

/* Lowers `most` to the last number of jumps that counts. */
static fmss_status sum_series(jump_chain *c, double time, double *probabilities, double *sojourns,
                              fmss_error *error)
{
    const size_t n = c->q->state_count;
    const double mean = mean_jumps(c->q, time);
    memset(probabilities, 0, n * sizeof *probabilities);
    for (size_t jump = 0;; jump++) {
        const double chance = c->poisson[jump];
        add_multiple(n, chance, c->now, probabilities);
        if (sojourns != NULL)
            add_multiple(n, c->more[jump] * c->gap, c->now, sojourns);
        if (c->checkpoints != NULL && jump % c->stride == 0)
            memcpy(c->checkpoints + jump / c->stride * n, c->now, n * sizeof *c->now);

        /* Slopes need the jumps that a rate of zero leaves without effect. */
        const bool rare = (double)jump > mean && chance < DBL_EPSILON;
        if (jump == c->most || (rare && !matters(n, chance, c->now, probabilities))) {
            c->most = jump;
            return FMSS_OK;
        }
        jump_forward(c, c->now, c->next);
        TRY(move_on(c, jump, (double)jump / mean / (c->checkpoints != NULL ? 4 : 1), error));
    }
}

fmss_status uniformization_probabilities(const generator *q, double time, arena *scratch,
                                         double *probabilities, double *sojourns, fmss_error *error)
{
    jump_chain c;
    TRY(open_series(q, time, scratch, &c, error));
    return sum_series(&c, time, probabilities, sojourns, error);
}

/* Goes back through the jumps that follow a checkpoint, whose probabilities it finds again. `now`
 * is what probability in each state adds to the weighted sum. */
static fmss_status pull_back(jump_chain *c, size_t checkpoint, const double *weights,
                             double *history, double *slopes, fmss_error *error)
{
    const size_t n = c->q->state_count;
    const size_t first = checkpoint * c->stride;
    const size_t count = lesser_size(c->stride, c->most + 1 - first);
    memcpy(history, c->checkpoints + checkpoint * n, n * sizeof *history);
    for (size_t i = 1; i < count; i++)
        jump_forward(c, history + (i - 1) * n, history + i * n);
    for (size_t i = count; i-- > 0;) {
        jump_backward(c, c->now, c->next, history + i * n, slopes);
        add_multiple(n, c->poisson[first + i], weights, c->next);
        TRY(move_on(c, first + i, 1 - 0.75 * (double)first / (double)c->most, error));
    }
    return FMSS_OK;
}

fmss_status uniformization_slopes(const generator *q, double time, const double *weights,
                                  arena *scratch, double *slopes, fmss_error *error)
{
    const size_t n = q->state_count;
    jump_chain c;
    double *history = NULL;
    TRY(open_series(q, time, scratch, &c, error));
    c.stride = c.most * n <= MOST_KEPT ? 1 : (size_t)sqrt((double)c.most) + 1;
    if ((c.checkpoints = arena_take(scratch, c.most / c.stride + 1, n * sizeof *c.now)) == NULL)
        return OUT_OF_MEMORY(error);
    ALLOCATE(history, c.stride * n, scratch, error);
    TRY(sum_series(&c, time, history, NULL, error));
    memset(c.now, 0, n * sizeof *c.now);
    for (size_t checkpoint = c.most / c.stride + 1; checkpoint-- > 0;)
        TRY(pull_back(&c, checkpoint, weights, history, slopes, error));
    memcpy(slopes + q->transition_count, c.now, n * sizeof *slopes);
    return FMSS_OK;
}

/* Whether each number is near its limit; or, without one, near the first. */
static bool is_settled(const jump_chain *c, const double *limit)
{
    for (size_t s = 0; s < c->q->state_count; s++) {
        const double target = limit != NULL ? limit[s] : c->now[0];
        if (fabs(c->now[s] - target) > SETTLED * fabs(target) + NOTHING / SETTLED)
            return false;
    }
    return true;
}

/* A jump has no negative chance, so what has settled stays so. With no limit, it goes backward. */
static fmss_status settle(jump_chain *c, const double *limit, bool *settles, fmss_error *error)
{
    *settles = false;
    for (size_t jump = 0; jump < c->most && !*settles; jump++) {
        if (limit != NULL)
            jump_forward(c, c->now, c->next);
        else
            jump_backward(c, c->now, c->next, NULL, NULL);
        TRY(move_on(c, jump, (double)jump / (double)c->most, error));
        *settles = jump % JUMPS_A_CHECK == 0 && is_settled(c, limit);
    }
    return FMSS_OK;
}

fmss_status uniformization_settles(const generator *q, double time, const double *limit,
                                   const double *weights, arena *scratch, bool *settles,
                                   fmss_error *error)
{
    jump_chain c;
    TRY(open_jumps(q, 1 / (1.02 * q->fastest), scratch, &c, error));
    c.most = (size_t)(lesser(mean_jumps(q, time), affordable_jumps(q, time)) / 3);
    TRY(settle(&c, limit, settles, error));
    if (!*settles || weights == NULL)
        return FMSS_OK;
    memcpy(c.now, weights, q->state_count * sizeof *weights);
    return settle(&c, NULL, settles, error);
}
