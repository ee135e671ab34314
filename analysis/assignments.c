#include "analysis/assignments.h"

#include "analysis/simulation/simulation.h"
#include "analysis/state_bounds.h"
#include "measure/suitability.h"

static bool gives(method way, measure_id quantity)
{
    const measure_kind *kind = kind_of(quantity);
    const bool is_odds = quantity == AVAILABILITY || quantity == UNAVAILABILITY;
    switch (way) {
    case EXTENSION:
        return kind->subject != OF_UNCERTAIN_STATES && kind->subject != OF_HISTORIES;
    case HYBRID:
    case PROBABILISTIC:
        return is_expectation(kind);
    case SIMULATION:
        return simulation_gives(quantity);
    case UNCERTAIN:
        return is_odds || quantity == PERFORMANCE || quantity == DEFICIENCY ||
               (kind->subject >= OF_STATES && quantity != STATE_SHARE);
    default:
        return is_odds || (way == ARITHMETIC && quantity == STATE_PROBABILITY);
    }
}

bool needs_states(assignment wanted)
{
    return wanted.way != HYBRID && wanted.way != PROBABILISTIC && wanted.way != SIMULATION &&
           (wanted.way != EXTENSION || kind_of(wanted.quantity)->subject == OF_STATES);
}

/* Why the method does not suit the model, or NULL. */
static const char *objection(const compiled_system *system, method way)
{
    if (system->uncertain && system->ties.groups.count > 0)
        return "its values are uncertain variables, which units that are tied to each other cannot "
               "have; write them as fuzzy values";
    if (system->uncertain)
        return way == UNCERTAIN ? NULL
                                : "its values are uncertain variables; use --method uncertain";
    if (system->variable_count > 0 && way != HYBRID && way != PROBABILISTIC && way != SIMULATION)
        return "it has continuous random variables; use --method hybrid or probabilistic";
    if (way == UNCERTAIN && system->ties.groups.count > 0)
        return "some of its units are tied to each other; use --method extension";
    if (way == UNCERTAIN && system->unknowns.count > 0)
        return "its values are fuzzy, and not zigzag(...) or linear(...); use --method extension";
    return NULL;
}

static fmss_status add_assignment(study *s, assignment wanted, assignment_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].quantity == wanted.quantity && list->items[i].way == wanted.way)
            return FMSS_OK;
    APPEND(*list, wanted, s->memory, s->error);
    return FMSS_OK;
}

/* What a method does not give comes by `extension`, once. */
static fmss_status assign_measure(study *s, measure_id quantity, size_t count, const method *ways,
                                  assignment_list *list)
{
    const bool can_extend = gives(EXTENSION, quantity) && objection(s->source, EXTENSION) == NULL;
    const size_t before = list->count;
    for (size_t i = 0; i < count; i++) {
        const method way = gives(ways[i], quantity) ? ways[i] : EXTENSION;
        const bool asked =
            (s->query->method_count > 0 && !s->query->may_leave_out) || way != TRIANGULAR;
        if (way != EXTENSION || can_extend)
            TRY(add_assignment(s, (assignment){quantity, way, asked}, list));
    }
    if (list->count > before)
        return FMSS_OK;
    if (kind_of(quantity)->subject == OF_HISTORIES) {
        if (s->query->method_count == 0 && objection(s->source, SIMULATION) == NULL)
            return add_assignment(s, (assignment){quantity, SIMULATION, true}, list);
        return REFUSE(s->error, s->source->where, "%s does not give %s; only simulation does",
                      method_name(ways[0]), measure_name(quantity));
    }
    const bool can_simulate =
        kind_of(quantity)->over_time && objection(s->source, SIMULATION) == NULL;
    return REFUSE_AS(s->error, can_simulate ? MESSAGE_NEEDS_SIMULATION : MESSAGE_PLAIN,
                     s->source->where, "%s does not give %s%s", method_name(ways[0]),
                     measure_name(quantity),
                     gives(EXTENSION, quantity)
                         ? ", and extension, which does, does not suit this model"
                         : "; it is a measure of uncertain values, by --method uncertain");
}

method default_method(const compiled_system *system)
{
    return system->uncertain ? UNCERTAIN : system->variable_count > 0 ? HYBRID : EXTENSION;
}

static fmss_status check_difference(const study *s, size_t count, const method *ways)
{
    for (size_t i = 0; i < s->query->measure_count; i++)
        if (kind_of(s->query->measures[i])->subject != OF_SYSTEM &&
            s->query->measures[i] != PRODUCTION_QUANTILE)
            return REFUSE(s->error, NOWHERE,
                          "--difference needs a measure that is one number for the whole system, "
                          "such as availability, and %s is not",
                          measure_name(s->query->measures[i]));
    const bool suits = objection(s->source, EXTENSION) == NULL;
    for (size_t i = 0; i < count; i++) {
        if (ways[i] == SIMULATION || (suits && ways[i] == EXTENSION))
            continue;
        if (suits)
            return REFUSE(s->error, NOWHERE,
                          "%s gives no --difference; use --method extension or simulation",
                          method_name(ways[i]));
        return REFUSE_AS(s->error, s->source->uncertain ? MESSAGE_PLAIN : MESSAGE_NEEDS_SIMULATION,
                         s->source->where, "a difference cannot be bounded in a model with %s",
                         s->source->uncertain ? "uncertain values" : "continuous random variables");
    }
    return FMSS_OK;
}

