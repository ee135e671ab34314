/* A name that was taken back stays in its hash index, so a look-up trusts no item unseen. */
#include "model/symbols.h"

#include "base/suggest.h"
#include "model/kept.h"
#include "model/keys.h"
#include "model/limits.h"
#include "model/syntax/lexer.h"

static const char *const RESERVED[] = {"t", "age", "system", "demand"};

const char *symbol_kind_name(symbol_kind kind)
{
    static const char *const NAMES[] = {
        [SYMBOL_PARAMETER] = "parameter",   [SYMBOL_VARIABLE] = "variable",
        [SYMBOL_DEFINITION] = "definition", [SYMBOL_COMPONENT] = "component",
        [SYMBOL_NETWORK] = "network",       [SYMBOL_TABLE] = "table",
        [SYMBOL_TRAIN] = "train",           [SYMBOL_CREW] = "crew",
        [SYMBOL_STORE] = "store",           [SYMBOL_CAUSE] = "common cause"};
    return NAMES[kind];
}

const char *tie_section(symbol_kind kind)
{
    static const char *const SECTIONS[] = {
        [SYMBOL_CREW] = "crews", [SYMBOL_STORE] = "stores", [SYMBOL_CAUSE] = "common_causes"};
    return SECTIONS[kind];
}

/* Holds two names with a dot between them. */
typedef struct full_name {
    char text[2 * (LONGEST_NAME + 1)];
} full_name;

static full_name name_within(const char *whole, const char *name)
{
    full_name full;
    (void)snprintf(full.text, sizeof full.text, "%s.%s", whole, name);
    return full;
}

static uint64_t hash_name(size_t owner, const char *name)
{
    return hash_bytes(hash_mix(0, owner), name, strlen(name));
}

size_t model_find_symbol(const fmss_model *model, const char *name)
{
    hash_probe probe = hash_find(hash_name(0, name));
    for (size_t i = 0; hash_next(&model->symbol_index, &probe, &i);)
        if (i < model->symbols.count && strcmp(model->symbols.items[i].name, name) == 0)
            return i;
    return NOT_FOUND;
}

size_t model_find_tie(const fmss_model *model, symbol_kind kind, const char *name)
{
    const size_t found = model_find_symbol(model, name_within(tie_section(kind), name).text);
    return found != NOT_FOUND && model->symbols.items[found].kind == kind ? found : NOT_FOUND;
}

bool model_next_name(const fmss_model *model, const formula *value, size_t *at, size_t *named)
{
    while (*at < value->count) {
        const token *word = &value->tokens[(*at)++];
        if (word->kind == TOKEN_NAME) {
            *named = model_find_symbol(model, token_name(value, word));
            if (*named != NOT_FOUND)
                return true;
        }
    }
    return false;
}

size_t model_find_measure(const fmss_model *model, const formula *value, const token *word)
{
    return word->kind == TOKEN_NAME &&
                   model_find_symbol(model, token_name(value, word)) == NOT_FOUND
               ? find_measure_word(token_name(value, word))
               : NOT_FOUND;
}

size_t model_find_state(const fmss_model *model, size_t owner, const char *name)
{
    const symbol *part = &model->symbols.items[owner];
    for (size_t s = 0; part->by_capacity && s < part->states.count; s++)
        if (strcmp(part->states.items[s], name) == 0)
            return s;
    hash_probe probe = hash_find(hash_name(owner, name));
    for (size_t s = 0; hash_next(&model->state_index, &probe, &s);)
        if (s < part->states.count && strcmp(part->states.items[s], name) == 0)
            return s;
    return NOT_FOUND;
}

