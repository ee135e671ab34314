/* Where a function is at most B in an ellipse about its span, whose half axes add up to r half
 * spans, its terms are at most 2 B / r^k. So the polynomial through n of Chebyshev's nodes is off
 * by at most 4 B / (r^n (1 - 1 / r)). The errors along several axes add up, times Lebesgue's
 * constants.
 */
#include "markov/renewal/surface.h"

#include <string.h>

#include "base/count.h"
#include "markov/renewal/course.h"
#include "markov/renewal/sojourn.h"

enum {
    ELLIPSES = 32
};

/* The error that is aimed at, as a share of the least answer that counts. */
static const double FINE_ERROR = 2e-7;
static const double LEAST_ANSWER = 1e-12;

/* For the longest Weibull times, and the longest stays, which are left out. */
static const double LEFT_OUT = 1e-21;

static double coordinate_of(const surface_axis *along, double number)
{
    return along->by_logarithm ? log(number) : number;
}

/* `numbers` is scratch. */
static fmss_status solve_at(process_solver *solver, const answer_surface *s, size_t node,
                            double *numbers, double *answers, fmss_error *error)
{
    const semi_markov unit = {s->cell.source, numbers};
    for (size_t i = 0; i < number_count(unit.source); i++)
        numbers[i] = s->cell.numbers[i].low;
    for (size_t v = 0; v < s->grid.dimension; node /= s->grid.counts[v++]) {
        const surface_axis *along = &s->axes[v];
        const double x = interval_middle(along->span) +
                         (along->span.high - along->span.low) / 2 *
                             chebyshev_node(node % s->grid.counts[v], s->grid.counts[v]);
        numbers[along->number] = along->by_logarithm ? exp(x) : x;
    }
    if (s->time != FMSS_STEADY)
        return course_probabilities(solver, unit, s->time, s->cell.horizon, answers, error);
    arena_reset(&solver->scratch);
    TRY(sojourn_totals(unit, s->cell.state, &solver->scratch, answers, &answers[s->width - 1],
                       error));
    answers[s->width - 1] /= longest_stay(&s->cell);
    return monitor_poll(solver->watch, error);
}

/* ---- How many nodes -------------------------------------------------------------------------- */

typedef struct ellipse {
    double ratio;  /* r */
    double factor; /* The error, but for r^n. */
} ellipse;

static bool is_initial(const process *source, size_t number)
{
    return number >= source->transition_count && number < source->law.output_count;
}

static bool moves_a_corner(const process *source, size_t number)
{
    return number >= source->law.output_count &&
           source->clocks[(number - source->law.output_count) / 2].kind == DISTRIBUTION_UNIFORM;
}

/* False if they are too many, or the answers are not smooth along one. */
static bool list_axes(answer_surface *s)
{
    for (size_t i = 0; i < number_count(s->cell.source); i++) {
        const interval range = s->cell.numbers[i];
        if (range.low == range.high)
            continue;
        if (s->grid.dimension == MOST_VARIABLES || !isfinite(range.high) ||
            moves_a_corner(s->cell.source, i))
            return false;
        surface_axis *along = &s->axes[s->grid.dimension];
        *along = (surface_axis){i, is_logarithmic(&s->cell, i), .steepness = 0};
        along->span = (interval){coordinate_of(along, range.low), coordinate_of(along, range.high)};
        s->grid.counts[s->grid.dimension++] = 1;
        if (!(along->span.low < along->span.high))
            return false;
    }
    return true;
}

/* The answers are linear in an initial probability. */
static void list_ellipses(const answer_surface *s, const surface_axis *along, double *room,
                          ellipse *out)
{
    const process *source = s->cell.source;
    const double middle = interval_middle(along->span);
    const double reach = (along->span.high - along->span.low) / 2;
    double mass = 0;
    for (size_t i = source->transition_count; i < source->law.output_count; i++)
        mass += s->cell.numbers[i].high;
    for (size_t e = 0; e < ELLIPSES; e++) {
        const double ratio = 1 + 0.25 * exp2((double)e * (0.2 + (double)(e * e) / 5000));
        const double length = reach * (ratio + 1 / ratio) / 2;
        const double size = is_initial(source, along->number)
                                ? 0
                                : growth_bound(&s->cell, along->number,
                                               (interval){middle - length, middle + length},
                                               reach * (ratio - 1 / ratio) / 2, room);
        out[e] = (ellipse){ratio, 4 * greater(1, mass) * size / (1 - 1 / ratio)};
    }
}

