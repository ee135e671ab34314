#include "model/bind/ties.h"

#include "base/number.h"
#include "base/suggest.h"
#include "model/bind/formula.h"
#include "model/bind/unknown.h"
#include "model/slots.h"
#include "model/symbols.h"

static const symbol *symbol_at(const binder *in, size_t owner)
{
    return &in->model->symbols.items[owner];
}

static system_part *part_of(const binder *in, size_t owner)
{
    return &in->bound->parts.items[in->symbols[owner].part];
}

static const formula *value_of(const binder *in, size_t owner, role held)
{
    return model_value(in->model, (target){.role = held, .owner = owner});
}

static fmss_status need_value(const binder *in, size_t owner, role held, const char *key,
                              const formula **out)
{
    const symbol *written = symbol_at(in, owner);
    if ((*out = value_of(in, owner, held)) != NULL)
        return FMSS_OK;
    return REFUSE(in->error, model_place(in->model, written->at), "%s needs \"%s\"", written->name,
                  key);
}

/* NULL is 0. `rule` says what `allowed` is. */
static fmss_status bind_within(binder *in, const formula *value, interval allowed, const char *rule,
                               expr *out)
{
    interval range;
    *out = expression_constant(in->pool, 0);
    if (value == NULL)
        return FMSS_OK;
    TRY(bind_finite(in, value, out));
    TRY(range_to_judge(in, *out, allowed, &range));
    if (interval_contains(allowed, range))
        return bind_slope_of_number(in, value, allowed.high, out);
    return REFUSE(in->error, value_place(in, value), "%s %s %s, but %s", formula_name(value),
                  range.low == range.high ? "is" : "reaches",
                  number_text(range.low < allowed.low ? range.low : range.high).text, rule);
}

static fmss_status bind_share(binder *in, const formula *value, expr *out)
{
    return bind_within(in, value, (interval){0, 1}, "it must lie between 0 and 1", out);
}

static fmss_status bind_not_negative(binder *in, const formula *value, expr *out)
{
    return bind_within(in, value, (interval){0, DBL_MAX}, "it cannot be negative", out);
}

/* The first as written, of those with the lowest performance. */
static size_t worst_state(const binder *in, size_t owner)
{
    const double *peak = in->symbol_peaks[owner];
    size_t found = 0;
    for (size_t s = 1; s < symbol_at(in, owner)->states.count; s++)
        if (peak[s] < peak[found])
            found = s;
    return in->symbols[owner].rank[found];
}

static fmss_status mark_repairs(const binder *in, size_t owner, part_ties *ties)
{
    const symbol *written = symbol_at(in, owner);
    const double *peak = in->symbol_peaks[owner];
    bool *repairs = NULL;
    ALLOCATE(repairs, written->slots.count, in->memory, in->error);
    ties->repairs = repairs;
    for (size_t i = 0; i < written->slots.count; i++) {
        const target move = slot_of(in->model, written, i)->target;
        if (move.role == ROLE_RATE)
            *repairs++ = written->by_capacity || written->by_modes
                             ? move.to == STATE_UP
                             : peak[move.to] > peak[move.state];
    }
    return FMSS_OK;
}

fmss_status need_ties(binder *in, size_t owner, part_ties **out)
{
    const size_t state_count = part_of(in, owner)->process.state_count;
    size_t *suppliers = NULL;
    if (in->ties == NULL)
        ALLOCATE(in->ties, in->model->symbols.count, in->scratch, in->error);
    if ((*out = in->ties[owner]) != NULL)
        return FMSS_OK;
    ALLOCATE(*out, 1, in->memory, in->error);
    ALLOCATE(suppliers, 2 * state_count, in->memory, in->error);
    for (size_t s = 0; s < 2 * state_count; s++)
        suppliers[s] = NO_TIE;
    **out = (part_ties){
        .best = part_of(in, owner)->sound, .crews = suppliers, .stores = suppliers + state_count};
    part_of(in, owner)->ties = in->ties[owner] = *out;
    return mark_repairs(in, owner, *out);
}

static fmss_status need_rates(const binder *in, size_t owner, place where, const char *what)
{
    if (part_of(in, owner)->has_rates)
        return FMSS_OK;
    return REFUSE(in->error, where, "%s needs rates, and component \"%s\" has only probabilities",
                  what, symbol_at(in, owner)->name);
}

