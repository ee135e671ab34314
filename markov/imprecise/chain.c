#include "markov/imprecise/chain.h"

#include <stdlib.h>
#include <string.h>

#include "expr/cone.h"
#include "expr/forward.h"
#include "markov/rate_scan.h"
#include "solver/range.h"

enum {
    NO_AXIS = INT32_MAX,
    MANY_LINKS = 1000 /* Splitting a formula then costs less than enclosing the chain again. */
};

static const double PRODUCTS_A_STEP = 40;

/* Room to enclose one group's law. The first three have an entry for each of its clocked inputs. */
typedef struct law_reader {
    const process *source;
    interval *box, *centre;
    size_t *axes;
    interval *scratch, *ranges, *centres, *reaches;
    bool *in_formula; /* For each step: another has it for an argument. */
    step_slope *slopes;
    boxed_rate *outputs; /* Its rates, and then its initial probabilities. */
    double *exits;       /* Only the first has these: room for each state of the chain. */
} law_reader;

static fmss_status open_reader(const process *source, arena *memory, law_reader *r,
                               fmss_error *error)
{
    const tape *law = &source->clocked_law;
    rate_slope *slopes = NULL;
    r->source = source;
    ALLOCATE(r->box, 2 * law->input_count + law->scratch_size + 3 * law->output_count, memory,
             error);
    r->centre = r->box + law->input_count;
    r->scratch = r->centre + law->input_count;
    r->ranges = r->scratch + law->scratch_size;
    r->centres = r->ranges + law->output_count;
    r->reaches = r->centres + law->output_count;
    ALLOCATE(r->slopes, law->step_count, memory, error);
    ALLOCATE(r->in_formula, law->step_count, memory, error);
    for (const tape_step *step = law->steps; step < law->steps + law->step_count; step++)
        for (size_t i = 0; i < step->f.count; i++)
            r->in_formula[step->arguments[i]] = true;
    ALLOCATE(r->axes, law->input_count, memory, error);
    ALLOCATE(r->outputs, law->output_count, memory, error);
    if ((slopes = arena_take(memory, law->output_count * law->input_count, sizeof *slopes)) == NULL)
        return OUT_OF_MEMORY(error);
    for (size_t k = 0; k < law->output_count; k++)
        r->outputs[k].slopes = slopes + k * law->input_count;
    return FMSS_OK;
}

static int by_origin(const void *left, const void *right)
{
    const chain_link *a = left;
    const chain_link *b = right;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from)
                              : (a->move > b->move) - (a->move < b->move);
}

static fmss_status list_links(imprecise_chain *c, arena *memory)
{
    const joint_space *space = c->space;
    for (size_t k = 0; k < space->first_into[space->state_count]; k++)
        APPEND(c->links,
               ((chain_link){space->transitions[k].from, space->transitions[k].to,
                             space->moves[k].move, space->moves[k].units}),
               memory, c->error);
    for (const fatal_move *fatal = space->fatal; fatal < space->fatal + space->fatal_count; fatal++)
        APPEND(c->links,
               ((chain_link){fatal->state, (uint32_t)space->state_count, fatal->how.move,
                             fatal->how.units}),
               memory, c->error);
    if (c->links.count > 0)
        qsort(c->links.items, c->links.count, sizeof *c->links.items, by_origin);
    return FMSS_OK;
}

/* Where it settles depends on how it began. */
static fmss_status unsettle(imprecise_chain *c, arena *memory)
{
    joint_space *space = arena_copy(memory, c->space, 1, sizeof *space);
    unit_group *group = arena_copy(memory, c->space->groups.items, 1, sizeof *group);
    process *chain = arena_copy(memory, c->space->groups.items->chain, 1, sizeof *chain);
    if (space == NULL || group == NULL || chain == NULL)
        return OUT_OF_MEMORY(c->error);
    const double period = calendar_period(&chain->calendar);
    chain->calendar.settled = false;
    group->chain = chain;
    space->groups.items = group;
    c->space = space;
    c->shift = (floor(calendar_lead_in(&chain->calendar) / period) + 2) * period;
    return FMSS_OK;
}

