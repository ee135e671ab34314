#include "analysis/simulation/simulated.h"

#include "analysis/simulation/presumption.h"
#include "measure/compound/rewards.h"
#include "measure/suitability.h"
#include "model/net.h"

/* A measure that moves in steps with a performance does so at other places on each level. */
static fmss_status check_level_mean(const study *s, const compiled_system *system,
                                    measure_id quantity)
{
    const bool is_difference = s->source->base != NULL;
    const bool steps = quantity == FREQUENCY || (is_difference && !kind_of(quantity)->continuous);
    for (size_t u = 0; u < system->unknowns.count && steps; u++)
        if (system->unknowns.items[u].in_performance && system->unknowns.items[u].random == NULL)
            return REFUSE(s->error, system->where,
                          "simulation has no level mean for %s%s where a performance or the "
                          "demand is fuzzy, as \"%s\" is; ask for single levels",
                          is_difference ? "a difference of " : "", measure_name(quantity),
                          system->unknowns.items[u].name);
    if (system->subsystems.count > 0)
        return REFUSE(s->error, system->parts.items[system->subsystems.items[0].component].where,
                      "simulation has no level mean for a model with a subsystem; write its "
                      "components into this model, or ask for single levels");
    return FMSS_OK;
}

/* A mean is right however seldom a part changes. A quantile is not. */
static fmss_status check_quantile(const study *s, const compiled_system *system, const char *name)
{
    for (size_t i = 0; i < s->query->times.count && s->query->window == 0; i++)
        if (s->query->times.values[i] == FMSS_STEADY)
            return REFUSE(s->error, NOWHERE,
                          "%s is of one window's production, so it needs a --time, a --window such "
                          "as 8760, or both",
                          name);
    for (size_t c = 0; c < system->parts.count; c++) {
        const system_part *part = &system->parts.items[c];
        if (part->used && !part->is_demand && !part->has_rates && part->count > 0 &&
            part->process.state_count > 1 && !process_is_maintained(&part->process))
            return warn(s->notes, s->error, part->where,
                        "\"%s\" has no rates, so %s takes it to stay in one state for the whole "
                        "window",
                        part->name, name);
    }
    return FMSS_OK;
}

static fmss_status check_case(const study *s, const compiled_system *system, measure_id quantity)
{
    const measure_kind *kind = kind_of(quantity);
    const fmss_status status =
        system == s->source ? FMSS_OK : measure_check(kind, system, s->query->times, s->error);
    if (status != FMSS_OK && error_code(s->error) != MESSAGE_NEEDS_SIMULATION)
        return status;
    if (kind->reward == NULL && system->variable_count > 0)
        return REFUSE(s->error, system->where,
                      "%s needs to know how everything moves in time, and a continuous variable "
                      "has only a distribution; give it one value, or write it as a component",
                      kind->name);
    if (s->source->base != NULL && system->subsystems.count > 0)
        return REFUSE(s->error, system->parts.items[system->subsystems.items[0].component].where,
                      "simulation has no --difference for a model with a subsystem; write its "
                      "components into this model");
    if (query_wants_mean(s->query))
        TRY(check_level_mean(s, system, quantity));
    return kind->subject == OF_HISTORIES ? check_quantile(s, system, kind->name) : FMSS_OK;
}

static fmss_status make_net(const study *s, simulated_case *own)
{
    compiled_system *system = &own->system;
    LIST(size_t) parts = {0};
    for (size_t p = 0; p < system->parts.count; p++)
        if (part_matters(&system->parts.items[p]) && !system->parts.items[p].is_demand)
            APPEND(parts, p, s->memory, s->error);
    return net_of_parts(system, parts.count, parts.items, &system->pool, s->memory, &own->net,
                        s->error);
}

/* A ratio is not monotone in each state's demand, so a fuzzy one is read at the point. */
static fmss_status divide_by_demand(const study *s, simulated_case *own, reward_terms *terms)
{
    const compiled_system *system = &own->system;
    const bool is_signed = expression_at(&system->pool, system->performance).range.low < 0;
    walk path = {.memory = s->memory};
    own->earnings.limits = (interval){is_signed ? WHOLE_LINE.low : 0, 1};
    terms->over_rows = system->period_count > 0;
    terms->demand = terms->over_rows ? system->demand : own->earnings.divisor;
    terms->earned.root = terms->over_rows ? system->performance : terms->earned.root;
    TRY(walk_from(&path, &system->pool, terms->demand, s->error));
    for (size_t i = 0; i < path.nodes.count; i++) {
        const expression_node node = expression_at(&system->pool, path.nodes.items[i]);
        terms->at_point |=
            node.op == OP_UNKNOWN && system->unknowns.items[node.index].random == NULL;
    }
    return FMSS_OK;
}

/* Neither a frequency nor a difference is monotone in the performances. */
static fmss_status make_programs(const study *s, measure_id quantity, simulated_case *own)
{
    const bool is_paired = s->source->base != NULL;
    reward_terms terms = {&own->system, own->earnings.earned,
                          expression_constant(&own->system.pool, 1),
                          .at_point = quantity == FREQUENCY || is_paired};
    if (own->earnings.has_divisor)
        TRY(divide_by_demand(s, own, &terms));
    TRY(presume_trends(&own->system, &own->net, kind_of(quantity), terms.at_point, s->memory,
                       &own->presumed, s->error));
    TRY(program_make(&own->net, &terms, is_paired, s->memory, &own->programs[LOWER], s->error));
    own->has_ends = own->programs[LOWER].earned.ends.count > 0;
    own->programs[UPPER] = own->programs[LOWER];
    terms.end = UPPER;
    return own->has_ends ? program_make(&own->net, &terms, is_paired, s->memory,
                                        &own->programs[UPPER], s->error)
                         : FMSS_OK;
}

fmss_status simulated_open(study *s, const compiled_system *source, measure_id quantity,
                           simulated_case *out)
{
    const measure_kind *kind = kind_of(quantity);
    measure_request request = study_request(s);
    TRY(check_case(s, source, quantity));
    TRY(system_copy(source, s->memory, &out->system, s->error));
    request.system = &out->system;
    TRY((kind->reward != NULL ? kind->reward : reward_of_meeting)(&request, &out->earnings));
    TRY(make_net(s, out));
    return make_programs(s, quantity, out);
}
