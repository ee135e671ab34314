#include "model/builder/resolve.h"

#include <string.h>

#include "base/suggest.h"
#include "model/compile.h"
#include "model/slots.h"
#include "model/symbols.h"
#include "model/syntax/signs.h"

static const struct {
    const char *key;
    target target;
} CAPACITY_KEYS[] = {
    {"capacity", {.role = ROLE_PERFORMANCE, .state = STATE_UP}},
    {"failure_rate", {.role = ROLE_RATE, .state = STATE_UP, .to = STATE_DOWN}},
    {"repair_rate", {.role = ROLE_RATE, .state = STATE_DOWN, .to = STATE_UP}},
    {"mttf", {.role = ROLE_RATE, .state = STATE_UP, .to = STATE_DOWN, .mean_time = true}},
    {"mttr", {.role = ROLE_RATE, .state = STATE_DOWN, .to = STATE_UP, .mean_time = true}},
    {"unavailability", {.role = ROLE_UNAVAILABILITY}},
};

/* One name on its way to its targets. */
typedef struct lookup {
    resolver *names;
    place where;
    target_list *out;
    fmss_error *error;
} lookup;

bool find_capacity_key(const char *key, target *out)
{
    for (size_t i = 0; i < COUNT_OF(CAPACITY_KEYS); i++)
        if (strcmp(key, CAPACITY_KEYS[i].key) == 0) {
            *out = CAPACITY_KEYS[i].target;
            return true;
        }
    return false;
}

static fmss_status take(const lookup *ask, target which)
{
    TRY(model_check_target(ask->names->model, which, ask->where, ask->error));
    APPEND(*ask->out, which, ask->names->scratch, ask->error);
    return FMSS_OK;
}

bool is_group(const char *name)
{
    return strcmp(name, "failure") == 0 || strcmp(name, "repair") == 0;
}

static fmss_status take_if_toward(const lookup *ask, target rate, bool lower)
{
    resolver *names = ask->names;
    if (names->model->symbols.items[rate.owner].by_capacity) {
        rate.mean_time = false;
        return (rate.to == STATE_DOWN) == lower ? take(ask, rate) : FMSS_OK;
    }
    if (names->peaks == NULL)
        TRY(performance_peaks(names->model, names->scratch, &names->peaks, ask->error));
    const double before = names->peaks[rate.owner][rate.state];
    const double after = names->peaks[rate.owner][rate.to];
    return (lower ? after < before : after > before) ? take(ask, rate) : FMSS_OK;
}

static fmss_status take_group(const lookup *ask, const char *group, size_t owner)
{
    const fmss_model *model = ask->names->model;
    const symbol *part = &model->symbols.items[owner];
    ask->names->grouped = true;
    for (size_t i = 0; i < part->slots.count; i++) {
        const target held = model->slots.items[part->slots.items[i]].target;
        if (held.role == ROLE_RATE)
            TRY(take_if_toward(ask, held, strcmp(group, "failure") == 0));
    }
    return FMSS_OK;
}

static fmss_status refuse_member(const lookup *ask, const symbol *part, const char *member)
{
    static const char *const ALWAYS[] = {"count", "failure", "repair"};
    suggestion nearest = {.typed = member};
    for (size_t s = 0; s < part->states.count; s++)
        suggestion_offer(&nearest, part->states.items[s]);
    for (size_t i = 0; i < COUNT_OF(ALWAYS); i++)
        suggestion_offer(&nearest, ALWAYS[i]);
    for (size_t i = 0; part->by_capacity && i < COUNT_OF(CAPACITY_KEYS); i++)
        suggestion_offer(&nearest, CAPACITY_KEYS[i].key);
    return REFUSE(ask->error, ask->where, "component \"%s\" has no state or value \"%s\"%s",
                  part->name, member, nearest.hint);
}

static fmss_status resolve_state(const lookup *ask, role held, size_t owner, const char *state)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_state(ask->names->model, owner, state, ask->where, &which.state, ask->error));
    return take(ask, which);
}

static fmss_status resolve_route(const lookup *ask, role held, size_t owner, route way)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_route(ask->names->model, way, ask->where, &which, ask->error));
    return take(ask, which);
}

/* What follows `prefix` in `text`, or NULL. */
static const char *after_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static fmss_status resolve_maintenance(const lookup *ask, size_t owner, const char *member)
{
    route way;
    if (strcmp(member, "every") == 0)
        return take(ask, (target){.role = ROLE_INTERVAL, .owner = owner});
    TRY(split_route(member, ask->names->scratch, &way, ask->error));
    if (way.from == NULL)
        return REFUSE(ask->error, ask->where,
                      "maintenance has no value \"%s\"; name \"every\", or a move as \"from->to\"",
                      member);
    return resolve_route(ask, ROLE_MOVE, owner, way);
}

