/* At a finite time, a surface stands for the probabilities. In the limit the process is a Markov
 * chain, and a surface stands for each stay in which moves race. */
#include "markov/renewal/boxed.h"

#include <string.h>

#include "markov/renewal/limit.h"
#include "markov/renewal/surface.h"

/* A surface over the supports serves every level, so it may take the work of a few enclosures. One
 * for a box alone gets a share of that. The solutions for a mean must stay in the solver's memo. */
static const double ENCLOSURES_A_SURFACE = 4;
static const double OWN_SHARE = 1.0 / 64;
static const double NODES_OF_A_MEAN = 600;

/* In solutions: a design, and an enclosure that narrowing cannot better, so that few such are
 * tried. */
static const double WORK_OF_A_DESIGN = 5;
static const double WORK_IN_VAIN = 100;

typedef struct held_surface {
    answer_surface surface;
    bool exists;
    arena *memory;
} held_surface;

/* The Markov chain that it is in the limit. The rate of each move that races is one more unknown.
 */
typedef struct limit_chain {
    process moves;
    joint_space space;
    imprecise_chain chain;
    interval *box, *entry;
    double *centre;
    interval *rate_slopes;    /* For each of those unknowns, by each of the process's own inputs. */
    rate_slope *boxed_slopes; /* Room for those by the axes. */
    bool is_bounded;
} limit_chain;

typedef struct renewal_box {
    boxed_process *b;
    tape whole;
    interval *steps, *numbers;
    interval *slopes;       /* Of each number, by each input. */
    held_surface *surfaces; /* For each state's stay, and then for the probabilities. */
    limit_chain *limit;     /* At need. */
    arena *scratch;
} renewal_box;

static fmss_status open_box(boxed_process *b)
{
    const tape whole = numbers_tape(b->source);
    renewal_box *r = NULL;
    ALLOCATE(r, 1, b->memory, b->error);
    *r = (renewal_box){b, whole, .scratch = arena_nest(b->memory)};
    ALLOCATE(r->steps, whole.scratch_size + whole.output_count * (1 + whole.input_count), b->memory,
             b->error);
    ALLOCATE(r->surfaces, b->source->state_count + 1, b->memory, b->error);
    r->numbers = r->steps + whole.scratch_size;
    r->slopes = r->numbers + whole.output_count;
    b->kept = r;
    return r->scratch == NULL ? OUT_OF_MEMORY(b->error) : FMSS_OK;
}

/* Interval arithmetic may pass what the binder found of the numbers. */
static void read_numbers(const renewal_box *r)
{
    const process *source = r->b->source;
    const interval *supports = source->detail;
    tape_enclose(&r->whole, r->b->box, r->steps, r->numbers);
    for (size_t i = 0; i < r->whole.output_count; i++) {
        r->numbers[i] = interval_meet(r->numbers[i], supports[i]);
        if (number_varies(source, i))
            tape_slopes(&r->whole, i, r->steps, r->slopes + i * r->whole.input_count);
    }
}

/* Adds slopes by the numbers as slopes by the inputs. */
static void pull_back(const renewal_box *r, const interval *by_number, interval *by_input)
{
    const size_t count = r->whole.input_count;
    for (size_t i = 0; i < r->whole.output_count; i++)
        for (size_t input = 0; number_varies(r->b->source, i) && input < count; input++)
            by_input[input] = interval_add(
                by_input[input], interval_multiply(by_number[i], r->slopes[i * count + input]));
}

/* ---- Surfaces -------------------------------------------------------------------------------- */

static size_t first_plain_move(const process *source, size_t state)
{
    size_t k = 0;
    while (k < source->transition_count &&
           (source->transitions[k].from != state || source->clocks[k].drawn))
        k++;
    return k;
}

/* Keeps only the numbers that a cell's answers read. A stay knows just the sum of its plain rates,
 * which the first of them takes. */
static fmss_status cell_over(const renewal_box *r, renewal_cell cell, const interval *numbers,
                             arena *memory, renewal_cell *out)
{
    const process *source = cell.source;
    const bool of_a_stay = cell.horizon == FMSS_STEADY;
    const size_t first_plain = first_plain_move(source, cell.state);
    interval *own = NULL;
    ALLOCATE(own, r->whole.output_count, memory, r->b->error);
    for (size_t k = 0; k < source->transition_count; k++) {
        const size_t first = first_argument(source, k);
        const size_t sum = of_a_stay ? first_plain : k;
        if (of_a_stay && source->transitions[k].from != cell.state)
            continue;
        if (source->clocks[k].drawn)
            memcpy(own + first, numbers + first, 2 * sizeof *own);
        else
            own[sum] = interval_add(own[sum], numbers[k]);
    }
    for (size_t i = source->transition_count; !of_a_stay && i < source->law.output_count; i++)
        own[i] = numbers[i];
    *out = cell;
    out->numbers = own;
    return FMSS_OK;
}

