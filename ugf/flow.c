/* The generating function of a maximum flow, by a decision diagram. Links are taken one at a time,
 * and joint states that leave the same table of cuts merge.
 *
 * A link whose units are its own comes in as one function. Links that share units are tied: their
 * units come in one at a time, and a state also holds what is left of their expressions. */
#include "ugf/flow.h"

#include <string.h>

#include "base/count.h"
#include "expr/groups.h"
#include "ugf/flow_cuts.h"
#include "ugf/function.h"
#include "ugf/role.h"

enum {
    LARGEST_LAYER = 1 << 24, /* In entries of tables. */
    ENTRIES_A_WORK = 16,
    WORK_A_MOVE = 8,
    WORK_A_PART = 8, /* Of an expression. */
    FINEST = 64,     /* As ugf_round takes it. */
    TERMS_A_FINENESS = 8,
    ROUNDED_WORK = 1 << 23
};

typedef struct flow_state {
    const amount *table;
    size_t pending; /* Its place in the layer's list. */
} flow_state;

/* The states after some steps. */
typedef struct layer {
    arena memory;
    size_t table_size;
    LIST(flow_state) states;
    hash_index index;
    walk pending; /* Lists of the capacities of the tied links to come, the next one last. */
    bundle slots;
} layer;

/* What one value of a link or of a unit does to the states that have one pending list. */
typedef struct move {
    amount capacity;
    expr pending;
} move;

typedef struct diagram {
    composer *c;
    expression_node node;
    link_composer compose_link;
    arena memory;
    bool *tied;
    ugf *functions;   /* Of the links that are not. */
    term_role *roles; /* Of each link. */
    walk taken;       /* The parts of the tied links so far. */
    cutter cuts;
    layer layers[2], *present, *next;
} diagram;

static fmss_status spend(diagram *d, size_t work, size_t state_count)
{
    composer *c = d->c;
    const fmss_status status = composer_spend(c, work, state_count);
    if (!c->overflowed)
        return status;
    return REFUSE(c->error, d->node.net->where,
                  "this network of %zu links has too many distinct states to solve exactly; "
                  "--method hybrid samples it, or give the capacities a coarser common step",
                  d->node.net->link_count);
}

/* ---- Layers ---------------------------------------------------------------------------------- */

static void layer_restart(layer *l, size_t table_size)
{
    arena_reset(&l->memory);
    *l = (layer){l->memory, table_size, .pending.memory = &l->memory, .slots = CERTAIN};
}

/* Gives the place of a state, which is added if it is new. */
static fmss_status find_state(layer *l, const amount *table, expr pending, uint32_t *position,
                              fmss_error *error)
{
    if (walk_position(&l->pending, pending) == NOT_WALKED)
        TRY(walk_stop_at(&l->pending, pending, error));
    flow_state state = {table, walk_position(&l->pending, pending)};
    const size_t bytes = l->table_size * sizeof *table;
    const uint64_t hash = hash_bytes(state.pending, table, bytes);
    hash_probe probe = hash_find(hash);
    for (size_t at = 0; hash_next(&l->index, &probe, &at);) {
        const flow_state known = l->states.items[at];
        *position = (uint32_t)at;
        if (known.pending == state.pending && memcmp(known.table, table, bytes) == 0)
            return FMSS_OK;
    }
    *position = (uint32_t)l->states.count;
    state.table = arena_copy(&l->memory, table, l->table_size, sizeof *table);
    if (state.table == NULL || !hash_add(&l->index, hash, l->states.count, &l->memory))
        return OUT_OF_MEMORY(error);
    APPEND(l->states, state, &l->memory, error);
    return FMSS_OK;
}

static size_t work_of_move(size_t table_size)
{
    return WORK_A_MOVE + table_size / ENTRIES_A_WORK;
}

static fmss_status spend_on_move(diagram *d)
{
    const size_t size = d->next->table_size;
    const size_t count = d->next->states.count;
    const size_t work = work_of_move(size) + WORK_A_PART * d->cuts.built;
    const bool fits = count * size <= LARGEST_LAYER && d->cuts.deepest < DEEPEST_EXPRESSION / 2;
    d->cuts.built = 0;
    return spend(d, fits ? work : SIZE_MAX, count);
}

/* Makes the next layer the present one. `places` says where each pair of a state and a value goes.
 */
