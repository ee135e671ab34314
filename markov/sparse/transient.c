/* The jumps come in legs. A leg in which too much escapes is taken again on a larger core. If that
 * has a state which is too fast for the pace, all begins anew at a higher one.
 *
 * What is negligible goes half to the escapes, a quarter to an early stop, and the rest to the
 * counts of jumps that are left out. */
#include "markov/sparse/transient.h"

#include <string.h>

#include "base/number.h"
#include "markov/sparse/jumper.h"
#include "markov/sparse/long_run.h"
#include "markov/sparse/poisson.h"

enum {
    LEG = 64, /* It is even, so that a leg ends in the vector that it began in. */
    LEGS_A_LOOK = 4,
    TALLIES = 4, /* Of each class. Neighbours are of one class, and would wait for each other. */
    MANY_JUMPS = 12000 /* For so many, it pays to find the limit. */
};

/* A core grows by a guess, which aims so far below what is allowed. */
static const double CAUTION = 1.0 / 128;
static const double FORESIGHT = 0.2; /* How far it looks ahead, as a share of the time so far. */
static const double HEADROOM = 1.3;  /* Of the pace, for the states that may join. */

/* The share by which an early stop may be off. */
static const double SETTLED = 5e-10;
static const double DECAYED = 1e-8;

/* In jumps times transitions. A time that takes more than the first gets the second to settle. */
static const double MOST_WORK = 1e12;
static const double TRIAL_WORK = 2e10;

/* No error is smaller than what underflow loses. */
static const double UNSEEN = 1e-240;

typedef struct time_row {
    poisson_window window;
    double *sums;
    bool done;
} time_row;

typedef struct follower {
    const transient_request *request;
    transient_result *out;
    chain_core *core;
    size_t width; /* Of a row. */
    time_row *rows;
    arena *memory, *of_core;
    fmss_error *error;

    double pace, jumps, work;
    double killed; /* So far. */
    double *seen;  /* A row for each jump of a leg. */
    double *tallies;
    double *by_state; /* For each state of the whole, its chance at the start of the leg. */
    double *limit;    /* NULL until it is needed. */
    bool lacks_a_limit;

    /* For the present core. The first three are by place. */
    double *vectors[2], *killing;
    uint32_t *classes;
    double *times;
    jumper j;
} follower;

/* ---- The core -------------------------------------------------------------------------------- */

static void begin_anew(follower *f)
{
    const generator *whole = f->request->q;
    f->pace = PACE_MARGIN * lesser(whole->fastest, HEADROOM * f->core->q.fastest);
    f->pace = f->pace > 0 ? f->pace : 1;
    f->jumps = f->killed = 0;
    for (size_t i = 0; i < f->core->q.state_count; i++)
        f->by_state[core_state(f->core, i)] = f->core->q.initial[i];
    for (size_t i = 0; i < f->request->time_count; i++) {
        time_row *row = &f->rows[i];
        if (row->done)
            continue;
        row->window = poisson_open(f->pace * f->request->times[i], f->request->negligible / 16);
        memset(row->sums, 0, f->width * sizeof *row->sums);
    }
}

static fmss_status take_up_core(follower *f)
{
    const generator *q = &f->core->q;
    if (f->pace == 0 || PACE_MARGIN * q->fastest > f->pace)
        begin_anew(f);
    arena_reset(f->of_core);
    TRY(jumper_open(q, f->pace, false, f->of_core, &f->j, f->error));
    TRY(layout_vector(&f->j.layout, f->of_core, &f->vectors[0], f->error));
    TRY(layout_vector(&f->j.layout, f->of_core, &f->vectors[1], f->error));
    TRY(layout_vector(&f->j.layout, f->of_core, &f->killing, f->error));
    ALLOCATE(f->classes, f->j.layout.size, f->of_core, f->error);
    ALLOCATE(f->times, q->state_count, f->of_core, f->error);
    for (size_t i = 0; i < q->state_count; i++) {
        const size_t s = core_state(f->core, i);
        const size_t at = f->j.layout.places[i];
        f->vectors[0][at] = f->by_state[s];
        f->killing[at] = f->request->q->killing[s] / f->pace;
        f->classes[at] = f->request->classes == NULL ? 0 : f->request->classes[s];
    }
    return FMSS_OK;
}

