#include "markov/marking/rate_check.h"

#include <string.h>

#include "base/number.h"
#include "expr/walk.h"
#include "solver/range.h"

/* How far below zero rounding may take a rate, as a share of its greatest value. */
static const double ROUNDING = 1e-12;

typedef struct rate_checker {
    const packing *layout;
    const net_event *event;
    const uint64_t *marking;
    arena scratch;
    fmss_error *error;
} rate_checker;

/* Such as ` where "fans" has 3 up, 1 down`. */
static fmss_status tell_member(rate_checker *c, const net_member *member, const char **text)
{
    const net_stock *stocks = c->layout->net->stocks.items;
    size_t *units = NULL;
    const char *comma = "";
    ALLOCATE(units, member->chain->state_count, &c->scratch, c->error);
    for (uint32_t s = member->first_stock; s < member->first_stock + member->stock_count; s++)
        units[stocks[s].state] += tokens_in(c->layout, s, c->marking);
    *text = arena_print(&c->scratch, "%s %s \"%s\" has", *text, **text == 0 ? "where" : "and",
                        member->chain->name);
    for (size_t state = member->chain->state_count; state-- > 0 && *text != NULL;)
        if (units[state] > 0) {
            *text = arena_print(&c->scratch, "%s%s %zu %s", *text, comma, units[state],
                                member->state_names[state]);
            comma = ",";
        }
    return *text == NULL ? OUT_OF_MEMORY(c->error) : FMSS_OK;
}

/* Of the first few members that the rate reads. */
static fmss_status tell_marking(rate_checker *c, const char **text)
{
    const event_net *net = c->layout->net;
    walk path = {.memory = &c->scratch};
    bool *is_read = NULL;
    ALLOCATE(is_read, net->members.count, &c->scratch, c->error);
    TRY(walk_from(&path, net->pool, c->event->rate, c->error));
    for (size_t at = 0; at < path.nodes.count; at++) {
        const uint32_t stock = stock_read(net, expression_at(net->pool, path.nodes.items[at]));
        if (stock != NO_STOCK && net->stocks.items[stock].member != NO_MEMBER)
            is_read[net->stocks.items[stock].member] = true;
    }
    *text = "";
    for (size_t m = 0; m < net->members.count && strlen(*text) < 120; m++)
        if (is_read[m] && net->members.items[m].count > 0)
            TRY(tell_member(c, &net->members.items[m], text));
    return FMSS_OK;
}

/* `least` is NaN where the rate is not finite. */
static fmss_status refuse_rate(rate_checker *c, double least)
{
    const char *state = NULL;
    TRY(tell_marking(c, &state));
    if (isnan(least))
        return REFUSE(c->error, c->event->where,
                      "the rate \"%s\" has no finite value%s; guard it with if(...)",
                      c->event->name, state);
    return REFUSE(c->error, c->event->where,
                  "the rate \"%s\" reaches %s%s; it must not be negative", c->event->name,
                  number_text(least).text, state);
}

static fmss_status has_value_all_over(rate_checker *c, expr rate, bool *out)
{
    const expression_pool *pool = c->layout->net->pool;
    walk path = {.memory = &c->scratch};
    TRY(walk_from(&path, pool, rate, c->error));
    *out = true;
    for (size_t at = 0; at < path.nodes.count && *out; at++) {
        const expression_node node = expression_at(pool, path.nodes.items[at]);
        interval *ranges = NULL;
        ALLOCATE(ranges, node.count, &c->scratch, c->error);
        for (size_t i = 0; i < node.count; i++)
            ranges[i] = expression_at(pool, node.arguments[i]).range;
        *out = isfinite(interval_magnitude(node.range)) &&
               operation_is_defined(node_application(node), ranges);
    }
    return FMSS_OK;
}

static fmss_status search_supports(rate_checker *c, expr rate)
{
    const event_net *net = c->layout->net;
    tape program;
    interval *box = NULL;
    extreme ends[2];
    TRY(tape_compile(net->pool, 1, &rate, &c->scratch, &program, c->error));
    ALLOCATE(box, program.input_count, &c->scratch, c->error);
    for (size_t i = 0; i < program.input_count; i++)
        box[i] = net->numbers[program.unknowns[i]].support;
    for (side end = LOWER; end <= UPPER; end++) {
        const fmss_status status =
            tape_extreme(&program, box, end, TO_PROVE, &c->scratch, &ends[end], NULL, c->error);
        if (status != FMSS_OK)
            return status == FMSS_BAD_INPUT ? refuse_rate(c, NAN) : status;
    }
    if (ends[LOWER].value < -ROUNDING * fabs(ends[UPPER].value))
        return refuse_rate(c, ends[LOWER].value);
    return isfinite(ends[UPPER].safe) ? FMSS_OK : refuse_rate(c, NAN);
}

static fmss_status check(rate_checker *c, expr rate)
{
    const expression_node node = expression_at(c->layout->net->pool, rate);
    bool has_value = false;
    if (node.op == OP_CONSTANT || node.depends & ON_GIVENS)
        return node.range.high < 0 ? refuse_rate(c, node.range.high) : FMSS_OK;
    TRY(has_value_all_over(c, rate, &has_value));
    return has_value && node.range.low >= 0 ? FMSS_OK : search_supports(c, rate);
}

fmss_status check_marked_rate(const packing *layout, const net_event *event, expr rate,
                              const uint64_t *marking, fmss_error *error)
{
    rate_checker c = {layout, event, marking, .error = error};
    const fmss_status status = check(&c, rate);
    arena_free(&c.scratch);
    return status;
}
