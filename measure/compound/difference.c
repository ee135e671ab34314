/* Each end is the first measure's at that end, less the second's at the other. */
#include "measure/compound/difference.h"

#include <string.h>

enum {
    THOROUGH_AXES = 8
};

/* The share of a value that rounding may take, and the share of a difference that this may be. */
static const double ROUNDING = 1e-15;
static const double SIX_DIGITS = 1e-6;

typedef struct difference_measure {
    measure base;
    const measure *terms[2];
} difference_measure;

typedef struct difference_evaluator {
    evaluator base;
    evaluator *terms[2];
    double values[2];
    double *slopes;       /* Of the second, by any unknowns; */
    interval *enclosures; /* and over a box. */
} difference_evaluator;

static fmss_status move(evaluator *base, const double *point, size_t when)
{
    const difference_evaluator *f = (const difference_evaluator *)base;
    TRY(f->terms[0]->move(f->terms[0], point, when));
    return f->terms[1]->move(f->terms[1], point, when);
}

/* A difference that is lost in the noise of its terms is moved outward by that. */
static fmss_status value(evaluator *base, size_t which, interval *out)
{
    difference_evaluator *f = (difference_evaluator *)base;
    double noise = 0;
    for (size_t i = 0; i < 2; i++) {
        TRY(evaluator_end(f->terms[i], which, &f->values[i]));
        noise += greater(ROUNDING, f->terms[i]->noise) * fabs(f->values[i]);
    }
    const double difference = f->values[0] - f->values[1];
    *out = interval_point(difference);
    if (difference != 0 && noise > SIX_DIGITS * fabs(difference)) {
        *out = (interval){difference - noise, difference + noise};
        base->caveats = caveat_join(base->caveats, ENCLOSED);
    }
    return FMSS_OK;
}

static fmss_status gradient(evaluator *base, size_t which, slope_list by)
{
    const difference_evaluator *f = (const difference_evaluator *)base;
    slope_list second = by;
    second.slopes = memset(f->slopes, 0, by.count * sizeof *f->slopes);
    TRY(f->terms[0]->gradient(f->terms[0], which, by));
    TRY(f->terms[1]->gradient(f->terms[1], which, second));
    for (size_t i = 0; i < by.count; i++)
        by.slopes[i] -= second.slopes[i];
    return FMSS_OK;
}

static fmss_status enclose(evaluator *base, size_t which, enclosure *out)
{
    const difference_evaluator *f = (const difference_evaluator *)base;
    enclosure terms[2] = {*out, *out};
    terms[1].slopes = f->enclosures;
    for (size_t i = 0; i < 2; i++) {
        enclosure_clear(&terms[i]);
        terms[i].value = f->values[i];
        terms[i].work = out->work;
        TRY(f->terms[i]->enclose(f->terms[i], which, &terms[i]));
        out->work = terms[i].work;
    }
    out->range = interval_subtract(terms[0].range, terms[1].range);
    out->by_parts = false;
    for (size_t i = 0; i < out->axis_count; i++)
        out->slopes[i] = interval_subtract(out->slopes[i], f->enclosures[i]);
    return FMSS_OK;
}

static fmss_status turn_over(part_reading *reading, scope over)
{
    const size_t count = reading->part->process.state_count;
    double *ranks = NULL;
    reading->proof = NULL;
    if (reading->ranks == NULL)
        return FMSS_OK;
    ALLOCATE(ranks, count, over.memory, over.w->error);
    for (size_t s = 0; s < count; s++)
        ranks[s] = -reading->ranks[s];
    reading->ranks = ranks;
    return FMSS_OK;
}

static fmss_status list_readings(difference_evaluator *f, scope over)
{
    part_reading *next = NULL;
    f->base.reading_count = f->terms[0]->reading_count + f->terms[1]->reading_count;
    ALLOCATE(next, f->base.reading_count, over.memory, over.w->error);
    f->base.readings = next;
    for (size_t i = 0; i < 2; i++)
        for (size_t r = 0; r < f->terms[i]->reading_count; r++, next++) {
            *next = f->terms[i]->readings[r];
            TRY(i == 1 ? turn_over(next, over) : FMSS_OK);
        }
    return FMSS_OK;
}

static fmss_status open_over(const measure *source, scope over, evaluator **out)
{
    const measure *const *terms = ((const difference_measure *)source)->terms;
    difference_evaluator *f = NULL;
    scope other = over;
    other.end = opposite(over.end);
    ALLOCATE(f, 1, over.memory, over.w->error);
    ALLOCATE(f->slopes, source->system->unknowns.count, over.memory, over.w->error);
    ALLOCATE(f->enclosures, source->system->unknowns.count, over.memory, over.w->error);
    TRY(measure_open(terms[0], over, &f->terms[0]));
    TRY(measure_open(terms[1], other, &f->terms[1]));
    f->base = (evaluator){.of = source,
                          .over = over,
                          .move = move,
                          .value = value,
                          .gradient = gradient,
                          .enclose = enclose,
                          .budget = {.thorough_axes = THOROUGH_AXES}};
    for (size_t i = 0; i < 2; i++) {
        const evaluator *term = f->terms[i];
        f->base.gradient = term->gradient == NULL ? NULL : f->base.gradient;
        f->base.gradient_is_rough |= term->gradient_is_rough;
        f->base.cost += term->cost;
        f->base.noise = greater(f->base.noise, term->noise);
        f->base.caveats = caveat_join(f->base.caveats, term->caveats);
        f->base.rounded |= term->rounded;
    }
    *out = &f->base;
    return list_readings(f, over);
}

fmss_status difference_make(const measure_request *request, const measure *first,
                            const measure *second, const measure **out)
{
    difference_measure *f = NULL;
    ALLOCATE(f, 1, request->memory, request->error);
    *f = (difference_measure){
        {request->system, 1, interval_subtract(first->limits, second->limits), NULL, open_over},
        {first, second}};
    *out = &f->base;
    return FMSS_OK;
}
