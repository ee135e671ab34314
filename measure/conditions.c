#include "measure/conditions.h"

#include "expr/network.h"
#include "expr/trends.h"
#include "markov/law.h"
#include "measure/working_states.h"

enum {
    LIFTS_A_STATE = 256,
    MOST_CUT_NODES = 8
};

typedef struct condition_finder {
    const compiled_system *system;
    scope over;
    fmss_error *error;
    failure_conditions *out;

    /* The first has the box for its ranges. An unknown of the second is the truth of the first's
     * expression of that number. */
    expression_pool pool, logic;
    walk path;
    size_t lifts_left;
} condition_finder;

static bool put_in_box(void *context, expr e, expression_node node, expr *image)
{
    condition_finder *s = context;
    (void)e;
    if (node.op != OP_UNKNOWN)
        return false;
    const interval cut = s->over.box[node.index];
    *image = cut.low < cut.high ? expression_unknown(&s->pool, node.index, cut)
                                : expression_constant(&s->pool, cut.low);
    return true;
}

/* ---- Falls ----------------------------------------------------------------------------------- */

static void mark_falls(condition_finder *s, expression_node unit, trend effect, bool *falls)
{
    const process *chain = &s->system->parts.items[unit.index].process;
    for (size_t k = 0; k < chain->transition_count; k++) {
        const transition step = chain->transitions[k];
        const expr gain =
            expression_subtract(&s->pool, unit.arguments[step.to], unit.arguments[step.from]);
        const trend change = trend_of_slope(expression_at(&s->pool, gain).range);
        falls[k] = falls[k] || trend_chain(effect, change) & FALLING;
    }
}

static fmss_status find_falls(condition_finder *s, expr adequacy)
{
    const size_t part_count = s->system->parts.count;
    arena *memory = s->over.memory;
    part_reading *readings = NULL;
    bool **falls = NULL;
    trend *trends = NULL;
    size_t count = 0;
    ALLOCATE(readings, part_count, memory, s->error);
    ALLOCATE(falls, part_count, memory, s->error);
    TRY(walk_from(&s->path, &s->pool, adequacy, s->error));
    TRY(walk_trends(&s->path, &s->pool, memory, &trends, s->error));
    for (size_t i = 0; i < s->path.nodes.count; i++) {
        const expression_node unit = expression_at(&s->pool, s->path.nodes.items[i]);
        if (unit.op != OP_UNIT)
            continue;
        const system_part *part = &s->system->parts.items[unit.index];
        if (falls[unit.index] == NULL)
            ALLOCATE(falls[unit.index], part->process.transition_count, memory, s->error);
        mark_falls(s, unit, trends[i], falls[unit.index]);
    }
    for (size_t p = 0; p < part_count; p++)
        if (falls[p] != NULL) {
            const system_part *part = &s->system->parts.items[p];
            readings[count] = (part_reading){.part = part, .unit_count = part->count};
            falls[count++] = falls[p];
        }
    *s->out = (failure_conditions){count, readings, (const bool *const *)falls, .listed = false};
    return expression_status(&s->pool, NOWHERE, s->error);
}

static fmss_status enclose_rates(const process *chain, scope over, size_t when, interval **out)
{
    const tape *law = &chain->clocked_law;
    const instant now = chain_instant(chain, over.w->times.values[when]);
    ALLOCATE(*out, law->output_count + law->scratch_size, over.memory, over.w->error);
    interval *scratch = *out + law->output_count;
    for (size_t i = 0; i < law->input_count; i++)
        scratch[i] = i < chain->law.input_count
                         ? over.box[law->unknowns[i]]
                         : interval_point(law->unknowns[i] == CLOCK_TIME ? now.time : now.age);
    tape_enclose(law, scratch, scratch, *out);
    return FMSS_OK;
}

