#include "markov/uniformization.h"

#include <float.h>

/* The most doubles that a walk may keep. */
static const double LONGEST_HISTORY = 2e6;

/* The chain, seen at the ticks of a Poisson clock that is faster than any of its states. */
typedef struct walk {
    const generator *q;
    double tick;         /* The mean time between two. */
    size_t mean, most;   /* Of the number of ticks, rounded down. */
    double *poisson;     /* The chance of each number, up to `most`. */
    double *move, *stay; /* At a tick, the chance of each transition, and for each state of none. */
    double *history;     /* The states' probabilities after each of the last `kept` ticks. */
    size_t kept;
} walk;

/* The margin leaves every state a chance to stay, so that the walk has no period. */
static double mean_ticks(const generator *q, double time)
{
    return 1.02 * q->fastest * time + 1;
}

/* The chance of more is below the smallest double. */
static double most_ticks(double mean)
{
    return mean + 40 * sqrt(mean) + 200;
}

bool uniformization_pays(const generator *q, double time, bool for_slopes)
{
    const double n = (double)q->state_count;
    const double mean = mean_ticks(q, time);
    const double work = (mean + 100) * (n + (double)q->transition_count);
    return work < 3 * n * n * n && most_ticks(mean) * (for_slopes ? n : 1) < LONGEST_HISTORY;
}

/* Works outward from the mode, since exp(-mean) may underflow. */
void poisson_chances(double mean, size_t most, double *chance)
{
    const size_t mode = (size_t)mean;
    double sum = chance[mode] = 1;
    for (size_t k = mode; k < most && chance[k] >= DBL_MIN; k++)
        sum += chance[k + 1] = chance[k] * mean / (double)(k + 1);
    for (size_t k = mode; k > 0 && chance[k] >= DBL_MIN; k--)
        sum += chance[k - 1] = chance[k] * (double)k / mean;
    for (size_t k = 0; k <= most; k++)
        chance[k] /= sum;
}

static fmss_status start_walk(const generator *q, double time, bool keep_all, arena *scratch,
                              walk *w, fmss_error *error)
{
    const double mean = mean_ticks(q, time);
    *w =
        (walk){.q = q, .tick = time / mean, .mean = (size_t)mean, .most = (size_t)most_ticks(mean)};
    w->kept = keep_all ? w->most + 1 : 2;
    ALLOCATE(w->poisson, w->most + 1, scratch, error);
    ALLOCATE(w->move, q->transition_count, scratch, error);
    ALLOCATE(w->stay, q->state_count, scratch, error);
    ALLOCATE(w->history, w->kept * q->state_count, scratch, error);

    poisson_chances(mean, w->most, w->poisson);
    for (size_t k = 0; k < q->transition_count; k++)
        w->move[k] = q->rates[k] * w->tick;
    for (size_t s = 0; s < q->state_count; s++) {
        w->stay[s] = 1 - q->exits[s] * w->tick;
        w->history[s] = q->initial[s];
    }
    return FMSS_OK;
}

static double *after_ticks(const walk *w, size_t ticks)
{
    return w->history + ticks % w->kept * w->q->state_count;
}

static void tick_forward(const walk *w, const double *restrict before, double *restrict after)
{
    const generator *q = w->q;
    for (size_t s = 0; s < q->state_count; s++)
        after[s] = before[s] * w->stay[s];
    for (size_t k = 0; k < q->transition_count; k++)
        after[q->transitions[k].to] += before[q->transitions[k].from] * w->move[k];
}

static bool matters(size_t count, double chance, const double *term, const double *sum)
{
    for (size_t s = 0; s < count; s++)
        if (chance * term[s] > DBL_EPSILON * sum[s])
            return true;
    return false;
}

/* `last` is the last number of ticks that it counted. */
static fmss_status walk_forward(const walk *w, double *probabilities, size_t *last,
                                fmss_error *error)
{
    const size_t n = w->q->state_count;
    for (size_t s = 0; s < n; s++)
        probabilities[s] = 0;
    for (size_t ticks = 0;; ticks++) {
        const double *now = after_ticks(w, ticks);
        const double chance = w->poisson[ticks];
        for (size_t s = 0; s < n; s++)
            probabilities[s] += chance * now[s];
        /* Slopes need the ticks that a rate of zero leaves without effect. */
        const bool rare = ticks > w->mean && chance < DBL_EPSILON;
        if (ticks == w->most || (rare && !matters(n, chance, now, probabilities))) {
            *last = ticks;
            return FMSS_OK;
        }
        TRY(monitor_poll_seldom(w->q->watch, ticks, error));
        tick_forward(w, now, after_ticks(w, ticks + 1));
    }
}

fmss_status uniformization_probabilities(const generator *q, double time, arena *scratch,
                                         double *probabilities, fmss_error *error)
{
    walk w;
    TRY(start_walk(q, time, false, scratch, &w, error));
    size_t last = 0;
    return walk_forward(&w, probabilities, &last, error);
}

/* `worth` is what probability in each state adds to the weighted sum, after one tick more than
 * `ticks`. Takes it one tick back, and adds that tick's part of the rates' slopes. */
static void tick_backward(const walk *w, size_t ticks, const double *weights, double *worth,
                          double *earlier, double *slopes)
{
    const generator *q = w->q;
    const double *now = after_ticks(w, ticks);
    for (size_t s = 0; s < q->state_count; s++)
        earlier[s] = w->poisson[ticks] * weights[s] + w->stay[s] * worth[s];
    for (size_t k = 0; k < q->transition_count; k++) {
        const transition move = q->transitions[k];
        earlier[move.from] += w->move[k] * worth[move.to];
        slopes[k] += w->tick * now[move.from] * (worth[move.to] - worth[move.from]);
    }
    for (size_t s = 0; s < q->state_count; s++)
        worth[s] = earlier[s];
}

fmss_status uniformization_slopes(const generator *q, double time, const double *weights,
                                  arena *scratch, double *slopes, fmss_error *error)
{
    walk w;
    double *spare = NULL;
    TRY(start_walk(q, time, true, scratch, &w, error));
    ALLOCATE(spare, q->state_count, scratch, error);

    for (size_t k = 0; k < q->transition_count + q->state_count; k++)
        slopes[k] = 0;
    size_t last = 0;
    TRY(walk_forward(&w, spare, &last, error));
    for (size_t ticks = last + 1; ticks-- > 0;)
        tick_backward(&w, ticks, weights, slopes + q->transition_count, spare, slopes);
    return FMSS_OK;
}