/* Gives an axis the fewest nodes that keep its error within `allowed`, and returns that error. A
 * lone axis has few numbers to choose from, so that many times share its nodes. */
static double count_nodes(answer_surface *s, size_t v, const ellipse *ellipses, double allowed)
{
    double least = (double)INFINITY;
    const size_t step = s->grid.dimension == 1 ? 8 : 1;
    for (size_t count = greater_size(2, step);
         count <= MOST_TERMS_A_VARIABLE && !(least <= allowed); count += step)
        for (const ellipse *e = ellipses; e < ellipses + ELLIPSES; e++) {
            const double error = e->factor * pow(e->ratio, -(double)count);
            if (!(error < least))
                continue;
            least = error;
            s->grid.counts[v] = count;
            s->axes[v].steepness = pow((double)count + 2 / (1 - 1 / e->ratio), 2);
        }
    return least;
}

/* Gives the number of nodes. */
static double aim_at(answer_surface *s, const ellipse *ellipses, double allowed)
{
    const double dimension = (double)s->grid.dimension;
    double nodes = 1;
    double sum = LEFT_OUT;
    s->spreading = 1;
    for (size_t v = 0; v < s->grid.dimension; v++) {
        sum += count_nodes(s, v, ellipses + v * ELLIPSES, allowed / dimension / pow(3, dimension));
        nodes *= (double)s->grid.counts[v];
        s->spreading *= 1 + M_2_PI * log((double)s->grid.counts[v]);
    }
    s->error = sum * s->spreading;
    return nodes;
}

/* The least answer that counts, at a few nodes. */
static fmss_status find_least(process_solver *solver, answer_surface *s, double *room,
                              double *answers, double *least, fmss_error *error)
{
    size_t count = 1;
    for (size_t v = 0; v < s->grid.dimension && s->grid.dimension <= 2; v++)
        count *= s->grid.counts[v] = 4 - s->grid.dimension;
    *least = 1;
    for (size_t node = 0; node < count; node++) {
        TRY(solve_at(solver, s, node, room, answers, error));
        for (size_t i = 0; i < s->width; i++)
            *least = answers[i] > 0 ? lesser(*least, greater(answers[i], LEAST_ANSWER)) : *least;
    }
    return FMSS_OK;
}

fmss_status surface_design(process_solver *solver, renewal_cell cell, double most_nodes,
                           arena *scratch, answer_surface *out, fmss_error *error)
{
    const process *source = cell.source;
    ellipse ellipses[MOST_VARIABLES * ELLIPSES];
    double *room = NULL;
    double *answers = NULL;
    double least = 1;
    *out = (answer_surface){.cell = cell,
                            .width = cell.horizon == FMSS_STEADY ? source->transition_count + 1
                                                                 : source->state_count,
                            .error = (double)INFINITY,
                            .time = cell.horizon};
    if (!list_axes(out))
        return FMSS_OK;
    ALLOCATE(room, (2 + GROWTH_TIMES) * source->state_count + number_count(source), scratch, error);
    ALLOCATE(answers, out->width, scratch, error);
    TRY(find_least(solver, out, room, answers, &least, error));
    for (size_t v = 0; v < out->grid.dimension; v++)
        list_ellipses(out, &out->axes[v], room, ellipses + v * ELLIPSES);

    double allowed = FINE_ERROR * least;
    double nodes = aim_at(out, ellipses, allowed);
    while (nodes > most_nodes && allowed < 1)
        nodes = aim_at(out, ellipses, allowed *= 3);
    out->error =
        nodes <= most_nodes && out->error < greater(least, 1e-4) ? out->error : (double)INFINITY;
    out->is_fine = out->error <= 1.5 * FINE_ERROR * least;
    out->grid.size = (size_t)nodes;
    return FMSS_OK;
}

/* ---- The polynomial -------------------------------------------------------------------------- */

static fmss_status solve_nodes(process_solver *solver, const answer_surface *s, arena *scratch,
                               fmss_error *error)
{
    double *answers = NULL;
    ALLOCATE(answers, s->width + number_count(s->cell.source), scratch, error);
    for (size_t node = 0; node < s->grid.size; node++) {
        TRY(solve_at(solver, s, node, answers + s->width, answers, error));
        for (size_t i = 0; i < s->width; i++)
            s->terms[i * s->grid.size + node] = answers[i];
    }
    for (size_t i = 0; i < s->width; i++)
        chebyshev_fit(&s->grid, s->terms + i * s->grid.size);
    return FMSS_OK;
}