fmss_status most_failures(const failure_conditions *c, scope over, size_t when, double *out)
{
    *out = 0;
    for (size_t i = 0; i < c->reading_count; i++) {
        const process *chain = &c->readings[i].part->process;
        interval *rates = NULL;
        double *exits = NULL;
        double fastest = 0;
        TRY(enclose_rates(chain, over, when, &rates));
        ALLOCATE(exits, chain->state_count, over.memory, over.w->error);
        for (size_t k = 0; k < chain->transition_count; k++)
            if (c->falls[i][k])
                fastest = greater(fastest, exits[chain->transitions[k].from] += rates[k].high);
        *out += fastest * (double)c->readings[i].unit_count;
    }
    return FMSS_OK;
}

/* ---- Conditions ------------------------------------------------------------------------------ */

static bool is_selection(expression_node node)
{
    return node.op == OP_MIN || node.op == OP_MAX || node.op == OP_KTH;
}

/* The k for which it is the k-th highest. */
static size_t rank_of(expression_node selection)
{
    return selection.op == OP_MAX ? 1 : selection.op == OP_MIN ? selection.count : selection.index;
}

/* How a node moves with one argument, whatever value that takes. */
static trend trend_by(const expression_pool *pool, expression_node node, size_t i)
{
    if (node.op == OP_SUM || node.op == OP_MARGIN)
        return node.op == OP_MARGIN && i == 1 ? FALLING : RISING;
    if (node.op == OP_PRODUCT || (node.op == OP_DIVIDE && i == 0))
        return trend_of_slope(expression_at(pool, node.arguments[1 - i]).range);
    return MIXED;
}

/* A monotone function of a selection selects among its own values. `argument` stands in for number
 * `i`, and may be a selection of one. */
static fmss_status distribute(condition_finder *s, expression_node node, size_t i, expr argument,
                              expr *out)
{
    const expression_node written = expression_at(&s->pool, argument);
    const expression_node inner =
        is_selection(written) ? written
                              : (expression_node){.op = OP_MAX, .count = 1, .arguments = &argument};
    expr *choices = NULL;
    ALLOCATE(choices, inner.count + node.count, s->over.memory, s->error);
    expr *arguments = choices + inner.count;
    for (size_t c = 0; c < inner.count; c++) {
        for (size_t k = 0; k < node.count; k++)
            arguments[k] = k == i ? inner.arguments[c] : node.arguments[k];
        choices[c] = expression_like(&s->pool, node, arguments);
    }
    const bool falls = trend_by(&s->pool, node, i) == FALLING;
    *out = expression_apply(&s->pool, OP_KTH,
                            falls ? inner.count + 1 - rank_of(inner) : rank_of(inner), inner.count,
                            choices);
    return FMSS_OK;
}

/* That of the links which leave the nodes whose bits are set. `room` has a place for each link. */
static expr cut_capacity(expression_pool *pool, expression_node flow, uint32_t inside, expr *room)
{
    size_t count = 0;
    for (size_t i = 0; i < flow.count; i++) {
        const network_link link = flow.net->links[i];
        const bool leaves = inside >> link.from & 1;
        if (leaves != (inside >> link.to & 1) && (leaves || link.two_way))
            room[count++] =
                expression_binary(pool, OP_MAX, flow.arguments[i], expression_constant(pool, 0));
    }
    return expression_apply(pool, OP_SUM, 0, count, room);
}

/* A maximum flow is the least capacity of any cut. */
static fmss_status least_cut(condition_finder *s, expression_node flow, expr *out)
{
    const uint32_t set_count = 1U << flow.net->node_count;
    expr *cuts = NULL;
    size_t count = 0;
    ALLOCATE(cuts, set_count + flow.count, s->over.memory, s->error);
    for (uint32_t inside = 0; inside < set_count; inside++)
        if (inside >> flow.net->source & 1 && !(inside >> flow.net->sink & 1))
            cuts[count++] = cut_capacity(&s->pool, flow, inside, cuts + set_count);
    *out = expression_apply(&s->pool, OP_MIN, 0, count, cuts);
    return FMSS_OK;
}