/* ---- One leg --------------------------------------------------------------------------------- */

static double weighted_sum(size_t size, const double *weights, const double *x)
{
    double sums[SLICE] = {0};
    for (size_t at = 0; at < size; at += SLICE)
        for (size_t i = 0; i < SLICE; i++)
            sums[i] += weights == NULL ? x[at + i] : weights[at + i] * x[at + i];
    for (size_t i = 1; i < SLICE; i++)
        sums[0] += sums[i];
    return sums[0];
}

/* A chain with killing has what this jump kills in the second place. */
static void see(void *context, size_t jump, const double *x)
{
    const follower *f = context;
    double *restrict row = memset(f->seen + jump * f->width, 0, f->width * sizeof *row);
    const size_t size = f->j.layout.size;
    if (f->request->classes == NULL) {
        row[0] = weighted_sum(size, NULL, x);
        row[1] = weighted_sum(size, f->killing, x);
        return;
    }
    memset(f->tallies, 0, TALLIES * f->width * sizeof *row);
    for (size_t at = 0; at < size; at += TALLIES)
        for (size_t i = 0; i < TALLIES; i++)
            f->tallies[TALLIES * (size_t)f->classes[at + i] + i] += x[at + i];
    for (size_t i = 0; i < TALLIES * f->width; i++)
        row[i / TALLIES] += f->tallies[i];
}

static bool reads_leg(const follower *f, const time_row *row)
{
    return !row->done && row->window.first < f->jumps + LEG;
}

/* Where no time is known to be the last, the legs' shares fall so that all sum to one. */
static double allowed_escape(const follower *f)
{
    const double share = f->request->classes == NULL
                             ? 1 / (f->rows->window.last / LEG + 1)
                             : 128 / ((f->jumps / LEG + 129) * (f->jumps / LEG + 129));
    return share * f->request->negligible / 2;
}

/* Leaves the time that it spent in each state in `times`. */
static void run_leg(follower *f)
{
    bool is_read = false;
    for (size_t i = 0; i < f->request->time_count; i++)
        is_read = is_read || reads_leg(f, &f->rows[i]);
    memset(f->j.visits, 0, f->j.layout.size * sizeof *f->j.visits);
    jumper_run(&f->j, (jump_run){LEG, f->vectors, 2, is_read ? see : NULL, f});
    for (size_t i = 0; i < f->core->q.state_count; i++)
        f->times[i] = f->j.visits[f->j.layout.places[i]] / f->pace;
    f->work += LEG * (double)(f->core->q.transition_count + f->core->q.state_count);
}

static void add_to_row(const follower *f, time_row *row)
{
    double killed = f->killed;
    for (size_t k = 0; k < LEG && f->jumps + (double)k <= row->window.last; k++) {
        const double *seen = f->seen + k * f->width;
        const double jumps = f->jumps + (double)k;
        const double chance = jumps < row->window.first ? 0 : poisson_take(&row->window, jumps);
        for (size_t c = 0; c < f->width; c++)
            row->sums[c] += chance * (f->request->classes == NULL && c == 1 ? killed : seen[c]);
        killed += f->request->classes == NULL ? seen[1] : 0;
    }
    row->done = row->window.last < f->jumps + LEG;
    for (size_t c = 0; row->done && c < f->width; c++)
        row->sums[c] /= row->window.total;
}

