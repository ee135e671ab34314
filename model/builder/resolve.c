#include "model/builder/resolve.h"

#include <stdlib.h>

#include "base/suggest.h"
#include "model/compile.h"
#include "model/keys.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

static fmss_status take(resolver *names, target which)
{
    TRY(model_check_target(names->model, which, names->where, names->error));
    APPEND(names->found, which, names->scratch, names->error);
    return FMSS_OK;
}

bool is_group(const char *name)
{
    return strcmp(name, "failure") == 0 || strcmp(name, "repair") == 0;
}

static fmss_status take_if_toward(resolver *names, target rate, bool lower)
{
    const symbol *part = &names->model->symbols.items[rate.owner];
    rate.mean_time = rate.drawn = false;
    if (part->by_capacity || part->by_modes)
        return (rate.state == STATE_UP) == lower ? take(names, rate) : FMSS_OK;
    if (names->peaks == NULL)
        TRY(performance_peaks(names->model, names->scratch, &names->peaks, names->error));
    const double before = names->peaks[rate.owner][rate.state];
    const double after = names->peaks[rate.owner][rate.to];
    return (lower ? after < before : after > before) ? take(names, rate) : FMSS_OK;
}

static fmss_status take_group(resolver *names, const char *group, size_t owner)
{
    const fmss_model *model = names->model;
    const symbol *part = &model->symbols.items[owner];
    const bool failures = strcmp(group, "failure") == 0;
    names->grouped = true;
    for (size_t i = 0; i < part->slots.count; i++) {
        const target held = slot_of(model, part, i)->target;
        if (held.role == ROLE_RATE)
            TRY(take_if_toward(names, held, failures));
        else if (held.role == ROLE_CAUSE_RATE && failures)
            TRY(take(names, held));
    }
    return FMSS_OK;
}

static fmss_status refuse_member(const resolver *names, const symbol *part, const char *member)
{
    static const char *const ALWAYS[] = {"failure", "repair"};
    target which;
    if (part->by_modes && find_unit_key(member, 0, &which) && which.role == ROLE_RATE)
        return REFUSE(names->error, names->where,
                      "component \"%s\" has modes; name one, as in \"%s.%s.%s\", or all, as "
                      "\"%s.%s\"",
                      part->name, part->name, part->states.items[STATE_UP + 1], member, part->name,
                      which.state == STATE_UP ? "failure" : "repair");
    suggestion nearest = {.typed = member};
    for (size_t s = 0; s < part->states.count; s++)
        suggestion_offer(&nearest, part->states.items[s]);
    for (size_t i = 0; i < COUNT_OF(ALWAYS); i++)
        suggestion_offer(&nearest, ALWAYS[i]);
    offer_own_keys(SYMBOL_COMPONENT, &nearest);
    if (part->by_capacity)
        offer_unit_keys(&nearest);
    return REFUSE(names->error, names->where, "component \"%s\" has no state or value \"%s\"%s",
                  part->name, member, nearest.hint);
}

static fmss_status resolve_state(resolver *names, role held, size_t owner, const char *state)
{
    target which = {.role = held, .owner = owner};
    TRY(model_need_state(names->model, owner, state, names->where, &which.state, names->error));
    return take(names, which);
}

static fmss_status resolve_route(resolver *names, target which, route way)
{
    TRY(model_need_route(names->model, way, names->where, &which, names->error));
    return take(names, which);
}

/* What follows `prefix` in `text`, or NULL. */
static const char *after_prefix(const char *text, const char *prefix)
{
    return starts_with(text, prefix) ? text + strlen(prefix) : NULL;
}

static fmss_status resolve_in_mode(resolver *names, size_t owner, size_t mode, const char *key)
{
    const symbol *part = &names->model->symbols.items[owner];
    target which;
    if (is_group(key))
        key = strcmp(key, "failure") == 0 ? "failure_rate" : "repair_rate";
    if (find_mode_key(key, owner, mode, &which))
        return take(names, which);
    suggestion nearest = {.typed = key};
    offer_unit_keys(&nearest);
    return REFUSE(names->error, names->where,
                  "mode \"%s\" of component \"%s\" has no value \"%s\"%s", part->states.items[mode],
                  part->name, key, nearest.hint);
}

