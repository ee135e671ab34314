#include "model/bind/scope.h"

#include "model/slots.h"
#include "model/symbols.h"

/* A component or a train that a value names, and where. */
typedef struct named_unit {
    size_t owner;
    place where;
    bool counted;
} named_unit;

typedef struct scope_search {
    const fmss_model *model;
    size_t *trains;
    size_t *seen_in, round; /* The last round in which each symbol was opened. */
    LIST(const formula *) open;
    LIST(named_unit) found;
    arena *memory;
    fmss_error *error;
} scope_search;

static const char *name_of(const scope_search *s, size_t owner)
{
    return s->model->symbols.items[owner].name;
}

static fmss_status meet(scope_search *s, named_unit met)
{
    const symbol *named = &s->model->symbols.items[met.owner];
    if (named->kind == SYMBOL_COMPONENT || named->kind == SYMBOL_TRAIN)
        APPEND(s->found, met, s->memory, s->error);
    for (size_t i = 0; i < named->rows.count; i++)
        APPEND(s->found, ((named_unit){named->rows.items[i], met.where, met.counted}), s->memory,
               s->error);
    if ((named->kind != SYMBOL_DEFINITION && named->kind != SYMBOL_NETWORK) ||
        s->seen_in[met.owner] == s->round)
        return FMSS_OK;
    s->seen_in[met.owner] = s->round;
    for (size_t i = 0; i < named->slots.count; i++)
        APPEND(s->open, slot_of(s->model, named, i)->value, s->memory, s->error);
    return FMSS_OK;
}

static fmss_status list_named(scope_search *s, const formula *root)
{
    s->round++;
    s->found.count = 0;
    APPEND(s->open, root, s->memory, s->error);
    while (s->open.count > 0) {
        const formula *value = s->open.items[--s->open.count];
        for (size_t at = 0, named = 0; model_next_name(s->model, value, &at, &named);) {
            const place where = formula_place(value, s->model->file, value->tokens[at - 1].at);
            TRY(meet(s, (named_unit){named, where, is_counted_name(value, at - 1)}));
        }
    }
    return FMSS_OK;
}

static fmss_status claim_members(scope_search *s, size_t train)
{
    const formula *of = model_meaning(s->model, train);
    if (of == NULL)
        return REFUSE(s->error, model_place(s->model, s->model->symbols.items[train].at),
                      "train \"%s\" needs \"of\", as in series(motor, pump)", name_of(s, train));
    TRY(list_named(s, of));
    for (const named_unit *met = s->found.items; met < s->found.items + s->found.count; met++) {
        const size_t other = s->trains[met->owner];
        if (met->counted)
            return REFUSE(s->error, met->where,
                          "units_in cannot stand in the expression of a train; name \"%s\" itself",
                          name_of(s, met->owner));
        if (other != NOT_FOUND && other != train)
            return REFUSE(
                s->error, met->where,
                "\"%s\" is in two trains, \"%s\" and \"%s\"; give each one of its own, or "
                "if they share it, name it outside them both",
                name_of(s, met->owner), name_of(s, other), name_of(s, train));
        s->trains[met->owner] = train;
    }
    return FMSS_OK;
}

static size_t outermost(const scope_search *s, size_t owner)
{
    while (s->trains[owner] != NOT_FOUND)
        owner = s->trains[owner];
    return owner;
}

/* Units are counted once their trains have made them all, which takes their performances. */
static bool counts_own_train(const scope_search *s, target which, const named_unit *met)
{
    return met->counted && which.role == ROLE_PERFORMANCE && s->trains[which.owner] != NOT_FOUND &&
           outermost(s, which.owner) == outermost(s, met->owner);
}

static fmss_status check_value(scope_search *s, const slot *held)
{
    TRY(list_named(s, held->value));
    for (const named_unit *met = s->found.items; met < s->found.items + s->found.count; met++) {
        const size_t needed = s->trains[met->owner];
        size_t around = has_owner(held->target.role) ? s->trains[held->target.owner] : NOT_FOUND;
        while (around != needed && around != NOT_FOUND)
            around = s->trains[around];
        if (counts_own_train(s, held->target, met))
            return REFUSE(s->error, met->where,
                          "a performance cannot use units_in within its own train; name \"%s\" "
                          "itself",
                          name_of(s, met->owner));
        if (around != needed && !met->counted)
            return REFUSE(
                s->error, met->where,
                "%s names \"%s\", of which each \"%s\" train has its own; name the train, "
                "count with units_in, or take it out of the train",
                formula_name(held->value), name_of(s, met->owner), name_of(s, needed));
    }
    return FMSS_OK;
}

fmss_status find_trains(const fmss_model *model, arena *memory, const size_t **trains,
                        fmss_error *error)
{
    const symbol *symbols = model->symbols.items;
    scope_search s = {model, .memory = memory, .error = error};
    ALLOCATE(s.trains, model->symbols.count, memory, error);
    ALLOCATE(s.seen_in, model->symbols.count, memory, error);
    *trains = s.trains;
    for (size_t i = 0; i < model->symbols.count; i++)
        s.trains[i] = NOT_FOUND;
    for (size_t i = 0; i < model->symbols.count; i++)
        TRY(symbols[i].kind == SYMBOL_TRAIN ? claim_members(&s, i) : FMSS_OK);
    for (const slot *held = model->slots.items; held < model->slots.items + model->slots.count;
         held++)
        if (!has_owner(held->target.role) || symbols[held->target.owner].kind == SYMBOL_COMPONENT)
            TRY(check_value(&s, held));
    return FMSS_OK;
}
