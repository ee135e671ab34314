#include "model/slots.h"

#include <float.h>
#include <stdlib.h>
#include <strings.h>

#include "model/kept.h"
#include "model/keys.h"
#include "model/syntax/literal.h"

/* A symbol's first slots are not in the index: among many symbols a scan of them is quicker. */
enum {
    SCANNED_SLOTS = 8
};

bool same_target(target a, target b)
{
    return a.role == b.role && a.owner == b.owner && a.state == b.state && a.to == b.to &&
           a.task == b.task;
}

static uint64_t hash_target(target which)
{
    return hash_mix(hash_mix(hash_mix(hash_mix(0, which.role), which.owner), which.state),
                    which.to + (which.task << 16));
}

static size_t find_slot(const fmss_model *model, target which)
{
    if (has_owner(which.role)) {
        const symbol *owner = &model->symbols.items[which.owner];
        for (size_t i = 0; i < owner->slots.count && i < SCANNED_SLOTS; i++)
            if (same_target(slot_of(model, owner, i)->target, which))
                return owner->slots.items[i];
        if (owner->slots.count <= SCANNED_SLOTS)
            return NOT_FOUND;
    }
    hash_probe probe = hash_find(hash_target(which));
    for (size_t i = 0; hash_next(&model->slot_index, &probe, &i);)
        if (same_target(model->slots.items[i].target, which))
            return i;
    return NOT_FOUND;
}

const slot *model_slot(const fmss_model *model, target which)
{
    const size_t found = find_slot(model, which);
    return found == NOT_FOUND ? NULL : &model->slots.items[found];
}

const formula *model_value(const fmss_model *model, target which)
{
    const slot *found = model_slot(model, which);
    return found == NULL ? NULL : found->value;
}

bool model_has_demand_table(const fmss_model *model)
{
    const slot *demand = model_slot(model, (target){.role = ROLE_DEMAND});
    return demand != NULL && demand->target.scales_table;
}

target model_link_as_written(const fmss_model *model, target link)
{
    const target reverse = {
        .role = link.role, .owner = link.owner, .state = link.to, .to = link.state};
    return link.role == ROLE_TWO_WAY_LINK && model_slot(model, reverse) != NULL ? reverse : link;
}

static law_kind law_of_role(role held)
{
    return !is_of_law(held)              ? NO_LAW
           : held == ROLE_PROBABILITY    ? BY_PROBABILITIES
           : held == ROLE_UNAVAILABILITY ? BY_UNAVAILABILITY
                                         : BY_RATES;
}

static const char *const LAWS[] = {[BY_RATES] = "rates",
                                   [BY_PROBABILITIES] = "probabilities",
                                   [BY_UNAVAILABILITY] = "an unavailability",
                                   [BY_SUBSYSTEM] = "a subsystem"};

/* What a message calls a value that only a component with rates can have; or NULL. */
static const char *adjunct_of(role held)
{
    if (is_of_task(held))
        return "maintenance";
    switch (held) {
    case ROLE_INITIAL:
        return "an initial state";
    case ROLE_RUNNING:
    case ROLE_START_FAILURE:
    case ROLE_DORMANT:
        return "standby";
    case ROLE_BETA:
        return "beta";
    case ROLE_CREW:
        return "a crew";
    case ROLE_SPARE:
        return "a spare";
    default:
        return NULL;
    }
}

fmss_status model_check_target(const fmss_model *model, target which, place where,
                               fmss_error *error)
{
    const char *adjunct = adjunct_of(which.role);
    const law_kind law = adjunct != NULL ? BY_RATES : law_of_role(which.role);
    if (law == NO_LAW)
        return FMSS_OK;
    const symbol *part = &model->symbols.items[which.owner];
    const law_kind held = part->by_modes ? BY_RATES : part->law;
    if (held != NO_LAW && held != law)
        return REFUSE(error, where, "component \"%s\" is given by %s, so it cannot have %s",
                      part->name, LAWS[held], adjunct != NULL ? adjunct : LAWS[law]);
    if (which.role == ROLE_RATE && part->by_modes && which.state != STATE_UP &&
        which.to != STATE_UP)
        return REFUSE(
            error, where,
            "a mode of component \"%s\" leads back to up and nowhere else; for more, give "
            "it states and rates",
            part->name);
    if (which.role == ROLE_RATE && which.state == which.to)
        return REFUSE(error, where,
                      "component \"%s\" has a rate from \"%s\" to itself; a rate leads to another "
                      "state",
                      part->name, part->states.items[which.state]);
    return FMSS_OK;
}