static bool serves(const held_surface *held, const renewal_cell *wanted)
{
    bool holds = held->exists && held->surface.cell.horizon == wanted->horizon;
    for (size_t i = 0; holds && i < number_count(wanted->source); i++)
        holds = interval_contains(held->surface.cell.numbers[i], wanted->numbers[i]);
    return holds;
}

static double work_of_a_node(const renewal_cell *cell)
{
    return cell->horizon == FMSS_STEADY ? WORK_OF_A_STAY : process_work(cell->source);
}

/* It is taken if nothing serves, or if it is better by far. The first, which is over the supports,
 * is no work of this one proof. */
static fmss_status offer_surface(const renewal_box *r, held_surface *held, renewal_cell cell,
                                 double most_nodes)
{
    boxed_process *b = r->b;
    const bool is_own = held->exists;
    answer_surface offered;
    TRY(surface_design(b->solver, cell, most_nodes, r->scratch, &offered, b->error));
    b->work += WORK_OF_A_DESIGN * work_of_a_node(&cell);
    if (is_own && !(offered.error < held->surface.error / 10))
        return FMSS_OK;
    if (held->memory == NULL && (held->memory = arena_nest(b->memory)) == NULL)
        return OUT_OF_MEMORY(b->error);
    arena_reset(held->memory);
    offered.cell.numbers =
        arena_copy(held->memory, cell.numbers, r->whole.output_count, sizeof *cell.numbers);
    *held = (held_surface){offered, offered.cell.numbers != NULL, held->memory};
    if (is_own && isfinite(offered.error))
        b->work += (double)offered.grid.size * work_of_a_node(&cell);
    return held->exists ? FMSS_OK : OUT_OF_MEMORY(b->error);
}

/* Gives the box's own cell, and a surface for it; or NULL. */
static fmss_status find_surface(const renewal_box *r, renewal_cell *cell, double time,
                                const answer_surface **out)
{
    boxed_process *b = r->b;
    held_surface *held = &r->surfaces[cell->state];
    const double affordable = ENCLOSURES_A_SURFACE * b->over.most_work / process_work(b->source);
    const double most_nodes =
        time < cell->horizon ? lesser(affordable, NODES_OF_A_MEAN) : affordable;
    renewal_cell widest;
    TRY(cell_over(r, *cell, r->numbers, r->scratch, cell));
    const bool is_new = !serves(held, cell) || (b->of_box == NULL && !held->surface.is_fine);
    if (!serves(held, cell)) {
        held->exists = false;
        TRY(cell_over(r, *cell, b->source->detail, r->scratch, &widest));
        TRY(offer_surface(r, held, widest, most_nodes));
    }
    if (is_new && !held->surface.is_fine)
        TRY(offer_surface(r, held, *cell, lesser(most_nodes, OWN_SHARE * affordable)));
    *out = isfinite(held->surface.error) ? &held->surface : NULL;
    if (*out == NULL) {
        b->work += is_new ? WORK_IN_VAIN * work_of_a_node(cell) : 0;
        return FMSS_OK;
    }
    b->work += 200 * (double)(held->surface.grid.size * (1 + held->surface.grid.dimension));
    return surface_fit(b->solver, &held->surface, time, held->memory, r->scratch, b->error);
}

/* ---- At a finite time ------------------------------------------------------------------------ */

static void keep_axes(const boxed_process *b, const interval *by_input, interval *out)
{
    for (size_t input = 0; input < b->source->law.input_count; input++)
        if (b->box[input].low < b->box[input].high)
            *out++ = by_input[input];
}

static interval enclose_start(const renewal_box *r, const double *worths, interval *slopes)
{
    const process *source = r->b->source;
    interval sum = {0, 0};
    for (size_t s = 0, i = source->transition_count; s < source->state_count; s++, i++) {
        slopes[i] = interval_point(worths[s]);
        sum = interval_add(sum, interval_multiply(slopes[i], r->numbers[i]));
    }
    return sum;
}