/* The same value with a selection at the top, if one can be brought there. */
static fmss_status lift(condition_finder *s, expr e, expr *out)
{
    const expression_node node = expression_at(&s->pool, e);
    *out = e;
    if (node.op == OP_ABS)
        *out = expression_binary(&s->pool, OP_MAX, node.arguments[0],
                                 expression_scale(&s->pool, -1, node.arguments[0]));
    if (node.count == 0 || s->lifts_left == 0)
        return FMSS_OK;
    s->lifts_left--;
    if (node.op == OP_FLOW && node.net->node_count <= MOST_CUT_NODES)
        return least_cut(s, node, out);
    for (size_t i = 0; i < node.count; i++) {
        expr inner = 0;
        if (trend_by(&s->pool, node, i) == MIXED)
            continue;
        TRY(lift(s, node.arguments[i], &inner));
        if (inner != node.arguments[i] || is_selection(expression_at(&s->pool, inner)))
            return distribute(s, node, i, inner, out);
    }
    return FMSS_OK;
}

/* The truth that `e` is not negative. A selection is so where enough of its arguments are. */
static fmss_status find_verdict(condition_finder *s, expr e, expr *out)
{
    const expression_node node = expression_at(&s->pool, e);
    expr *parts = NULL;
    expr lifted = e;
    if (node.range.low >= 0 || node.range.high < 0) {
        *out = expression_constant(&s->logic, node.range.low >= 0);
        return FMSS_OK;
    }
    TRY(lift(s, e, &lifted));
    if (lifted != e)
        return find_verdict(s, lifted, out);
    if (!is_selection(node) || s->lifts_left == 0) {
        *out = expression_unknown(&s->logic, e, (interval){0, 1});
        return FMSS_OK;
    }
    ALLOCATE(parts, node.count, s->over.memory, s->error);
    for (size_t i = 0; i < node.count; i++)
        TRY(find_verdict(s, node.arguments[i], &parts[i]));
    *out = expression_apply(&s->logic, OP_KTH, rank_of(node), node.count, parts);
    return FMSS_OK;
}

static fmss_status compile_condition(condition_finder *s, expr e, step_condition *out)
{
    expression_pool *pool = &s->pool;
    const expression_node node = expression_at(pool, e);
    expr outputs[] = {e, e};
    out->size = interval_magnitude(node.range);
    if (node.op == OP_MARGIN) {
        const expr demand = node.arguments[1];
        const interval asked = expression_at(pool, demand).range;
        const expr size = asked.low >= 0 ? demand : expression_unary(pool, OP_ABS, demand);
        const expr least = expression_subtract(pool, demand, expression_scale(pool, TIE, size));
        outputs[1] = expression_subtract(pool, node.arguments[0], least);
        out->size += interval_magnitude(asked);
    }
    TRY(expression_status(pool, NOWHERE, s->error));
    return tape_compile(pool, 2, outputs, s->over.memory, &out->program, s->error);
}

/* Turns each state's adequacy into its verdict, and adds one for the states that are not listed. */
static fmss_status find_conditions(condition_finder *s, const expr *adequacies, expr **verdicts)
{
    failure_conditions *out = s->out;
    const size_t count = out->space.state_count;
    step_condition *conditions = NULL;
    ALLOCATE(*verdicts, count + 1, s->over.memory, s->error);
    for (size_t state = 0; state < count; state++) {
        s->lifts_left = LIFTS_A_STATE;
        TRY(monitor_poll_seldom(s->over.w->watch, state, s->error));
        TRY(find_verdict(s, adequacies[state], &(*verdicts)[state]));
    }
    (*verdicts)[count] = expression_constant(&s->logic, 0);
    TRY(expression_status(&s->pool, NOWHERE, s->error));
    TRY(expression_status(&s->logic, NOWHERE, s->error));
    TRY(tape_compile(&s->logic, count + 1, *verdicts, s->over.memory, &out->verdicts, s->error));
    ALLOCATE(conditions, out->verdicts.input_count, s->over.memory, s->error);
    for (size_t i = 0; i < out->verdicts.input_count; i++)
        TRY(compile_condition(s, (expr)out->verdicts.unknowns[i], &conditions[i]));
    out->conditions = conditions;
    return FMSS_OK;
}

/* ---- Moves ----------------------------------------------------------------------------------- */