/* ---- Crews and stores ------------------------------------------------------------------------ */

/* Without its section, as in "fitters" for crews.fitters. */
static const char *short_name(const symbol *written)
{
    return strchr(written->name, '.') + 1;
}

static fmss_status bind_crew(binder *in, size_t owner)
{
    const formula *count = NULL;
    system_crew crew = {short_name(symbol_at(in, owner)), 0, symbol_at(in, owner)->by_priority};
    TRY(need_value(in, owner, ROLE_COUNT, "count", &count));
    TRY(bind_whole(in, count, "the count of a crew", &crew.count));
    in->symbols[owner].part = in->bound->ties.crews.count;
    APPEND(in->bound->ties.crews, crew, in->memory, in->error);
    return FMSS_OK;
}

static fmss_status bind_store(binder *in, size_t owner)
{
    const formula *value = NULL;
    system_store store = {.name = short_name(symbol_at(in, owner))};
    TRY(need_value(in, owner, ROLE_STOCK, "stock", &value));
    TRY(bind_whole(in, value, "a stock", &store.stock));
    TRY(need_value(in, owner, ROLE_LEAD_TIME, "lead_time", &value));
    TRY(bind_within(in, value, (interval){DBL_MIN, DBL_MAX}, "a lead time must be above 0",
                    &store.arrival));
    store.arrival =
        expression_binary(in->pool, OP_DIVIDE, expression_constant(in->pool, 1), store.arrival);
    in->symbols[owner].part = in->bound->ties.stores.count;
    APPEND(in->bound->ties.stores, store, in->memory, in->error);
    return FMSS_OK;
}

static fmss_status find_supplier(const fmss_model *model, const unit_supply *named, size_t *out,
                                 fmss_error *error)
{
    *out = model_find_tie(model, named->kind, named->of.name);
    if (*out != NOT_FOUND)
        return FMSS_OK;
    suggestion nearest = {.typed = named->of.name};
    for (size_t i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == named->kind)
            suggestion_offer(&nearest, short_name(&model->symbols.items[i]));
    if (nearest.hint[0] == '\0')
        (void)snprintf(nearest.hint, sizeof nearest.hint, "; list it under \"%s\"",
                       tie_section(named->kind));
    return REFUSE(error, model_place(model, named->of.at), "unknown %s \"%s\"%s",
                  symbol_kind_name(named->kind), named->of.name, nearest.hint);
}

static bool has_repair(const system_part *part, size_t state)
{
    for (size_t k = 0; k < part->process.transition_count; k++)
        if (part->process.transitions[k].from == state && part->ties->repairs[k])
            return true;
    return false;
}

static fmss_status bind_supply(binder *in, size_t owner, const unit_supply *named, bool *called)
{
    const system_part *part = part_of(in, owner);
    const bool is_crew = named->kind == SYMBOL_CREW;
    part_ties *ties = NULL;
    size_t supplier = 0;
    TRY(find_supplier(in->model, named, &supplier, in->error));
    TRY(need_rates(in, owner, model_place(in->model, named->of.at),
                   is_crew ? "a crew" : "a spare"));
    TRY(need_ties(in, owner, &ties));
    called[supplier] = true;
    for (size_t s = 0; s < part->process.state_count; s++)
        if ((named->state == EVERY_STATE || in->symbols[owner].rank[named->state] == s) &&
            (is_crew ? has_repair(part, s) : s != ties->best))
            (is_crew ? ties->crews : ties->stores)[s] = in->symbols[supplier].part;
    return FMSS_OK;
}

static fmss_status bind_supplies(binder *in, size_t owner, bool *called)
{
    const symbol *written = symbol_at(in, owner);
    const unit_supply *all = written->supplies.items;
    for (size_t i = 0; i < written->supplies.count; i++)
        TRY(all[i].state == EVERY_STATE ? bind_supply(in, owner, &all[i], called) : FMSS_OK);
    for (size_t i = 0; i < written->supplies.count; i++)
        TRY(all[i].state != EVERY_STATE ? bind_supply(in, owner, &all[i], called) : FMSS_OK);
    return FMSS_OK;
}

/* ---- Standby and beta ------------------------------------------------------------------------ */

