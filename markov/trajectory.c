/* A matrix here is a row for each state that a period may start in, and so carries derivatives as a
 * row does. The rows of the other states are NULL. */
#include "markov/trajectory.h"

#include <string.h>

#include "base/number.h"
#include "base/sort.h"

enum {
    MOST_WALKED_PERIODS = 100000
};

/* Past this many, rounding leaves a time's place in its period in doubt. */
static const double MOST_PERIODS = 1e10;

typedef struct time_visit {
    uint64_t period;
    double age;
    double *row;
} time_visit;

typedef double *const *period_matrix;

typedef struct trajectory {
    const process *source;
    kolmogorov_system *flow;
    size_t row_size;
    size_t count;
    time_visit *visits; /* By rising time. */
    double *kept;       /* The share of each state that a maintenance leaves there. */
    double *spare;      /* A row. */
    arena *scratch;
    fmss_error *error;
} trajectory;

static void copy_row(const trajectory *c, const double *from, double *to)
{
    memcpy(to, from, c->row_size * sizeof *to);
}

static void maintain(const trajectory *c, const double *before, double *after)
{
    const size_t n = c->source->state_count;
    for (size_t at = 0; at < c->row_size; at += n) {
        for (size_t s = 0; s < n; s++)
            after[at + s] = c->kept[s] * before[at + s];
        for (size_t k = 0; k < c->source->calendar.tasks->move_count; k++) {
            const maintenance_move move = c->source->calendar.tasks->moves[k];
            after[at + move.to] += move.share * before[at + move.from];
        }
    }
}

/* ---- Period after period --------------------------------------------------------------------- */

static fmss_status follow_periods(const trajectory *c, double *start)
{
    const double every = calendar_period(&c->source->calendar);
    double *ages = NULL;
    double *rows = NULL;
    ALLOCATE(ages, c->count + 1, c->scratch, c->error);
    ALLOCATE(rows, (c->count + 1) * c->row_size, c->scratch, c->error);
    for (size_t number = 0, done = 0; done < c->count; number++) {
        size_t count = 0;
        for (; done + count < c->count && c->visits[done + count].period == number; count++)
            ages[count] = c->visits[done + count].age;
        const bool goes_on = done + count < c->count;
        ages[count] = every;
        TRY(kolmogorov_advance(c->flow,
                               (period_ages){(double)number * every, count + goes_on, ages}, start,
                               rows, c->error));
        for (size_t i = 0; i < count; i++)
            copy_row(c, rows + i * c->row_size, c->visits[done++].row);
        if (goes_on)
            maintain(c, rows + count * c->row_size, start);
    }
    return FMSS_OK;
}

/* ---- By powers of one period's matrix -------------------------------------------------------- */

/* The matrix's rows start `offset` numbers past its pointers. */
static void multiply(const trajectory *c, const double *row, period_matrix by, size_t offset,
                     double *out)
{
    const size_t n = c->source->state_count;
    memset(out, 0, c->row_size * sizeof *out);
    for (size_t from = 0; from < n; from++) {
        if (by[from] == NULL)
            continue;
        const double *moves = by[from] + offset;
        for (size_t at = 0; at < c->row_size; at += n)
            for (size_t s = 0; s < n; s++)
                out[at + s] += row[from] * moves[at + s] + (at > 0 ? row[at + from] * moves[s] : 0);
    }
}

/* An error in the sum of a row would double with every squaring. */
static void normalize(const trajectory *c, double *row)
{
    double sum = 0;
    for (size_t s = 0; s < c->source->state_count; s++)
        sum += row[s];
    for (size_t s = 0; s < c->source->state_count; s++)
        row[s] /= sum;
}

/* The square of `half`; or, with a row at `offset` for each state, that row once maintained. */
static fmss_status next_power(const trajectory *c, period_matrix half, bool squared, size_t offset,
                              period_matrix *out)
{
    double **rows = NULL;
    ALLOCATE(rows, c->source->state_count, c->scratch, c->error);
    for (size_t s = 0; s < c->source->state_count; s++) {
        if (half[s] == NULL)
            continue;
        ALLOCATE(rows[s], c->row_size, c->scratch, c->error);
        if (squared)
            multiply(c, half[s], half, 0, rows[s]);
        else
            maintain(c, half[s] + offset, rows[s]);
        normalize(c, rows[s]);
    }
    *out = rows;
    return FMSS_OK;
}

static bool may_start_in(const trajectory *c, const double *start, size_t state)
{
    bool may =
        c->visits[c->count - 1].period > 0 && task_may_leave_in(c->source->calendar.tasks, state);
    for (size_t at = state; at < c->row_size; at += c->source->state_count)
        may = may || start[at] != 0;
    return may;
}

