/* Proves how the measures move with the choices, from one model that holds all the designs: each
 * count is at its greatest, and each other choice is an unknown over its range. What holds at each
 * point of that box and in each joint state holds for both bounds by `extension`. */
#include "analysis/planner/proof.h"

#include <string.h>

#include "analysis/planner/decisions.h"
#include "expr/trends.h"
#include "expr/walk.h"
#include "measure/measure.h"
#include "model/compile.h"
#include "model/copy.h"
#include "model/slots.h"
#include "model/symbols.h"

typedef struct trend_prover {
    const design_problem *planning;
    fmss_model *model;
    compiled_system *system;
    trend *by_unknown, *by_component; /* Of the expected value of the root. */
    arena *memory;
    fmss_error *error;
} trend_prover;

static fmss_status open_decision(const trend_prover *p, const decision *moved)
{
    TRY(decision_set(moved, fmss_interval(moved->range.low, moved->range.high), p->model,
                     p->error));
    for (size_t i = 0; i < moved->counted.count; i++) {
        target count = {.role = ROLE_COUNT, .owner = moved->counted.items[i]};
        const decision whole = {.targets = {&count, 1, 1}};
        TRY(decision_set(&whole, fmss_number(moved->range.high), p->model, p->error));
    }
    return FMSS_OK;
}

/* A count that another decision sets is not the parameter's, whatever the model says. */
static bool is_shared(const design_problem *planning, const decision *moved, size_t owner)
{
    for (const decision *other = planning->decisions;
         other < planning->decisions + planning->decision_count; other++)
        for (size_t i = 0; other != moved && i < other->counted.count; i++)
            if (other->counted.items[i] == owner)
                return true;
    return false;
}

/* Leaves `system` NULL where some choice must be crisp, or some designs are not valid. */
static fmss_status compile_all_designs(trend_prover *p)
{
    warnings unheard = {.memory = p->memory};
    for (size_t i = 0; i < p->planning->decision_count; i++) {
        const decision *moved = &p->planning->decisions[i];
        for (size_t c = 0; c < moved->counted.count; c++)
            if (is_shared(p->planning, moved, moved->counted.items[c]))
                return FMSS_OK;
        TRY(open_decision(p, moved));
    }
    const fmss_status status =
        system_compile(p->model, p->memory, &unheard, NULL, &p->system, p->error);
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}

/* The least by which one state performs better than another. */
static double least_lead(compiled_system *system, const system_part *part, size_t higher,
                         size_t lower)
{
    const expr lead =
        expression_subtract(&system->pool, part->performance[higher], part->performance[lower]);
    return expression_at(&system->pool, lead).range.low;
}

static bool has_ordered_states(compiled_system *system, const system_part *part)
{
    for (size_t s = 1; s < part->process.state_count; s++)
        if (least_lead(system, part, s, s - 1) < 0)
            return false;
    return true;
}

/* Two states that tie are the same to the system. Among more, they lead on in different ways. */
static bool has_one_best_state(compiled_system *system, const system_part *part)
{
    const size_t last = part->process.state_count - 1;
    for (size_t s = 0; last > 1 && s < last; s++)
        if (least_lead(system, part, last, s) <= 0)
            return false;
    return last > 1 || has_ordered_states(system, part);
}

/* A chain starts in its best state, so a choice that can make another the best has no trend. */
static fmss_status trace_start(const trend_prover *p, const system_part *part, walk *path)
{
    if (!part->has_rates || has_one_best_state(p->system, part))
        return FMSS_OK;
    walk_restart(path);
    for (size_t s = 0; s < part->process.state_count; s++)
        TRY(walk_add(path, &p->system->pool, part->performance[s], p->error));
    for (size_t at = 0; at < path->nodes.count; at++) {
        const expression_node node = expression_at(&p->system->pool, path->nodes.items[at]);
        if (node.op == OP_UNKNOWN)
            p->by_unknown[node.index] = MIXED;
    }
    return FMSS_OK;
}