bool slot_is_drawn(const slot *held)
{
    return held->target.drawn || is_awaited(&held->value->tokens[held->value->count - 1]);
}

static const char *misplacement(target which, const token *word)
{
    if (word->is_awaited)
        return which.drawn ? "write the distribution alone here, without after(...)"
                           : "after(...) can only be the whole of a rate";
    if (which.role == ROLE_RATE)
        return "a distribution cannot stand here; a time that is drawn is a life, a repair_time, "
               "or after(...) as the whole of a rate";
    return "a distribution cannot stand here; give it a name under \"variables\"";
}

static const char *judge_choices(target which)
{
    return which.to == JUDGE_WINDOW ? "not below 0"
           : which.to == JUDGE_TIME ? "not below 0, or steady"
           : which.state > 0        ? "from 0 to 1, or mean"
                                    : "from 0 to 1";
}

fmss_status model_check_formula(const fmss_model *model, target which, const formula *value,
                                fmss_error *error)
{
    if (which.role == ROLE_JUDGE && isnan(judge_number(which, value)))
        return REFUSE(error, formula_place(value, model->file, value->at),
                      "%s must be one number, %s", formula_name(value), judge_choices(which));
    const token *last = &value->tokens[value->count - 1];
    const bool is_random =
        which.drawn ||
        (which.role == ROLE_MEANING && model->symbols.items[which.owner].kind == SYMBOL_VARIABLE);
    if (is_random && !is_distribution(last->kind))
        return REFUSE(error, formula_place(value, model->file, value->at),
                      "%s is one distribution and nothing more: uniform(low, high), "
                      "normal(mean, sd), lognormal(mu, sigma), beta(a, b), weibull(scale, shape) "
                      "or gamma(shape, scale)%s",
                      which.drawn ? formula_name(value) : "a variable",
                      which.drawn ? "; a mean time alone is an mttf or an mttr" : "");
    const bool ends_well =
        is_awaited(last) ? which.role == ROLE_RATE && !which.mean_time : is_random;
    for (const token *word = value->tokens; word + ends_well <= last; word++)
        if (is_distribution(word->kind))
            return REFUSE(error, formula_place(value, model->file, word->at), "%s",
                          misplacement(which, word));
    return FMSS_OK;
}

static const char *name_within(const symbol *part, target which, arena *memory)
{
    const char *own = own_key_of(part->kind, which.role);
    if (own != NULL)
        return own;
    if (is_of_task(which.role) && which.role != ROLE_MOVE)
        return arena_print(memory, "%s%s", task_prefix(which.task).text, task_key_of(which.role));
    const char *state = part->states.items[which.state];
    switch (which.role) {
    case ROLE_UNAVAILABILITY:
        return "unavailability";
    case ROLE_PERFORMANCE:
        if (which.state == STATE_UP)
            return part->by_capacity || part->by_modes ? "capacity" : state;
        return part->by_modes ? arena_print(memory, "%s.capacity", state) : state;
    case ROLE_PROBABILITY:
        return arena_print(memory, "probabilities.%s", state);
    case ROLE_INITIAL:
        return arena_print(memory, "initial.%s", state);
    case ROLE_MOVE:
        return arena_print(memory, "%s%s->%s", task_prefix(which.task).text, state,
                           part->states.items[which.to]);
    case ROLE_TWO_WAY_LINK:
        return arena_print(memory, "%s<->%s", state, part->states.items[which.to]);
    default:
        if (part->by_capacity)
            return rate_key_of(which);
        if (part->by_modes)
            return arena_print(memory, "%s.%s", part->states.items[which.state + which.to],
                               rate_key_of(which));
        return arena_print(memory, "%s->%s", state, part->states.items[which.to]);
    }
}

