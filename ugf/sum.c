/* The sum of many functions: term by term while that stays small, and else on a lattice. Values
 * with no common step are rounded onto one, toward the bound that is sought. */
#include "ugf/sum.h"

#include "base/sort.h"
#include "ugf/combine.h"
#include "ugf/function.h"
#include "ugf/lattice.h"
#include "ugf/role.h"

enum {
    LONGEST_LATTICE = 1 << 22,
    MEET_FROM = 1000, /* Terms of the plain sum. */
    TERM_COST = 100   /* Of one term made and merged, in lattice steps. */
};

/* Shift-and-adds for one pass: of an exact lattice, and of a rounded one. */
static const double MOST_EXACT_WORK = 4e10;
static const double ROUNDED_WORK = 3e8;

/* The crisp functions that are still to be added. */
typedef struct addends {
    size_t count;
    const ugf *functions;
    term_role purpose;
    interval range; /* Of their sum. */
    bool from_top;  /* Positions count what is lost from the greatest sum. */
    double span;    /* From that end to the far edge of the window. */
    double term_count;
} addends;

static interval range_of(ugf function)
{
    return (interval){function.terms[0].range.low,
                      function.terms[function.slots.count - 1].range.low};
}

static addends survey(size_t count, const ugf *functions, term_role purpose)
{
    addends all = {.count = count, .functions = functions, .purpose = purpose};
    for (size_t i = 0; i < count; i++) {
        all.range = interval_add(all.range, range_of(functions[i]));
        all.term_count += i > 0 ? functions[i].slots.count : 1;
    }
    const double from_top = all.range.high - interval_clamp(all.range, purpose.window.low);
    const double from_bottom = interval_clamp(all.range, purpose.window.high) - all.range.low;
    all.from_top = from_top <= from_bottom;
    all.span = lesser(from_top, from_bottom);
    return all;
}

/* How far a term lies from its function's end. */
static double distance(const addends *all, ugf function, size_t i)
{
    const interval range = range_of(function);
    return all->from_top ? range.high - function.terms[i].range.low
                         : function.terms[i].range.low - range.low;
}

/* Euclid's algorithm, on numbers that carry rounding. */
static double common_step(double a, double b, double finest)
{
    const double larger = greater(a, b);
    while (b > finest / 4) {
        const double rest = fabs(remainder(a, b));
        a = b;
        b = rest;
    }
    return a == 0 ? 0 : larger / round(larger / a);
}

static bool is_on_step(double length, double step, double size)
{
    return fabs(length - step * round(length / step)) <= 1e-13 * size;
}

/* A step that divides every distance within the span, or 0 if none is coarse enough. */
static double exact_step(const addends *all)
{
    const double finest =
        greater(all->span / LONGEST_LATTICE, all->span * all->term_count / MOST_EXACT_WORK);
    double step = 0;
    for (size_t pass = 0; pass < 2; pass++)
        for (size_t k = 0; k < all->count; k++)
            for (size_t i = 0; i < all->functions[k].slots.count; i++) {
                const double length = distance(all, all->functions[k], i);
                if (length == 0 || length > all->span ||
                    (step > 0 &&
                     is_on_step(length, step, interval_magnitude(range_of(all->functions[k])))))
                    continue;
                step = common_step(length, step, finest);
                if (pass == 1 || !(step >= finest))
                    return 0;
            }
    return step;
}

/* Round, so that round capacities keep their values, and as fine as the budget allows. */
static double rounded_step(const composer *c, const addends *all)
{
    const double positions = interval_clamp(
        (interval){(double)c->budget / 4, (double)c->budget * 16}, ROUNDED_WORK / all->term_count);
    const double finest = all->span / positions;
    const double decade = pow(10, ceil(log10(finest)));
    return decade / 5 >= finest ? decade / 5 : decade / 2 >= finest ? decade / 2 : decade;
}

static fmss_status place_terms(composer *c, const addends *all, ugf function, double step,
                               size_t far, lattice_addend *out)
{
    const bool outward = (trend_side(all->purpose.effect, c->end) == LOWER) == all->from_top;
    size_t *offsets = NULL;
    ALLOCATE(offsets, function.slots.count, c->memory, c->error);
    for (size_t i = 0; i < function.slots.count; i++) {
        const double length = distance(all, function, i);
        const bool exact = is_on_step(length, step, interval_magnitude(range_of(function)));
        const double steps = exact     ? round(length / step)
                             : outward ? ceil(length / step)
                                       : floor(length / step);
        offsets[i] = length > all->span || steps > (double)far ? far : (size_t)steps;
        c->rounded = c->rounded || (!exact && length <= all->span);
    }
    *out = (lattice_addend){function.slots, offsets};
    return FMSS_OK;
}

