#include "measure/compound/life_enclosure.h"

#include "base/count.h"
#include "markov/generator.h"
#include "markov/imprecise/expect.h"
#include "measure/compound/time_integral.h"

enum {
    MOST_SPANS = 100
};

/* The integral of the reliability ends where that, times the time, is this share of it. */
static const double SPENT = 1e-10;
static const double SPAN_RATIO = 2;

static fmss_status open_chains(modules_box *b)
{
    const scope over = b->over;
    size_t largest = 0;
    ALLOCATE(b->lives, b->modules->count, over.memory, over.w->error);
    ALLOCATE(b->chains, b->modules->count, over.memory, over.w->error);
    for (size_t m = 0; m < b->modules->count; m++) {
        imprecise_chain *c = &b->chains[m];
        *c = (imprecise_chain){.watch = over.w->watch, .error = over.w->error};
        TRY(imprecise_open(&b->modules->spaces[m], true, over.memory, c));
        ALLOCATE(b->lives[m], FIRST_SLOPE + c->axes.capacity, over.memory, over.w->error);
        largest = greater_size(largest, c->state_count);
    }
    ALLOCATE(b->worths, largest, over.memory, over.w->error);
    return (b->scratch = arena_nest(over.memory)) == NULL ? OUT_OF_MEMORY(over.w->error) : FMSS_OK;
}

static fmss_status set_boxes(modules_box *b, const enclosure *of)
{
    bool changed = false;
    if (b->chains == NULL)
        TRY(open_chains(b));
    for (size_t m = 0; m < b->modules->count; m++)
        TRY(imprecise_set_box(&b->chains[m], of->over, &changed));
    return FMSS_OK;
}

/* By the chance to have failed, or if that is the likelier, by the chance not to have. */
static fmss_status enclose_module(modules_box *b, size_t m, double time, enclosure *of)
{
    imprecise_chain *c = &b->chains[m];
    const expected_worth wanted = {b->worths, time, of->horizon, true, enclosure_is_spent(of),
                                   NULL};
    interval *life = b->lives[m];
    for (size_t pass = 0; pass == 0 || (pass == 1 && life[AT_CENTRE].high < 1e-3); pass++) {
        const double shift = pass == 0;
        for (size_t s = 0; s < c->state_count; s++)
            b->worths[s] = (s + 1 < c->state_count) - shift;
        TRY(imprecise_expect(c, wanted, life));
        life[OVER_BOX] = interval_add(life[OVER_BOX], interval_point(shift));
        life[AT_CENTRE] = interval_add(life[AT_CENTRE], interval_point(shift));
    }
    enclosure_charge(of, c);
    return FMSS_OK;
}

static interval power_of(interval chance, size_t count)
{
    return interval_power(chance, interval_point((double)count));
}

/* One module after another goes from the centre to the point. */
static fmss_status multiply_modules(modules_box *b, double time, enclosure *out)
{
    out->range = interval_point(1);
    for (size_t m = 0; m < b->modules->count; m++) {
        const size_t copies = b->modules->copies[m];
        const interval *life = b->lives[m];
        TRY(enclose_module(b, m, time, out));
        for (size_t i = 0; i < out->axis_count; i++)
            out->slopes[i] = interval_multiply(out->slopes[i], power_of(life[AT_CENTRE], copies));
        const interval by_one =
            interval_multiply(power_of(life[OVER_BOX], copies - 1), interval_point((double)copies));
        enclosure_add_slopes(out, &b->chains[m], life, interval_multiply(out->range, by_one));
        out->range = interval_multiply(out->range, power_of(life[OVER_BOX], copies));
    }
    return FMSS_OK;
}

fmss_status reliability_enclose(modules_box *b, double time, enclosure *out)
{
    TRY(set_boxes(b, out));
    return multiply_modules(b, time, out);
}

/* ---- The mean time --------------------------------------------------------------------------- */

typedef struct life_curve {
    modules_box *b;
    double end, alive; /* The last time that was read, and the most reliability there. */
} life_curve;

static fmss_status read_reliability(void *context, size_t when, double time, enclosure *out)
{
    life_curve *curve = context;
    (void)when;
    TRY(multiply_modules(curve->b, time, out));
    curve->alive = time >= curve->end ? out->range.high : curve->alive;
    curve->end = greater(curve->end, time);
    return FMSS_OK;
}

/* However little is left, its mean time is infinite if it stops falling. */
static fmss_status watch_it_vanish(life_curve *curve, enclosure *of, bool *vanishes)
{
    enclosure later = *of;
    ALLOCATE(later.slopes, of->axis_count, curve->b->scratch, curve->b->over.w->error);
    for (double before = WHOLE_LINE.high;
         curve->alive >= VANISHED && curve->alive * curve->end < before / 2;) {
        before = curve->alive * curve->end;
        TRY(read_reliability(curve, 0, 2 * SPAN_RATIO * curve->end, &later));
    }
    of->work = later.work;
    *vanishes = curve->alive < VANISHED;
    return FMSS_OK;
}

static fmss_status integrate_reliability(modules_box *b, enclosure *out)
{
    life_curve curve = {b, 0, 1};
    bool vanishes = false;
    const timed_enclosure reliability = {NULL, read_reliability, &curve, b->scratch};
    interval span = {0, out->horizon = isnormal(out->value) ? out->value : 1};
    for (size_t i = 0; i < MOST_SPANS && !enclosure_is_spent(out); i++) {
        TRY(enclosure_integrate(&reliability, span, 1, b->over.w->error, out));
        if (curve.alive * curve.end <= SPENT * out->range.high) {
            TRY(watch_it_vanish(&curve, out, &vanishes));
            break;
        }
        span = (interval){span.high, SPAN_RATIO * span.high};
    }
    const double least = out->range.low;
    if (!vanishes)
        enclosure_give_up(out);
    out->range.low = least;
    return FMSS_OK;
}

static bool is_one_chain(const series_modules *modules)
{
    return modules->count == 1 && modules->copies[0] == 1;
}

fmss_status mttf_enclose(modules_box *b, double time, enclosure *out)
{
    (void)time;
    if (b->chains == NULL && b->modules->joined != NULL)
        b->modules = b->modules->joined;
    TRY(set_boxes(b, out));
    if (!is_one_chain(b->modules) || b->chains->timed)
        return integrate_reliability(b, out);
    TRY(imprecise_life(b->chains, b->lives[0]));
    enclosure_charge(out, b->chains);
    out->range = b->lives[0][OVER_BOX];
    enclosure_add_slopes(out, b->chains, b->lives[0], interval_point(1));
    return FMSS_OK;
}
