#include "model/bind/order.h"

#include "model/slots.h"
#include "model/symbols.h"

typedef enum visit_stage {
    UNSEEN,
    OPEN,
    DONE
} visit_stage;

typedef struct symbol_visit {
    visit_stage stage;
    size_t next_row, next_slot, next_token; /* Where an open symbol goes on. */
    const symbol *varies_with; /* A component or variable that it is or names; else NULL. */
    const char *clock;         /* One that a definition uses, if only through others. */
} symbol_visit;

/* A depth-first walk with its own stack, since a chain of definitions may be any length. */
typedef struct order_search {
    const fmss_model *model;
    symbol_visit *visits;
    LIST(size_t) path;
    symbol_order *out;
    arena *memory;
    fmss_error *error;
} order_search;

static fmss_status refuse_cycle(const order_search *search, size_t again, place where)
{
    const symbol *symbols = search->model->symbols.items;
    size_t first = 0;
    while (first < search->path.count && search->path.items[first] != again)
        first++;
    char cycle[600] = "";
    for (size_t i = first; i < search->path.count; i++) {
        const size_t used = strlen(cycle);
        const bool full = used > sizeof cycle / 2;
        (void)snprintf(cycle + used, sizeof cycle - used, "%s -> ",
                       full ? "..." : symbols[search->path.items[i]].name);
        if (full)
            break;
    }
    return REFUSE(search->error, where, "a cycle of names, each defined by the next: %s%s", cycle,
                  symbols[again].name);
}

static bool is_definition(const fmss_model *model, target which)
{
    return which.role == ROLE_MEANING &&
           model->symbols.items[which.owner].kind == SYMBOL_DEFINITION;
}

static bool may_vary(const fmss_model *model, target which)
{
    return !has_owner(which.role) || which.role == ROLE_PERFORMANCE || which.role == ROLE_LINK ||
           which.role == ROLE_TWO_WAY_LINK || is_definition(model, which);
}

/* `clock` may be NULL. */
static fmss_status follow_clock(order_search *search, const slot *held, const char *clock,
                                place where)
{
    if (clock == NULL || held->target.role == ROLE_RATE)
        return FMSS_OK;
    if (!is_definition(search->model, held->target))
        return REFUSE(search->error, where,
                      "%s cannot depend on \"%s\"; only a rate can, directly or through "
                      "definitions",
                      formula_name(held->value), clock);
    search->visits[held->target.owner].clock = clock;
    return FMSS_OK;
}

/* Looks at one token of a value. If it names a symbol that is new to the walk, sets `unseen` to
 * that, and the token must be looked at again once that symbol is done. */
static fmss_status follow(order_search *search, const slot *held, const token *word, size_t *unseen)
{
    const fmss_model *model = search->model;
    const bool is_clock = word->kind == TOKEN_TIME || word->kind == TOKEN_AGE;
    if (!is_clock && word->kind != TOKEN_NAME)
        return FMSS_OK;
    const place where = formula_place(held->value, model->file, word->at);
    if (is_clock)
        return follow_clock(search, held, word->kind == TOKEN_TIME ? "t" : "age", where);

    size_t named = 0;
    TRY(model_need_symbol(model, token_name(held->value, word), where, &named, search->error));
    const symbol_visit *seen = &search->visits[named];
    if (seen->varies_with != NULL && !may_vary(model, held->target))
        return REFUSE(search->error, where,
                      "%s cannot depend on the %s \"%s\"; only a performance, a definition, "
                      "a link, the system and the demand can",
                      formula_name(held->value), symbol_kind_name(seen->varies_with->kind),
                      seen->varies_with->name);
    if (seen->stage == OPEN)
        return refuse_cycle(search, named, where);
    if (seen->stage == UNSEEN)
        *unseen = named;
    if (has_owner(held->target.role) && search->visits[held->target.owner].varies_with == NULL)
        search->visits[held->target.owner].varies_with = seen->varies_with;
    return follow_clock(search, held, seen->clock, where);
}

/* Gives the next unseen symbol that `user` names, or NOT_FOUND. */
static fmss_status find_unseen(order_search *search, size_t user, size_t *unseen)
{
    const symbol *owner = &search->model->symbols.items[user];
    symbol_visit *own = &search->visits[user];
    *unseen = NOT_FOUND;
    while (own->next_row < owner->rows.count) {
        const size_t row = owner->rows.items[own->next_row++];
        if (search->visits[row].stage == UNSEEN) {
            *unseen = row;
            return FMSS_OK;
        }
    }
    for (; own->next_slot < owner->slots.count; own->next_slot++, own->next_token = 0) {
        const slot *held = slot_of(search->model, owner, own->next_slot);
        for (; own->next_token < held->value->count; own->next_token++) {
            TRY(follow(search, held, &held->value->tokens[own->next_token], unseen));
            if (*unseen != NOT_FOUND)
                return FMSS_OK;
        }
    }
    return FMSS_OK;
}

static fmss_status walk_from(order_search *search, size_t root)
{
    if (search->visits[root].stage == UNSEEN)
        APPEND(search->path, root, search->memory, search->error);
    while (search->path.count > 0) {
        const size_t user = search->path.items[search->path.count - 1];
        size_t unseen = NOT_FOUND;
        search->visits[user].stage = OPEN;
        TRY(find_unseen(search, user, &unseen));
        if (unseen != NOT_FOUND) {
            APPEND(search->path, unseen, search->memory, search->error);
            continue;
        }
        search->visits[user].stage = DONE;
        search->path.count--;
        APPEND(search->out->symbols, user, search->memory, search->error);
    }
    return FMSS_OK;
}

static fmss_status walk_from_value(order_search *search, role held)
{
    const slot *root = model_slot(search->model, (target){.role = held});
    for (size_t i = 0; root != NULL && i < root->value->count;) {
        size_t unseen = NOT_FOUND;
        TRY(follow(search, root, &root->value->tokens[i], &unseen));
        if (unseen == NOT_FOUND)
            i++;
        else
            TRY(walk_from(search, unseen));
    }
    return FMSS_OK;
}

fmss_status order_symbols(const fmss_model *model, arena *memory, symbol_order *out,
                          fmss_error *error)
{
    *out = (symbol_order){0};
    order_search search = {.model = model, .out = out, .memory = memory, .error = error};
    ALLOCATE(search.visits, model->symbols.count, memory, error);
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_COMPONENT ||
            model->symbols.items[i].kind == SYMBOL_TABLE ||
            model->symbols.items[i].kind == SYMBOL_VARIABLE)
            search.visits[i].varies_with = &model->symbols.items[i];

    TRY(walk_from_value(&search, ROLE_SYSTEM));
    TRY(walk_from_value(&search, ROLE_DEMAND));
    if (model_has_demand_table(model))
        TRY(walk_from_value(&search, ROLE_STEP));
    out->used_count = out->symbols.count;
    TRY(walk_from_value(&search, ROLE_COST));
    TRY(walk_from_value(&search, ROLE_BUDGET));
    out->priced_count = out->symbols.count;
    for (size_t i = 0; i < model->symbols.count; i++)
        TRY(walk_from(&search, i));
    return FMSS_OK;
}