/* `member` is "capacity" or MODE.KEY, if it is anything. */
static fmss_status resolve_among_modes(resolver *names, size_t owner, const char *member)
{
    const symbol *part = &names->model->symbols.items[owner];
    const char *dot = strrchr(member, '.');
    if (strcmp(member, "capacity") == 0)
        return take(names, (target){.role = ROLE_PERFORMANCE, .owner = owner, .state = STATE_UP});
    if (dot == NULL || starts_with(member, "standby."))
        return refuse_member(names, part, member);
    const char *name = trimmed(member, dot, names->scratch);
    size_t mode = 0;
    if (name == NULL)
        return OUT_OF_MEMORY(names->error);
    TRY(model_need_state(names->model, owner, name, names->where, &mode, names->error));
    return mode == STATE_UP ? refuse_member(names, part, member)
                            : resolve_in_mode(names, owner, mode, dot + 1);
}

/* `member` may start with the task's number, unless that is part of the name of a state. */
static fmss_status resolve_in_task(resolver *names, size_t owner, const char *member)
{
    target which = {.role = ROLE_MOVE, .owner = owner};
    const size_t digits = strspn(member, "0123456789");
    route way;
    TRY(split_route(member, names->scratch, &way, names->error));
    if (digits > 0 && member[digits] == '.' &&
        (way.from == NULL || model_find_state(names->model, owner, way.from) == NOT_FOUND)) {
        which.task = strtoul(member, NULL, 10) - 1;
        member += digits + 1;
        TRY(split_route(member, names->scratch, &way, names->error));
    }
    if (which.task >= MOST_TASKS)
        return REFUSE(names->error, names->where, "tasks are numbered from 1 to at most %d",
                      MOST_TASKS);
    if (way.from != NULL)
        return resolve_route(names, which, way);
    if (find_task_key(member, &which.role))
        return take(names, which);
    return REFUSE(names->error, names->where,
                  "maintenance has no value \"%s\"; name \"every\", or a move as \"from->to\", or "
                  "first, duration or renews; a later task's number goes before, as in \"2.every\"",
                  member);
}

static fmss_status resolve_member(resolver *names, size_t owner, const char *member)
{
    const symbol *part = &names->model->symbols.items[owner];
    const size_t state = model_find_state(names->model, owner, member);
    if (state != NOT_FOUND)
        return take(names, (target){.role = ROLE_PERFORMANCE, .owner = owner, .state = state});
    const char *of_task = after_prefix(member, "maintenance.");
    if (of_task != NULL)
        return resolve_in_task(names, owner, of_task);

    route way;
    TRY(split_route(member, names->scratch, &way, names->error));
    if (way.from != NULL)
        return resolve_route(names, (target){.role = ROLE_RATE, .owner = owner}, way);

    const char *probable = after_prefix(member, "probabilities.");
    const char *initial = after_prefix(member, "initial.");
    target which;
    if (probable != NULL)
        return resolve_state(names, ROLE_PROBABILITY, owner, probable);
    if (initial != NULL)
        return resolve_state(names, ROLE_INITIAL, owner, initial);
    if (is_group(member))
        return take_group(names, member, owner);
    if (find_own_key(SYMBOL_COMPONENT, member, owner, &which) ||
        (part->by_capacity && find_unit_key(member, owner, &which)))
        return take(names, which);
    return part->by_modes ? resolve_among_modes(names, owner, member)
                          : refuse_member(names, part, member);
}

/* Only a link that exists, since a wrong arrow would else add one beside it unseen. */
static fmss_status resolve_link(resolver *names, size_t owner, const char *member)
{
    const fmss_model *model = names->model;
    const symbol *net = &model->symbols.items[owner];
    route way;
    TRY(split_route(member, names->scratch, &way, names->error));
    target which = {.role = way.two_way ? ROLE_TWO_WAY_LINK : ROLE_LINK, .owner = owner};
    if (way.from != NULL) {
        TRY(model_need_route(model, way, names->where, &which, names->error));
        which = model_link_as_written(model, which);
    }
    if (model_slot(model, which) != NULL)
        return take(names, which);
    return REFUSE(names->error, names->where,
                  "network \"%s\" has no link \"%s\"; name one with its arrow, as in "
                  "\"%s.a->b\" or \"%s.a<->b\"",
                  net->name, member, net->name, net->name);
}

