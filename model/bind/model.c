#include "model/bind/model.h"

#include "model/bind/calendar.h"
#include "model/bind/distribution.h"
#include "model/bind/false_trains.h"
#include "model/bind/formula.h"
#include "model/bind/grouping.h"
#include "model/bind/law.h"
#include "model/bind/network.h"
#include "model/bind/states.h"
#include "model/bind/ties.h"
#include "model/bind/train.h"
#include "model/slots.h"
#include "model/symbols.h"

enum {
    MOST_UNUSED_WARNINGS = 10
};

/* ---- The symbols ----------------------------------------------------------------------------- */

/* Components stand in the system as they were written, whatever order they are bound in. */
static fmss_status list_components(binder *in)
{
    for (size_t i = 0; i < in->model->symbols.count; i++) {
        const symbol *written = &in->model->symbols.items[i];
        if (written->kind != SYMBOL_COMPONENT)
            continue;
        const system_part part = {
            .name = written->name,
            .where = model_place(in->model, written->at),
            .process = {.name = written->name,
                        .state_count = written->states.count + may_stop(in->model, written)}};
        in->symbols[i].part = in->bound->parts.count;
        APPEND(in->bound->parts, part, in->memory, in->error);
    }
    return FMSS_OK;
}

/* Lists that grow by doubling would leave as much again behind in the arena. This is what a table
 * of units needs; other models may need more. */
static bool make_room(binder *in)
{
    const size_t values = in->model->slots.count;
    const size_t nodes = values + in->model->period_count;
    return LIST_RESERVE(in->bound->parts, in->model->symbols.count + 1, in->memory) &&
           LIST_RESERVE(in->bound->unknowns, values, in->memory) &&
           LIST_RESERVE(in->numbers, values, in->memory) &&
           LIST_RESERVE(in->supports, values, in->scratch) &&
           LIST_RESERVE(in->cores, values, in->scratch) &&
           LIST_RESERVE(in->peaks, 2 * values, in->scratch) &&
           expression_reserve(in->pool, nodes + 32);
}

fmss_status bind_start(binder *in)
{
    const fmss_model *model = in->model;
    ALLOCATE(in->bound, 1, in->memory, in->error);
    ALLOCATE(in->bindings, model->symbols.count, in->memory, in->error);
    ALLOCATE(in->symbols, model->symbols.count, in->memory, in->error);
    ALLOCATE(in->symbol_peaks, model->symbols.count, in->memory, in->error);
    *in->bound = (compiled_system){.name = model->name,
                                   .time_unit = model->time_unit,
                                   .performance_unit = model->performance_unit,
                                   .pool = {.memory = in->memory}};
    in->pool = &in->bound->pool;
    if (!make_room(in))
        return OUT_OF_MEMORY(in->error);
    TRY(list_components(in));
    in->bound->ties.first_census = 2 * in->bound->parts.count + 1;
    TRY(order_symbols(model, in->scratch, &in->order, in->error));
    return list_trains(in);
}

/* A table stands for the units of all its rows. */
static fmss_status bind_table(binder *in, size_t owner)
{
    const symbol *table = &in->model->symbols.items[owner];
    binding *whole = &in->bindings[owner];
    size_t count = 0;
    for (size_t i = 0; i < table->rows.count; i++)
        count += in->bindings[table->rows.items[i]].count;
    ALLOCATE(whole->values, count, in->scratch, in->error);
    for (size_t i = 0; i < table->rows.count; i++) {
        const binding *row = &in->bindings[table->rows.items[i]];
        for (size_t copy = 0; copy < row->count; copy++)
            whole->values[whole->count++] = row->values[copy];
    }
    return FMSS_OK;
}

fmss_status bind_meaning(binder *in, size_t owner)
{
    const symbol_kind kind = in->model->symbols.items[owner].kind;
    if (kind == SYMBOL_COMPONENT)
        return bind_states(in, owner);
    if (kind == SYMBOL_TABLE)
        return bind_table(in, owner);
    if (kind == SYMBOL_NETWORK)
        return bind_network(in, owner);
    if (kind == SYMBOL_TRAIN)
        return bind_train(in, owner);
    if (kind == SYMBOL_CREW || kind == SYMBOL_STORE || kind == SYMBOL_CAUSE)
        return FMSS_OK;
    if (kind == SYMBOL_VARIABLE)
        return bind_variable(in, owner);
    TRY(bind_named_value(in, owner));
    if (kind != SYMBOL_PARAMETER)
        return FMSS_OK;
    double *peak = NULL;
    ALLOCATE(peak, 1, in->memory, in->error);
    in->symbol_peaks[owner] = peak;
    return peak_of(in, in->bindings[owner].values[0], peak);
}

static fmss_status bind_in_turn(binder *in, size_t owner)
{
    const bool is_component = in->model->symbols.items[owner].kind == SYMBOL_COMPONENT;
    const size_t warning_count = in->notes->lines.count;
    compiled_symbol *made = &in->symbols[owner];
    made->first_unknown = in->bound->unknowns.count;
    TRY(is_component ? bind_law(in, owner) : bind_meaning(in, owner));
    made->unknown_count = in->bound->unknowns.count - made->first_unknown;
    made->warns = in->notes->lines.count > warning_count;
    return FMSS_OK;
}