static fmss_status find_falling_moves(const condition_finder *s, bool **out)
{
    const failure_conditions *c = s->out;
    ALLOCATE(*out, c->space.move_count, s->over.memory, s->error);
    for (size_t g = 0; g < c->space.groups.count; g++) {
        const unit_group group = c->space.groups.items[g];
        size_t i = 0;
        while (&c->readings[i].part->process != group.chain)
            i++;
        for (size_t k = 0; k < group.chain->transition_count; k++)
            (*out)[group.first_move + k] = c->falls[i][k];
    }
    return FMSS_OK;
}

/* Of the moves that leave the space and those within it, keeps as fatal all that may be. */
static fmss_status keep_possible_failures(const condition_finder *s, const expr *verdicts)
{
    joint_space *space = &s->out->space;
    const size_t inner_count = space->first_into[space->state_count];
    fatal_move *kept = NULL;
    uint32_t *landings = NULL;
    bool *falls = NULL;
    size_t count = 0;
    TRY(find_falling_moves(s, &falls));
    ALLOCATE(kept, inner_count + space->fatal_count, s->over.memory, s->error);
    ALLOCATE(landings, inner_count + space->fatal_count, s->over.memory, s->error);
    for (size_t k = 0; k < inner_count + space->fatal_count; k++) {
        const bool inner = k < inner_count;
        kept[count] = inner ? (fatal_move){(uint32_t)space->transitions[k].from, space->moves[k]}
                            : space->fatal[k - inner_count];
        landings[count] = (uint32_t)(inner ? space->transitions[k].to : space->state_count);
        const expr before = verdicts[kept[count].state];
        const expr after = verdicts[landings[count]];
        if (falls[kept[count].how.move] && before != after &&
            expression_at(&s->logic, before).range.high > expression_at(&s->logic, after).range.low)
            count++;
    }
    space->fatal = kept;
    space->fatal_count = count;
    s->out->landings = landings;
    return FMSS_OK;
}

static fmss_status list_failures(condition_finder *s, expr adequacy, size_t most_states)
{
    const working_request request = {.system = s->system,
                                     .measure = "frequency",
                                     .purpose = FOR_FREQUENCY,
                                     .adequacy = adequacy,
                                     .box = s->over.box,
                                     .watch = s->over.w->watch};
    expr *adequacies = NULL;
    expr *verdicts = NULL;
    TRY(possible_states(&request, &s->pool, most_states, &s->out->space, &adequacies, s->error));
    TRY(find_conditions(s, adequacies, &verdicts));
    return keep_possible_failures(s, verdicts);
}

static condition_finder finder_for(const measure *f, scope over, failure_conditions *out)
{
    return (condition_finder){.system = f->system,
                              .over = over,
                              .error = over.w->error,
                              .out = out,
                              .pool.memory = over.memory,
                              .logic.memory = over.memory,
                              .path.memory = over.memory};
}

static fmss_status copy_into_box(condition_finder *s, expr e, expr *out)
{
    TRY(walk_from(&s->path, &s->system->pool, e, s->error));
    return walk_rewrite(&s->path, &s->system->pool, &s->pool, put_in_box, s, out, s->error);
}

fmss_status conditions_of_outcomes(const measure *f, scope over, failure_conditions *out)
{
    condition_finder s = finder_for(f, over, out);
    expr *adequacies = NULL;
    expr *verdicts = NULL;
    *out = (failure_conditions){.space.state_count = f->steps->outcome_count};
    ALLOCATE(adequacies, f->steps->outcome_count, over.memory, s.error);
    for (size_t i = 0; i < f->steps->outcome_count; i++)
        TRY(copy_into_box(&s, f->steps->outcomes[i], &adequacies[i]));
    return find_conditions(&s, adequacies, &verdicts);
}

fmss_status conditions_find(const measure *f, scope over, size_t most_states,
                            failure_conditions *out)
{
    condition_finder s = finder_for(f, over, out);
    expr adequacy = 0;
    TRY(copy_into_box(&s, f->steps->adequacy, &adequacy));
    TRY(find_falls(&s, adequacy));
    const fmss_status status = list_failures(&s, adequacy, most_states);
    out->listed = status == FMSS_OK;
    return status == FMSS_BAD_INPUT ? FMSS_OK : status;
}