static fmss_status list_assignments(study *s, assignment_list *list)
{
    const fmss_query *query = s->query;
    const method usual = query->simulates ? SIMULATION : default_method(s->source);
    const method defaults[] = {usual == EXTENSION && s->source->base == NULL ? TRIANGULAR : usual,
                               EXTENSION};
    const method *ways = query->method_count > 0 ? query->methods : defaults;
    const size_t count = query->method_count > 0     ? query->method_count
                         : defaults[0] == TRIANGULAR ? 2
                                                     : 1;
    TRY(s->source->base != NULL ? check_difference(s, count, ways) : FMSS_OK);
    for (size_t i = 0; i < count; i++)
        if (objection(s->source, ways[i]) != NULL)
            return REFUSE(s->error, s->source->where, "%s does not suit this model: %s",
                          method_name(ways[i]), objection(s->source, ways[i]));
    for (size_t i = 0; i == 0 || i < query->measure_count; i++)
        TRY(assign_measure(s, query->measure_count > 0 ? query->measures[i] : AVAILABILITY, count,
                           ways, list));
    return FMSS_OK;
}

/* Finds the states. If they are too many, the assignment is refused or left out. */
static fmss_status admit(study *s, assignment wanted, bool *admitted)
{
    const bool of_states = kind_of(wanted.quantity)->subject == OF_STATES;
    const size_t limit = states_limit(&s->system);
    TRY(states_find(s, limit));
    *admitted =
        s->states != NULL && (of_states ? s->states->states : s->states->cases).count <= limit;
    if (*admitted && !wanted.asked)
        TRY(states_are_affordable(s, admitted));
    if (*admitted)
        return FMSS_OK;
    if (!wanted.asked)
        return warn_as(s->notes, MESSAGE_METHOD_LEFT_OUT, s->error, NOWHERE,
                       "%s is left out: it bounds each system state on its own, and this model has "
                       "too many for that to be quick",
                       method_name(wanted.way));
    return REFUSE_AS(
        s->error, MESSAGE_TOO_MANY_STATES, s->source->where,
        "the system has too many states for %s, whose limit for this model is %zu; %s",
        of_states ? measure_name(wanted.quantity) : method_name(wanted.way), limit,
        wanted.way == UNCERTAIN
            ? "write its values as fuzzy ones, and use --method extension"
            : "ask for availability by --method extension, which needs no list of them");
}

static fmss_status check_measures(study *s, const assignment_list *list)
{
    bool uses_arguments = s->query->at.count == 0;
    bool uses_window = s->query->window == 0;
    for (size_t i = 0; i < list->count; i++) {
        const measure_kind *kind = kind_of(list->items[i].quantity);
        const fmss_status status = measure_check(kind, s->source, s->query->times, s->error);
        if (status != FMSS_OK &&
            (list->items[i].way != SIMULATION || error_code(s->error) != MESSAGE_NEEDS_SIMULATION))
            return status;
        uses_arguments = uses_arguments || kind->argument != UNIT_NONE;
        uses_window = uses_window || kind->over_time;
    }
    TRY(uses_window ? window_check(s->query->window, s->query->times, s->error)
                    : warn(s->notes, s->error, NOWHERE,
                           "--window has no effect: no measure asked for is a mean over time, such "
                           "as production_availability"));
    return uses_arguments ? FMSS_OK
                          : warn(s->notes, s->error, NOWHERE,
                                 "--at has no effect: no measure asked for is a distribution "
                                 "function, such as adequacy_cdf");
}

/* The first failure has its own chain, of the states that work. */
static fmss_status join_if_needed(study *s, const assignment_list *list)
{
    for (const assignment *a = list->items; a < list->items + list->count; a++)
        if (a->way != SIMULATION && a->quantity != RELIABILITY && a->quantity != MTTF)
            return study_join(s, &s->system);
    return FMSS_OK;
}

fmss_status assignments_make(study *s, assignment_list *out)
{
    size_t kept = 0;
    *out = (assignment_list){0};
    TRY(list_assignments(s, out));
    TRY(check_measures(s, out));
    TRY(join_if_needed(s, out));
    for (size_t i = 0; i < out->count; i++) {
        bool admitted = true;
        if (needs_states(out->items[i]))
            TRY(admit(s, out->items[i], &admitted));
        if (admitted)
            out->items[kept++] = out->items[i];
    }
    out->count = kept;
    return FMSS_OK;
}