fmss_status bind_symbol(binder *in, size_t turn)
{
    const size_t owner = in->order.symbols.items[turn];
    const bool is_component = in->model->symbols.items[owner].kind == SYMBOL_COMPONENT;
    compiled_symbol *made = &in->symbols[owner];
    TRY(monitor_poll_seldom(in->watch, turn, in->error));
    in->needed = turn < in->order.used_count;
    if (is_component) {
        in->bound->parts.items[made->part].used = in->needed;
        TRY(bind_states(in, owner));
    }
    made->turn = turn;
    return rates_read_units(&in->order, owner) ? FMSS_OK : bind_in_turn(in, owner);
}

/* ---- The system and the demand --------------------------------------------------------------- */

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

/* That of a table is its scale times one more part, whose states are its distinct values. */
static fmss_status bind_demand(binder *in, const formula *value)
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

static fmss_status bind_system_and_demand(binder *in)
{
    const formula *system = model_value(in->model, (target){.role = ROLE_SYSTEM});
    const formula *demand = model_value(in->model, (target){.role = ROLE_DEMAND});
    const place where = model_place(in->model, in->model->at);
    if (system == NULL)
        return REFUSE(in->error, where,
                      "the model has no \"system\"; give one, such as series(a, parallel(b, c))");
    if (demand == NULL)
        return REFUSE(
            in->error, where,
            "the model has no \"demand\"; give the performance that the system must reach");
    in->bound->where = value_place(in, system);
    TRY(bind_finite(in, system, &in->bound->performance));
    return bind_demand(in, demand);
}

/* ---- The whole model ------------------------------------------------------------------------- */

static fmss_status warn_of_unused(const binder *in)
{
    size_t count = 0;
    for (size_t i = in->order.priced_count; i < in->order.symbols.count; i++) {
        const symbol *unused = &in->model->symbols.items[in->order.symbols.items[i]];
        if (unused->kind != SYMBOL_DEFINITION && !unused->is_row && ++count <= MOST_UNUSED_WARNINGS)
            TRY(warn(in->notes, in->error, model_place(in->model, unused->at),
                     "%s \"%s\" is not used by the system or the demand",
                     symbol_kind_name(unused->kind), unused->name));
    }
    if (count <= MOST_UNUSED_WARNINGS)
        return FMSS_OK;
    return warn(in->notes, in->error, place_in(in->model->file, NO_POSITION),
                "%zu components, parameters and variables in all are not used", count);
}

/* Its index comes from the methods for fuzzy values. */
static fmss_status bind_subsystem(const binder *in, subsystem *link)
{
    const system_part *part = &in->bound->parts.items[link->component];
    const symbol *written = &in->model->symbols.items[model_find_symbol(in->model, part->name)];
    binder inner = {.model = written->submodel,
                    .memory = in->memory,
                    .scratch = in->scratch,
                    .law_memory = in->law_memory,
                    .notes = in->notes,
                    .spent = in->spent,
                    .watch = in->watch,
                    .error = in->error};
    TRY(bind_model(&inner));
    link->system = inner.bound;
    if (inner.bound->variable_count == 0 && !inner.bound->uncertain)
        return FMSS_OK;
    return REFUSE(in->error, part->where,
                  "the subsystem of \"%s\" has %s, but a subsystem may only have crisp and fuzzy "
                  "values; write its components into this model",
                  part->name, inner.bound->uncertain ? "uncertain values" : "variables");
}

fmss_status bind_finish(binder *in)
{
    for (size_t owner = 0; owner < in->model->symbols.count; owner++)
        TRY(rates_read_units(&in->order, owner) ? bind_in_turn(in, owner) : FMSS_OK);
    TRY(bind_ties(in));
    TRY(bind_system_and_demand(in));
    TRY(find_groups(in));
    TRY(warn_of_unused(in));
    TRY(warn_of_false_trains(in));
    for (size_t i = 0; i < in->bound->subsystems.count; i++)
        TRY(bind_subsystem(in, &in->bound->subsystems.items[i]));
    in->bound->numbers = in->numbers.items;
    return system_note_uses(in->bound, in->scratch, in->error);
}

fmss_status bind_model(binder *in)
{
    TRY(monitor_poll(in->watch, in->error));
    TRY(warnings_repeat(&in->model->remarks, in->notes, in->error));
    TRY(bind_start(in));
    for (size_t turn = 0; turn < in->order.symbols.count; turn++)
        TRY(bind_symbol(in, turn));
    return bind_finish(in);
}

fmss_status with_binder(binder in, binder_job job, void *context)
{
    arena scratch = {0};
    arena law_memory = {0};
    spending spent = {0};
    warnings unheard = {.memory = &scratch};
    in.scratch = &scratch;
    in.law_memory = &law_memory;
    in.spent = &spent;
    in.memory = in.memory == NULL ? &scratch : in.memory;
    in.notes = in.notes == NULL ? &unheard : in.notes;
    const fmss_status status = job(&in, context);
    arena_free(&scratch);
    arena_free(&law_memory);
    return status;
}
