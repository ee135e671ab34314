/* Compares a sum with a demand by meeting in the middle. Some addends move over to the demand's
 * side, so that each side has about the root of the number of terms that the sum would have. */
#include "ugf/meet.h"

#include "base/sort.h"
#include "ugf/combine.h"
#include "ugf/function.h"
#include "ugf/role.h"
#include "ugf/sum.h"

enum {
    MEET_FROM = 1000 /* Terms of the plain sum. */
};

bool meet_suits(const composer *c, const operands *addends, ugf demand, term_role purpose)
{
    double term_count = 1;
    for (size_t k = 0; k < addends->count; k++)
        term_count *= addends->functions[k].slots.count;
    const double most_a_side = 4 * (double)c->budget;
    return term_count >= MEET_FROM &&
           term_count * demand.slots.count <= most_a_side * most_a_side && ugf_is_crisp(demand) &&
           sum_lacks_step(c, addends, purpose);
}

/* Moves each value up by a share of its size, which keeps their order. */
static fmss_status nudge(composer *c, double share, ugf *function)
{
    term *terms = NULL;
    ALLOCATE(terms, function->slots.count, c->memory, c->error);
    for (size_t i = 0; i < function->slots.count; i++) {
        const double value = function->terms[i].range.low;
        terms[i] = term_crisp(value + share * fabs(value));
    }
    function->terms = terms;
    return FMSS_OK;
}

/* Each addend, from the largest down, joins the side that has fewer terms so far. Each side is
 * filled from the back of its room, so that it is summed from its smallest on. */
static fmss_status deal(composer *c, const operands *addends, ugf demand, operands sides[2])
{
    const term minus_one = term_crisp(-1);
    keyed *order = NULL;
    double sizes[] = {1, demand.slots.count};
    ALLOCATE(order, addends->count, c->memory, c->error);
    for (size_t k = 0; k < addends->count; k++)
        order[k] = (keyed){-(double)addends->functions[k].slots.count, k};
    TRY(sort_keyed(addends->count, &order, c->memory, c->error));
    for (size_t s = 0; s < 2; s++) {
        ALLOCATE(sides[s].functions, addends->count + 1, c->memory, c->error);
        sides[s].functions += addends->count + 1;
    }
    for (size_t k = 0; k < addends->count; k++) {
        const size_t s = sizes[1] < sizes[0];
        ugf *dealt = --sides[s].functions;
        *dealt = addends->functions[order[k].position];
        sides[s].count++;
        sizes[s] *= dealt->slots.count;
        if (s == 1)
            TRY(ugf_combine(c, (application){OP_PRODUCT, 0, 2, NULL}, *dealt,
                            (ugf){&minus_one, CERTAIN}, ANY_ROLE, dealt));
    }
    *--sides[1].functions = demand;
    sides[1].count++;
    return FMSS_OK;
}

static interval sum_range(const operands *addends)
{
    interval range = {0, 0};
    for (size_t k = 0; k < addends->count; k++)
        range = interval_add(range, ugf_range(addends->functions[k]));
    return range;
}

/* A tie is a share of the demand, and not of what its side comes to: the demand is lowered by its
 * tie, and the side is raised by nearly the tie that the last comparison allows it. */
fmss_status ugf_meet(composer *c, const operands *addends, ugf demand, term_role purpose, ugf *out)
{
    operands sides[2] = {{0}, {0}};
    ugf sums[2];
    TRY(nudge(c, -TIE, &demand));
    TRY(deal(c, addends, demand, sides));
    const interval ranges[] = {sum_range(&sides[0]), sum_range(&sides[1])};
    for (size_t s = 0; s < 2; s++) {
        const term_role part = {window_before_adding(ranges[1 - s], interval_point(0)),
                                s == 0 ? purpose.effect : trend_reverse(purpose.effect)};
        TRY(ugf_sum(c, &sides[s], part, &sums[s]));
    }
    TRY(nudge(c, TIE - 1e-14, &sums[1]));
    return ugf_combine(c, (application){OP_MARGIN, 0, 2, NULL}, sums[0], sums[1], purpose, out);
}