static fmss_status expect_at_time(const renewal_box *r, const expected_worth *wanted, interval *out)
{
    boxed_process *b = r->b;
    renewal_cell cell = {b->source, NULL, greater(wanted->time, wanted->horizon),
                         b->source->state_count};
    const answer_surface *surface = NULL;
    interval *slopes = NULL;
    double *room = NULL;
    ALLOCATE(slopes, r->whole.output_count + r->whole.input_count, r->scratch, b->error);
    if (wanted->time == 0) {
        out[OVER_BOX] = enclose_start(r, wanted->worths, slopes);
    } else {
        TRY(find_surface(r, &cell, wanted->time, &surface));
        if (surface == NULL)
            return FMSS_OK;
        ALLOCATE(room, 2 * surface->grid.size, r->scratch, b->error);
        out[OVER_BOX] = surface_enclose(surface, cell.numbers, wanted->worths, room,
                                        wanted->with_slopes ? slopes : NULL);
        if (!surface->is_fine && b->of_box == NULL &&
            out[OVER_BOX].high - out[OVER_BOX].low < 10 * surface->error)
            b->work += WORK_IN_VAIN * work_of_a_node(&cell);
    }
    out[AT_CENTRE] = out[OVER_BOX];
    if (wanted->with_slopes) {
        pull_back(r, slopes, slopes + r->whole.output_count);
        keep_axes(b, slopes + r->whole.output_count, out + FIRST_SLOPE);
    }
    return FMSS_OK;
}

/* ---- In the limit ---------------------------------------------------------------------------- */

static fmss_status open_limit(renewal_box *r)
{
    const boxed_process *b = r->b;
    limit_chain *l = NULL;
    ALLOCATE(l, 1, b->memory, b->error);
    TRY(limit_process(b->source, b->memory, &l->moves, b->error));
    const size_t count = l->moves.law.input_count;
    ALLOCATE(l->box, 2 * count + FIRST_SLOPE, b->memory, b->error);
    ALLOCATE(l->centre, count, b->memory, b->error);
    ALLOCATE(l->rate_slopes, count * r->whole.input_count, b->memory, b->error);
    ALLOCATE(l->boxed_slopes, count * r->whole.input_count, b->memory, b->error);
    l->entry = l->box + count;
    l->chain = (imprecise_chain){.watch = b->watch, .error = b->error};
    TRY(space_of_one_unit(&l->moves, b->memory, &l->space, b->error));
    TRY(imprecise_open(&l->space, false, b->memory, &l->chain));
    r->limit = l;
    return FMSS_OK;
}

/* The rate of a move that races is its chance over the mean stay. `weights` has room for two rows
 * of answers, and `slopes` for two of numbers. */
static interval enclose_rate(const answer_surface *s, const renewal_cell *cell, size_t move,
                             double *weights, double *room, interval *slopes)
{
    const process *source = cell->source;
    const size_t count = number_count(source);
    const size_t sum = first_plain_move(source, cell->state);
    weights[move] = 1;
    weights[2 * s->width - 1] = longest_stay(&s->cell);
    const interval chance = surface_enclose(s, cell->numbers, weights, room, slopes);
    const interval mean =
        surface_enclose(s, cell->numbers, weights + s->width, room, slopes + count);
    if (!(mean.low > 0))
        return WHOLE_LINE;
    const interval rate = interval_divide(interval_meet(chance, (interval){0, 1}), mean);
    for (size_t i = 0; i < count; i++)
        slopes[i] = interval_divide(
            interval_subtract(slopes[i], interval_multiply(rate, slopes[count + i])), mean);
    for (size_t k = sum; k < source->transition_count; k++)
        if (source->transitions[k].from == cell->state && !source->clocks[k].drawn)
            slopes[k] = slopes[sum];
    return rate;
}

static fmss_status enclose_race(const renewal_box *r, size_t move, interval *rate,
                                interval *by_input)
{
    const boxed_process *b = r->b;
    renewal_cell cell = {b->source, NULL, FMSS_STEADY, b->source->transitions[move].from};
    const answer_surface *surface = NULL;
    double *weights = NULL;
    interval *slopes = NULL;
    *rate = WHOLE_LINE;
    TRY(find_surface(r, &cell, FMSS_STEADY, &surface));
    if (surface == NULL)
        return FMSS_OK;
    ALLOCATE(weights, 2 * (surface->width + surface->grid.size), r->scratch, b->error);
    ALLOCATE(slopes, 2 * r->whole.output_count, r->scratch, b->error);
    *rate = enclose_rate(surface, &cell, move, weights, weights + 2 * surface->width, slopes);
    memset(by_input, 0, r->whole.input_count * sizeof *by_input);
    pull_back(r, slopes, by_input);
    return FMSS_OK;
}

