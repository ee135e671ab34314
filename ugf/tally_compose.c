/* A *module* is a node whose units are reached only through it, and each gets a tally. The
 * arguments of a sum, an extreme or a k-th highest are folded in one by one, if all are modules.
 * Any other module is cut down to a *skeleton* over the greatest modules and the shared units
 * within it. Those are put in one at a time, and the value of a term is what is then left of the
 * skeleton. That conditions on a shared unit, and merges its cases again once they leave the same.
 */
#include "ugf/tally_compose.h"

#include <stdlib.h>

#include "base/count.h"
#include "base/sort.h"

/* In a skeleton, piece number i is the given of this index plus i, or a unit of part i. */
enum {
    FIRST_PIECE = 1 << 30
};

/* When a search in depth first met something, and when it last did. */
typedef struct visit_span {
    size_t first, last;
} visit_span;

typedef struct node_visits {
    visit_span own, below;
    size_t left; /* When the first visit ended. */
} node_visits;

typedef struct unit_visits {
    visit_span own;
    size_t piece; /* In the one skeleton that has it, plus one. */
} unit_visits;

typedef struct tally_composer {
    tally_maker base;
    const size_t *member_of;
    walk whole, path;
    size_t clock;
    node_visits *nodes;  /* By their places in `whole`. */
    unit_visits **units; /* For each member. */
    LIST(struct counted_value) counted;
    LIST(expr) items;
} tally_composer;

static bool has_units(const tally_composer *c, expr e)
{
    return expression_at(c->base.pool, e).depends & ON_UNITS;
}

/* ---- Modules --------------------------------------------------------------------------------- */

static node_visits *visits_of(const tally_composer *c, expr e)
{
    return &c->nodes[walk_position(&c->whole, e)];
}

static unit_visits *unit_of(const tally_composer *c, expression_node unit)
{
    return &c->units[c->member_of[unit.index]][unit.copy];
}

static bool meet(tally_composer *c, visit_span *span)
{
    span->last = ++c->clock;
    span->first = span->first == 0 ? span->last : span->first;
    return span->first == span->last;
}

static void visit(tally_composer *c, expr e)
{
    const expression_node node = expression_at(c->base.pool, e);
    if (!has_units(c, e) || !meet(c, &visits_of(c, e)->own))
        return;
    if (node.op == OP_UNIT)
        (void)meet(c, &unit_of(c, node)->own);
    for (size_t i = 0; i < node.count; i++)
        visit(c, node.arguments[i]);
    visits_of(c, e)->left = ++c->clock;
}

static visit_span span_of_both(visit_span a, visit_span b)
{
    return (visit_span){lesser_size(a.first, b.first), greater_size(a.last, b.last)};
}

/* After Dutuit and Rauzy: all visits below a module fall within the first visit to it. */
static fmss_status find_modules(tally_composer *c, expr root)
{
    const product_circuit *circuit = c->base.circuit;
    TRY(walk_from(&c->whole, c->base.pool, root, c->base.error));
    ALLOCATE(c->nodes, c->whole.nodes.count, c->base.scratch, c->base.error);
    ALLOCATE(c->units, circuit->members.count, c->base.scratch, c->base.error);
    for (size_t m = 0; m < circuit->members.count; m++)
        ALLOCATE(c->units[m], circuit->members.items[m].count, c->base.scratch, c->base.error);
    visit(c, root);
    for (size_t at = 0; at < c->whole.nodes.count; at++) {
        const expression_node node = expression_at(c->base.pool, c->whole.nodes.items[at]);
        visit_span below = node.op == OP_UNIT ? unit_of(c, node)->own : (visit_span){SIZE_MAX, 0};
        for (size_t i = 0; i < node.count; i++) {
            const node_visits *argument = visits_of(c, node.arguments[i]);
            if (has_units(c, node.arguments[i]))
                below = span_of_both(below, span_of_both(argument->own, argument->below));
        }
        c->nodes[at].below = below;
    }
    return FMSS_OK;
}

static bool is_module(const tally_composer *c, expr e)
{
    const node_visits *visits = visits_of(c, e);
    return has_units(c, e) && visits->below.first > visits->own.first &&
           visits->below.last < visits->left;
}

