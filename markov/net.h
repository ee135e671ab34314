/* Units that depend on each other, as a stochastic net: the one mechanism under crews, stores,
 * standby, common causes and rates that read the state.
 *
 * A *marking* says how many tokens each *stock* holds. A token is a unit in some state, or a spare
 * part. Events move tokens, at rates that may read the marking. Immediate events take no time, and
 * all that can happen do so before any other. A net is constant, and threads share it. */
#ifndef FMSS_MARKOV_NET_H
#define FMSS_MARKOV_NET_H

#include "fuzzy/distribution.h"
#include "markov/law.h"

/* In an expression, the tokens of stock s are the given number FIRST_STOCK + s. */
enum {
    FIRST_STOCK = 1 << 30
};

/* Where a token comes from that is made, and where one goes that is used up. */
#define NO_STOCK UINT32_MAX
#define NO_MEMBER UINT32_MAX

typedef struct net_stock {
    uint32_t member, state; /* Its units' state. NO_MEMBER for the shelf of a store. */
    uint32_t most;          /* No marking has more, even between immediate events. */
    uint32_t initial;       /* Of a shelf, or of a member's `stop`. */
} net_stock;

/* The units of one component, within one copy of each of its trains. */
typedef struct net_member {
    size_t part;
    const process *chain; /* For its name, its states, its maintenance and its clocks. */
    const char *const *state_names;
    uint32_t count;
    uint32_t first_stock, stock_count; /* A state has a second one for units that wait in it. */

    /* For each state: each unit's own chance to start there, and the stock that it then is in. A
     * unit that a maintenance moves there goes to the same. */
    const expr *initial;
    const uint32_t *entries;
    const expr *outputs; /* Of its chain's law, which the fuzzy shares of its tasks read. */

    /* NO_STOCK, or that of its calendar's stopped state. It holds no units, but a token for each
     * stop that is under way, which no event moves. While it has any, the units keep their stocks,
     * and all rates and outputs read them as stopped. They need no crew, and no event moves them
     * but the fitting of a part. */
    uint32_t stop;
} net_member;

typedef struct transfer {
    uint32_t from, to;
} transfer;

typedef enum event_kind {
    /* It makes its transfers, of one token each, at `rate` times `speed` for each token of the
     * first one's source; or at that rate, if the source is NO_STOCK. */
    EVENT_OF_ONE,

    /* At `rate` times `speed`, each transfer takes all the tokens that its source had before,
     * unless that is stopped: see stop_of_stock. */
    EVENT_OF_ALL,

    /* A unit draws a time as it enters the state, and keeps it while it waits or runs there. In the
     * source of the one transfer, that time passes at `rate` times `speed`. */
    EVENT_OF_CLOCK,

    /* It can happen where the first source has tokens and `speed` is above 0. Of those with the
     * lowest `turn`, one is picked in proportion to the product of the two. */
    EVENT_AT_ONCE
} event_kind;

typedef struct net_event {
    event_kind kind;
    const char *name; /* For messages, such as "pumps.up->down". */
    place where;
    size_t transfer_count;
    const transfer *transfers;

    /* The first may read unknowns, stocks and clocks, and nothing has checked one that reads
     * stocks. `age` is that of `member`. The second reads stocks alone, and is finite and not
     * negative. */
    expr rate, speed;
    uint32_t member, transition; /* Whose move it is; or NO_MEMBER. */

    /* EVENT_OF_CLOCK. The arguments read unknowns alone. */
    distribution_kind clock;
    expr arguments[2];

    /* EVENT_AT_ONCE. With the chance `mishap`, which reads unknowns alone and counts as 0 at the
     * start, the token of the first transfer goes to `astray` instead, unless that is NO_STOCK. */
    uint32_t turn, astray;
    expr mishap;
} net_event;

/* `count` runs of `width` stocks, one after another, that can change places with no effect on any
 * rate or any output: the copies of a train. */
typedef struct net_symmetry {
    uint32_t first_stock, width, count;
} net_symmetry;

typedef struct event_net {
    const char *name; /* For messages. */
    place where;
    expression_pool *pool;       /* Only the thread that made the net may add to it. */
    const fuzzy_number *numbers; /* Of the unknowns. */
    LIST(net_stock) stocks;
    LIST(net_member) members;
    LIST(net_event) events;
    LIST(net_symmetry) symmetries; /* Each after those within its runs. */
    bool maintained;
} event_net;

/* The `stop` of the member that has a stock; or NO_STOCK. */
static inline uint32_t stop_of_stock(const event_net *net, uint32_t stock)
{
    const uint32_t member = net->stocks.items[stock].member;
    return member == NO_MEMBER ? NO_STOCK : net->members.items[member].stop;
}

#endif