fmss_status imprecise_open(const joint_space *space, bool can_fail, arena *memory,
                           imprecise_chain *c)
{
    size_t input_count = 0;
    c->space = space;
    c->can_fail = can_fail;
    c->state_count = space->state_count + can_fail;
    c->shift = 0;
    if (space->groups.count == 1 && space->groups.items->chain->calendar.settled &&
        process_is_maintained(space->groups.items->chain))
        TRY(unsettle(c, memory));
    TRY(list_links(c, memory));
    ALLOCATE(c->readers, space->groups.count + 1, memory, c->error);
    ALLOCATE(c->readers->exits, c->state_count, memory, c->error);
    ALLOCATE(c->rates, space->move_count, memory, c->error);
    for (size_t g = 0; g < space->groups.count; g++) {
        const process *source = c->space->groups.items[g].chain;
        TRY(open_reader(source, memory, &c->readers[g], c->error));
        c->ages = c->ages || source->ages;
        c->timed = c->timed || process_is_timed(source);
        input_count += source->law.input_count;
    }
    ALLOCATE(c->steep, input_count, memory, c->error);
    if (!LIST_RESERVE(c->axes, input_count, memory) || (c->of_box = arena_nest(memory)) == NULL ||
        (c->scratch = arena_nest(memory)) == NULL)
        return OUT_OF_MEMORY(c->error);
    return FMSS_OK;
}

/* ---- The laws -------------------------------------------------------------------------------- */

static void add_slope(const imprecise_chain *c, size_t axis, interval slope, boxed_rate *out)
{
    if (trend_of_slope(slope) == FLAT)
        return;
    if (isfinite(slope.low) && isfinite(slope.high))
        out->slopes[out->slope_count++] = (rate_slope){axis, slope};
    else
        c->steep[axis] = true;
}

/* Adds one input's slopes, and how far they let each output reach from the centre. */
static void read_slopes(imprecise_chain *c, const law_reader *r, size_t input, size_t count)
{
    const tape *law = &r->source->clocked_law;
    const interval way = interval_subtract(r->box[input], r->centre[input]);
    if (r->in_formula[input]) {
        tape_forward_slopes(law, input, r->scratch, r->slopes);
        c->work += PRODUCTS_A_STEP * (double)law->step_count;
    }
    for (size_t k = 0; k < count; k++) {
        if (!r->in_formula[input] && law->outputs[k] != input)
            continue;
        const interval slope =
            r->in_formula[input] ? r->slopes[law->outputs[k]].plain : interval_point(1);
        add_slope(c, r->axes[input], slope, &r->outputs[k]);
        if (law->outputs[k] >= law->input_count)
            r->reaches[k] = interval_add(r->reaches[k], interval_multiply(slope, way));
    }
}

static void read_outputs(imprecise_chain *c, size_t g, size_t count)
{
    const law_reader *r = &c->readers[g];
    const tape *law = &r->source->clocked_law;
    tape_enclose(law, r->centre, r->scratch, r->centres);
    tape_enclose(law, r->box, r->scratch, r->ranges);
    c->work += PRODUCTS_A_STEP * (double)law->step_count;
    for (size_t k = 0; k < count; k++) {
        r->outputs[k].slope_count = 0;
        r->reaches[k] = law->outputs[k] < law->input_count ? r->ranges[k] : r->centres[k];
    }
    for (size_t i = 0; i < r->source->law.input_count; i++)
        if (r->axes[i] != NO_AXIS)
            read_slopes(c, r, i, count);
    for (size_t k = 0; k < count; k++) {
        boxed_rate *out = &r->outputs[k];
        out->centre = interval_not_negative(r->centres[k]);
        out->range = interval_hull(
            interval_not_negative(interval_meet(r->ranges[k], r->reaches[k])), out->centre);
    }
    memcpy(c->rates + c->space->groups.items[g].first_move, r->outputs,
           r->source->transition_count * sizeof *c->rates);
}