static fmss_status close_layer(diagram *d, bundle values, const uint32_t *places)
{
    layer *before = d->present;
    layer *after = d->next;
    d->present = after;
    d->next = before;
    if (after->states.count == 1)
        return FMSS_OK;
    after->slots = composer_slots(d->c, after->states.count);
    return composer_gate(d->c,
                         (gate){GATE_PRODUCT, 0, before->slots, values, after->slots, {places}},
                         before->states.count * values.count);
}

/* `moves` has a row for each pending list, with one for each of the `values`. */
static fmss_status branch_out(diagram *d, bundle values, const move *moves, bool takes_link)
{
    composer *c = d->c;
    const layer *from = d->present;
    uint32_t *places = NULL;
    amount *table = NULL;
    layer_restart(d->next, takes_link ? d->cuts.size : from->table_size);
    const size_t pairs = from->states.count * values.count;
    TRY(spend(d, pairs * WORK_A_MOVE > c->work_left ? SIZE_MAX : pairs, 0));
    ALLOCATE(places, pairs, c->memory, c->error);
    ALLOCATE(table, d->next->table_size, &d->next->memory, c->error);
    for (size_t i = 0; i < from->states.count; i++)
        for (size_t j = 0; j < values.count; j++) {
            const flow_state state = from->states.items[i];
            const move made = moves[state.pending * values.count + j];
            if (takes_link)
                cutter_advance(&d->cuts, state.table, made.capacity, table);
            TRY(find_state(d->next, takes_link ? table : state.table, made.pending,
                           &places[i * values.count + j], c->error));
            TRY(spend_on_move(d));
        }
    TRY(expression_status(c->pool, d->node.net->where, c->error));
    return close_layer(d, values, places);
}

/* ---- Steps ----------------------------------------------------------------------------------- */

static fmss_status make_moves(diagram *d, bundle values, move **out)
{
    const size_t count = d->present->pending.nodes.count * values.count;
    TRY(spend(d, count, 0));
    ALLOCATE(*out, count, &d->present->memory, d->c->error);
    return FMSS_OK;
}

static fmss_status take_free_link(diagram *d, ugf function)
{
    const size_t width = function.slots.count;
    move *moves = NULL;
    TRY(make_moves(d, function.slots, &moves));
    for (size_t j = 0; j < width; j++) {
        const amount capacity = amount_of(d->c->pool, term_expression(d->c, function.terms[j]));
        for (size_t i = 0; i < d->present->pending.nodes.count; i++)
            moves[i * width + j] = (move){capacity, d->present->pending.nodes.items[i]};
    }
    return branch_out(d, function.slots, moves, true);
}

typedef struct unit_in_state {
    const walk *path;
    expression_node unit;
    size_t state;
} unit_in_state;

/* A unit is known by its name, since its node changes with any unit that its performance names. */
static bool fix_unit(void *context, expr e, expression_node node, expr *image)
{
    const unit_in_state *f = context;
    (void)e;
    if (node.op != OP_UNIT || node.index != f->unit.index || node.copy != f->unit.copy)
        return false;
    *image = walk_image(f->path, node.arguments[f->state]);
    return true;
}

static fmss_status take_unit(diagram *d, expression_node unit)
{
    composer *c = d->c;
    bundle states;
    move *moves = NULL;
    TRY(composer_input(c, unit, &states));
    TRY(make_moves(d, states, &moves));
    for (size_t i = 0; i < d->present->pending.nodes.count; i++) {
        TRY(walk_from(&c->path, c->pool, d->present->pending.nodes.items[i], c->error));
        TRY(spend(d, states.count * c->path.nodes.count, 0));
        for (unit_in_state f = {&c->path, unit, 0}; f.state < states.count; f.state++)
            TRY(walk_rewrite(&c->path, c->pool, c->pool, fix_unit, &f,
                             &moves[i * states.count + f.state].pending, c->error));
    }
    return branch_out(d, states, moves, false);
}

static expr list_of(expression_pool *pool, size_t count, const expr *items)
{
    return count == 0 ? expression_constant(pool, 0)
                      : expression_apply(pool, OP_LIST, 0, count, items);
}