static fmss_status trace_law(const trend_prover *p, const system_part *part, trend of_units)
{
    const tape *law = &part->process.law;
    const bool ranked = of_units != MIXED && has_ordered_states(p->system, part);
    double *ranks = NULL;
    ALLOCATE(ranks, part->process.state_count, p->memory, p->error);
    for (size_t s = 0; s < part->process.state_count; s++)
        ranks[s] = (double)s;
    process_proof proof;
    TRY(part_prove(p->system, part, ranks, p->memory, &proof, p->error));
    for (size_t i = 0; i < law->input_count; i++) {
        const input_effect effect = proof.inputs[i];
        const bool tied = part->unit_sum && effect.moves_initial;
        trend *whole = &p->by_unknown[law->unknowns[i]];
        *whole = trend_join(*whole,
                            tied ? MIXED : trend_chain(of_units, ranked ? effect.on_sum : MIXED));
    }
    return FMSS_OK;
}

static fmss_status trace(trend_prover *p, expr root)
{
    const compiled_system *system = p->system;
    walk path = {.memory = p->memory};
    trend *by_node = NULL;
    ALLOCATE(p->by_unknown, system->unknowns.count, p->memory, p->error);
    ALLOCATE(p->by_component, system->parts.count, p->memory, p->error);
    TRY(expression_status(&system->pool, system->where, p->error));
    TRY(walk_from(&path, &system->pool, root, p->error));
    TRY(walk_trends(&path, &system->pool, p->memory, &by_node, p->error));
    for (size_t at = 0; at < path.nodes.count; at++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[at]);
        if (node.op == OP_UNKNOWN)
            p->by_unknown[node.index] = by_node[at];
        if (node.op == OP_UNIT)
            p->by_component[node.index] = trend_join(p->by_component[node.index], by_node[at]);
    }
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        TRY(trace_start(p, part, &path));
        if (part->process.law.input_count > 0)
            TRY(trace_law(p, part, p->by_component[c]));
    }
    return expression_status(&system->pool, system->where, p->error);
}

/* Whether the function that takes token `at` treats a missing unit as one that gives 0. */
static bool takes_none_as_zero(const formula *value, size_t at, bool in_table)
{
    size_t depth = 1;
    for (size_t i = at + 1; i < value->count; depth = depth + 1 - value->tokens[i++].count) {
        const token *user = &value->tokens[i];
        if (user->count < depth)
            continue;
        const bool alone = (user->kind == TOKEN_MAX && user->count == 1) ||
                           (user->kind == TOKEN_K_OF_N && user->count == 2 && depth == 1);
        return user->kind == TOKEN_PARALLEL || (alone && !in_table);
    }
    return false;
}

static bool stands_for(const fmss_model *model, size_t named, size_t owner)
{
    const symbol *table = &model->symbols.items[named];
    for (size_t i = 0; i < table->rows.count; i++)
        if (table->rows.items[i] == owner)
            return true;
    return named == owner;
}

static bool is_only_added(const fmss_model *model, size_t owner)
{
    for (size_t s = 0; s < model->slots.count; s++) {
        const formula *value = model->slots.items[s].value;
        for (size_t i = 0; i < value->count; i++) {
            if (value->tokens[i].kind != TOKEN_NAME)
                continue;
            const size_t named = model_find_symbol(model, token_name(value, &value->tokens[i]));
            if (named != NOT_FOUND && stands_for(model, named, owner) &&
                !takes_none_as_zero(value, i, named != owner))
                return false;
        }
    }
    return true;
}

static size_t component_of(const trend_prover *p, size_t owner)
{
    size_t c = 0;
    for (size_t i = 0; i < owner; i++)
        c += p->model->symbols.items[i].kind == SYMBOL_COMPONENT;
    return c;
}