/* Printing would be a tenth of the cost of reading a table of units. */
static const char *dotted(const char *first, const char *second, arena *memory)
{
    char *name = arena_allocate(memory, strlen(first) + strlen(second) + 2, 1);
    if (name != NULL)
        (void)stpcpy(stpcpy(stpcpy(name, first), "."), second);
    return name;
}

/* NULL if memory runs out. */
static const char *target_name(const fmss_model *model, target which, arena *memory)
{
    /* Printing the name anew would be most of the cost of changing a value. */
    const slot *held = model_slot(model, which);
    if (held != NULL && held->target.mean_time == which.mean_time &&
        held->target.drawn == which.drawn && held->target.scales_table == which.scales_table)
        return formula_name(held->value);
    if (which.role == ROLE_DEMAND)
        return which.scales_table ? "demand.scale" : "demand";
    if (which.role == ROLE_COST || which.role == ROLE_BUDGET)
        return which.role == ROLE_COST ? "plan.cost" : "plan.budget";
    if (which.role == ROLE_JUDGE)
        return arena_print(memory, "plan.%s.%s",
                           which.state == 0 ? "judge"
                                            : model->plan.aims.items[which.state - 1].measure,
                           judge_key_name((judge_key)which.to));
    if (!has_owner(which.role))
        return which.role == ROLE_SYSTEM ? "system" : "demand.step";
    const symbol *owner = &model->symbols.items[which.owner];
    if (which.role == ROLE_MEANING && owner->kind != SYMBOL_TRAIN)
        return owner->name;
    const char *within = name_within(owner, which, memory);
    return within == NULL ? NULL : dotted(owner->name, within, memory);
}

/* NULL unless it is one of YAML's words for true or false. */
static const char *truth_as_number(const formula *value)
{
    static const char *const WORDS[] = {"false", "true", "no", "yes", "off", "on"};
    if (value->count != 1 || value->tokens->kind != TOKEN_NAME)
        return NULL;
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (strcasecmp(token_name(value, value->tokens), WORDS[i]) == 0)
            return i % 2 == 0 ? "0" : "1";
    return NULL;
}

fmss_status formula_for(role held, const source *given, const char *name, const char *file,
                        arena *scratch, formula **out, fmss_error *error)
{
    TRY((is_in_words(held) ? formula_of_text : formula_new)(given, name, file, scratch, out,
                                                            error));
    const char *truth = held == ROLE_RENEWS ? truth_as_number(*out) : NULL;
    if (truth == NULL)
        return FMSS_OK;
    const source_mark mark = {.at = (*out)->at};
    free(*out);
    *out = NULL;
    return formula_new(&(source){fmss_expression(truth), 1, &mark, NULL}, name, file, scratch, out,
                       error);
}

static fmss_status make_formula(const fmss_model *model, target which, const source *given,
                                arena *scratch, formula **out, fmss_error *error)
{
    const char *name = target_name(model, which, scratch);
    if (name == NULL)
        return OUT_OF_MEMORY(error);
    TRY(formula_for(which.role, given, name, model->file, scratch, out, error));
    return model_check_formula(model, which, *out, error);
}

fmss_status model_prepare(const fmss_model *model, target which, const source *given, formula **out,
                          fmss_error *error)
{
    arena scratch = {0};
    formula *value = NULL;
    const fmss_status status = make_formula(model, which, given, &scratch, &value, error);
    arena_free(&scratch);
    if (status == FMSS_OK)
        *out = value;
    else
        free(value);
    return status;
}