static void set_clocks(const law_reader *r, instant now, interval ahead)
{
    const tape *law = &r->source->clocked_law;
    for (size_t i = r->source->law.input_count; i < law->input_count; i++) {
        const double from = law->unknowns[i] == CLOCK_TIME ? now.time : now.age;
        r->box[i] = r->centre[i] =
            (interval){greater(from + ahead.low, LEAST_AGE), greater(from + ahead.high, LEAST_AGE)};
    }
}

void imprecise_read_span(imprecise_chain *c, double time, interval ahead)
{
    for (size_t g = 0; g < c->space->groups.count; g++) {
        const process *source = c->readers[g].source;
        if (!source->ages)
            continue;
        set_clocks(&c->readers[g], chain_instant(source, time), ahead);
        read_outputs(c, g, source->transition_count);
    }
}

double imprecise_pace(const imprecise_chain *c)
{
    double *exits = memset(c->readers->exits, 0, c->state_count * sizeof *exits);
    double pace = 0;
    for (const chain_link *l = c->links.items; l < c->links.items + c->links.count; l++)
        pace = greater(pace, exits[l->from] += l->units * c->rates[l->move].range.high);
    return pace;
}

/* Gives the rates of a group that has just been read the true ranges of their formulas. */
static fmss_status tighten_rates(imprecise_chain *c, size_t g)
{
    const law_reader *r = &c->readers[g];
    arena *moment = arena_nest(c->scratch);
    tape_cone cone;
    if (moment == NULL)
        return OUT_OF_MEMORY(c->error);
    TRY(cone_open(&r->source->law, c->scratch, &cone, c->error));
    for (size_t k = 0; k < r->source->transition_count; k++) {
        boxed_rate *rate = &c->rates[c->space->groups.items[g].first_move + k];
        interval *box = NULL;
        extreme ends[2];
        if (rate->range.low == rate->range.high)
            continue;
        cone_cut(&cone, k, r->scratch);
        TRY(monitor_poll(c->watch, c->error));
        arena_reset(moment);
        TRY(tape_box(&cone.program, r->box, moment, &box, c->error));
        for (side end = LOWER; end <= UPPER; end++)
            TRY(tape_extreme(&cone.program, box, end, TO_PROVE, moment, &ends[end], NULL,
                             c->error));
        rate->range = interval_hull(
            interval_meet((interval){ends[LOWER].safe, ends[UPPER].safe}, rate->range),
            rate->centre);
    }
    return FMSS_OK;
}

/* ---- Maintenance ----------------------------------------------------------------------------- */

static void add_share(const boxed_rate *share, double factor, interval *entry)
{
    const interval by = interval_point(factor);
    entry[OVER_BOX] = interval_add(entry[OVER_BOX], interval_multiply(share->range, by));
    entry[AT_CENTRE] = interval_add(entry[AT_CENTRE], interval_multiply(share->centre, by));
    for (const rate_slope *own = share->slopes; own < share->slopes + share->slope_count; own++)
        entry[FIRST_SLOPE + own->axis] =
            interval_add(entry[FIRST_SLOPE + own->axis], interval_multiply(own->slope, by));
}

static interval without_residues(interval x)
{
    return interval_not_negative((interval){without_residue(x.low, 1), without_residue(x.high, 1)});
}

/* Shares such as c and 1 - c leave nothing, which only their slopes show. */
static void tighten_kept(const imprecise_chain *c, interval *entry)
{
    interval reach = entry[AT_CENTRE];
    for (size_t axis = 0; axis < c->axes.count; axis++) {
        const size_t u = c->axes.items[axis];
        const interval way = interval_subtract(c->over.box[u], interval_point(c->over.centre[u]));
        reach = c->steep[axis]
                    ? WHOLE_LINE
                    : interval_add(reach, interval_multiply(entry[FIRST_SLOPE + axis], way));
    }
    entry[AT_CENTRE] = without_residues(entry[AT_CENTRE]);
    entry[OVER_BOX] =
        interval_hull(without_residues(interval_meet(entry[OVER_BOX], reach)), entry[AT_CENTRE]);
}