/* A row's name may hold dots, so the longest one that fits is meant. Sets `member` to the rest. */
static fmss_status find_row(const resolver *names, const symbol *table, const char **member,
                            size_t *row)
{
    char *full = arena_print(names->scratch, "%s.%s", table->name, *member);
    if (full == NULL)
        return OUT_OF_MEMORY(names->error);
    char *own = full + strlen(table->name) + 1;
    *row = NOT_FOUND;
    for (char *dot = strrchr(own, '.'); dot != NULL && *row == NOT_FOUND; dot = strrchr(own, '.')) {
        *dot = '\0';
        *row = model_find_symbol(names->model, full);
    }
    if (*row != NOT_FOUND)
        *member += strlen(own) + 1;
    return FMSS_OK;
}

static bool is_for_all_rows(const char *member)
{
    target which;
    return find_unit_key(member, 0, &which) || find_own_key(SYMBOL_COMPONENT, member, 0, &which) ||
           is_group(member) || strcmp(member, "up") == 0 || strcmp(member, "down") == 0 ||
           after_prefix(member, "initial.") != NULL ||
           after_prefix(member, "maintenance.") != NULL ||
           (has_arrow(member) && strchr(member, '.') == NULL);
}

static fmss_status refuse_row(const resolver *names, const symbol *table, const char *member)
{
    const symbol *symbols = names->model->symbols.items;
    const char *dot = strrchr(member, '.');
    suggestion nearest = {.typed = dot == NULL ? member : trimmed(member, dot, names->scratch)};
    if (nearest.typed == NULL)
        return OUT_OF_MEMORY(names->error);
    if (dot == NULL)
        offer_unit_keys(&nearest);
    for (size_t i = 0; dot != NULL && i < table->rows.count; i++)
        suggestion_offer(&nearest, symbols[table->rows.items[i]].name + strlen(table->name) + 1);
    return REFUSE(names->error, names->where,
                  "table \"%s\" has no %s \"%s\" (write \"%s.capacity\" for one row, or "
                  "\"%s.capacity\" for all)%s",
                  table->name, dot == NULL ? "value" : "row", nearest.typed,
                  symbols[table->rows.items[0]].name, table->name, nearest.hint);
}

static fmss_status resolve_in_table(resolver *names, const symbol *table, const char *member)
{
    size_t row = 0;
    TRY(find_row(names, table, &member, &row));
    if (row != NOT_FOUND)
        return resolve_member(names, row, member);
    if (!is_for_all_rows(member))
        return refuse_row(names, table, member);
    for (size_t i = 0; i < table->rows.count; i++)
        TRY(resolve_member(names, table->rows.items[i], member));
    return FMSS_OK;
}

static fmss_status resolve_in_demand(resolver *names, const char *member)
{
    if (!model_has_demand_table(names->model))
        return REFUSE(names->error, names->where,
                      "the demand is not a table, so it has no \"%s\"; name \"demand\" itself",
                      member);
    if (strcmp(member, "scale") == 0)
        return take(names, (target){.role = ROLE_DEMAND, .scales_table = true});
    if (strcmp(member, "step") == 0)
        return take(names, (target){.role = ROLE_STEP});
    return REFUSE(names->error, names->where,
                  "a demand table has no value \"%s\"; it has scale and step", member);
}

/* Takes WHOSE.KEY, where the first is "judge" or the measure of some aims. */
static fmss_status take_judged(resolver *names, const char *member)
{
    const plan_spec *plan = &names->model->plan;
    for (size_t i = 0; i <= plan->aims.count; i++) {
        const char *rest = after_prefix(member, i == 0 ? "judge" : plan->aims.items[i - 1].measure);
        for (judge_key key = 0; rest != NULL && *rest == '.' && key < JUDGE_KEY_COUNT; key++)
            if (strcmp(rest + 1, judge_key_name(key)) == 0)
                TRY(take(names, (target){.role = ROLE_JUDGE, .state = i, .to = key}));
    }
    return FMSS_OK;
}