/* False if memory runs out. */
static bool add_slot(fmss_model *model, slot added)
{
    const role held = added.target.role;
    symbol *owner = has_owner(held) ? &model->symbols.items[added.target.owner] : NULL;
    const bool indexed = owner == NULL || owner->slots.count >= SCANNED_SLOTS;
    if (!LIST_RESERVE(model->slots, 1, &model->memory) ||
        (owner != NULL && !LIST_RESERVE(owner->slots, 1, &model->memory)) ||
        (indexed && !hash_add(&model->slot_index, hash_target(added.target), model->slots.count,
                              &model->memory)))
        return false;
    if (owner != NULL) {
        owner->slots.items[owner->slots.count++] = model->slots.count;
        if (owner->law == NO_LAW)
            owner->law = law_of_role(held);
    }
    model->slots.items[model->slots.count++] = added;
    return true;
}

/* Whether a rate is one unknown that passes every check, so that its law is the same for any such
 * number. Then sets `number`. */
static bool is_plain_fuzzy_rate(slot held, fuzzy_number *number)
{
    double x[MOST_LITERAL_ARGUMENTS] = {0};
    const formula *value = held.value;
    const token *literal = &value->tokens[value->count - 1];
    if (held.target.role != ROLE_RATE || literal->kind != TOKEN_FUZZY || value->scale != 1 ||
        value->widening != 1 || !is_plain_literal(value, x))
        return false;
    *number = literal_number(literal, x);
    return number->support.low >= DBL_MIN && 1 / number->support.low > 1 / number->support.high;
}

/* The usual change of a planning loop needs nothing bound again. */
static bool replace_number(kept_system *kept, slot old, slot fresh)
{
    fuzzy_number number;
    if (kept == NULL || old.target.mean_time != fresh.target.mean_time ||
        !is_plain_fuzzy_rate(old, &number) || !is_plain_fuzzy_rate(fresh, &number))
        return false;
    if (kept->system->parts.items[kept->symbols[old.target.owner].part].process.clocks != NULL)
        return false;
    const char *name = formula_name(old.value);
    size_t u = kept->symbols[old.target.owner].first_unknown;
    while (kept->system->unknowns.items[u].name != name)
        u++;
    kept->system->unknowns.items[u].name = formula_name(fresh.value);
    kept->numbers[u] = number;
    return true;
}

static bool stands_alone(const formula *value)
{
    return !formula_has(value, TOKEN_NAME) && !formula_has(value, TOKEN_TIME) &&
           !formula_has(value, TOKEN_AGE);
}

static void replace_slot(fmss_model *model, slot *held, slot fresh)
{
    const slot old = *held;

    if (!replace_number(model->kept->current, old, fresh)) {
        if (may_be_of_law(fresh.target.role) && stands_alone(old.value) &&
            stands_alone(fresh.value))
            keeper_note_change(model->kept, fresh.target.owner, is_of_law(fresh.target.role));
        else
            keeper_drop(model->kept);
    }
    free(old.value);
    *held = fresh;
}

fmss_status model_store(fmss_model *model, target which, formula *value, fmss_error *error)
{
    const size_t found = find_slot(model, which);
    if (found != NOT_FOUND) {
        replace_slot(model, &model->slots.items[found], (slot){which, value});
        return FMSS_OK;
    }
    keeper_drop(model->kept);
    if (add_slot(model, (slot){which, value}))
        return FMSS_OK;
    free(value);
    return OUT_OF_MEMORY(error);
}

fmss_status model_set_value(fmss_model *model, target which, const source *given, fmss_error *error)
{
    formula *value = NULL;
    TRY(model_prepare(model, which, given, &value, error));
    return model_store(model, which, value, error);
}

fmss_status model_add_value(fmss_model *model, target which, position at, const source *given,
                            fmss_error *error)
{
    const place where = model_place(model, at);
    TRY(model_check_target(model, which, where, error));
    const formula *twin = model_value(model, which);
    if (twin != NULL)
        return REFUSE(error, where, "duplicate %s: %s is already given",
                      which.role == ROLE_RATE ? "rate" : "value", formula_name(twin));
    return model_set_value(model, which, given, error);
}