void imprecise_read_task(const imprecise_chain *c, const maintenance_task *task,
                         const sloped_matrix *out)
{
    const boxed_rate crisp = {{1, 1}, {1, 1}, 0, NULL};
    sloped_set_identity(out);
    for (const maintenance_move *move = task->moves; move < task->moves + task->move_count;
         move++) {
        const boxed_rate *share = move->output == 0 ? &crisp : &c->readers->outputs[move->output];
        add_share(share, move->share, sloped_at(out, move->from, move->to));
        add_share(share, -move->share, sloped_at(out, move->from, move->from));
    }
    for (size_t s = 0; s < out->rows; s++)
        tighten_kept(c, sloped_at(out, s, s));
}

bool imprecise_is_stopped(const imprecise_chain *c, double time)
{
    return imprecise_is_one_unit(c) && time != FMSS_STEADY &&
           calendar_is_stopped(&c->readers->source->calendar, time);
}

/* ---- The start ------------------------------------------------------------------------------- */

static const boxed_rate *initial_of(const imprecise_chain *c, size_t g)
{
    return c->readers[g].outputs + c->readers[g].source->transition_count;
}

/* Each state's probability rises with the chance of each slot. */
static fmss_status weigh_start(imprecise_chain *c, size_t part, side end)
{
    const joint_space *space = c->space;
    double *chances = NULL;
    ALLOCATE(chances, space->slot_count + space->state_count, c->scratch, c->error);
    for (size_t g = 0, slot = 0; g < space->groups.count; g++)
        for (size_t s = 0; s < c->readers[g].source->state_count; s++) {
            const boxed_rate *own = initial_of(c, g) + s;
            chances[slot++] = interval_end(part == OVER_BOX ? own->range : own->centre, end);
        }
    TRY(space_weigh(space, chances, c->scratch, chances + space->slot_count, c->error));
    for (size_t s = 0; s < space->state_count; s++) {
        interval *entry = sloped_at(&c->start, 0, s) + part;
        *(end == LOWER ? &entry->low : &entry->high) = chances[space->slot_count + s];
    }
    return FMSS_OK;
}

/* A state's probability is a multiple of the chance of each slot, to the power of its units. */
static void add_start_slopes(const imprecise_chain *c, size_t slot, const boxed_rate *chance)
{
    const joint_space *space = c->space;
    for (size_t s = 0; chance->slope_count > 0 && s < space->state_count; s++) {
        interval *entry = sloped_at(&c->start, 0, s);
        const double units = space->censuses[s * space->slot_count + slot];
        const interval range = chance->range;
        const interval by_chance = {range.low > 0 ? units * entry[OVER_BOX].low / range.low : 0,
                                    range.high > 0 ? units * entry[OVER_BOX].high / range.high : 0};
        const bool is_alone = space->groups.count == 1 && space->groups.items->count == 1;
        for (size_t i = 0; i < chance->slope_count; i++) {
            interval *slope = entry + FIRST_SLOPE + chance->slopes[i].axis;
            *slope =
                interval_add(*slope, finite_product(is_alone ? interval_point(units) : by_chance,
                                                    chance->slopes[i].slope));
        }
    }
}

/* Only points at which the law sums to one count, so one state takes what the others leave. Each
 * axis's slopes then sum to zero. */
