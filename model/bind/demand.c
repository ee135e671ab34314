#include "model/bind/demand.h"

#include "model/bind/formula.h"
#include "model/slots.h"

static size_t count_distinct(const fmss_model *model)
{
    size_t count = 1;
    for (size_t i = 1; i < model->period_count; i++)
        count += model->loads[i] != model->loads[i - 1];
    return count;
}

static fmss_status bind_periods(binder *in, system_part *part)
{
    const double *loads = in->model->loads;
    const size_t periods = in->model->period_count;
    const char **names = NULL;
    expr *performance = NULL;
    expr *shares = NULL;
    ALLOCATE(names, part->process.state_count, in->memory, in->error);
    ALLOCATE(performance, part->process.state_count, in->memory, in->error);
    ALLOCATE(shares, part->process.state_count, in->scratch, in->error);
    for (size_t s = 0, first = 0, end = 0; first < periods; s++, first = end) {
        while (end < periods && loads[end] == loads[first])
            end++;
        names[s] = "load";
        performance[s] = expression_constant(in->pool, loads[first]);
        shares[s] = expression_constant(in->pool, (double)(end - first) / (double)periods);
    }
    part->state_names = names;
    part->performance = performance;
    TRY(expression_status(in->pool, part->where, in->error));
    return process_compile(in->pool, shares, in->memory, &part->process, in->error);
}

static fmss_status multiply_by_table(binder *in, expr scale, place where)
{
    compiled_system *bound = in->bound;
    const size_t count = count_distinct(in->model);
    system_part part = {.name = "demand",
                        .where = where,
                        .count = 1,
                        .used = true,
                        .is_demand = true,
                        .process = {.name = "demand", .state_count = count}};
    TRY(bind_periods(in, &part));
    const expr load = expression_unit(in->pool, bound->parts.count, 0, count, part.performance);
    APPEND(bound->parts, part, in->memory, in->error);
    bound->demand = expression_binary(in->pool, OP_PRODUCT, scale, load);
    bound->peak_demand = expression_binary(
        in->pool, OP_MAX, expression_binary(in->pool, OP_PRODUCT, scale, part.performance[0]),
        expression_binary(in->pool, OP_PRODUCT, scale, part.performance[count - 1]));
    TRY(expression_status(in->pool, where, in->error));
    if (isfinite(interval_magnitude(expression_at(in->pool, scale).range)) &&
        !isfinite(interval_magnitude(expression_at(in->pool, bound->demand).range)))
        return REFUSE(in->error, where, "the demand is not finite: it grows too large");
    return FMSS_OK;
}

/* A range that is typed as 80-90 is a difference. */
static fmss_status warn_if_negative(const binder *in, const formula *value)
{
    const interval demand = expression_at(in->pool, in->bound->demand).range;
    if (demand.high >= 0 || expression_at(in->pool, in->bound->performance).range.low < 0)
        return FMSS_OK;
    return warn(in->notes, in->error, value_place(in, value),
                "the demand is below 0, and so is always met; a range is written as [low, high]");
}

fmss_status bind_demand(binder *in, const formula *value)
{
    TRY(bind_finite(in, value, &in->bound->demand));
    if (!model_has_demand_table(in->model))
        return warn_if_negative(in, value);
    const formula *step = model_value(in->model, (target){.role = ROLE_STEP});
    in->bound->period_count = in->model->period_count;
    TRY(bind_length(in, step, "the step of a demand table", &in->bound->period_length));
    if (!isfinite(in->bound->period_length * (double)in->bound->period_count))
        return REFUSE(in->error, value_place(in, step), "the step of the demand is too large");
    return multiply_by_table(in, in->bound->demand, value_place(in, value));
}