/* A unit fewer is a unit held in its lowest state, if that gives 0. */
static bool is_missed_as_failed(const trend_prover *p, size_t owner)
{
    if (p->model->symbols.items[owner].kind != SYMBOL_COMPONENT)
        return false;
    const system_part *part = &p->system->parts.items[component_of(p, owner)];
    const interval lowest = expression_at(&p->system->pool, part->performance[0]).range;
    return interval_magnitude(lowest) == 0 && has_ordered_states(p->system, part) &&
           is_only_added(p->model, owner);
}

/* Otherwise fewer units can give what the most cannot, and turn the trend of any other choice. */
static bool holds_fewer_units(const trend_prover *p)
{
    for (size_t i = 0; i < p->planning->decision_count; i++) {
        const decision *moved = &p->planning->decisions[i];
        for (size_t c = 0; moved->count != 1 && c < moved->counted.count; c++)
            if (!is_missed_as_failed(p, moved->counted.items[c]))
                return false;
    }
    return true;
}

static trend trend_of_decision(const trend_prover *p, const decision *moved)
{
    trend whole = FLAT;
    for (size_t i = 0; moved->count != 1 && i < moved->counted.count; i++)
        whole = trend_join(whole, p->by_component[component_of(p, moved->counted.items[i])]);
    for (size_t i = 0; i < moved->targets.count; i++) {
        const char *name = formula_name(model_value(p->model, moved->targets.items[i]));
        for (size_t u = 0; u < p->system->unknowns.count; u++)
            if (strcmp(p->system->unknowns.items[u].name, name) == 0)
                whole = trend_join(whole, p->by_unknown[u]);
    }
    return whole;
}

/* How a measure moves as the system gains on the demand in every joint state. A chain that is
 * proved monotone can be run beside a better one and never get ahead, so it fails no later. */
static trend trend_of_measure(assignment wanted)
{
    return wanted.way == EXTENSION ? kind_of(wanted.quantity)->sense : MIXED;
}

/* A share of the demand need not move as the adequacy does, where the demand moves. */
static fmss_status doubt_movers_of_demand(trend_prover *p, const plan_goal *aimed)
{
    TRY(trace(p, p->system->demand));
    for (size_t i = 0; i < p->planning->decision_count; i++)
        if (trend_of_decision(p, &p->planning->decisions[i]) != FLAT)
            aimed->trends[i] = MIXED;
    return FMSS_OK;
}

static fmss_status prove_goal(trend_prover *p, const plan_goal *aimed)
{
    const trend outer = p->system == NULL ? MIXED : trend_of_measure(aimed->wanted);
    if (outer != MIXED)
        TRY(trace(p, kind_of(aimed->wanted.quantity)->ignores_demand
                         ? p->system->performance
                         : expression_subtract(&p->system->pool, p->system->performance,
                                               p->system->demand)));
    for (size_t i = 0; i < p->planning->decision_count; i++)
        aimed->trends[i] =
            outer == MIXED ? MIXED
                           : trend_chain(outer, trend_of_decision(p, &p->planning->decisions[i]));
    return outer != MIXED && aimed->wanted.quantity == PRODUCTION_AVAILABILITY
               ? doubt_movers_of_demand(p, aimed)
               : FMSS_OK;
}

/* Where units are tied, one more of them or a quicker repair can harm the others. */
static fmss_status prove_goals(trend_prover *p)
{
    TRY(compile_all_designs(p));
    if (p->system != NULL && (p->system->ties.groups.count > 0 || !holds_fewer_units(p)))
        p->system = NULL;
    for (size_t g = 0; g < measured_count(p->planning); g++)
        TRY(prove_goal(p, &p->planning->goals[g]));
    return FMSS_OK;
}

fmss_status prove_trends(const design_problem *planning, arena *memory, fmss_error *error)
{
    trend_prover p = {.planning = planning, .memory = memory, .error = error};
    if (planning->decision_count == 0)
        return FMSS_OK;
    TRY(model_copy(planning->model, &p.model, error));
    const fmss_status status = prove_goals(&p);
    fmss_model_free(p.model);
    return status;
}