static void accept_leg(follower *f)
{
    for (time_row *row = f->rows; row < f->rows + f->request->time_count; row++)
        if (reads_leg(f, row))
            add_to_row(f, row);
    for (size_t i = 0; i < f->core->q.state_count; i++)
        f->by_state[core_state(f->core, i)] = f->vectors[0][f->j.layout.places[i]];
    f->killed += weighted_sum(f->j.layout.size, f->killing, f->j.visits);
    f->jumps += LEG;
}

/* ---- Early stops ----------------------------------------------------------------------------- */

/* Say that a jump takes x to g x + r, where |r| is at most d x + e. No jump has a negative chance,
 * so m more of them give g^m x, but for a share of about m d and a mass of m times that of e. */
static void try_decay(const follower *f, time_row *row)
{
    const double *before = f->vectors[1];
    const size_t size = f->j.layout.size;
    const double left = row->window.last - f->jumps;
    const double mass = weighted_sum(size, NULL, before);
    const double killed = weighted_sum(size, f->killing, before);
    double escaped = 0;
    double excess = 0;
    for (size_t i = 0; !f->core->is_whole && i < f->core->q.state_count; i++)
        escaped += before[f->j.layout.places[i]] * f->core->escapes[i] / f->pace;
    const double loss = mass > 0 ? (killed + escaped) / mass : 0;
    for (size_t i = 0; i < size; i++)
        excess += greater(0, fabs(f->vectors[0][i] - (1 - loss) * before[i]) -
                                 (DECAYED / left - DBL_EPSILON) * before[i]);
    if (left * excess > f->request->negligible / 4 + UNSEEN ||
        escaped * LEG > allowed_escape(f) + UNSEEN)
        return;
    const double exponent = -row->window.mean * loss - (f->jumps - 1) * log1p(-loss);
    row->sums[0] = mass * exp(exponent);
    row->sums[1] = f->killed - killed -
                   (killed > 0 ? mass * expm1(exponent) * killed / (killed + escaped) : 0);
    row->done = true;
}

static fmss_status find_limit(follower *f)
{
    generator *q = f->request->q;
    arena scratch = {0};
    ALLOCATE(f->limit, q->state_count, f->memory, f->error);
    const fmss_status status = long_run_probabilities(q, &(double){f->request->negligible / 64},
                                                      &scratch, f->limit, f->error);
    arena_free(&scratch);
    f->lacks_a_limit = status == FMSS_BAD_INPUT;
    return f->lacks_a_limit ? FMSS_OK : status;
}

/* What lies within a share of the limit stays there, and the mass of the rest does not grow. */
static bool is_at_limit(const follower *f)
{
    double excess = 0;
    for (size_t s = 0; s < f->request->q->state_count; s++)
        excess += greater(0, fabs(f->by_state[s] - f->limit[s]) - SETTLED * f->limit[s]);
    return !f->lacks_a_limit && excess <= f->request->negligible / 4 + UNSEEN;
}

static bool is_far(const follower *f, const time_row *row)
{
    return !row->done && row->window.first >= greater(f->jumps, MANY_JUMPS);
}

static fmss_status try_limit(follower *f)
{
    const transient_request *request = f->request;
    const time_row *known = NULL;
    for (time_row *row = f->rows; row < f->rows + request->time_count; row++) {
        if (!is_far(f, row))
            continue;
        if (f->limit == NULL)
            TRY(find_limit(f));
        if (known == NULL && !is_at_limit(f))
            break;
        for (size_t s = 0; known == NULL && s < request->q->state_count; s++)
            row->sums[request->classes[s]] += f->limit[s];
        if (known != NULL)
            memcpy(row->sums, known->sums, f->width * sizeof *row->sums);
        known = row;
        f->out->at_limit = row->done = true;
    }
    return FMSS_OK;
}

static fmss_status look_for_an_end(follower *f)
{
    if (fmod(f->jumps, LEG * LEGS_A_LOOK) != 0)
        return FMSS_OK;
    if (f->request->classes != NULL)
        return try_limit(f);
    if (!f->rows->done && f->jumps <= f->rows->window.first)
        try_decay(f, f->rows);
    return FMSS_OK;
}

