#include "analysis/agenda.h"

#include "analysis/methods.h"
#include "analysis/states.h"
#include "solver/average.h"

bool is_of_states(measure_id quantity)
{
    return quantity == STATE_PROBABILITY || quantity == STATE_PERFORMANCE ||
           quantity == STATE_SHARE;
}

static bool is_of_uncertain_values(measure_id quantity)
{
    return quantity >= STATE_PROBABILITY_VARIANCE && quantity <= STATE_PERFORMANCE_QUANTILE;
}

static bool gives(method way, measure_id quantity)
{
    const bool is_odds = quantity == AVAILABILITY || quantity == UNAVAILABILITY;
    const bool is_expectation = is_odds || quantity == PERFORMANCE || quantity == DEFICIENCY ||
                                quantity == ADEQUACY_CDF || quantity == LOLE || quantity == EENS;
    switch (way) {
    case EXTENSION:
        return !is_of_uncertain_values(quantity);
    case HYBRID:
    case PROBABILISTIC:
        return is_expectation;
    case UNCERTAIN:
        return uncertain_gives(quantity);
    default:
        return is_odds || (way == ARITHMETIC && quantity == STATE_PROBABILITY);
    }
}

/* Why the method does not suit the model, or NULL. */
static const char *objection(const compiled_system *source, method way)
{
    if (source->uncertain)
        return way == UNCERTAIN ? NULL
                                : "its values are uncertain variables; use --method uncertain";
    if (source->variable_count > 0 && way != HYBRID && way != PROBABILISTIC)
        return "it has continuous random variables; use --method hybrid or probabilistic";
    if (way == UNCERTAIN && source->unknowns.count > 0)
        return "its values are fuzzy, and not zigzag(...) or linear(...); use --method extension";
    return NULL;
}

static void add_assignment(agenda *list, assignment wanted)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i].quantity == wanted.quantity && list->items[i].way == wanted.way)
            return;
    list->items[list->count++] = wanted;
}

/* What a method does not give comes by `extension`, once. */
static fmss_status assign_measure(study *s, measure_id quantity, size_t count, const method *ways,
                                  agenda *list)
{
    const bool can_extend = gives(EXTENSION, quantity) && objection(s->system, EXTENSION) == NULL;
    const size_t before = list->count;
    for (size_t i = 0; i < count; i++) {
        const method way = gives(ways[i], quantity) ? ways[i] : EXTENSION;
        if (way != EXTENSION || can_extend)
            add_assignment(
                list, (assignment){quantity, way, s->query->method_count > 0 || way != TRIANGULAR});
    }
    if (list->count > before)
        return FMSS_OK;
    return REFUSE(s->error, s->system->where, "%s does not give %s%s", method_name(ways[0]),
                  measure_name(quantity),
                  gives(EXTENSION, quantity)
                      ? ", and extension, which does, does not suit this model"
                      : "; it is a measure of uncertain values, by --method uncertain");
}

method default_method(const compiled_system *source)
{
    return source->uncertain ? UNCERTAIN : source->variable_count > 0 ? HYBRID : EXTENSION;
}

static fmss_status list_assignments(study *s, agenda *list)
{
    const fmss_query *query = s->query;
    const compiled_system *source = s->system;
    const method usual = default_method(source);
    const method defaults[] = {usual == EXTENSION ? TRIANGULAR : usual, EXTENSION};
    const method *ways = query->method_count > 0 ? query->methods : defaults;
    const size_t count = query->method_count > 0     ? query->method_count
                         : defaults[0] == TRIANGULAR ? 2
                                                     : 1;
    for (size_t i = 0; i < count; i++)
        if (objection(source, ways[i]) != NULL)
            return REFUSE(s->error, source->where, "%s does not suit this model: %s",
                          method_name(ways[i]), objection(source, ways[i]));
    for (size_t i = 0; i == 0 || i < query->measure_count; i++)
        TRY(assign_measure(s, query->measure_count > 0 ? query->measures[i] : AVAILABILITY, count,
                           ways, list));
    return FMSS_OK;
}