/* From each state that a period may start in, a row for each of the ages. */
static fmss_status spread(const trajectory *c, const double *start, period_ages wanted,
                          period_matrix *out)
{
    double **rows = NULL;
    ALLOCATE(rows, c->source->state_count, c->scratch, c->error);
    for (size_t s = 0; s < c->source->state_count; s++) {
        if (!may_start_in(c, start, s))
            continue;
        ALLOCATE(rows[s], wanted.count * c->row_size, c->scratch, c->error);
        memset(c->spare, 0, c->row_size * sizeof *c->spare);
        c->spare[s] = 1;
        TRY(kolmogorov_advance(c->flow, wanted, c->spare, rows[s], c->error));
    }
    *out = rows;
    return FMSS_OK;
}

/* Leaves the row at the start of each visit's period in the visit. */
static fmss_status leap(const trajectory *c, const double *start, period_matrix within)
{
    for (size_t i = 0; i < c->count; i++)
        copy_row(c, start, c->visits[i].row);
    period_matrix power = within;
    for (uint64_t bit = 1; bit <= c->visits[c->count - 1].period; bit *= 2) {
        TRY(next_power(c, power, bit > 1, c->count * c->row_size, &power));
        for (size_t i = 0; i < c->count; i++) {
            const time_visit at = c->visits[i];
            if (!(at.period & bit))
                continue;
            if (i == 0 || at.period != c->visits[i - 1].period)
                multiply(c, at.row, power, 0, c->spare);
            copy_row(c, c->spare, at.row);
        }
    }
    return FMSS_OK;
}

static fmss_status repeat(const trajectory *c, const double *start)
{
    double *ages = NULL;
    keyed *by_age = NULL;
    ALLOCATE(ages, c->count + 1, c->scratch, c->error);
    for (size_t i = 0; i < c->count; i++)
        ages[i] = c->visits[i].age;
    TRY(sort_numbers(c->count, ages, c->scratch, &by_age, c->error));
    for (size_t i = 0; i < c->count; i++)
        ages[i] = by_age[i].key;
    ages[c->count] = calendar_period(&c->source->calendar);

    period_matrix within = NULL;
    TRY(spread(c, start, (period_ages){0, c->count + (c->visits[c->count - 1].period > 0), ages},
               &within));
    TRY(leap(c, start, within));
    for (size_t i = 0; i < c->count; i++) {
        double *row = c->visits[by_age[i].position].row;
        multiply(c, row, within, i * c->row_size, c->spare);
        copy_row(c, c->spare, row);
    }
    return FMSS_OK;
}

/* ---- Either way ------------------------------------------------------------------------------ */

static fmss_status list_visits(trajectory *c, size_t count, const double *times, double *rows)
{
    const double most = chain_uses(c->source, CLOCK_TIME) ? MOST_WALKED_PERIODS : MOST_PERIODS;
    keyed *order = NULL;
    TRY(sort_numbers(count, times, c->scratch, &order, c->error));
    ALLOCATE(c->visits, count, c->scratch, c->error);
    for (; c->count < count && order[c->count].key != FMSS_STEADY; c->count++) {
        const instant now = chain_instant(c->source, order[c->count].key);
        const double number = calendar_instants_by(&c->source->calendar, now.time);
        if (number > most)
            return REFUSE(c->error, NOWHERE,
                          "by t = %s, \"%s\" is maintained more often than the limit of %s times; "
                          "ask for earlier times",
                          number_text(now.time).text, c->source->name, number_text(most).text);
        double *row = rows + order[c->count].position * c->row_size;
        c->visits[c->count] = (time_visit){(uint64_t)number, now.age, row};
    }
    return FMSS_OK;
}

fmss_status trajectory_follow(const kolmogorov_request *request, double *rows, fmss_error *error)
{
    const process *source = request->source;
    trajectory c = {.source = source,
                    .row_size = kolmogorov_row_size(request),
                    .scratch = &request->solver->scratch,
                    .error = error};
    double *start = NULL;
    TRY(list_visits(&c, request->solver->time_count, request->solver->times, rows));
    TRY(kolmogorov_open(request, &c.flow, &start, error));
    ALLOCATE(c.kept, source->state_count, c.scratch, error);
    ALLOCATE(c.spare, c.row_size, c.scratch, error);
    if (process_is_maintained(source))
        task_kept_shares(source->calendar.tasks, NULL, source->state_count, c.kept);
    const bool repeats = process_is_maintained(source) && !chain_uses(source, CLOCK_TIME);
    return repeats && c.count > 0 ? repeat(&c, start) : follow_periods(&c, start);
}