static fmss_status need_counted(binder *in, size_t owner, const formula *value, const char *what,
                                part_ties **ties)
{
    const process *chain = &part_of(in, owner)->process;
    const place where = value_place(in, value);
    bool fails = false;
    if (value_of(in, owner, ROLE_COUNT) == NULL)
        return REFUSE(in->error, where,
                      "%s is for the units of one component, and \"%s\" has no count; give it one",
                      what, chain->name);
    TRY(need_rates(in, owner, where, what));
    TRY(need_ties(in, owner, ties));
    for (size_t k = 0; k < chain->transition_count; k++)
        fails = fails || chain->transitions[k].from == (*ties)->best;
    return fails ? FMSS_OK
                 : REFUSE(in->error, where,
                          "%s needs a rate out of the best state, and \"%s\" has none", what,
                          chain->name);
}

static fmss_status bind_standby(binder *in, size_t owner)
{
    const formula *start_failure = value_of(in, owner, ROLE_START_FAILURE);
    const formula *dormant = value_of(in, owner, ROLE_DORMANT);
    const formula *running = value_of(in, owner, ROLE_RUNNING);
    part_ties *ties = NULL;
    if (running == NULL && start_failure == NULL && dormant == NULL)
        return FMSS_OK;
    TRY(need_value(in, owner, ROLE_RUNNING, "standby.running", &running));
    TRY(need_counted(in, owner, running, "standby", &ties));
    ties->stands_by = true;
    ties->running_place = value_place(in, running);
    TRY(bind_finite(in, running, &ties->running));
    const expression_node node = expression_at(in->pool, ties->running);
    if (!(node.depends & ON_UNITS)) {
        size_t count = 0;
        TRY(need_whole(in, ties->running, "the number that run", (interval){0, UINT32_MAX},
                       value_place(in, running), &count));
    }
    TRY(bind_share(in, start_failure, &ties->start_failure));
    return bind_not_negative(in, dormant, &ties->dormant);
}

static fmss_status bind_beta(binder *in, size_t owner)
{
    const formula *beta = value_of(in, owner, ROLE_BETA);
    const process *chain = &part_of(in, owner)->process;
    part_ties *ties = NULL;
    if (beta == NULL)
        return FMSS_OK;
    TRY(need_counted(in, owner, beta, "beta", &ties));
    for (size_t k = 0; chain->clocks != NULL && k < chain->transition_count; k++)
        if (chain->clocks[k].drawn && chain->transitions[k].from == ties->best)
            return REFUSE(in->error, value_place(in, beta),
                          "beta splits a rate, and \"%s\" has a life in its place; list the common "
                          "failure under common_causes",
                          chain->name);
    TRY(bind_share(in, beta, &ties->beta));
    ties->has_beta = expression_at(in->pool, ties->beta).range.high > 0;
    return FMSS_OK;
}

/* ---- Common causes --------------------------------------------------------------------------- */

typedef struct cause_draft {
    binder *in;
    const symbol *written;
    common_cause made;
    bool *applies; /* For each of its moves: to some member. */
} cause_draft;

static fmss_status add_move(cause_draft *cause, cause_move move, place where)
{
    binder *in = cause->in;
    for (size_t i = 0; i < cause->made.moves.count; i++)
        if (cause->made.moves.items[i].part == move.part &&
            cause->made.moves.items[i].from == move.from)
            return REFUSE(in->error, where, "common cause \"%s\" moves \"%s\" twice",
                          cause->made.name, in->bound->parts.items[move.part].name);
    APPEND(cause->made.moves, move, in->memory, in->error);
    return FMSS_OK;
}

/* Members may name their states differently, so a move is for those that have its first. */
static fmss_status add_component(cause_draft *cause, size_t owner, place where)
{
    binder *in = cause->in;
    const compiled_symbol *made = &in->symbols[owner];
    const size_t before = cause->made.moves.count;
    part_ties *ties = NULL;
    TRY(need_rates(in, owner, where, "a common cause"));
    TRY(need_ties(in, owner, &ties));
    if (cause->written->moves.count == 0)
        return add_move(cause, (cause_move){made->part, ties->best, worst_state(in, owner)}, where);
    for (size_t i = 0; i < cause->written->moves.count; i++) {
        const named_move move = cause->written->moves.items[i];
        const size_t from = model_find_state(in->model, owner, move.from.name);
        size_t to = 0;
        if (from == NOT_FOUND)
            continue;
        cause->applies[i] = true;
        TRY(model_need_state(in->model, owner, move.to.name, model_place(in->model, move.to.at),
                             &to, in->error));
        TRY(add_move(cause, (cause_move){made->part, made->rank[from], made->rank[to]}, where));
    }
    if (cause->made.moves.count > before)
        return FMSS_OK;
    const name_mention first = cause->written->moves.items->from;
    return model_need_state(in->model, owner, first.name, model_place(in->model, first.at),
                            &(size_t){0}, in->error);
}