static fmss_status resolve_in_plan(resolver *names, const char *member)
{
    if (strcmp(member, "cost") == 0)
        return take(names, (target){.role = ROLE_COST});
    if (strcmp(member, "budget") == 0)
        return take(names, (target){.role = ROLE_BUDGET});
    TRY(take_judged(names, member));
    if (names->found.count > 0)
        return FMSS_OK;
    return REFUSE(names->error, names->where,
                  "a plan has no value \"%s\"; it has cost and budget, and the alpha, time and "
                  "window of judge and of each aim's measure, as in \"plan.judge.time\"",
                  member);
}

/* Of a train, a crew, a store or a common cause. */
static fmss_status resolve_own(resolver *names, size_t owner, const char *key)
{
    const symbol *whole = &names->model->symbols.items[owner];
    target which;
    if (key == NULL && whole->kind == SYMBOL_CREW)
        key = "count";
    if (key == NULL)
        return REFUSE(names->error, names->where,
                      "\"%s\" is a %s; name one of its values, such as \"%s.%s\"", whole->name,
                      symbol_kind_name(whole->kind), whole->name, first_own_key(whole->kind));
    if (find_own_key(whole->kind, key, owner, &which))
        return take(names, which);
    suggestion nearest = {.typed = key};
    offer_own_keys(whole->kind, &nearest);
    return REFUSE(names->error, names->where, "%s \"%s\" has no value \"%s\"%s",
                  symbol_kind_name(whole->kind), whole->name, key, nearest.hint);
}

/* `member` is NAME or NAME.KEY, after "crews." or the like. */
static fmss_status resolve_in_section(resolver *names, symbol_kind kind, const char *member)
{
    const char *dot = member + strcspn(member, ".");
    const char *name = trimmed(member, dot, names->scratch);
    size_t owner = 0;
    if (name == NULL)
        return OUT_OF_MEMORY(names->error);
    TRY(model_need_tie(names->model, kind, name, names->where, &owner, names->error));
    return resolve_own(names, owner, *dot == '\0' ? NULL : dot + 1);
}

/* The crew, store or common cause that is called `word`, and has `key` if any of them does. */
static size_t find_any_tie(const fmss_model *model, const char *word, const char *key)
{
    size_t first = NOT_FOUND;
    for (symbol_kind kind = SYMBOL_CREW; kind <= SYMBOL_CAUSE; kind++) {
        const size_t found = model_find_tie(model, kind, word);
        target which;
        if (found != NOT_FOUND && (first == NOT_FOUND || find_own_key(kind, key, found, &which)))
            first = found;
    }
    return first;
}

/* Whether WORD.KEY is a value of `tie`, though `owner` is called WORD too. */
static bool yields_to_tie(const fmss_model *model, size_t owner, size_t tie, const char *key)
{
    target which;
    if (owner == NOT_FOUND)
        return true;
    const symbol_kind kind = model->symbols.items[owner].kind;
    return find_own_key(model->symbols.items[tie].kind, key, tie, &which) &&
           !find_own_key(kind == SYMBOL_TABLE ? SYMBOL_COMPONENT : kind, key, owner, &which) &&
           model_find_state(model, owner, key) == NOT_FOUND;
}

static fmss_status refuse_word(const resolver *names, const char *word)
{
    static const char *const ALWAYS[] = {"system", "demand", "failure", "repair"};
    const fmss_model *model = names->model;
    suggestion nearest = {.typed = word};
    for (size_t i = 0; i < model->symbols.count; i++)
        suggestion_offer(&nearest, model->symbols.items[i].name);
    for (size_t i = 0; i < COUNT_OF(ALWAYS); i++)
        suggestion_offer(&nearest, ALWAYS[i]);
    return REFUSE(names->error, names->where, "unknown name \"%s\"%s", word, nearest.hint);
}