static fmss_status resolve_keyword(const lookup *ask, size_t owner, const char *member)
{
    const symbol *part = &ask->names->model->symbols.items[owner];
    const char *probable = after_prefix(member, "probabilities.");
    const char *initial = after_prefix(member, "initial.");
    target which = {.role = ROLE_COUNT};
    if (probable != NULL)
        return resolve_state(ask, ROLE_PROBABILITY, owner, probable);
    if (initial != NULL)
        return resolve_state(ask, ROLE_INITIAL, owner, initial);
    if (is_group(member))
        return take_group(ask, member, owner);
    if (strcmp(member, "count") != 0 && !(part->by_capacity && find_capacity_key(member, &which)))
        return refuse_member(ask, part, member);
    which.owner = owner;
    return take(ask, which);
}

static fmss_status resolve_member(const lookup *ask, size_t owner, const char *member)
{
    const size_t state = model_find_state(ask->names->model, owner, member);
    const char *upkeep = after_prefix(member, "maintenance.");
    if (state != NOT_FOUND)
        return take(ask, (target){.role = ROLE_PERFORMANCE, .owner = owner, .state = state});
    if (upkeep != NULL)
        return resolve_maintenance(ask, owner, upkeep);
    route way;
    TRY(split_route(member, ask->names->scratch, &way, ask->error));
    return way.from != NULL ? resolve_route(ask, ROLE_RATE, owner, way)
                            : resolve_keyword(ask, owner, member);
}

/* Only a link that exists, since a wrong arrow would else add one beside it unseen. */
static fmss_status resolve_link(const lookup *ask, size_t owner, const char *member)
{
    const fmss_model *model = ask->names->model;
    const symbol *net = &model->symbols.items[owner];
    route way;
    TRY(split_route(member, ask->names->scratch, &way, ask->error));
    target which = {.role = way.two_way ? ROLE_TWO_WAY_LINK : ROLE_LINK, .owner = owner};
    if (way.from != NULL) {
        TRY(model_need_route(model, way, ask->where, &which, ask->error));
        which = model_link_as_written(model, which);
    }
    if (model_slot(model, which) != NULL)
        return take(ask, which);
    return REFUSE(ask->error, ask->where,
                  "network \"%s\" has no link \"%s\"; name one with its arrow, as in "
                  "\"%s.a->b\" or \"%s.a<->b\"",
                  net->name, member, net->name, net->name);
}

/* A row's name may hold dots, so the longest one that fits is meant. Sets `member` to the rest. */
static fmss_status find_row(const lookup *ask, const symbol *table, const char **member,
                            size_t *row)
{
    char *full = arena_print(ask->names->scratch, "%s.%s", table->name, *member);
    if (full == NULL)
        return OUT_OF_MEMORY(ask->error);
    char *own = full + strlen(table->name) + 1;
    *row = NOT_FOUND;
    for (char *dot = strrchr(own, '.'); dot != NULL && *row == NOT_FOUND; dot = strrchr(own, '.')) {
        *dot = '\0';
        *row = model_find_symbol(ask->names->model, full);
    }
    if (*row != NOT_FOUND)
        *member += strlen(own) + 1;
    return FMSS_OK;
}

static bool is_for_all_rows(const char *member)
{
    target which;
    return find_capacity_key(member, &which) || is_group(member) || strcmp(member, "count") == 0 ||
           strcmp(member, "up") == 0 || strcmp(member, "down") == 0 ||
           after_prefix(member, "initial.") != NULL ||
           after_prefix(member, "maintenance.") != NULL ||
           (has_arrow(member) && strchr(member, '.') == NULL);
}

static fmss_status refuse_row(const lookup *ask, const symbol *table, const char *member)
{
    const symbol *symbols = ask->names->model->symbols.items;
    const char *dot = strrchr(member, '.');
    suggestion nearest = {.typed =
                              dot == NULL ? member : trimmed(member, dot, ask->names->scratch)};
    if (nearest.typed == NULL)
        return OUT_OF_MEMORY(ask->error);
    for (size_t i = 0; dot == NULL && i < COUNT_OF(CAPACITY_KEYS); i++)
        suggestion_offer(&nearest, CAPACITY_KEYS[i].key);
    for (size_t i = 0; dot != NULL && i < table->rows.count; i++)
        suggestion_offer(&nearest, symbols[table->rows.items[i]].name + strlen(table->name) + 1);
    return REFUSE(ask->error, ask->where,
                  "table \"%s\" has no %s \"%s\" (write \"%s.capacity\" for one row, or "
                  "\"%s.capacity\" for all)%s",
                  table->name, dot == NULL ? "value" : "row", nearest.typed,
                  symbols[table->rows.items[0]].name, table->name, nearest.hint);
}

static fmss_status resolve_in_table(const lookup *ask, const symbol *table, const char *member)
{
    size_t row = 0;
    TRY(find_row(ask, table, &member, &row));
    if (row != NOT_FOUND)
        return resolve_member(ask, row, member);
    if (!is_for_all_rows(member))
        return refuse_row(ask, table, member);
    for (size_t i = 0; i < table->rows.count; i++)
        TRY(resolve_member(ask, table->rows.items[i], member));
    return FMSS_OK;
}