/* ---- Rules ----------------------------------------------------------------------------------- */

static fmss_status give_first(tally_maker *m, const tally_rule *rule, expr left, expr right,
                              expr *out)
{
    (void)m, (void)left, (void)right;
    *out = (expr)rule->first;
    return FMSS_OK;
}

static fmss_status keep_left(tally_maker *m, const tally_rule *rule, expr left, expr right,
                             expr *out)
{
    (void)m, (void)rule, (void)right;
    *out = left;
    return FMSS_OK;
}

static fmss_status operate(tally_maker *m, const tally_rule *rule, expr left, expr right, expr *out)
{
    *out = expression_binary(m->pool, (operation)rule->first, left, right);
    return FMSS_OK;
}

typedef struct piece_value {
    const tally_composer *c;
    size_t piece;
    expr value;
} piece_value;

static bool put_piece(void *context, expr e, expression_node node, expr *image)
{
    const piece_value *put = context;
    (void)e;
    *image = put->value;
    if (node.op != OP_UNIT || node.index != put->piece)
        return node.op == OP_UNKNOWN && node.index == FIRST_PIECE + put->piece;
    const size_t state = (size_t)expression_at(put->c->base.pool, put->value).range.low;
    *image = walk_image(&put->c->path, node.arguments[state]);
    return true;
}

static fmss_status substitute(tally_maker *m, const tally_rule *rule, expr left, expr right,
                              expr *out)
{
    tally_composer *c = (tally_composer *)m;
    piece_value put = {c, rule->first, right};
    TRY(walk_from(&c->path, m->pool, left, m->error));
    TRY(tally_spend(m, c->path.nodes.count));
    return walk_rewrite(&c->path, m->pool, m->pool, put_piece, &put, out, m->error);
}

/* ---- The k-th highest ------------------------------------------------------------------------ */

/* On the way to it, a term is a list of the values that may yet count, each followed by how often
 * it occurs. A rule has the place of the one that is sought, and the side that it is counted from.
 */
struct counted_value {
    expr value;
    size_t count;
};

static fmss_status count_values(tally_composer *c, expr e)
{
    const expression_pool *pool = c->base.pool;
    const expression_node node = expression_at(pool, e);
    for (size_t i = 0; i < (node.op == OP_LIST ? node.count : 1); i += 2) {
        struct counted_value one = {e, 1};
        size_t at = 0;
        if (node.op == OP_LIST)
            one = (struct counted_value){
                node.arguments[i], (size_t)expression_at(pool, node.arguments[i + 1]).range.low};
        while (at < c->counted.count && c->counted.items[at].value != one.value)
            at++;
        if (at == c->counted.count)
            APPEND(c->counted, one, c->base.scratch, c->base.error);
        else
            c->counted.items[at].count += one.count;
    }
    return FMSS_OK;
}

static int by_value(const void *left, const void *right)
{
    const struct counted_value *a = left;
    const struct counted_value *b = right;
    return (a->value > b->value) - (a->value < b->value);
}

/* How many values surely come before one. Two with one and the same range are not compared. */
static size_t count_ahead(const tally_composer *c, expr value, side from)
{
    const interval own = expression_at(c->base.pool, value).range;
    size_t ahead = 0;
    for (size_t i = 0; i < c->counted.count; i++) {
        const interval other = expression_at(c->base.pool, c->counted.items[i].value).range;
        const bool leads = from == UPPER ? other.low >= own.high && other.high > own.low
                                         : other.high <= own.low && other.low < own.high;
        ahead += leads ? c->counted.items[i].count : 0;
    }
    return ahead;
}

static fmss_status keep_foremost(tally_maker *m, const tally_rule *rule, expr left, expr right,
                                 expr *out)
{
    tally_composer *c = (tally_composer *)m;
    c->counted.count = c->items.count = 0;
    TRY(count_values(c, left));
    TRY(count_values(c, right));
    TRY(tally_spend(m, c->counted.count));
    qsort(c->counted.items, c->counted.count, sizeof *c->counted.items, by_value);
    for (size_t i = 0; i < c->counted.count; i++) {
        const struct counted_value one = c->counted.items[i];
        const size_t ahead = count_ahead(c, one.value, (side)rule->second);
        if (ahead >= rule->first)
            continue;
        const size_t kept = lesser_size(one.count, rule->first - ahead);
        APPEND(c->items, one.value, m->scratch, m->error);
        APPEND(c->items, expression_constant(m->pool, (double)kept), m->scratch, m->error);
    }
    *out = expression_apply(m->pool, OP_LIST, 0, c->items.count, c->items.items);
    return FMSS_OK;
}