/* ---- All of them ----------------------------------------------------------------------------- */

static const time_row *last_open_row(const follower *f)
{
    const time_row *last = NULL;
    for (const time_row *row = f->rows; row < f->rows + f->request->time_count; row++)
        last = !row->done && (last == NULL || row->window.mean > last->window.mean) ? row : last;
    return last;
}

static fmss_status check_work(const follower *f, const time_row *last)
{
    const transient_request *request = f->request;
    const double left = last->window.mean - f->jumps;
    const double size = (double)(f->core->q.transition_count + f->core->q.state_count);
    const bool gives_up = request->most_jumps > 0
                              ? f->jumps > request->most_jumps && left > 4 * request->most_jumps
                              : f->work > TRIAL_WORK && left * size > MOST_WORK;
    if (!gives_up)
        return monitor_advance(request->q->watch, f->jumps / (last->window.last + LEG), f->error);
    return REFUSE_AS(f->error, MESSAGE_NEEDS_SIMULATION, NOWHERE,
                     "a joint chain of %zu states takes %s of its shortest steps to reach time %s, "
                     "and does not settle on the way",
                     request->q->state_count, number_text(round(last->window.mean)).text,
                     number_text(request->times[last - f->rows]).text);
}

static fmss_status follow(follower *f)
{
    TRY(take_up_core(f));
    for (const time_row *last = NULL; (last = last_open_row(f)) != NULL;) {
        TRY(check_work(f, last));
        run_leg(f);
        if (core_escaped(f->core, f->times, NULL) <= allowed_escape(f)) {
            accept_leg(f);
            TRY(look_for_an_end(f));
            continue;
        }
        TRY(core_grow(f->core, f->times, CAUTION * allowed_escape(f),
                      (FORESIGHT * f->jumps + 4 * LEG) / f->request->q->fastest));
        TRY(take_up_core(f));
    }
    return FMSS_OK;
}

fmss_status transient_follow(const transient_request *request, arena *memory, transient_result *out,
                             fmss_error *error)
{
    follower f = {request,          out,
                  &out->core,       request->classes == NULL ? 2 : request->class_count,
                  .memory = memory, .of_core = arena_nest(memory),
                  .error = error};
    *out = (transient_result){0};
    if (f.of_core == NULL)
        return OUT_OF_MEMORY(error);
    ALLOCATE(out->rows, request->time_count * f.width, memory, error);
    ALLOCATE(f.rows, request->time_count, memory, error);
    ALLOCATE(f.seen, LEG * f.width, memory, error);
    ALLOCATE(f.tallies, TALLIES * f.width, memory, error);
    ALLOCATE(f.by_state, request->q->state_count, memory, error);
    for (size_t i = 0; i < request->time_count; i++)
        f.rows[i] =
            (time_row){.sums = out->rows + i * f.width, .done = request->times[i] == FMSS_STEADY};
    TRY(core_open(request->q, request->negligible == 0, memory, &out->core, error));
    const fmss_status status = follow(&f);
    arena_free(f.of_core);
    return status;
}

/* A core only lacks probability, so a rough one shows how large the chances are at least. */
fmss_status transient_follow_closely(transient_request request, double tolerance, double unnoticed,
                                     arena *memory, transient_result *out, fmss_error *error)
{
    static const double ROUGH = 1e-3;
    arena *room = arena_nest(memory);
    if (room == NULL)
        return OUT_OF_MEMORY(error);
    for (request.negligible = ROUGH;; arena_reset(room)) {
        TRY(transient_follow(&request, room, out, error));
        const double needed = tolerance * lesser(out->rows[0], greater(out->rows[1], unnoticed));
        if (request.negligible <= needed || request.negligible == 0)
            return FMSS_OK;
        request.negligible = needed > UNSEEN ? 0.9 * needed : 0;
    }
}