static fmss_status resolve_in_demand(const lookup *ask, const char *member)
{
    if (!model_has_demand_table(ask->names->model))
        return REFUSE(ask->error, ask->where,
                      "the demand is not a table, so it has no \"%s\"; name \"demand\" itself",
                      member);
    if (strcmp(member, "scale") == 0)
        return take(ask, (target){.role = ROLE_DEMAND, .scales_table = true});
    if (strcmp(member, "step") == 0)
        return take(ask, (target){.role = ROLE_STEP});
    return REFUSE(ask->error, ask->where,
                  "a demand table has no value \"%s\"; it has scale and step", member);
}

static fmss_status resolve_in_plan(const lookup *ask, const char *member)
{
    if (strcmp(member, "cost") == 0)
        return take(ask, (target){.role = ROLE_COST});
    if (strcmp(member, "budget") == 0)
        return take(ask, (target){.role = ROLE_BUDGET});
    return REFUSE(ask->error, ask->where, "a plan has no value \"%s\"; it has cost and budget",
                  member);
}

static fmss_status refuse_word(const lookup *ask, const char *word)
{
    static const char *const ALWAYS[] = {"system", "demand", "failure", "repair"};
    const fmss_model *model = ask->names->model;
    suggestion nearest = {.typed = word};
    for (size_t i = 0; i < model->symbols.count; i++)
        suggestion_offer(&nearest, model->symbols.items[i].name);
    for (size_t i = 0; i < COUNT_OF(ALWAYS); i++)
        suggestion_offer(&nearest, ALWAYS[i]);
    return REFUSE(ask->error, ask->where, "unknown name \"%s\"%s", word, nearest.hint);
}

static fmss_status resolve_word(const lookup *ask, const char *word)
{
    const fmss_model *model = ask->names->model;
    const size_t owner = model_find_symbol(model, word);
    const target meaning = {.role = ROLE_MEANING, .owner = owner};
    if (owner != NOT_FOUND && model_slot(model, meaning) != NULL)
        return take(ask, meaning);
    if (strcmp(word, "system") == 0)
        return take(ask, (target){.role = ROLE_SYSTEM});
    if (strcmp(word, "demand") == 0)
        return take(ask, (target){.role = ROLE_DEMAND});
    for (size_t i = 0; is_group(word) && i < model->symbols.count; i++)
        TRY(take_group(ask, word, i));
    if (is_group(word))
        return FMSS_OK;
    if (owner == NOT_FOUND)
        return refuse_word(ask, word);
    const symbol *whole = &model->symbols.items[owner];
    return REFUSE(ask->error, ask->where,
                  "\"%s\" is a %s; name one of its values, such as \"%s.%s\"", word,
                  symbol_kind_name(whole->kind), word,
                  whole->kind == SYMBOL_NETWORK ? "a->b"
                  : whole->kind == SYMBOL_TABLE ? "capacity"
                                                : whole->states.items[0]);
}

static fmss_status resolve_within(const lookup *ask, const char *word, const char *member)
{
    const fmss_model *model = ask->names->model;
    size_t owner = 0;
    if (strcmp(word, "demand") == 0)
        return resolve_in_demand(ask, member);
    if (strcmp(word, "plan") == 0 && model_find_symbol(model, word) == NOT_FOUND)
        return resolve_in_plan(ask, member);
    TRY(model_need_symbol(model, word, ask->where, &owner, ask->error));
    if (model->symbols.items[owner].kind == SYMBOL_NETWORK)
        return resolve_link(ask, owner, member);
    if (model->symbols.items[owner].kind == SYMBOL_TABLE)
        return resolve_in_table(ask, &model->symbols.items[owner], member);
    TRY(model_need_kind(model, SYMBOL_COMPONENT, word, ask->where, &owner, ask->error));
    return resolve_member(ask, owner, member);
}

fmss_status resolve(resolver *names, const char *name, place where, target_list *out)
{
    const lookup ask = {names, where, out, names->error};
    *out = names->spare;
    out->count = 0;
    names->spare = (target_list){0};
    const char *dot = name + strcspn(name, ".");
    const char *word = trimmed(name, dot, names->scratch);
    const char *member = *dot == '\0' ? "" : trimmed(dot + 1, strchr(dot, '\0'), names->scratch);
    if (word == NULL || member == NULL)
        return OUT_OF_MEMORY(names->error);
    TRY(*dot == '\0' ? resolve_word(&ask, word) : resolve_within(&ask, word, member));
    if (out->count > 0)
        return FMSS_OK;

    /* Only a group can come out empty. */
    const char *last = *dot == '\0' ? word : member;
    const char *group = strrchr(last, '.') == NULL ? last : strrchr(last, '.') + 1;
    return REFUSE(names->error, where,
                  "\"%s\" matches nothing: no rate there leads to %s performance", group,
                  strcmp(group, "failure") == 0 ? "lower" : "higher");
}
