/* Each time, and each argument of a distribution function, is integrated on its own, so that no row
 * depends on which others are asked for. */
#include "analysis/mean/mean.h"

#include "analysis/solve.h"
#include "analysis/states.h"
#include "base/count.h"
#include "solver/quadrature.h"

/* A bound that jumps takes about 120 levels for each jump. One that is composed from very many
 * states has too many jumps to settle, and gets only as many levels as its work allows. */
enum {
    FEWEST_LEVELS = 200,
    MOST_LEVELS = 2500,
    MOST_LEVELS_IF_SEARCHED = 500,
    MOST_PRODUCTS = 1 << 28
};
static const double PRECISION = 1e-9;
static const double PRECISION_IF_SEARCHED = 1e-7;
static const double LEEWAY = 100;

typedef struct averager {
    study *s;
    fmss_query query; /* Of one time and one argument. */
    monitor watch;
    size_t subject_count;
    fmss_row_status *statuses; /* For each subject. */
    integrands bounds;

    /* Only an mttf is ever infinite, and it has one subject. For each bound: whether it is at the
     * level that is most extreme for it, and whether at another too. */
    bool infinite[2], infinite_within[2];
} averager;

static size_t levels_allowed(const study *done)
{
    double products = 1;
    for (size_t i = 0; i < done->worker_count; i++)
        products += done->workers[i].products;
    return (size_t)interval_clamp((interval){FEWEST_LEVELS, MOST_LEVELS},
                                  MOST_PRODUCTS / products * (double)done->query->levels.count);
}

/* A level that is searched is costly, and its last digits are not proved. */
static void spare_searches(integrands *bounds)
{
    bounds->share = PRECISION_IF_SEARCHED;
    bounds->most_points = lesser_size(bounds->most_points, MOST_LEVELS_IF_SEARCHED);
}

/* A bound to integrate. An infinite one counts as 0, and is noted. So does any that can no longer
 * change the mean. */
static double finite_part(averager *a, double bound, side end, double level)
{
    if (isinf(bound)) {
        a->infinite[end] = true;
        a->infinite_within[end] |= level != (end == LOWER ? 1 : 0);
    }
    return isinf(bound) || (end == LOWER ? a->infinite_within : a->infinite)[end] ? 0 : bound;
}

/* A bound that is infinite at one level alone may have a finite mean or not. What is safe then is
 * infinity above, and below, the sum as far as it got. */
static void mend_infinite_mean(const averager *a, fmss_row *row)
{
    row->lower = a->infinite_within[LOWER] ? (double)INFINITY : row->lower;
    row->upper = a->infinite[UPPER] ? (double)INFINITY : row->upper;
    for (side end = LOWER; end <= UPPER; end++)
        if (a->infinite[end] && !a->infinite_within[end])
            row->status = FMSS_ENCLOSED;
}

static fmss_status solve_levels(void *context, size_t count, const double *levels, interval *values,
                                fmss_error *error)
{
    averager *a = context;
    const study *s = a->s;
    fmss_results found = {.notes = s->results->notes};
    system_states states = s->states == NULL ? (system_states){0} : states_unbounded(s->states);
    a->query.levels = (axis){count, levels, NULL};
    study inner = {.system = s->system,
                   .query = &a->query,
                   .results = &found,
                   .memory = &found.memory,
                   .watch = &a->watch,
                   .error = error,
                   .states = s->states == NULL ? NULL : &states};
    const fmss_status status = study_conduct(&inner);
    s->results->notes = found.notes;
    a->bounds.most_points = levels_allowed(&inner);

    /* Two levels may round to one, which is then asked for twice and has two rows. */
    for (size_t i = 0; status == FMSS_OK && i < found.rows.count; i++) {
        const fmss_row *row = &found.rows.items[i];
        values[i % count * a->subject_count + i / count] =
            (interval){finite_part(a, row->lower, LOWER, row->alpha),
                       finite_part(a, row->upper, UPPER, row->alpha)};
        a->statuses[i / count] = weaker(a->statuses[i / count], row->status);
    }
    for (size_t i = 0; a->query.methods[0] == EXTENSION && i < a->subject_count; i++)
        if (a->statuses[i] == FMSS_SEARCHED)
            spare_searches(&a->bounds);
    arena_free(&found.memory);
    return status;
}

/* `rows` is that of the first subject, and the others follow at each `stride`. */
static fmss_status average(averager *a, fmss_row *rows, size_t stride, interval *means)
{
    study *s = a->s;
    bool settled = false;
    a->bounds = (integrands){a->subject_count, solve_levels, a, 0, PRECISION, MOST_LEVELS, LEEWAY};
    a->query.times = (axis){1, &rows->time, NULL};
    a->query.at = (axis){isnan(rows->at) ? 0U : 1U, &rows->at, NULL};
    for (size_t i = 0; i < a->subject_count; i++)
        a->statuses[i] = FMSS_EXACT;
    TRY(integrate_all(&a->bounds, (interval){0, 1}, means, &settled, s->error));

    /* Only nested cuts are enclosed by the levels that were tried. */
    if (!settled && (a->query.methods[0] != EXTENSION || a->query.measures[0] == STATE_SHARE))
        return FAIL(s->error, FMSS_SOLVER_FAILED,
                    "the mean of %s by %s over the levels does not settle; ask for single levels",
                    rows->quantity, rows->method);
    for (size_t i = 0; i < a->subject_count; i++) {
        fmss_row *row = &rows[i * stride];
        row->lower = a->infinite[UPPER] ? means[i].low : lesser(means[i].low, means[i].high);
        row->upper = means[i].high;
        row->status = settled ? a->statuses[i] : FMSS_ENCLOSED;
        mend_infinite_mean(a, row);
        if (row->status == FMSS_ENCLOSED && a->statuses[i] == FMSS_SEARCHED)
            TRY(study_warn_of_doubt(s));
    }
    return FMSS_OK;
}

fmss_status mean_by_quadrature(study *s, assignment wanted, size_t first_row)
{
    fmss_row *rows = s->results->rows.items + first_row;
    const size_t row_count = s->results->rows.count - first_row;
    const size_t cell_count = s->query->times.count * s->query->levels.count;
    const size_t at_count = isnan(rows->at) ? 1 : row_count / cell_count;
    const size_t stride = cell_count * at_count;
    averager a = {.s = s,
                  .query = query_narrowed(s->query, wanted.quantity, wanted.way),
                  .watch = monitor_within(s->watch),
                  .subject_count = row_count / stride};
    interval *means = NULL;
    ALLOCATE(means, a.subject_count, s->memory, s->error);
    ALLOCATE(a.statuses, a.subject_count, s->memory, s->error);
    monitor_stage(s->watch, 0.8, s->query->times.count * at_count);
    for (size_t i = 0; i < stride; i++) {
        if (rows[i].alpha != FMSS_MEAN)
            continue;
        TRY(average(&a, &rows[i], stride, means));
        monitor_step(s->watch);
    }
    return FMSS_OK;
}