/* Finds the states if the assignment needs them. If they are too many, it is refused or left out.
 */
static fmss_status admit(study *s, assignment wanted, bool *admitted)
{
    *admitted = wanted.way == HYBRID || wanted.way == PROBABILISTIC ||
                (wanted.way == EXTENSION && !is_of_states(wanted.quantity));
    if (*admitted)
        return FMSS_OK;
    TRY(states_find(s, states_limit(s, wanted.asked)));
    const size_t limit = states_limit(s, wanted.asked);
    *admitted =
        s->states != NULL &&
        (is_of_states(wanted.quantity) ? s->states->states : s->states->cases).count <= limit;
    if (*admitted)
        return FMSS_OK;
    if (!wanted.asked)
        return warn_as(&s->results->notes, MESSAGE_METHOD_LEFT_OUT, s->error, NOWHERE,
                       "%s is left out: it bounds each system state on its own, and this model has "
                       "too many for that to be quick",
                       method_name(wanted.way));
    return REFUSE_AS(
        s->error, MESSAGE_TOO_MANY_STATES, s->system->where,
        "the system has too many states for %s, whose limit for this model is %zu; %s",
        is_of_states(wanted.quantity) ? measure_name(wanted.quantity) : method_name(wanted.way),
        limit,
        wanted.way == UNCERTAIN
            ? "write its values as fuzzy ones, and use --method extension"
            : "ask for availability by --method extension, which needs no list of them");
}

static fmss_status warn_of_idle_arguments(study *s, const agenda *list)
{
    bool used = s->query->at.count == 0;
    for (size_t i = 0; i < list->count; i++) {
        const measure_id quantity = list->items[i].quantity;
        used = used || quantity == ADEQUACY_CDF || quantity == STATE_PROBABILITY_CDF ||
               quantity == STATE_PERFORMANCE_CDF;
    }
    return used ? FMSS_OK
                : warn(&s->results->notes, s->error, NOWHERE,
                       "--at has no effect: no measure asked for is a distribution function, such "
                       "as adequacy_cdf");
}

static fmss_status check_time(study *s, measure_id quantity, double time)
{
    const compiled_system *source = s->system;
    for (size_t c = 0; time == FMSS_STEADY && c < source->parts.count; c++) {
        const system_part *part = &source->parts.items[c];
        if (part->used && process_is_timed(&part->process))
            return REFUSE(s->error, part->where,
                          "component \"%s\" %s, so it has no steady state; give --time, and for "
                          "the mean up to that time, --measure mean_availability",
                          part->name,
                          part->process.ages ? "has rates that change with time" : "is maintained");
    }
    for (size_t i = 0;
         quantity == MEAN_AVAILABILITY && is_span(time) && i < source->subsystems.count; i++) {
        const system_part *part = &source->parts.items[source->subsystems.items[i].component];
        if (part->used)
            return REFUSE(s->error, part->where,
                          "mean_availability needs one history for the whole span, and the "
                          "subsystem \"%s\" has only bounds at each time; write its components "
                          "into this model, or ask for availability",
                          part->name);
    }
    return FMSS_OK;
}

static fmss_status check_times(study *s, const agenda *list)
{
    for (size_t i = 0; i < list->count; i++)
        for (size_t time = 0; list->items[i].quantity != MTTF && time < s->query->times.count;
             time++)
            TRY(check_time(s, list->items[i].quantity, s->query->times.values[time]));
    return FMSS_OK;
}

fmss_status agenda_make(study *s, agenda *out)
{
    agenda wanted = {0};
    TRY(list_assignments(s, &wanted));
    TRY(check_times(s, &wanted));
    TRY(warn_of_idle_arguments(s, &wanted));
    out->count = 0;
    for (size_t i = 0; i < wanted.count; i++) {
        bool admitted = false;
        TRY(admit(s, wanted.items[i], &admitted));
        if (admitted)
            out->items[out->count++] = wanted.items[i];
    }
    return FMSS_OK;
}