/* The first addend stays first, as it may be large. Short ones come next, which keeps the
 * distribution narrow for longest. */
static fmss_status lay_addends(composer *c, const addends *all, double step, lattice *sum)
{
    keyed *order = NULL;
    lattice_addend *laid = NULL;
    size_t longest_sum = 0;
    ALLOCATE(order, all->count, &c->raw, c->error);
    ALLOCATE(laid, all->count, c->memory, c->error);
    for (size_t k = 0; k < all->count; k++)
        order[k] = (keyed){
            k == 0 ? -1 : range_of(all->functions[k]).high - range_of(all->functions[k]).low, k};
    TRY(sort_keyed(all->count, &order, &c->raw, c->error));
    for (size_t k = 0; k < all->count; k++) {
        TRY(place_terms(c, all, all->functions[order[k].position], step, sum->far, &laid[k]));
        const size_t count = laid[k].terms.count;
        const size_t longest = laid[k].offsets[all->from_top ? 0 : count - 1];
        longest_sum += longest;
        sum->widest = k > 0 && longest > sum->widest ? longest : sum->widest;
    }
    sum->addend_count = all->count;
    sum->addends = laid;
    sum->overflows = longest_sum >= sum->far;
    return FMSS_OK;
}

static double value_at(const addends *all, double step, size_t position)
{
    const double length = step * (double)position;
    const double start = all->from_top ? all->range.high : all->range.low;
    return without_residue(all->from_top ? start - length : start + length,
                           100 * greater(fabs(start), length));
}

static fmss_status sum_on_lattice(composer *c, const addends *all, double step, ugf *out)
{
    const interval window = all->purpose.window;
    const double unseen =
        all->from_top ? all->range.high - window.high : window.low - all->range.low;
    lattice *sum = NULL;
    arena_reset(&c->raw);
    ALLOCATE(sum, 1, c->memory, c->error);
    sum->far = (size_t)(all->span / step * (1 + 1e-12)) + 1;
    sum->near = unseen > step ? (size_t)lesser(unseen / step - 1, (double)sum->far) : 0;
    TRY(lay_addends(c, all, step, sum));

    const size_t count = lattice_output_count(sum);
    const bundle positions = composer_slots(c, count);
    term *raw = NULL;
    TRY(composer_spend(c, count, 0));
    composer_make_room(c, lattice_forward_room(sum), lattice_backward_room(sum));
    TRY(composer_gate(c, (gate){.kind = GATE_LATTICE, .out = positions, .sum = sum},
                      (size_t)all->term_count * sum->far / 8));
    ALLOCATE(raw, count, &c->raw, c->error);

    /* All that overflows is beyond the window, and so is the least that it can be. */
    for (size_t i = 0; i < count; i++) {
        const size_t position = i == 0                            ? 0
                                : i + 1 < count || sum->overflows ? sum->near + i - 1
                                                                  : sum->far - 1;
        raw[i] = term_crisp(interval_clamp(all->range, value_at(all, step, position)));
    }
    return ugf_from_terms(c, positions, raw, all->purpose, out);
}

/* Whether adding term by term is the cheaper way to an exact sum. */
static bool terms_are_cheaper(const addends *all, double step)
{
    const double positions = all->span / step + 2;
    double terms = 1;
    double work = 0;
    for (size_t k = 0; k < all->count; k++) {
        work += terms * all->functions[k].slots.count;
        terms = lesser(terms * all->functions[k].slots.count, positions);
    }
    return work < 1000 || TERM_COST * work < (all->term_count + 10) * positions;
}

static bool suits_lattice(const composer *c, const operands *parts)
{
    for (size_t k = 0; k < parts->count; k++)
        if (!ugf_is_crisp(parts->functions[k]))
            return false;
    return c->numbers == NULL;
}

