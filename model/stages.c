/* Each member, and each unit that none has, is a *root*. Roots that reach one unit are one stage.
 */
#include "model/stages.h"

#include "model/copy.h"
#include "model/slots.h"
#include "model/symbols.h"

enum {
    READERS_OF_A_HEADER = 5 /* At least; a bridge has two for each of its units. */
};

typedef struct stage_root {
    model_stage own;
    size_t leader; /* No later than itself. */
} stage_root;

typedef struct stage_finder {
    const fmss_model *model;
    const bool *headers; /* Or NULL. */
    LIST(stage_root) roots;
    size_t *reached_by; /* For each symbol, the last root that did, plus one. */
    bool *opened;       /* A definition whose own members are listed. */
    arena *memory;
    fmss_error *error;
} stage_finder;

static size_t leader_of(const stage_finder *f, size_t root)
{
    while (f->roots.items[root].leader != root)
        root = f->roots.items[root].leader;
    return root;
}

/* Two stages may share a value, but nothing that has a state. */
static bool has_state(symbol_kind kind)
{
    return kind != SYMBOL_PARAMETER && kind != SYMBOL_DEFINITION && kind != SYMBOL_NETWORK &&
           kind != SYMBOL_TABLE;
}

/* For the last root, as are the next three. */
static fmss_status reach(stage_finder *f, size_t owner)
{
    const size_t root = f->roots.count - 1;
    if (owner == NOT_FOUND || f->reached_by[owner] == root + 1)
        return FMSS_OK;
    if (f->headers != NULL && f->headers[owner] && f->roots.items[root].own.members.count > 0)
        return FMSS_OK;
    if (f->reached_by[owner] > 0 && has_state(f->model->symbols.items[owner].kind)) {
        const size_t a = leader_of(f, root);
        const size_t b = leader_of(f, f->reached_by[owner] - 1);
        f->roots.items[a > b ? a : b].leader = a > b ? b : a;
    }
    f->reached_by[owner] = root + 1;
    APPEND(f->roots.items[root].own.symbols, owner, f->memory, f->error);
    return FMSS_OK;
}

static fmss_status reach_names(stage_finder *f, formula_part part)
{
    for (size_t at = part.first, named = 0;
         model_next_name(f->model, part.whole, &at, &named) && at <= part.end;)
        TRY(reach(f, named));
    return FMSS_OK;
}

static formula_part whole_of(const formula *value)
{
    return (formula_part){value, 0, value->count};
}

static fmss_status reach_all_below(stage_finder *f)
{
    const fmss_model *model = f->model;
    const model_stage *own = &f->roots.items[f->roots.count - 1].own;
    for (size_t next = 0; next < own->symbols.count; next++) {
        const symbol *met = &model->symbols.items[own->symbols.items[next]];
        for (size_t i = 0; i < met->slots.count; i++)
            TRY(reach_names(f, whole_of(slot_of(model, met, i)->value)));
        for (size_t i = 0; i < met->rows.count; i++)
            TRY(reach(f, met->rows.items[i]));
        for (size_t i = 0; i < met->supplies.count; i++)
            TRY(reach(f, model_find_tie(model, met->supplies.items[i].kind,
                                        met->supplies.items[i].of.name)));
        for (size_t i = 0; i < met->members.count; i++)
            TRY(reach(f, model_find_symbol(model, met->members.items[i].name)));
    }
    return FMSS_OK;
}

static fmss_status add_root(stage_finder *f)
{
    APPEND(f->roots, ((stage_root){.leader = f->roots.count}), f->memory, f->error);
    return FMSS_OK;
}

static bool is_as_written(const formula *value)
{
    return value->scale == 1 && value->widening == 1;
}

/* The definition that a part just names, or NOT_FOUND. A literal would become a second unknown. */
static size_t definition_to_open(const fmss_model *model, formula_part part)
{
    const token *last = &part.whole->tokens[part.end - 1];
    const size_t named = last->kind == TOKEN_NAME
                             ? model_find_symbol(model, token_name(part.whole, last))
                             : NOT_FOUND;
    if (named == NOT_FOUND || model->symbols.items[named].kind != SYMBOL_DEFINITION)
        return NOT_FOUND;
    const formula *meaning = model_meaning(model, named);
    return is_as_written(meaning) && !formula_has_literal(meaning) ? named : NOT_FOUND;
}

static fmss_status add_member(stage_finder *f, formula_part part)
{
    TRY(add_root(f));
    APPEND(f->roots.items[f->roots.count - 1].own.members, part, f->memory, f->error);
    TRY(reach_names(f, part));
    return reach_all_below(f);
}