static fmss_status take_tied_link(diagram *d, expr capacity)
{
    composer *c = d->c;
    const size_t first = d->taken.nodes.count;
    TRY(walk_add(&d->taken, c->pool, capacity, c->error));
    for (size_t i = first; i < d->taken.nodes.count; i++)
        if (expression_at(c->pool, d->taken.nodes.items[i]).op == OP_UNIT)
            TRY(take_unit(d, expression_at(c->pool, d->taken.nodes.items[i])));

    move *moves = NULL;
    TRY(make_moves(d, CERTAIN, &moves));
    for (size_t i = 0; i < d->present->pending.nodes.count; i++) {
        const expression_node list = expression_at(c->pool, d->present->pending.nodes.items[i]);
        moves[i].capacity = amount_of(c->pool, list.arguments[list.count - 1]);
        moves[i].pending = list_of(c->pool, list.count - 1, list.arguments);
        TRY(spend(d, list.count, 0));
    }
    return branch_out(d, CERTAIN, moves, true);
}

/* ---- The whole ------------------------------------------------------------------------------- */

static fmss_status find_ties(diagram *d)
{
    composer *c = d->c;
    grouping groups;
    ALLOCATE(d->tied, d->node.count, &d->memory, c->error);
    TRY(group_arguments(c->pool, d->node, ON_UNITS, &c->path, &d->memory, &groups, c->error));
    for (size_t i = 0; i < d->node.count; i++)
        if (groups.leaders[i] != i)
            d->tied[i] = d->tied[groups.leaders[i]] = true;
    return FMSS_OK;
}

/* Composes the links that are not tied, and readies the cutter. */
static fmss_status prepare(diagram *d, term_role purpose)
{
    composer *c = d->c;
    double *most = NULL;
    TRY(argument_roles(c, d->node, purpose, &d->roles));
    ALLOCATE(d->functions, d->node.count, &d->memory, c->error);
    ALLOCATE(most, d->node.count, &d->memory, c->error);
    for (size_t i = 0; i < d->node.count; i++) {
        if (!d->tied[i])
            TRY(d->compose_link(c, d->node.arguments[i], d->roles[i], &d->functions[i]));
        most[i] = d->tied[i] ? expression_at(c->pool, d->node.arguments[i]).range.high
                             : ugf_range(d->functions[i]).high;
    }
    const interval window = purpose.window;
    d->cuts = (cutter){c->pool, d->node.net, .most = most, .floor = window.low,
                       .ceiling = greater(window.low, nextafter(window.high, WHOLE_LINE.high))};
    TRY(flow_order_find(d->node.net, most, &d->memory, &d->cuts.order, c->error));
    if (d->cuts.order.steps != NULL)
        return cutter_open(&d->cuts, &d->memory, c->error);
    c->overflowed = true;
    return REFUSE(c->error, d->node.net->where,
                  "this network is too closely meshed to solve exactly: no order of its links was "
                  "found that keeps at most %d nodes open at once; --method hybrid samples it",
                  WIDEST_FRONTIER);
}

static fmss_status first_layer(diagram *d)
{
    const amount nothing = 0;
    uint32_t position = 0;
    LIST(expr) pending = {0};
    for (size_t step = d->cuts.order.count; step-- > 0;) {
        const size_t link = d->cuts.order.steps[step].link;
        if (d->tied[link])
            APPEND(pending, d->node.arguments[link], &d->memory, d->c->error);
    }
    walk_restart(&d->taken);
    d->present = &d->layers[0];
    d->next = &d->layers[1];
    layer_restart(d->present, 1);
    const expr list = list_of(d->c->pool, pending.count, pending.items);
    TRY(expression_status(d->c->pool, d->node.net->where, d->c->error));
    return find_state(d->present, &nothing, list, &position, d->c->error);
}

/* A flow at the ceiling stands for all above it. The greatest takes its place, as that one keeps
 * to any step that the capacities have. */
static term flow_term(const diagram *d, amount flow)
{
    const interval range = d->node.range;
    if (flow < 0)
        return term_of(d->c, amount_expression(d->c->pool, flow));
    return term_crisp(
        flow >= d->cuts.ceiling && isfinite(range.high) ? range.high : interval_clamp(range, flow));
}

static fmss_status read_flows(diagram *d, term_role purpose, ugf *out)
{
    composer *c = d->c;
    const layer *last = d->present;
    term *raw = NULL;
    TRY(raw_terms(c, last->states.count, &raw));
    for (size_t i = 0; i < last->states.count; i++)
        raw[i] = flow_term(d, last->states.items[i].table[0]);
    return ugf_from_terms(c, last->slots, raw, purpose, out);
}