static fmss_status surface_key(const answer_surface *s, arena *scratch, memo_key *key,
                               fmss_error *error)
{
    const size_t count = number_count(s->cell.source);
    double *lows = NULL;
    double *tail = NULL;
    ALLOCATE(lows, count, scratch, error);
    for (size_t i = 0; i < count; i++)
        lows[i] = s->cell.numbers[i].low;
    TRY(unit_key((semi_markov){s->cell.source, lows}, count + 3 + MOST_VARIABLES, scratch, key,
                 &tail, error));
    for (size_t i = 0; i < count; i++)
        *tail++ = s->cell.numbers[i].high;
    *tail++ = s->time;
    *tail++ = (double)s->cell.state;
    *tail++ = s->noise;
    for (size_t v = 0; v < s->grid.dimension; v++)
        *tail++ = (double)s->grid.counts[v];
    return FMSS_OK;
}

/* The many earlier times of a mean are not remembered: their solutions are. */
fmss_status surface_fit(process_solver *solver, answer_surface *s, double time, arena *memory,
                        arena *scratch, fmss_error *error)
{
    const size_t size = s->width * s->grid.size;
    const double noise = solver->keeps_small || time == FMSS_STEADY ? LEAST_ANSWER : COARSE_CHANCE;
    memo_key key;
    if (s->terms != NULL && s->time == time && s->noise == noise)
        return FMSS_OK;
    if (s->terms == NULL)
        ALLOCATE(s->terms, size, memory, error);
    s->time = time;
    s->noise = noise;
    TRY(surface_key(s, scratch, &key, error));
    const double *known = memo_find(&solver->costly, key);
    if (known != NULL) {
        memcpy(s->terms, known, size * sizeof *known);
        return FMSS_OK;
    }
    const fmss_status status = solve_nodes(solver, s, scratch, error);
    if (status != FMSS_OK)
        s->time = NAN;
    else if (time == s->cell.horizon)
        memo_store(&solver->costly, key, size, s->terms);
    return status;
}

/* Fills `sum` with the terms of the weighted sum, and gives what it may be off by. */
static double weigh(const answer_surface *s, const double *weights, double *sum)
{
    double heaviest = 0;
    double size = 0;
    memset(sum, 0, s->grid.size * sizeof *sum);
    for (size_t i = 0; i < s->width; i++) {
        heaviest = greater(heaviest, fabs(weights[i]));
        size += fabs(weights[i]) * s->noise;
        for (size_t k = 0; k < s->grid.size; k++) {
            sum[k] += weights[i] * s->terms[i * s->grid.size + k];
            size += fabs(weights[i] * s->terms[i * s->grid.size + k]);
        }
    }
    return heaviest * s->error + s->spreading * RENEWAL_ACCURACY * size;
}

interval surface_enclose(const answer_surface *s, const interval *numbers, const double *weights,
                         double *room, interval *slopes)
{
    const double error = weigh(s, weights, room);
    interval box[MOST_VARIABLES];
    for (size_t v = 0; v < s->grid.dimension; v++) {
        const surface_axis *along = &s->axes[v];
        const double reach = (along->span.high - along->span.low) / 2;
        const interval range = numbers[along->number];
        box[v] = (interval){(coordinate_of(along, range.low) - along->span.low) / reach - 1,
                            (coordinate_of(along, range.high) - along->span.low) / reach - 1};
    }
    for (size_t v = 0; slopes != NULL && v < s->grid.dimension; v++) {
        const surface_axis *along = &s->axes[v];
        const double doubt = error * along->steepness;
        double *terms = memcpy(room + s->grid.size, room, s->grid.size * sizeof *room);
        chebyshev_differentiate(&s->grid, v, terms);
        const interval slope =
            interval_add(chebyshev_range(&s->grid, box, terms), (interval){-doubt, doubt});
        const interval pace =
            interval_multiply(along->by_logarithm ? numbers[along->number] : interval_point(1),
                              interval_point((along->span.high - along->span.low) / 2));
        slopes[along->number] = interval_divide(slope, pace);
    }
    return interval_add(chebyshev_range(&s->grid, box, room), (interval){-error, error});
}