static fmss_status add_members(stage_finder *f, const formula *system)
{
    LIST(formula_part) open = {0};
    APPEND(open, whole_of(system), f->memory, f->error);
    while (open.count > 0) {
        const formula_part part = open.items[--open.count];
        const size_t named = definition_to_open(f->model, part);
        if (named != NOT_FOUND) {
            if (!f->opened[named])
                APPEND(open, whole_of(model_meaning(f->model, named)), f->memory, f->error);
            f->opened[named] = true;
        } else if (part.whole->tokens[part.end - 1].kind == TOKEN_SERIES) {
            for (size_t end = part.end - 1; end > part.first;
                 end = open.items[open.count - 1].first)
                APPEND(open, formula_operand(part.whole, end), f->memory, f->error);
        } else {
            TRY(add_member(f, part));
        }
    }
    return FMSS_OK;
}

static fmss_status add_roots(stage_finder *f)
{
    const fmss_model *model = f->model;
    const formula *system = model_value(model, (target){.role = ROLE_SYSTEM});
    const formula *step = model_value(model, (target){.role = ROLE_STEP});
    ALLOCATE(f->reached_by, model->symbols.count, f->memory, f->error);
    ALLOCATE(f->opened, model->symbols.count, f->memory, f->error);
    f->roots.count = 0;
    TRY(add_root(f));
    TRY(reach_names(f, whole_of(model_value(model, (target){.role = ROLE_DEMAND}))));
    if (step != NULL)
        TRY(reach_names(f, whole_of(step)));
    for (size_t owner = 0; f->headers != NULL && owner < model->symbols.count; owner++)
        TRY(f->headers[owner] ? reach(f, owner) : FMSS_OK);
    TRY(reach_all_below(f));
    if (is_as_written(system))
        TRY(add_members(f, system));
    else
        APPEND(f->roots.items[0].own.members, whole_of(system), f->memory, f->error);
    for (size_t owner = 0; owner < model->symbols.count; owner++)
        if (f->reached_by[owner] == 0 && has_state(model->symbols.items[owner].kind)) {
            TRY(add_root(f));
            TRY(reach(f, owner));
            TRY(reach_all_below(f));
        }
    return FMSS_OK;
}

/* The demand reads none. */
static fmss_status find_headers(stage_finder *f, bool *headers)
{
    size_t *readers = NULL;
    ALLOCATE(readers, f->model->symbols.count, f->memory, f->error);
    for (size_t root = f->roots.count; root-- > 0;) {
        const model_stage *own = &f->roots.items[root].own;
        for (const size_t *at = own->symbols.items;
             at != NULL && at < own->symbols.items + own->symbols.count; at++) {
            readers[*at] += own->members.count;
            headers[*at] = root > 0 && readers[*at] >= READERS_OF_A_HEADER &&
                           f->model->symbols.items[*at].kind == SYMBOL_COMPONENT;
        }
    }
    f->headers = headers;
    return add_roots(f);
}

fmss_status model_find_stages(const fmss_model *model, bool *headers, arena *memory,
                              stage_list *out, fmss_error *error)
{
    stage_finder f = {.model = model, .memory = memory, .error = error};
    *out = (stage_list){0};
    TRY(add_roots(&f));
    if (headers != NULL)
        TRY(find_headers(&f, headers));
    for (size_t root = 0; root < f.roots.count; root++) {
        const model_stage *own = &f.roots.items[root].own;
        model_stage *whole = &f.roots.items[leader_of(&f, root)].own;
        for (size_t i = 0; whole != own && i < own->members.count; i++)
            APPEND(whole->members, own->members.items[i], memory, error);
        for (size_t i = 0; whole != own && i < own->symbols.count; i++)
            APPEND(whole->symbols, own->symbols.items[i], memory, error);
    }
    for (size_t root = 0; root < f.roots.count; root++)
        if (f.roots.items[root].leader == root)
            APPEND(*out, f.roots.items[root].own, memory, error);
    return FMSS_OK;
}

fmss_status model_excerpt(const fmss_model *model, const bool *kept, size_t count,
                          const formula_part *members, const char *name, fmss_model **out,
                          fmss_error *error)
{
    formula *system = NULL;
    TRY(model_copy_some(model, kept, out, error));
    TRY(formula_of_least(count, members, name, &system, error));
    return model_store(*out, (target){.role = ROLE_SYSTEM}, system, error);
}
