#include "markov/marking/fewest.h"

#include "markov/joint_space.h"
#include "markov/marking/packing.h"

/* Of one unit, which no other takes part in. */
typedef struct free_move {
    uint32_t stock, to_stock, to_state;
} free_move;

typedef struct member_moves {
    LIST(free_move) moves;
    LIST(transfer) starts;   /* Where the second stock is empty, a token of the first goes there. */
    LIST(transfer) fittings; /* Of a part, to a unit that lacks one. */
    bool is_pushed;          /* Some immediate event may have to change a unit's state. */
} member_moves;

static const net_stock *unit_stock(const event_net *net, uint32_t stock)
{
    return stock != NO_STOCK && net->stocks.items[stock].member != NO_MEMBER
               ? &net->stocks.items[stock]
               : NULL;
}

/* The ranges hold in every marking, and one that reads no stock is not 0 in any. */
static bool is_never_held_up(const event_net *net, expr factor)
{
    const expression_node node = expression_at(net->pool, factor);
    return node.range.low > 0 || (node.range.high > 0 && !(node.depends & ON_GIVENS));
}

/* Whether an immediate event that may go right happens whenever its target is empty. */
static fmss_status fills_its_target(const event_net *net, const net_event *event, arena *scratch,
                                    bool *out, fmss_error *error)
{
    tape speed;
    interval *box = NULL;
    interval range;
    TRY(tape_compile(net->pool, 1, &event->speed, scratch, &speed, error));
    ALLOCATE(box, speed.scratch_size, scratch, error);
    for (size_t i = 0; i < speed.input_count; i++) {
        const size_t stock = speed.unknowns[i] - FIRST_STOCK;
        box[i] = (interval){0, stock == event->transfers[0].to ? 0 : net->stocks.items[stock].most};
    }
    tape_enclose(&speed, box, box, &range);
    *out = range.low > 0;
    return FMSS_OK;
}

static fmss_status note_event(const event_net *net, const net_event *event, arena *scratch,
                              member_moves *members, fmss_error *error)
{
    bool is_free = event->kind == EVENT_OF_ONE && is_never_held_up(net, event->rate) &&
                   is_never_held_up(net, event->speed);
    const bool may_be_right =
        event->kind == EVENT_AT_ONCE &&
        (event->astray == NO_STOCK || expression_at(net->pool, event->mishap).range.low < 1);
    for (size_t k = event->transfer_count; k-- > 0;) {
        const net_stock *from = unit_stock(net, event->transfers[k].from);
        const net_stock *to = unit_stock(net, event->transfers[k].to);
        if (from == NULL || to == NULL)
            continue;
        is_free = is_free && k == 0;
        if (event->kind == EVENT_AT_ONCE && (from->state != to->state || !may_be_right))
            members[from->member].is_pushed = true;
        bool starts = false;
        if (event->kind == EVENT_AT_ONCE && k == 0)
            TRY(fills_its_target(net, event, scratch, &starts, error));
        if (starts)
            APPEND(members[from->member].starts, event->transfers[0], scratch, error);
        if (event->kind == EVENT_AT_ONCE && event->transfer_count > 1 && k == 0)
            APPEND(members[from->member].fittings, event->transfers[0], scratch, error);
        if (is_free)
            APPEND(members[from->member].moves,
                   ((free_move){event->transfers[0].from, event->transfers[0].to, to->state}),
                   scratch, error);
    }
    return FMSS_OK;
}

/* Whether some unit can make a move, whichever of its state's stocks the units are in. */
static bool is_open_to_all(const event_net *net, const net_member *member, const member_moves *own,
                           free_move move)
{
    const net_stock *stocks = net->stocks.items;
    bool open = true;
    for (uint32_t s = member->first_stock; open && s < member->first_stock + member->stock_count;
         s++) {
        open = s == move.stock || stocks[s].state != stocks[move.stock].state;
        for (size_t k = 0; k < own->starts.count && !open; k++)
            open = own->starts.items[k].from == s && own->starts.items[k].to == move.stock;
        for (size_t k = 0; k < own->moves.count && !open; k++)
            open = own->moves.items[k].stock == s && own->moves.items[k].to_state == move.to_state;
    }
    return open;
}