static fmss_status move_limit(const renewal_box *r)
{
    boxed_process *b = r->b;
    limit_chain *l = r->limit;
    const size_t count = r->whole.input_count;
    double *numbers = NULL;
    double *steps = NULL;
    bool changed = false;
    memcpy(l->box, b->box, count * sizeof *l->box);
    memcpy(l->centre, b->centre, count * sizeof *l->centre);
    TRY(numbers_at(b->source, b->centre, r->scratch, &numbers, &steps, b->error));
    TRY(limit_rates((semi_markov){b->source, numbers}, r->scratch, numbers, b->error));
    l->is_bounded = true;
    for (size_t k = 0, u = count; k < b->source->transition_count && l->is_bounded; k++) {
        if (!move_races(b->source, k))
            continue;
        TRY(enclose_race(r, k, &l->box[u], l->rate_slopes + u * count));
        l->is_bounded = isfinite(l->box[u].high);
        l->centre[u] = numbers[k];
        l->box[u] = interval_hull(l->box[u], interval_point(numbers[k]));
        b->work += WORK_OF_A_STAY;
        u++;
    }
    const centred_box over = {l->box, l->centre, b->over.fineness, b->over.most_work};
    return l->is_bounded ? imprecise_set_box(&l->chain, over, &changed) : FMSS_OK;
}

static fmss_status need_limit(renewal_box *r)
{
    if (r->limit == NULL)
        TRY(open_limit(r));
    if (r->b->of_box != r->limit)
        TRY(move_limit(r));
    r->b->of_box = r->limit;
    return FMSS_OK;
}

static fmss_status expect_in_limit(renewal_box *r, const expected_worth *wanted, interval *out)
{
    boxed_process *b = r->b;
    const size_t count = r->whole.input_count;
    interval *slopes = NULL;
    TRY(need_limit(r));
    limit_chain *l = r->limit;
    if (!l->is_bounded)
        return FMSS_OK;
    TRY(imprecise_expect(&l->chain, *wanted, l->entry));
    b->work += l->chain.too_costly ? (double)INFINITY : l->chain.work;
    l->chain.work = 0;
    out[OVER_BOX] = out[AT_CENTRE] = l->entry[OVER_BOX];
    if (!wanted->with_slopes)
        return FMSS_OK;
    ALLOCATE(slopes, count, r->scratch, b->error);
    for (size_t axis = 0; axis < l->chain.axes.count; axis++) {
        const size_t u = l->chain.axes.items[axis];
        for (size_t input = 0; input < count; input++) {
            const interval pace =
                u < count ? interval_point(u == input) : l->rate_slopes[u * count + input];
            slopes[input] =
                interval_add(slopes[input], interval_multiply(l->entry[FIRST_SLOPE + axis], pace));
        }
    }
    keep_axes(b, slopes, out + FIRST_SLOPE);
    return FMSS_OK;
}

/* ---- Either ---------------------------------------------------------------------------------- */

/* `of_box` is the limit where that has moved to the box, and else just says that the box is read.
 */
static fmss_status begin(boxed_process *b, renewal_box **out)
{
    if (b->kept == NULL)
        TRY(open_box(b));
    *out = b->kept;
    arena_reset((*out)->scratch);
    if (b->of_box == NULL)
        read_numbers(*out);
    return FMSS_OK;
}

fmss_status renewal_expect(boxed_process *b, const expected_worth *wanted, interval *out)
{
    renewal_box *r = NULL;
    TRY(begin(b, &r));
    if (wanted->time == FMSS_STEADY)
        return expect_in_limit(r, wanted, out);
    TRY(expect_at_time(r, wanted, out));
    b->of_box = r;
    return FMSS_OK;
}

fmss_status renewal_box_rates(boxed_process *b, double time, boxed_rate *rates, bool *known)
{
    const size_t count = b->source->law.input_count;
    renewal_box *r = NULL;
    *known = time == FMSS_STEADY;
    if (!*known)
        return FMSS_OK;
    TRY(begin(b, &r));
    TRY(need_limit(r));
    const limit_chain *l = r->limit;
    *known = l->is_bounded;
    for (size_t k = 0, u = count; *known && k < b->source->transition_count; k++) {
        if (!move_races(b->source, k))
            continue;
        rate_slope *slopes = l->boxed_slopes + u * count;
        rates[k] = (boxed_rate){l->box[u], interval_point(l->centre[u]), b->axes.count, slopes};
        for (size_t axis = 0; axis < b->axes.count; axis++) {
            const size_t input = tape_input(&b->source->law, b->axes.items[axis]);
            slopes[axis] = (rate_slope){axis, l->rate_slopes[u * count + input]};
            *known = *known && isfinite(interval_magnitude(slopes[axis].slope));
        }
        u++;
    }
    return FMSS_OK;
}