static fmss_status pick_kth(tally_maker *m, const tally_rule *rule, expr left, expr right,
                            expr *out)
{
    tally_composer *c = (tally_composer *)m;
    (void)right;
    c->counted.count = c->items.count = 0;
    TRY(count_values(c, left));
    for (size_t i = 0; i < c->counted.count; i++)
        for (size_t n = 0; n < c->counted.items[i].count; n++)
            APPEND(c->items, c->counted.items[i].value, m->scratch, m->error);
    const size_t k = rule->second == UPPER ? rule->first : c->items.count + 1 - rule->first;
    *out = expression_apply(m->pool, OP_KTH, k, c->items.count, c->items.items);
    return tally_spend(m, c->items.count / 4);
}

static tally_rule rule_of_fold(expression_node node)
{
    const size_t from_below = node.count + 1 - node.index;
    if (node.op != OP_KTH)
        return (tally_rule){operate, node.op, 0};
    return (tally_rule){keep_foremost, lesser_size(node.index, from_below),
                        node.index <= from_below ? UPPER : LOWER};
}

/* ---- Any module ------------------------------------------------------------------------------ */

static fmss_status compose_module(tally_composer *c, expr e, size_t *out);

static fmss_status compose_certain(tally_composer *c, expr e, size_t *out)
{
    return tally_multiply(&c->base, (tally_rule){give_first, e, 0}, NO_UNITS, NO_UNITS, out);
}

static bool folds(const tally_composer *c, expression_node node)
{
    bool apart = operation_is_symmetric(node.op);
    for (size_t i = 0; apart && i < node.count; i++) {
        const visit_span met = visits_of(c, node.arguments[i])->own;
        apart = !has_units(c, node.arguments[i]) ||
                (is_module(c, node.arguments[i]) && met.first == met.last);
    }
    return apart;
}

/* Like arguments have one tally, so sorting brings them together. */
static fmss_status fold(tally_composer *c, expression_node node, size_t *out)
{
    tally_maker *m = &c->base;
    tally_rule rule = rule_of_fold(node);
    keyed *parts = NULL;
    ALLOCATE(parts, node.count, m->scratch, m->error);
    for (size_t i = 0; i < node.count; i++) {
        TRY(compose_module(c, node.arguments[i], &parts[i].position));
        parts[i].key = (double)parts[i].position;
    }
    TRY(sort_keyed(node.count, &parts, m->scratch, m->error));
    for (size_t first = 0, end = 0; first < node.count; first = end) {
        size_t like = 0;
        while (end < node.count && parts[end].position == parts[first].position)
            end++;
        TRY((node.op == OP_SUM ? tally_sum : tally_power)(m, rule, parts[first].position,
                                                          end - first, first == 0 ? out : &like));
        if (first > 0)
            TRY(tally_multiply(m, rule, *out, like, out));
    }
    rule.apply = pick_kth;
    return node.op == OP_KTH ? tally_multiply(m, rule, *out, NO_UNITS, out) : FMSS_OK;
}

typedef struct skeleton_piece {
    expr node;
    bool is_unit; /* Its states are put in, and not its values. */
} skeleton_piece;

typedef struct skeleton {
    tally_composer *c;
    expr root;
    LIST(skeleton_piece) pieces;
} skeleton;

static bool ends_at(const skeleton *s, expr e)
{
    return !has_units(s->c, e) || (e != s->root && is_module(s->c, e));
}

static fmss_status walk_skeleton(const skeleton *s, expr e)
{
    const expression_node node = expression_at(s->c->base.pool, e);
    if (walk_position(&s->c->path, e) != NOT_WALKED)
        return FMSS_OK;
    for (size_t i = 0; !ends_at(s, e) && i < node.count; i++)
        TRY(walk_skeleton(s, node.arguments[i]));
    return walk_stop_at(&s->c->path, e, s->c->base.error);
}