fmss_status model_need_symbol(const fmss_model *model, const char *name, place where, size_t *found,
                              fmss_error *error)
{
    *found = model_find_symbol(model, name);
    if (*found != NOT_FOUND)
        return FMSS_OK;
    for (symbol_kind kind = SYMBOL_CREW; kind <= SYMBOL_CAUSE; kind++)
        if (model_find_tie(model, kind, name) != NOT_FOUND)
            return REFUSE(error, where,
                          "\"%s\" is a %s, which cannot stand here; to use its %s, write that as a "
                          "parameter",
                          name, symbol_kind_name(kind), first_own_key(kind));
    suggestion nearest = {.typed = name};
    for (size_t i = 0; i < model->symbols.count; i++)
        if (tie_section(model->symbols.items[i].kind) == NULL)
            suggestion_offer(&nearest, model->symbols.items[i].name);
    for (size_t word = 0; word < MEASURE_WORD_COUNT && nearest.hint[0] == '\0'; word++)
        if (strcmp(name, measure_word(word)) != 0)
            suggestion_offer(&nearest, measure_word(word));
    return REFUSE(error, where, "unknown name \"%s\"%s", name, nearest.hint);
}

fmss_status model_need_kind(const fmss_model *model, symbol_kind kind, const char *name,
                            place where, size_t *found, fmss_error *error)
{
    TRY(model_need_symbol(model, name, where, found, error));
    const symbol_kind actual = model->symbols.items[*found].kind;
    if (actual != kind)
        return REFUSE(error, where, "\"%s\" is a %s, not a %s", name, symbol_kind_name(actual),
                      symbol_kind_name(kind));
    return FMSS_OK;
}

fmss_status model_need_tie(const fmss_model *model, symbol_kind kind, const char *name, place where,
                           size_t *found, fmss_error *error)
{
    *found = model_find_tie(model, kind, name);
    if (*found != NOT_FOUND)
        return FMSS_OK;
    suggestion nearest = {.typed = name};
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == kind)
            suggestion_offer(&nearest, strchr(model->symbols.items[i].name, '.') + 1);
    return REFUSE(error, where, "there is no %s \"%s\" under \"%s\"%s", symbol_kind_name(kind),
                  name, tie_section(kind), nearest.hint);
}

fmss_status model_need_state(const fmss_model *model, size_t owner, const char *name, place where,
                             size_t *found, fmss_error *error)
{
    *found = model_find_state(model, owner, name);
    if (*found != NOT_FOUND)
        return FMSS_OK;
    const symbol *part = &model->symbols.items[owner];
    suggestion nearest = {.typed = name};
    for (size_t s = 0; s < part->states.count; s++)
        suggestion_offer(&nearest, part->states.items[s]);
    return REFUSE(error, where, "%s \"%s\" has no %s \"%s\"%s", symbol_kind_name(part->kind),
                  part->name, part->kind == SYMBOL_NETWORK ? "node" : "state", name, nearest.hint);
}

fmss_status model_need_route(const fmss_model *model, route way, place where, target *which,
                             fmss_error *error)
{
    if (way.two_way && which->role != ROLE_TWO_WAY_LINK)
        return REFUSE(error, where, "only a link can be two-way; give each direction apart");
    TRY(model_need_state(model, which->owner, way.from, where, &which->state, error));
    return model_need_state(model, which->owner, way.to, where, &which->to, error);
}

static fmss_status check_length(const char *name, place where, fmss_error *error)
{
    if (name[0] == '\0')
        return REFUSE(error, where, "the name is missing");
    if (strlen(name) > LONGEST_NAME)
        return REFUSE(error, where, "the name is longer than the limit of %d bytes", LONGEST_NAME);
    return FMSS_OK;
}

static fmss_status check_new(const fmss_model *model, const char *name, place where,
                             fmss_error *error)
{
    const size_t twin = model_find_symbol(model, name);
    if (twin != NOT_FOUND)
        return REFUSE(error, where, "duplicate name: \"%s\" is already a %s", name,
                      symbol_kind_name(model->symbols.items[twin].kind));
    return FMSS_OK;
}

static fmss_status check_symbol_name(const fmss_model *model, const char *name, place where,
                                     fmss_error *error)
{
    TRY(check_length(name, where, error));
    if (name[name_length(name)] != '\0')
        return REFUSE(error, where,
                      "\"%s\" cannot stand in an expression; make a name of letters, digits and "
                      "\"_\", with no digit first",
                      name);
    for (size_t i = 0; i < COUNT_OF(RESERVED); i++)
        if (strcmp(name, RESERVED[i]) == 0)
            return REFUSE(error, where, "the name \"%s\" is reserved; choose another", name);
    return check_new(model, name, where, error);
}

