#include "model/bind/order.h"

#include "model/bind/scope.h"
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
    const char *measure;       /* Likewise. */
} symbol_visit;

/* A depth-first walk with its own stack, since a chain of definitions may be any length. */
typedef struct order_search {
    const fmss_model *model;
    symbol_visit *visits;
    LIST(size_t) path;
    symbol_order *out;
    bool defers_rates; /* Those of every component, so as to learn which read units. */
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
           which.role == ROLE_TWO_WAY_LINK || which.role == ROLE_RATE ||
           which.role == ROLE_RUNNING || is_definition(model, which) ||
           (which.role == ROLE_MEANING && model->symbols.items[which.owner].kind == SYMBOL_TRAIN);
}

static bool is_deferred(const order_search *search, target which)
{
    return which.role == ROLE_RUNNING ||
           (which.role == ROLE_RATE &&
            (search->defers_rates || rates_read_units(search->out, which.owner)));
}

/* Its units are counted only once their trains have made them all. */
static size_t outermost_train(const order_search *search, size_t owner)
{
    const symbol *named = &search->model->symbols.items[owner];
    const size_t *trains = search->out->trains;
    size_t holder = named->rows.count > 0 ? named->rows.items[0] : owner;
    if (trains == NULL || trains[holder] == NOT_FOUND)
        return owner;
    while (trains[holder] != NOT_FOUND)
        holder = trains[holder];
    return holder;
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

/* `measure` may be NULL. */
static fmss_status follow_measure(order_search *search, const slot *held, const char *measure,
                                  place where)
{
    if (measure == NULL || held->target.role == ROLE_COST)
        return FMSS_OK;
    if (!is_definition(search->model, held->target))
        return REFUSE(search->error, where,
                      "%s cannot depend on the measure %s; only a plan's cost can, directly or "
                      "through definitions",
                      formula_name(held->value), measure);
    search->visits[held->target.owner].measure = measure;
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
    if (model_find_measure(model, held->value, word) != NOT_FOUND)
        return follow_measure(search, held, token_name(held->value, word), where);

    size_t named = 0;
    TRY(model_need_symbol(model, token_name(held->value, word), where, &named, search->error));
    if (is_counted_name(held->value, (size_t)(word - held->value->tokens)))
        named = outermost_train(search, named);
    const symbol_visit *seen = &search->visits[named];
    const bool is_random = seen->varies_with != NULL && seen->varies_with->kind == SYMBOL_VARIABLE;
    if (seen->varies_with != NULL &&
        (!may_vary(model, held->target) || (is_random && held->target.role == ROLE_RATE)))
        return REFUSE(search->error, where,
                      "%s cannot depend on the %s \"%s\"; only a performance, a definition, "
                      "a link, %sthe system and the demand can",
                      formula_name(held->value), symbol_kind_name(seen->varies_with->kind),
                      seen->varies_with->name,
                      seen->varies_with->kind == SYMBOL_VARIABLE ? "" : "a rate, a standby, ");
    if (seen->stage == OPEN)
        return refuse_cycle(search, named, where);
    if (seen->stage == UNSEEN)
        *unseen = named;
    if (has_owner(held->target.role) && search->visits[held->target.owner].varies_with == NULL)
        search->visits[held->target.owner].varies_with = seen->varies_with;
    TRY(follow_measure(search, held, seen->measure, where));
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
        for (; !is_deferred(search, held->target) && own->next_token < held->value->count;
             own->next_token++) {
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

/* `root` may be NULL. */
static fmss_status walk_from_slot(order_search *search, const slot *root)
{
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

static fmss_status walk_from_value(order_search *search, role held)
{
    return walk_from_slot(search, model_slot(search->model, (target){.role = held}));
}

/* Of the symbols from turn `*done` on, and of all that those bring in. */
static fmss_status walk_deferred(order_search *search, size_t *done)
{
    for (; *done < search->out->symbols.count; ++*done) {
        const symbol *owner = &search->model->symbols.items[search->out->symbols.items[*done]];
        for (size_t i = 0; i < owner->slots.count; i++)
            if (is_deferred(search, slot_of(search->model, owner, i)->target))
                TRY(walk_from_slot(search, slot_of(search->model, owner, i)));
    }
    return FMSS_OK;
}

/* A unit that the structure does not read may still take a crew or a part. */
static fmss_status walk_ties(order_search *search)
{
    const fmss_model *model = search->model;
    for (size_t i = 0; i < model->symbols.count; i++) {
        const symbol *tie = &model->symbols.items[i];
        if (tie->kind >= SYMBOL_CREW || tie->supplies.count > 0)
            TRY(walk_from(search, outermost_train(search, i)));
        for (size_t m = 0, member = 0; m < tie->members.count; m++) {
            TRY(model_need_symbol(model, tie->members.items[m].name,
                                  model_place(model, tie->members.items[m].at), &member,
                                  search->error));
            TRY(walk_from(search, member));
        }
    }
    return FMSS_OK;
}

static fmss_status walk_all(order_search *search)
{
    const fmss_model *model = search->model;
    symbol_order *out = search->out;
    size_t done = 0;
    out->symbols.count = 0;
    for (size_t i = 0; i < model->symbols.count; i++) {
        const symbol_kind kind = model->symbols.items[i].kind;
        const bool varies = kind == SYMBOL_COMPONENT || kind == SYMBOL_TABLE ||
                            kind == SYMBOL_TRAIN || kind == SYMBOL_VARIABLE;
        search->visits[i] = (symbol_visit){.varies_with = varies ? &model->symbols.items[i] : NULL};
    }
    TRY(walk_from_value(search, ROLE_SYSTEM));
    TRY(walk_from_value(search, ROLE_DEMAND));
    if (model_has_demand_table(model))
        TRY(walk_from_value(search, ROLE_STEP));
    TRY(walk_deferred(search, &done));
    out->used_count = out->symbols.count;
    TRY(walk_ties(search));
    TRY(walk_deferred(search, &done));
    out->tied_count = out->symbols.count;
    TRY(walk_from_value(search, ROLE_COST));
    TRY(walk_from_value(search, ROLE_BUDGET));
    out->priced_count = out->symbols.count;
    for (size_t i = 0; i < model->symbols.count; i++)
        TRY(walk_from(search, i));
    return walk_deferred(search, &done);
}

/* Before the first walk, any name but a parameter's may read units. */
static bool may_read_units(const order_search *search, const slot *held)
{
    const fmss_model *model = search->model;
    for (size_t at = 0, named = 0;
         held->target.role == ROLE_RATE && model_next_name(model, held->value, &at, &named);)
        if (model->symbols.items[named].kind != SYMBOL_PARAMETER &&
            (!search->defers_rates || search->visits[named].varies_with != NULL))
            return true;
    return false;
}

/* A first walk finds what the second needs to know. */
static fmss_status survey(order_search *search, bool has_trains)
{
    const fmss_model *model = search->model;
    bool *reads = NULL;
    search->defers_rates = true;
    TRY(walk_all(search));
    ALLOCATE(reads, model->symbols.count, search->memory, search->error);
    for (size_t i = 0; i < model->slots.count; i++)
        if (may_read_units(search, &model->slots.items[i]))
            reads[model->slots.items[i].target.owner] = true;
    search->defers_rates = false;
    search->out->reads_units = reads;
    return has_trains ? find_trains(model, search->memory, &search->out->trains, search->error)
                      : FMSS_OK;
}

fmss_status order_symbols(const fmss_model *model, arena *memory, symbol_order *out,
                          fmss_error *error)
{
    *out = (symbol_order){0};
    order_search search = {.model = model, .out = out, .memory = memory, .error = error};
    bool has_trains = false;
    bool may_read = false;
    ALLOCATE(search.visits, model->symbols.count, memory, error);
    for (size_t i = 0; i < model->symbols.count; i++)
        has_trains = has_trains || model->symbols.items[i].kind == SYMBOL_TRAIN;
    for (size_t i = 0; i < model->slots.count && !may_read; i++)
        may_read = may_read_units(&search, &model->slots.items[i]);
    TRY(has_trains || may_read ? survey(&search, has_trains) : FMSS_OK);
    return walk_all(&search);
}
