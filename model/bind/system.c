/* Binds a whole model: its symbols in order, then its system, its demand and its subsystems. */
#include "model/system.h"

#include "model/bind/binder.h"
#include "model/peaks.h"

enum {
    MOST_UNUSED_WARNINGS = 10
};

/* Components stand in the problem as they were written, whatever order they are bound in. */
static fmss_status list_components(binder *in)
{
    for (size_t i = 0; i < in->model->symbols.count; i++) {
        const symbol *written = &in->model->symbols.items[i];
        if (written->kind != SYMBOL_COMPONENT)
            continue;
        const system_part part = {
            .name = written->name,
            .where = model_place(in->model, written->at),
            .process = {.name = written->name, .state_count = written->states.count}};
        in->bindings[i].component = in->bound->parts.count;
        APPEND(in->bound->parts, part, in->memory, in->error);
    }
    return FMSS_OK;
}

/* Lists that grow by doubling would leave as much again behind in the arena. This is what a table
 * of units needs; other models may need more. */
static bool make_room(binder *in)
{
    const size_t values = in->model->slots.count;
    const size_t nodes = 2 * values + in->model->period_count;
    return LIST_RESERVE(in->bound->parts, in->model->symbols.count + 1, in->memory) &&
           LIST_RESERVE(in->bound->unknowns, values, in->memory) &&
           LIST_RESERVE(in->supports, values, in->memory) &&
           LIST_RESERVE(in->cores, values, in->memory) &&
           LIST_RESERVE(in->peaks, 2 * values, in->memory) &&
           expression_reserve(in->pool, nodes + 64);
}

static fmss_status start_problem(binder *in)
{
    const fmss_model *model = in->model;
    ALLOCATE(in->bound, 1, in->memory, in->error);
    ALLOCATE(in->bindings, model->symbols.count, in->memory, in->error);
    *in->bound = (compiled_system){.name = model->name,
                                   .time_unit = model->time_unit,
                                   .performance_unit = model->performance_unit,
                                   .pool = {.memory = in->memory}};
    in->pool = &in->bound->pool;
    in->hazards.bound = in->bound;
    if (!make_room(in))
        return OUT_OF_MEMORY(in->error);
    TRY(list_components(in));
    return order_symbols(model, in->memory, &in->order, in->error);
}

/* A table stands for the units of all its rows. */
static fmss_status bind_table(binder *in, size_t owner)
{
    const symbol *table = &in->model->symbols.items[owner];
    binding *whole = &in->bindings[owner];
    size_t count = 0;
    for (size_t i = 0; i < table->rows.count; i++)
        count += in->bindings[table->rows.items[i]].count;
    ALLOCATE(whole->values, count, in->memory, in->error);
    for (size_t i = 0; i < table->rows.count; i++) {
        const binding *row = &in->bindings[table->rows.items[i]];
        for (size_t copy = 0; copy < row->count; copy++)
            whole->values[whole->count++] = row->values[copy];
    }
    return FMSS_OK;
}

/* All but a component's law, of the symbol whose turn it is in the order. */
static fmss_status bind_symbol(binder *in, size_t turn)
{
    const size_t owner = in->order.symbols.items[turn];
    in->needed = turn < in->order.used_count;
    if (in->model->symbols.items[owner].kind == SYMBOL_COMPONENT)
        return bind_states(in, owner);
    if (in->model->symbols.items[owner].kind == SYMBOL_TABLE)
        return bind_table(in, owner);
    binding *meaning = &in->bindings[owner];
    meaning->count = 1;
    ALLOCATE(meaning->values, 1, in->memory, in->error);
    if (in->model->symbols.items[owner].kind == SYMBOL_NETWORK)
        return bind_network(in, owner, meaning->values);
    return bind_formula(in, model_value(in->model, (target){.role = ROLE_MEANING, .owner = owner}),
                        meaning->values, &meaning->danger);
}

static fmss_status bind_symbols_and_laws(binder *in)
{
    for (size_t i = 0; i < in->order.symbols.count; i++) {
        const size_t owner = in->order.symbols.items[i];
        TRY(monitor_poll_seldom(in->watch, i, in->error));
        TRY(bind_symbol(in, i));
        if (in->model->symbols.items[owner].kind != SYMBOL_COMPONENT)
            continue;
        in->bound->parts.items[in->bindings[owner].component].used = in->needed;
        TRY(bind_law(in, owner));
    }
    return FMSS_OK;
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
static fmss_status check_subsystem(const binder *in, const subsystem *link)
{
    const system_part *part = &in->bound->parts.items[link->component];
    if (link->system->variable_count == 0 && !link->system->uncertain)
        return FMSS_OK;
    return REFUSE(in->error, part->where,
                  "the subsystem of \"%s\" has %s, but a subsystem may only have crisp and fuzzy "
                  "values; write its components into this model",
                  part->name, link->system->uncertain ? "uncertain values" : "variables");
}

static fmss_status bind_model(binder *in)
{
    TRY(monitor_poll(in->watch, in->error));
    TRY(model_repeat_remarks(in->model, in->notes, in->error));
    TRY(start_problem(in));
    TRY(bind_symbols_and_laws(in));
    TRY(bind_system_and_demand(in));
    TRY(warn_of_unused(in));
    for (size_t i = 0; i < in->bound->subsystems.count; i++) {
        subsystem *link = &in->bound->subsystems.items[i];
        const char *name = in->bound->parts.items[link->component].name;
        const symbol *written = &in->model->symbols.items[model_find_symbol(in->model, name)];
        binder inner = {.model = written->submodel,
                        .memory = in->memory,
                        .notes = in->notes,
                        .spent = in->spent,
                        .watch = in->watch,
                        .error = in->error};
        TRY(bind_model(&inner));
        link->system = inner.bound;
        TRY(check_subsystem(in, link));
    }
    return FMSS_OK;
}

fmss_status system_compile(const fmss_model *model, arena *memory, warnings *notes, monitor *watch,
                           compiled_system **out, fmss_error *error)
{
    tally spent = {0};
    binder in = {.model = model,
                 .memory = memory,
                 .notes = notes,
                 .spent = &spent,
                 .watch = watch,
                 .error = error};
    *out = NULL;
    TRY(bind_model(&in));
    *out = in.bound;
    return FMSS_OK;
}

fmss_status performance_peaks(const fmss_model *model, arena *memory, const double *const **peaks,
                              fmss_error *error)
{
    tally spent = {0};
    warnings unheard = {.memory = memory};
    binder in = {
        .model = model, .memory = memory, .notes = &unheard, .spent = &spent, .error = error};
    const double **by_symbol = NULL;
    ALLOCATE(by_symbol, model->symbols.count, memory, error);
    TRY(start_problem(&in));
    for (size_t i = 0; i < in.order.symbols.count; i++) {
        const size_t owner = in.order.symbols.items[i];
        TRY(bind_symbol(&in, i));
        by_symbol[owner] = in.bindings[owner].peak;
    }
    *peaks = by_symbol;
    return FMSS_OK;
}
