/* An expression as an uncertain variable. */
#include "analysis/uncertain/variable.h"

/* Well within what decides a tie with the demand. */
static const double PRECISION = 1e-15;

typedef struct performance {
    tape program;
    double *point, *values;
    interval *box, *enclosures, *slopes;
} performance;

static fmss_status evaluate(void *context, const double *point, double *value)
{
    const performance *p = context;
    (void)tape_gather(&p->program, point, p->point);
    tape_evaluate(&p->program, p->point, p->values, value);
    return FMSS_OK;
}

static fmss_status find_trends(void *context, const interval *box, trend *trends)
{
    const performance *p = context;
    interval range;
    for (size_t i = 0; i < p->program.input_count; i++)
        p->box[i] = box[p->program.unknowns[i]];
    tape_enclose(&p->program, p->box, p->enclosures, &range);
    tape_slopes(&p->program, 0, p->enclosures, p->slopes);
    for (size_t i = 0; i < p->program.input_count; i++)
        trends[p->program.unknowns[i]] = trend_of_slope(p->slopes[i]);
    return FMSS_OK;
}

fmss_status variable_of_performance(expr value, variable *out)
{
    workspace *w = out->w;
    performance *p = NULL;

    ALLOCATE(p, 1, &w->task, w->error);
    TRY(tape_compile(&out->system->pool, 1, &value, &w->task, &p->program, w->error));
    ALLOCATE(p->point, p->program.input_count, &w->task, w->error);
    ALLOCATE(p->values, p->program.scratch_size, &w->task, w->error);
    ALLOCATE(p->box, p->program.input_count, &w->task, w->error);
    ALLOCATE(p->enclosures, p->program.scratch_size, &w->task, w->error);
    ALLOCATE(p->slopes, p->program.input_count, &w->task, w->error);
    out->input_count = p->program.input_count;
    out->inputs = p->program.unknowns;
    out->precision = PRECISION;
    out->context = p;
    out->evaluate = evaluate;
    out->find_trends = find_trends;
    return FMSS_OK;
}