/* A table and a train stand for all that they hold. */
static fmss_status add_member(cause_draft *cause, size_t owner, place where)
{
    const binder *in = cause->in;
    const symbol *named = symbol_at(in, owner);
    for (size_t i = 0; i < named->rows.count; i++)
        TRY(add_component(cause, named->rows.items[i], where));
    for (size_t i = 0; named->kind == SYMBOL_TRAIN && i < in->model->symbols.count; i++)
        TRY(in->order.trains[i] == owner ? add_member(cause, i, where) : FMSS_OK);
    if (named->kind == SYMBOL_TABLE || named->kind == SYMBOL_TRAIN)
        return FMSS_OK;
    TRY(model_need_kind(in->model, SYMBOL_COMPONENT, named->name, where, &owner, in->error));
    return add_component(cause, owner, where);
}

static fmss_status bind_cause(binder *in, size_t owner)
{
    const symbol *written = symbol_at(in, owner);
    const formula *rate = NULL;
    cause_draft cause = {
        in, written, {short_name(written), model_place(in->model, written->at), 0, {0}}, NULL};
    ALLOCATE(cause.applies, written->moves.count, in->scratch, in->error);
    TRY(need_value(in, owner, ROLE_CAUSE_RATE, "rate", &rate));
    TRY(bind_not_negative(in, rate, &cause.made.rate));
    if (written->members.count == 0)
        return REFUSE(in->error, cause.made.where, "%s needs \"members\"", written->name);
    for (size_t i = 0; i < written->members.count; i++) {
        const name_mention member = written->members.items[i];
        TRY(add_member(&cause, model_find_symbol(in->model, member.name),
                       model_place(in->model, member.at)));
    }
    for (size_t i = 0; i < written->moves.count; i++)
        if (!cause.applies[i])
            return REFUSE(in->error, model_place(in->model, written->moves.items[i].from.at),
                          "no member of common cause \"%s\" has a state \"%s\"", cause.made.name,
                          written->moves.items[i].from.name);
    APPEND(in->bound->ties.causes, cause.made, in->memory, in->error);
    return FMSS_OK;
}

/* ---- All of them ----------------------------------------------------------------------------- */

fmss_status bind_ties(binder *in)
{
    const size_t count = in->model->symbols.count;
    bool *called = NULL;
    ALLOCATE(called, count, in->scratch, in->error);
    for (size_t i = 0; i < count; i++) {
        const symbol_kind kind = symbol_at(in, i)->kind;
        TRY(kind == SYMBOL_CREW    ? bind_crew(in, i)
            : kind == SYMBOL_STORE ? bind_store(in, i)
            : kind == SYMBOL_CAUSE ? bind_cause(in, i)
                                   : FMSS_OK);
    }
    for (size_t i = 0; i < count; i++) {
        if (symbol_at(in, i)->kind != SYMBOL_COMPONENT)
            continue;
        TRY(bind_supplies(in, i, called));
        TRY(bind_standby(in, i));
        TRY(bind_beta(in, i));
    }
    for (size_t i = 0; i < count; i++) {
        const symbol *written = symbol_at(in, i);
        if ((written->kind == SYMBOL_CREW || written->kind == SYMBOL_STORE) && !called[i])
            TRY(warn(in->notes, in->error, model_place(in->model, written->at),
                     "%s \"%s\" is not used; write \"%s: %s\" on the components that need it",
                     symbol_kind_name(written->kind), short_name(written),
                     written->kind == SYMBOL_CREW ? "crew" : "spare", short_name(written)));
    }
    return expression_status(in->pool, NOWHERE, in->error);
}