/* A unit that can fail and be repaired at will empties the shelf, and then lacks its part. */
static bool can_lack_part(const event_net *net, const net_member *member, const member_moves *own,
                          size_t start, transfer fitting)
{
    bool fails = false;
    bool returns = false;
    for (size_t k = 0; k < own->fittings.count; k++)
        if (net->stocks.items[own->fittings.items[k].from].state == start)
            return false;
    for (size_t k = 0; k < own->moves.count; k++) {
        const free_move move = own->moves.items[k];
        fails = fails ||
                (move.to_stock == fitting.from && net->stocks.items[move.stock].state == start &&
                 is_open_to_all(net, member, own, move));
        returns = returns || (move.stock == fitting.to && move.to_state == start);
    }
    return fails && returns;
}

/* The censuses of a member that starts with all its units in their likeliest state. */
static fmss_status count_member(const event_net *net, const net_member *member,
                                const member_moves *own, arena *scratch, double *out,
                                fmss_error *error)
{
    bool *reached = NULL;
    size_t start = 0;
    size_t count = 1;
    ALLOCATE(reached, member->chain->state_count, scratch, error);
    for (size_t state = 0; state < member->chain->state_count; state++)
        if (expression_at(net->pool, member->initial[state]).range.high >
            expression_at(net->pool, member->initial[start]).range.high)
            start = state;
    reached[start] = true;
    for (size_t before = 0; before < count && !own->is_pushed;) {
        before = count;
        for (size_t k = 0; k < own->moves.count; k++) {
            const free_move move = own->moves.items[k];
            if (reached[net->stocks.items[move.stock].state] && !reached[move.to_state] &&
                is_open_to_all(net, member, own, move)) {
                reached[move.to_state] = true;
                count++;
            }
        }
    }
    for (size_t k = 0; k < own->fittings.count && !own->is_pushed; k++)
        count += can_lack_part(net, member, own, start, own->fittings.items[k]);
    *out = census_count(member->count, count);
    return FMSS_OK;
}

/* Replaces the factors of some stocks by ones, and gives their product. */
static double take_product(size_t count, double *factors)
{
    double product = 1;
    for (size_t s = 0; s < count; s++) {
        product *= factors[s];
        factors[s] = 1;
    }
    return product;
}

fmss_status fewest_states(const event_net *net, arena *scratch, double *out, fmss_error *error)
{
    member_moves *members = NULL;
    double *factors = NULL; /* Each at the first of the stocks that it counts for. */
    ALLOCATE(members, net->members.count, scratch, error);
    ALLOCATE(factors, net->stocks.count, scratch, error);
    (void)take_product(net->stocks.count, factors);
    for (size_t e = 0; e < net->events.count; e++)
        TRY(note_event(net, &net->events.items[e], scratch, members, error));
    for (size_t m = 0; m < net->members.count; m++)
        if (net->members.items[m].stock_count > 0)
            TRY(count_member(net, &net->members.items[m], &members[m], scratch,
                             &factors[net->members.items[m].first_stock], error));
    for (size_t i = 0; i < net->symmetries.count; i++) {
        const net_symmetry like = net->symmetries.items[i];
        if (like.width == 0 || like.count == 0)
            continue;
        const double each = lesser(take_product(like.width, factors + like.first_stock), 1e15);
        (void)take_product((size_t)like.width * like.count, factors + like.first_stock);
        factors[like.first_stock] = census_count((size_t)each - 1, (size_t)like.count + 1);
    }
    *out = take_product(net->stocks.count, factors);
    return FMSS_OK;
}