/* The pieces are numbered as they are met, so like modules have one skeleton. */
static bool cut_piece(void *context, expr e, expression_node node, expr *image)
{
    skeleton *s = context;
    expression_pool *pool = s->c->base.pool;
    *image = e;
    if (ends_at(s, e) && has_units(s->c, e)) {
        *image = expression_given(pool, FIRST_PIECE + s->pieces.count, node.range);
        s->pieces.items[s->pieces.count++] = (skeleton_piece){e, false};
    }
    if (ends_at(s, e) || node.op != OP_UNIT)
        return ends_at(s, e);
    unit_visits *unit = unit_of(s->c, node);
    if (unit->piece == 0) {
        s->pieces.items[s->pieces.count++] = (skeleton_piece){e, true};
        unit->piece = s->pieces.count;
    }
    if (!LIST_RESERVE(s->c->items, node.count, s->c->base.scratch)) {
        *image = pool_exhausted(pool);
        return true;
    }
    for (size_t i = 0; i < node.count; i++)
        s->c->items.items[i] = walk_image(&s->c->path, node.arguments[i]);
    *image = expression_unit(pool, unit->piece - 1, 0, node.count, s->c->items.items);
    return true;
}

static fmss_status compose_skeleton(tally_composer *c, expr e, size_t *out)
{
    tally_maker *m = &c->base;
    skeleton s = {c, e, {0}};
    walk_restart(&c->path);
    TRY(walk_skeleton(&s, e));
    TRY(tally_spend(m, c->path.nodes.count));
    if (!LIST_RESERVE(s.pieces, c->path.nodes.count, m->scratch))
        return OUT_OF_MEMORY(m->error);
    c->items.count = 0;
    TRY(walk_rewrite(&c->path, m->pool, m->pool, cut_piece, &s, &e, m->error));
    TRY(compose_certain(c, e, out));
    for (size_t i = 0; i < s.pieces.count; i++) {
        const skeleton_piece piece = s.pieces.items[i];
        size_t own = 0;
        if (piece.is_unit)
            own = m->circuit->members.items[c->member_of[expression_at(m->pool, piece.node).index]]
                      .states;
        else
            TRY(compose_module(c, piece.node, &own));
        TRY(tally_multiply(m, (tally_rule){substitute, i, 0}, *out, own, out));
    }
    return FMSS_OK;
}

static fmss_status compose_module(tally_composer *c, expr e, size_t *out)
{
    const expression_node node = expression_at(c->base.pool, e);
    return !has_units(c, e) ? compose_certain(c, e, out)
           : folds(c, node) ? fold(c, node, out)
                            : compose_skeleton(c, e, out);
}

/* They take crews all the same. */
static fmss_status add_unread_units(tally_composer *c, size_t *whole)
{
    tally_maker *m = &c->base;
    const tally_rule ignore = {keep_left, 0, 0};
    size_t all = NO_UNITS;
    for (size_t i = 0; i < m->circuit->members.count; i++) {
        const product_member *member = &m->circuit->members.items[i];
        size_t unread = 0;
        size_t own = 0;
        for (size_t copy = 0; copy < member->count; copy++)
            unread += c->units[i][copy].own.first == 0;
        if (unread == 0)
            continue;
        TRY(tally_multiply(m, ignore, NO_UNITS, member->states, &own));
        TRY(tally_power(m, ignore, own, unread, &own));
        TRY(tally_multiply(m, ignore, all, own, &all));
    }
    return tally_multiply(m, ignore, *whole, all, whole);
}

static fmss_status compose_all(tally_composer *c, expr root, size_t *out)
{
    TRY(find_modules(c, root));
    TRY(compose_module(c, root, out));
    return add_unread_units(c, out);
}

fmss_status tally_compose(tally_maker *m, expr root, const size_t *member_of, size_t *out)
{
    tally_composer c = {*m, member_of, {.memory = m->scratch}, {.memory = m->scratch}, .clock = 0};
    const fmss_status status = compose_all(&c, root, out);
    *m = c.base;
    return status;
}