fmss_status ugf_sum(composer *c, operands *parts, term_role purpose, ugf *out)
{
    ugf *functions = parts->functions;
    const bool crisp = suits_lattice(c, parts);
    if (crisp) {
        const addends all = survey(parts->count, functions, purpose);
        const double step = exact_step(&all);
        operands_release(c, parts);
        if (step > 0 && !terms_are_cheaper(&all, step))
            return sum_on_lattice(c, &all, step, out);
    }
    interval *rest = NULL;
    ALLOCATE(rest, parts->count, c->memory, c->error);
    for (size_t k = parts->count - 1; k > 0; k--)
        rest[k - 1] = interval_add(rest[k], ugf_range(functions[k]));

    /* The sum so far takes the place of its last addend. Its window narrows as fewer are left. */
    size_t work = 0;
    for (size_t k = 1; k < parts->count; k++) {
        work += (size_t)functions[k - 1].slots.count * functions[k].slots.count;
        if (crisp && purpose.effect != MIXED && work > 16 * c->budget) {
            const addends left = survey(parts->count - k + 1, functions + k - 1, purpose);
            if (left.span > 0)
                return sum_on_lattice(c, &left, rounded_step(c, &left), out);
        }
        const bool last = k + 1 == parts->count;
        const term_role partial = {
            last ? purpose.window : window_before_adding(purpose.window, rest[k]), purpose.effect};
        if (last)
            operands_release(c, parts);
        TRY(ugf_combine(c, (application){OP_SUM, 0, 2, NULL}, functions[k - 1], functions[k],
                        partial, &functions[k]));
    }
    *out = functions[parts->count - 1];
    return FMSS_OK;
}

/* ---- By meeting in the middle ---------------------------------------------------------------- */

/* Some addends with no common step move over to the demand's side, so that each side has about the
 * root of the number of terms that the sum would have. */

bool meet_suits(const composer *c, const operands *parts, ugf demand, term_role purpose)
{
    double term_count = 1;
    for (size_t k = 0; k < parts->count; k++)
        term_count *= parts->functions[k].slots.count;
    const double most_a_side = 4 * (double)c->budget;
    if (term_count < MEET_FROM || term_count * demand.slots.count > most_a_side * most_a_side ||
        !ugf_is_crisp(demand) || !suits_lattice(c, parts))
        return false;
    const addends all = survey(parts->count, parts->functions, purpose);
    return exact_step(&all) == 0;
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
static fmss_status deal(composer *c, const operands *parts, ugf demand, operands sides[2])
{
    const term minus_one = term_crisp(-1);
    keyed *order = NULL;
    double sizes[] = {1, demand.slots.count};
    ALLOCATE(order, parts->count, c->memory, c->error);
    for (size_t k = 0; k < parts->count; k++)
        order[k] = (keyed){-(double)parts->functions[k].slots.count, k};
    TRY(sort_keyed(parts->count, &order, c->memory, c->error));
    for (size_t s = 0; s < 2; s++) {
        ALLOCATE(sides[s].functions, parts->count + 1, c->memory, c->error);
        sides[s].functions += parts->count + 1;
    }
    for (size_t k = 0; k < parts->count; k++) {
        const size_t s = sizes[1] < sizes[0];
        ugf *dealt = --sides[s].functions;
        *dealt = parts->functions[order[k].position];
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

/* A tie is a share of the demand, and not of what its side comes to: the demand is lowered by its
 * tie, and the side is raised by nearly the tie that the last comparison allows it. */
fmss_status ugf_meet(composer *c, const operands *parts, ugf demand, term_role purpose, ugf *out)
{
    operands sides[2] = {{0}, {0}};
    ugf sums[2];
    TRY(nudge(c, -TIE, &demand));
    TRY(deal(c, parts, demand, sides));
    const interval ranges[] = {survey(sides[0].count, sides[0].functions, purpose).range,
                               survey(sides[1].count, sides[1].functions, purpose).range};
    for (size_t s = 0; s < 2; s++) {
        const term_role part = {window_before_adding(ranges[1 - s], interval_point(0)),
                                s == 0 ? purpose.effect : trend_reverse(purpose.effect)};
        TRY(ugf_sum(c, &sides[s], part, &sums[s]));
    }
    TRY(nudge(c, TIE - 1e-14, &sums[1]));
    return ugf_combine(c, (application){OP_MARGIN, 0, 2, NULL}, sums[0], sums[1], purpose, out);
}