static fmss_status resolve_word(resolver *names, const char *word)
{
    const fmss_model *model = names->model;
    const size_t owner = model_find_symbol(model, word);
    const target meaning = {.role = ROLE_MEANING, .owner = owner};
    if (owner != NOT_FOUND && model->symbols.items[owner].kind == SYMBOL_TRAIN)
        return resolve_own(names, owner, NULL);
    if (owner != NOT_FOUND && model_slot(model, meaning) != NULL)
        return take(names, meaning);
    if (strcmp(word, "system") == 0)
        return take(names, (target){.role = ROLE_SYSTEM});
    if (strcmp(word, "demand") == 0)
        return take(names, (target){.role = ROLE_DEMAND});
    for (size_t i = 0; is_group(word) && i < model->symbols.count; i++)
        TRY(take_group(names, word, i));
    if (is_group(word))
        return FMSS_OK;
    if (owner == NOT_FOUND) {
        const size_t tie = find_any_tie(model, word, "count");
        return tie == NOT_FOUND ? refuse_word(names, word) : resolve_own(names, tie, NULL);
    }
    const symbol *whole = &model->symbols.items[owner];
    return REFUSE(names->error, names->where,
                  "\"%s\" is a %s; name one of its values, such as \"%s.%s\"", word,
                  symbol_kind_name(whole->kind), word,
                  whole->kind == SYMBOL_NETWORK ? "a->b"
                  : whole->kind == SYMBOL_TABLE ? "capacity"
                                                : whole->states.items[0]);
}

static fmss_status resolve_within(resolver *names, const char *word, const char *member)
{
    const fmss_model *model = names->model;
    size_t owner = model_find_symbol(model, word);
    if (strcmp(word, "demand") == 0)
        return resolve_in_demand(names, member);
    if (strcmp(word, "plan") == 0 && owner == NOT_FOUND)
        return resolve_in_plan(names, member);
    const bool has_members =
        owner != NOT_FOUND && model->symbols.items[owner].kind >= SYMBOL_COMPONENT;
    for (symbol_kind kind = SYMBOL_CREW; kind <= SYMBOL_CAUSE && !has_members; kind++)
        if (strcmp(word, tie_section(kind)) == 0)
            return resolve_in_section(names, kind, member);
    const size_t tie = find_any_tie(model, word, member);
    if (tie != NOT_FOUND && yields_to_tie(model, owner, tie, member))
        return resolve_own(names, tie, member);
    TRY(model_need_symbol(model, word, names->where, &owner, names->error));
    if (model->symbols.items[owner].kind == SYMBOL_TRAIN)
        return resolve_own(names, owner, member);
    if (model->symbols.items[owner].kind == SYMBOL_NETWORK)
        return resolve_link(names, owner, member);
    if (model->symbols.items[owner].kind == SYMBOL_TABLE)
        return resolve_in_table(names, &model->symbols.items[owner], member);
    TRY(model_need_kind(model, SYMBOL_COMPONENT, word, names->where, &owner, names->error));
    return resolve_member(names, owner, member);
}

fmss_status resolve(resolver *names, const char *name, place where, target_list *out)
{
    names->where = where;
    names->found.count = 0;
    const char *dot = name + strcspn(name, ".");
    const char *word = trimmed(name, dot, names->scratch);
    const char *member = *dot == '\0' ? "" : trimmed(dot + 1, strchr(dot, '\0'), names->scratch);
    if (word == NULL || member == NULL)
        return OUT_OF_MEMORY(names->error);
    TRY(*dot == '\0' ? resolve_word(names, word) : resolve_within(names, word, member));
    *out = names->found;
    names->found = (target_list){0};
    if (out->count > 0)
        return FMSS_OK;

    /* Only a group can come out empty. */
    const char *last = *dot == '\0' ? word : member;
    const char *group = strrchr(last, '.') == NULL ? last : strrchr(last, '.') + 1;
    return REFUSE(names->error, where,
                  "\"%s\" matches nothing: no rate there leads to %s performance", group,
                  strcmp(group, "failure") == 0 ? "lower" : "higher");
}
