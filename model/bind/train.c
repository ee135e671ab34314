#include "model/bind/train.h"

#include "expr/walk.h"
#include "model/bind/formula.h"
#include "model/limits.h"
#include "model/slots.h"

fmss_status list_trains(binder *in)
{
    system_ties *ties = &in->bound->ties;
    for (size_t turn = in->order.symbols.count; in->order.trains != NULL && turn-- > 0;) {
        const size_t owner = in->order.symbols.items[turn];
        const symbol *written = &in->model->symbols.items[owner];
        const size_t holder = in->order.trains[owner];
        const size_t within = holder == NOT_FOUND ? NO_TIE : in->symbols[holder].part;
        if (written->kind == SYMBOL_COMPONENT && within != NO_TIE)
            in->bound->parts.items[in->symbols[owner].part].train = within + 1;
        if (written->kind != SYMBOL_TRAIN)
            continue;
        in->symbols[owner].part = ties->trains.count;
        APPEND(ties->trains, ((system_train){written->name, 1, within}), in->memory, in->error);
    }
    return FMSS_OK;
}

typedef struct train_copier {
    const compiled_system *system;
    expression_pool *pool;
    walk path;
    size_t train, copy;
    expr *arguments; /* Room for those of any unit. */
} train_copier;

/* Each part still has the units of one copy. */
static bool move_to_copy(void *context, expr e, expression_node node, expr *image)
{
    const train_copier *c = context;
    (void)e;
    if (node.op != OP_UNIT || node.index >= c->system->parts.count)
        return false;
    const system_part *part = &c->system->parts.items[node.index];
    if (!part_is_within(c->system, part, c->train))
        return false;
    for (size_t i = 0; i < node.count; i++)
        c->arguments[i] = walk_image(&c->path, node.arguments[i]);
    *image = expression_unit(c->pool, node.index, node.copy + c->copy * part->count, node.count,
                             c->arguments);
    return true;
}

static fmss_status multiply_units(binder *in, size_t train, bool for_good, place where)
{
    const size_t count = in->bound->ties.trains.items[train].count;
    for (size_t p = 0; p < in->bound->parts.count; p++) {
        system_part *part = &in->bound->parts.items[p];
        const size_t added = count == 0 ? 0 : part->count * (count - 1);
        if (!part_is_within(in->bound, part, train))
            continue;
        if (for_good)
            part->count *= count;
        else
            TRY(spend_units(in, added, part->process.state_count, where));
    }
    return FMSS_OK;
}

static fmss_status make_copies(binder *in, size_t owner, expr first, place where)
{
    binding *meaning = &in->bindings[owner];
    train_copier c = {in->bound, in->pool, {.memory = in->scratch}, in->symbols[owner].part,
                      0,         NULL};
    ALLOCATE(meaning->values, meaning->count, in->scratch, in->error);
    ALLOCATE(c.arguments, MOST_STATES + 1, in->scratch, in->error);
    TRY(walk_from(&c.path, in->pool, first, in->error));
    TRY(spend_terms(in, meaning->count * c.path.nodes.count, where));
    for (; c.copy < meaning->count; c.copy++)
        TRY(walk_rewrite(&c.path, in->pool, in->pool, move_to_copy, &c, &meaning->values[c.copy],
                         in->error));
    return FMSS_OK;
}

fmss_status bind_train(binder *in, size_t owner)
{
    const size_t train = in->symbols[owner].part;
    const formula *count = model_value(in->model, (target){.role = ROLE_COUNT, .owner = owner});
    const place where = model_place(in->model, in->model->symbols.items[owner].at);
    binding *meaning = &in->bindings[owner];
    expr first = 0;
    *meaning = (binding){.count = 1};
    TRY(count == NULL ? FMSS_OK : bind_whole(in, count, "a count", &meaning->count));
    in->bound->ties.trains.items[train].count = meaning->count;
    TRY(bind_formula(in, model_meaning(in->model, owner), &first, &meaning->danger));
    TRY(multiply_units(in, train, false, where));
    TRY(make_copies(in, owner, first, where));
    return multiply_units(in, train, true, where);
}