static void balance_start(const imprecise_chain *c)
{
    size_t taker = c->state_count - 1;
    for (size_t s = 0; !c->can_fail && s < c->state_count; s++)
        if (sloped_at(&c->start, 0, s)->high > sloped_at(&c->start, 0, taker)->high)
            taker = s;
    interval *rest = sloped_at(&c->start, 0, taker);
    for (size_t part = c->can_fail ? 0 : FIRST_SLOPE; part < c->start.width; part++) {
        rest[part] = interval_point(part < FIRST_SLOPE);
        for (size_t s = 0; s < c->state_count; s++)
            if (s != taker)
                rest[part] = interval_subtract(rest[part], sloped_at(&c->start, 0, s)[part]);
        if (part < FIRST_SLOPE)
            rest[part] = without_residues(rest[part]);
    }
}

/* Where the slots are the first states. */
static void copy_start(const imprecise_chain *c)
{
    for (size_t s = 0; s < c->space->slot_count; s++) {
        const boxed_rate *chance = initial_of(c, 0) + s;
        interval *entry = sloped_at(&c->start, 0, s);
        entry[OVER_BOX] = chance->range;
        entry[AT_CENTRE] = chance->centre;
        for (size_t i = 0; i < chance->slope_count; i++)
            entry[FIRST_SLOPE + chance->slopes[i].axis] = chance->slopes[i].slope;
    }
}

static fmss_status read_start(imprecise_chain *c)
{
    const joint_space *space = c->space;
    const bool is_one_unit = imprecise_is_one_unit(c);
    c->start = (sloped_matrix){1, c->state_count, imprecise_width(c), NULL};
    TRY(sloped_allocate(&c->start, c->of_box, c->error));
    if (is_one_unit)
        copy_start(c);
    for (size_t i = 0; !is_one_unit && i < 4; i++)
        TRY(weigh_start(c, i / 2, (side)(i % 2)));
    for (size_t g = 0, slot = 0; !is_one_unit && g < space->groups.count; g++)
        for (size_t s = 0; s < c->readers[g].source->state_count; s++)
            add_start_slopes(c, slot++, initial_of(c, g) + s);
    balance_start(c);
    return FMSS_OK;
}

/* ---- A new box ------------------------------------------------------------------------------- */

static bool gather(const law_reader *r, centred_box over)
{
    bool changed = false;
    for (size_t i = 0; i < r->source->law.input_count; i++) {
        const size_t u = r->source->law.unknowns[i];
        changed |= r->box[i].low != over.box[u].low || r->box[i].high != over.box[u].high ||
                   r->centre[i].low != over.centre[u];
        r->box[i] = over.box[u];
        r->centre[i] = interval_point(over.centre[u]);
    }
    return changed;
}

static size_t axis_of(imprecise_chain *c, size_t u)
{
    size_t axis = 0;
    while (axis < c->axes.count && c->axes.items[axis] != u)
        axis++;
    c->axes.items[axis] = u;
    c->axes.count += axis == c->axes.count;
    c->steep[axis] = false;
    return axis;
}

fmss_status imprecise_set_box(imprecise_chain *c, centred_box over, bool *changed)
{
    *changed = c->start.entries == NULL || (c->ages && over.fineness != c->over.fineness);
    for (size_t g = 0; g < c->space->groups.count; g++)
        *changed |= gather(&c->readers[g], over);
    if (!*changed)
        return FMSS_OK;
    arena_reset(c->of_box);
    arena_reset(c->scratch);
    c->over = over;
    c->too_costly = false;
    c->column = NULL;
    c->course = NULL;
    c->policies = NULL;
    c->records = NULL;
    c->axes.count = 0;
    for (const law_reader *r = c->readers; r->source != NULL; r++)
        for (size_t i = 0; i < r->source->law.input_count; i++)
            r->axes[i] =
                r->box[i].low < r->box[i].high ? axis_of(c, r->source->law.unknowns[i]) : NO_AXIS;
    for (size_t g = 0; g < c->space->groups.count; g++) {
        set_clocks(&c->readers[g], (instant){0, 0}, interval_point(0));
        read_outputs(c, g, c->readers[g].source->law.output_count);
        if (c->links.count >= MANY_LINKS && !c->readers[g].source->ages)
            TRY(tighten_rates(c, g));
    }
    return read_start(c);
}