/* Refuses before the work is spent, where a low guess at the steps up to the next neck would use it
 * up: one move from each state, and twice the states for each node more in the frontier. */
static fmss_status look_ahead(diagram *d, size_t step)
{
    const flow_order *order = &d->cuts.order;
    const size_t width = order->steps[step].before;
    size_t work = 0;
    for (size_t i = step; i < order->count && order->steps[i].before + 1 >= width; i++) {
        const size_t size = (size_t)1 << order->steps[i].before;
        work += (d->present->states.count * size >> width) * work_of_move(size);
    }
    return work > d->c->work_left ? spend(d, work, 0) : FMSS_OK;
}

static fmss_status take_links(diagram *d)
{
    TRY(first_layer(d));
    for (size_t step = 0; step < d->cuts.order.count; step++) {
        const size_t link = d->cuts.order.steps[step].link;
        TRY(look_ahead(d, step));
        cutter_begin_step(&d->cuts, step);
        TRY(d->tied[link] ? take_tied_link(d, d->node.arguments[link])
                          : take_free_link(d, d->functions[link]));
    }
    return FMSS_OK;
}

/* ---- Links of many states, such as fleets ---------------------------------------------------- */

static bool can_round(const diagram *d, size_t link, size_t fineness)
{
    return d->c->numbers == NULL && !d->tied[link] && d->roles[link].effect != MIXED &&
           d->functions[link].slots.count > TERMS_A_FINENESS * fineness &&
           ugf_is_crisp(d->functions[link]);
}

/* The first fineness from `finest` down at which some link would be rounded, or 0. */
static size_t next_fineness(const diagram *d, size_t finest)
{
    for (; finest > 0; finest /= 2)
        for (size_t i = 0; i < d->node.count; i++)
            if (can_round(d, i, finest))
                return finest;
    return 0;
}

/* Takes the links with at most this much work. If that is too little, it takes its gates back. */
static fmss_status try_links(diagram *d, size_t work, bool *fits)
{
    composer *c = d->c;
    const circuit before = *c->polynomial;
    const size_t withheld = c->work_left - lesser_size(work, c->work_left);
    work = c->work_left -= withheld;
    const fmss_status status = take_links(d);
    *fits = !c->overflowed;
    if (!*fits) {
        c->overflowed = false;
        c->work_left = work - (work - c->work_left) / 2;
        c->polynomial->gates.count = before.gates.count;
        c->polynomial->cost = before.cost;
        if (c->polynomial->inputs.count == before.inputs.count)
            c->polynomial->slot_count = before.slot_count;
    }
    c->work_left += withheld;
    return *fits ? status : FMSS_OK;
}

/* First exactly, and then with ever coarser links. */
static fmss_status take_links_as_they_fit(diagram *d)
{
    size_t work = d->c->work_left;
    for (size_t fineness = next_fineness(d, FINEST); fineness > 0;
         fineness = next_fineness(d, fineness / 2), work = ROUNDED_WORK) {
        bool fits = false;
        TRY(try_links(d, work, &fits));
        if (fits)
            return FMSS_OK;
        for (size_t i = 0; i < d->node.count; i++)
            if (can_round(d, i, fineness))
                TRY(ugf_round(d->c, trend_side(d->roles[i].effect, d->c->end), fineness,
                              &d->functions[i]));
    }
    return take_links(d);
}

static fmss_status build_diagram(diagram *d, operands *parts, term_role purpose, ugf *out)
{
    TRY(find_ties(d));
    TRY(prepare(d, purpose));
    TRY(spend(d, d->cuts.order.work / ENTRIES_A_WORK, 0));
    TRY(take_links_as_they_fit(d));
    operands_release(d->c, parts);
    return read_flows(d, purpose, out);
}

fmss_status ugf_flow(composer *c, expression_node node, link_composer compose_link, operands *parts,
                     term_role purpose, ugf *out)
{
    diagram d = {.c = c, .node = node, .compose_link = compose_link, .taken.memory = &d.memory};
    const fmss_status status = build_diagram(&d, parts, purpose, out);
    arena_free(&d.layers[0].memory);
    arena_free(&d.layers[1].memory);
    arena_free(&d.memory);
    return status;
}
