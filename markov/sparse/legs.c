#include "markov/sparse/legs.h"

#include <string.h>

#include "markov/uniformization.h"

/* A leg of fewer jumps is crossed plainly, as a core would take longer to set up. */
static const double FEW_JUMPS = 200;

static const double SETTLED = 1e-10;
static const double ROUNDING = 1e-13;

/* A chance that may be lost in each leg, and one whose relative digits do not count. */
static const double NEGLIGIBLE = 1e-32;
static const double SLIGHT = 1e-20;

typedef struct leg_follower {
    const legs_request *request;
    joint_space space; /* Its calendar starts at time 0. */
    const calendar *tasks;
    double *rows;
    double *waiting; /* For each time, FMSS_STEADY once it has its row. */
    double *ahead;   /* The same from the start of the leg, if that holds it. */
    uint32_t *own_classes;
    double *before,
        change;      /* The start of the last period, and how far it was from its own last. */
    bool holds_back; /* Its times stand for those of the long run. */
    arena *leg;
    fmss_error *error;
} leg_follower;

static fmss_status fill_rows(const leg_follower *f, calendar_leg leg, bool *any_left)
{
    transient_request request = f->request->wanted;
    const size_t width = request.class_count;
    transient_result found;
    bool any_here = false;
    *any_left = false;
    for (size_t i = 0; i < request.time_count; i++) {
        const bool waits = f->waiting[i] != FMSS_STEADY;
        const bool is_here = waits && !f->holds_back && !leg_ends_by(leg, f->waiting[i]);
        f->ahead[i] = is_here ? leg_age_at(leg, f->waiting[i]) : FMSS_STEADY;
        f->waiting[i] = is_here ? FMSS_STEADY : f->waiting[i];
        any_here = any_here || is_here;
        *any_left = *any_left || (waits && !is_here);
    }
    if (!any_here)
        return FMSS_OK;
    request.times = f->ahead;
    request.negligible = NEGLIGIBLE;
    TRY(transient_follow(&request, f->leg, &found, f->error));
    for (size_t i = 0; i < request.time_count; i++)
        if (f->ahead[i] != FMSS_STEADY)
            memcpy(f->rows + i * width, found.rows + i * width, width * sizeof *f->rows);
    return FMSS_OK;
}

static fmss_status cross(const leg_follower *f, interval span)
{
    generator *q = f->request->wanted.q;
    const double length = span.high - span.low;
    const transient_request request = {q, NEGLIGIBLE, 1, &length, q->state_count, f->own_classes,
                                       0};
    transient_result found = {.rows = q->initial};
    TRY(q->fastest * length < FEW_JUMPS
            ? uniformization_probabilities(q, length, f->leg, q->initial, NULL, f->error)
            : transient_follow(&request, f->leg, &found, f->error));
    const double mass = generator_mass(q, found.rows);
    for (size_t s = 0; s < q->state_count; s++)
        q->initial[s] = found.rows[s] / mass;
    return space_maintain(&f->space, span, f->request->outputs, q->watch, f->leg, q->initial,
                          &(double){0}, f->error);
}

/* What is left to change is taken for a geometric series. */
static bool starts_as_before(leg_follower *f)
{
    const generator *q = f->request->wanted.q;
    const double last = f->change;
    f->change = 0;
    for (size_t s = 0; s < q->state_count; s++) {
        f->change =
            greater(f->change, fabs(q->initial[s] - f->before[s]) / (q->initial[s] + SLIGHT));
        f->before[s] = q->initial[s];
    }
    return f->change <= ROUNDING ||
           (f->change <= SETTLED && f->change <= SETTLED * (1 - f->change / last));
}

/* From here on, each time stands for its like in the next period. */
static void settle_at(leg_follower *f, double now)
{
    const transient_request *wanted = &f->request->wanted;
    const size_t n = wanted->q->state_count;
    for (size_t i = 0; i < wanted->time_count; i++)
        if (f->waiting[i] != FMSS_STEADY)
            f->waiting[i] = calendar_fold(f->tasks, now, f->waiting[i], &(double){0});
    if (f->holds_back) {
        memcpy(f->request->origin, wanted->q->initial, n * sizeof *f->request->origin);
        f->request->origin[n] = now;
    }
    f->holds_back = false;
}

static fmss_status follow(leg_follower *f, double now, double lead_in)
{
    const double period = calendar_period(f->tasks);
    bool any_left = true;
    for (size_t periods = 0; any_left && periods <= f->request->most_periods;) {
        const calendar_leg leg = {{now, calendar_next(f->tasks, now)}, 0, false};
        if (now * (1 + 8 * TIME_ROUNDING) >= lead_in + (double)periods * period) {
            periods++;
            if (starts_as_before(f)) {
                now = lead_in + period; /* The same start, where times round less. */
                settle_at(f, now);
                return follow(f, now, INFINITY);
            }
        }
        arena_reset(f->leg);
        TRY(fill_rows(f, leg, &any_left));
        TRY(any_left ? cross(f, leg.span) : FMSS_OK);
        now = leg.span.high;
    }
    return FMSS_OK;
}

static fmss_status begin(leg_follower *f, bool repeats)
{
    const generator *q = f->request->wanted.q;
    const double known = f->holds_back ? f->request->origin[q->state_count] : 0;
    if (known == 0)
        return follow(f, 0, repeats ? calendar_lead_in(f->tasks) : (double)INFINITY);
    memcpy(q->initial, f->request->origin, q->state_count * sizeof *q->initial);
    settle_at(f, known);
    return follow(f, known, INFINITY);
}

fmss_status legs_follow(const legs_request *request, arena *memory, double *rows, fmss_error *error)
{
    const transient_request *wanted = &request->wanted;
    const size_t n = wanted->q->state_count;
    unit_group group = request->space->groups.items[0];
    process carrier = *group.chain;
    leg_follower f = {request,
                      *request->space,
                      &carrier.calendar,
                      rows,
                      .holds_back = carrier.calendar.settled,
                      .leg = arena_nest(memory),
                      .error = error};
    carrier.calendar.settled = false;
    group.chain = &carrier;
    f.space.groups.items = &group;
    ALLOCATE(f.waiting, 2 * wanted->time_count + n, memory, error);
    ALLOCATE(f.own_classes, n, memory, error);
    if (f.leg == NULL)
        return OUT_OF_MEMORY(error);
    f.ahead = f.waiting + wanted->time_count;
    f.before = f.ahead + wanted->time_count;
    memcpy(f.waiting, wanted->times, wanted->time_count * sizeof *f.waiting);
    for (uint32_t s = 0; s < n; s++)
        f.own_classes[s] = s;
    for (size_t i = 0; i < wanted->time_count * wanted->class_count; i++)
        rows[i] = NAN;
    const fmss_status status = begin(&f, chain_repeats(&carrier));
    arena_free(f.leg);
    return status;
}