fmss_status model_append_symbol(fmss_model *model, symbol added, fmss_error *error)
{
    keeper_drop(model->kept);
    TRY(model_keep_text(model, added.name, &added.name, error));
    if (!hash_add(&model->symbol_index, hash_name(0, added.name), model->symbols.count,
                  &model->memory))
        return OUT_OF_MEMORY(error);
    APPEND(model->symbols, added, &model->memory, error);
    return FMSS_OK;
}

static fmss_status declare_tie(fmss_model *model, symbol_kind kind, const char *name, position at,
                               fmss_error *error)
{
    const place where = model_place(model, at);
    TRY(check_length(name, where, error));
    if (name[name_length(name)] != '\0')
        return REFUSE(error, where,
                      "\"%s\" cannot name a %s; make a name of letters, digits and \"_\", with no "
                      "digit first",
                      name, symbol_kind_name(kind));
    const full_name full = name_within(tie_section(kind), name);
    TRY(check_new(model, full.text, where, error));
    return model_append_symbol(model, (symbol){.name = full.text, .kind = kind, .at = at}, error);
}

fmss_status model_declare(fmss_model *model, symbol_kind kind, const char *name, position at,
                          fmss_error *error)
{
    if (tie_section(kind) != NULL)
        return declare_tie(model, kind, name, at, error);
    TRY(check_symbol_name(model, name, model_place(model, at), error));
    return model_append_symbol(model, (symbol){.name = name, .kind = kind, .at = at}, error);
}

fmss_status model_declare_row(fmss_model *model, size_t table, const char *name, position at,
                              fmss_error *error)
{
    TRY(check_length(name, model_place(model, at), error));
    const full_name full = name_within(model->symbols.items[table].name, name);
    TRY(check_new(model, full.text, model_place(model, at), error));
    const symbol row = {.name = full.text, .kind = SYMBOL_COMPONENT, .at = at, .is_row = true};
    return model_append_symbol(model, row, error);
}

/* One pair of names serves them all, since a table may have a million. */
void model_give_unit_states(fmss_model *model, size_t owner)
{
    symbol *part = &model->symbols.items[owner];
    model->unit_states[STATE_UP] = "up";
    model->unit_states[STATE_DOWN] = "down";
    part->by_capacity = true;
    part->states.items = model->unit_states;
    part->states.count = part->states.capacity = COUNT_OF(model->unit_states);
}

static fmss_status check_state_name(const fmss_model *model, size_t owner, const char *name,
                                    place where, fmss_error *error)
{
    const symbol *part = &model->symbols.items[owner];
    TRY(check_length(name, where, error));
    if (has_arrow(name) && part->kind == SYMBOL_NETWORK)
        return REFUSE(error, where, "the node \"%s\" has an arrow in it; write each link apart",
                      name);
    if (has_arrow(name))
        return REFUSE(error, where, "the state \"%s\" has an arrow in it; is it one of the rates?",
                      name);
    if (model_find_state(model, owner, name) != NOT_FOUND)
        return REFUSE(error, where, "duplicate state: component \"%s\" already has \"%s\"",
                      part->name, name);
    if (part->by_capacity)
        return REFUSE(error, where,
                      "component \"%s\" has a capacity, so its states are up and down", part->name);
    if (part->states.count == MOST_STATES)
        return REFUSE(error, where, "component \"%s\" is past the limit of %d states", part->name,
                      MOST_STATES);
    return FMSS_OK;
}

fmss_status model_declare_state(fmss_model *model, size_t owner, const char *name, position at,
                                fmss_error *error)
{
    TRY(check_state_name(model, owner, name, model_place(model, at), error));
    symbol *part = &model->symbols.items[owner];
    const char *kept = NULL;
    keeper_drop(model->kept);
    TRY(model_keep_text(model, name, &kept, error));
    if (!hash_add(&model->state_index, hash_name(owner, name), part->states.count, &model->memory))
        return OUT_OF_MEMORY(error);
    APPEND(part->states, kept, &model->memory, error);
    return FMSS_OK;
}
