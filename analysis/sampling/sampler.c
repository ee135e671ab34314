#include "analysis/sampling/sampler.h"

#include "base/count.h"
#include "fuzzy/distribution.h"
#include "fuzzy/draw.h"
#include "solver/range.h"

enum {
    FEW_CASES = 64
};

/* Beyond the sources of every unknown and unit. */
static const uint32_t LEVEL_SOURCE = UINT32_MAX;

size_t state_picked(size_t state_count, const double *sums, double chance)
{
    const double *base = sums;
    for (size_t count = state_count; count > 1; count -= count / 2)
        base += count / 2 * (base[count / 2 - 1] < chance);
    return (size_t)(base - sums);
}

static void fill_uniform(const sampler *draw, uint32_t source, double *row)
{
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        stream numbers = stream_of(draw->trial->seed, draw->first_draw + lane, source);
        row[lane] = stream_uniform(&numbers);
    }
}

static void fill_variable(const sampler *draw, size_t input, size_t u)
{
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        stream numbers = stream_of(draw->trial->seed, draw->first_draw + lane, (uint32_t)u);
        row[lane] = distribution_draw(draw->trial->system->unknowns.items[u].random, &numbers);
    }
}

static const process *chain_of(const sampler *draw, const draw_input *unit)
{
    return &draw->trial->system->parts.items[unit->index].process;
}

/* To mix the laws of two knots is to pick one of them: the nearer, the more often. The last digits
 * of the unit's own chance say which. */
static size_t knot_near(const laws *table, double alpha, double chance)
{
    const double spare = chance * 0x1p32 - floor(chance * 0x1p32);
    return table->knots[(size_t)lesser(alpha * (double)(table->knot_count - 1) + spare,
                                       (double)(table->knot_count - 1))];
}

static void fill_unit(const sampler *draw, size_t input)
{
    const experiment *trial = draw->trial;
    const draw_input *unit = &trial->layout.inputs[input];
    const process *source = chain_of(draw, unit);
    const bool between_knots = draw->is_mean && source->law.input_count > 0;
    const double *sums = laws_at(&trial->table, unit->index, trial->time, draw->level, unit->end);
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        const double chance = draw->chances[input][lane];
        if (between_knots)
            sums = laws_at(&trial->table, unit->index, trial->time,
                           knot_near(&trial->table, draw->alphas[lane], chance), unit->end);
        row[lane] = unit->values[state_picked(source->state_count, sums, chance)];
    }
}

static interval cut_in_lane(const sampler *draw, size_t u, size_t lane)
{
    const experiment *trial = draw->trial;
    return fuzzy_cut(&trial->system->numbers[u],
                     draw->is_mean ? draw->alphas[lane] : trial->cuts->levels.items[draw->level]);
}

static void fill_end(const sampler *draw, size_t input)
{
    const draw_input *edge = &draw->trial->layout.inputs[input];
    if (!draw->is_mean) {
        lanes_set(&draw->block, input, interval_end(cut_in_lane(draw, edge->index, 0), edge->end));
        return;
    }
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        row[lane] = interval_end(cut_in_lane(draw, edge->index, lane), edge->end);
}

/* Draws of discrete units meet the same box again and again, and a part that meets only a few is
 * worth the effort of `extension`. It has no value in a draw whose `if` does not take it. */
static fmss_status search_part(const sampler *draw, const draw_input *input, const interval *box,
                               double *out)
{
    workspace *w = draw->w;
    const effort work = !draw->is_mean && input->case_count <= FEW_CASES ? TO_PROVE : TO_SEARCH;
    const memo_key key = {input, &box->low, 2 * input->part.input_count, work};
    const double *known = memo_find(&w->results, key);
    extreme found = {.value = known != NULL ? *known : (double)NAN, .proved = true};
    fmss_status status = FMSS_OK;
    if (known == NULL) {
        arena_reset(&w->scratch);
        status =
            tape_extreme(&input->part, box, input->end, work, &w->scratch, &found, NULL, w->error);
        memo_store(&w->results, key, 1, &found.value);
        status = status == FMSS_OK || status == FMSS_BAD_INPUT ? monitor_poll(w->watch, w->error)
                                                               : status;
    }
    if (!found.proved)
        atomic_store(&draw->trial->searched, true);
    *out = found.value;
    return status;
}

static fmss_status fill_searched(const sampler *draw, size_t input)
{
    const draw_program *layout = &draw->trial->layout;
    const tape *part = &layout->inputs[input].part;
    double *row = lanes_input(&draw->block, input);
    interval *box = NULL;
    arena_reset(&draw->w->opened);
    ALLOCATE(box, part->input_count, &draw->w->opened, draw->w->error);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        for (size_t i = 0; i < part->input_count; i++) {
            const size_t given = tape_input(&layout->program, part->unknowns[i]);
            box[i] = given < layout->program.input_count
                         ? interval_point(lanes_read(&draw->block, given)[lane])
                         : cut_in_lane(draw, part->unknowns[i], lane);
        }
        TRY(search_part(draw, &layout->inputs[input], box, &row[lane]));
    }
    return FMSS_OK;
}

/* ---- Values that are held for all the draws -------------------------------------------------- */

distribution variable_at_point(const unknown *variable, const double *point, double *scratch)
{
    distribution law = *variable->random;
    double arguments[2];
    (void)tape_gather(variable->arguments, point, scratch);
    tape_evaluate(variable->arguments, scratch, scratch, arguments);
    law.first = arguments[0];
    law.second = arguments[1];
    return law;
}

double draw_at_point(const sampler *draw, size_t u, const double *point, size_t lane)
{
    const unknown *variable = &draw->trial->system->unknowns.items[u];
    stream numbers = stream_of(draw->trial->seed, draw->first_draw + lane, (uint32_t)u);
    const distribution law = variable_at_point(variable, point, draw->steps);
    return distribution_draw(&law, &numbers);
}

static bool has_held_law(const sampler *draw, const draw_input *unit)
{
    const tape *law = &chain_of(draw, unit)->law;
    for (size_t i = 0; draw->trial->table.points != NULL && i < law->input_count; i++)
        if (draw->trial->held.is_held[law->unknowns[i]])
            return true;
    return false;
}

/* The other unknowns of its law stand where its bound lies. */
static fmss_status find_held_law(const sampler *draw, const draw_input *unit, size_t level)
{
    const experiment *trial = draw->trial;
    const tape *law = &chain_of(draw, unit)->law;
    const double *witness = laws_point(&trial->table, trial->time, level, unit->end);
    for (size_t i = 0; i < law->input_count; i++)
        if (!trial->held.is_held[law->unknowns[i]])
            draw->point[law->unknowns[i]] = witness[law->unknowns[i]];
    return running_sums(draw->w, &trial->system->parts.items[unit->index], draw->point, 0,
                        draw->sums);
}

static void go_to_lane(const sampler *draw, size_t lane)
{
    const held_values *held = &draw->trial->held;
    for (size_t i = 0; (lane == 0 || draw->is_mean) && i < held->unknowns.count; i++) {
        const interval cut = cut_in_lane(draw, held->unknowns.items[i], lane);
        draw->point[held->unknowns.items[i]] =
            interval_clamp(cut, cut.low * (1 - held->places[i]) + cut.high * held->places[i]);
    }
}

static fmss_status fill_held_unit(const sampler *draw, size_t input)
{
    const draw_input *unit = &draw->trial->layout.inputs[input];
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        const double chance = draw->chances[input][lane];
        go_to_lane(draw, lane);
        if (draw->is_mean)
            TRY(find_held_law(draw, unit,
                              knot_near(&draw->trial->table, draw->alphas[lane], chance)));
        else if (lane == 0)
            TRY(find_held_law(draw, unit, draw->level));
        row[lane] =
            unit->values[state_picked(chain_of(draw, unit)->state_count, draw->sums, chance)];
    }
    return FMSS_OK;
}

/* For a held value, or a variable that has one in its arguments. */
static void fill_held(const sampler *draw, size_t input, size_t u)
{
    const bool is_variable = draw->trial->system->unknowns.items[u].random != NULL;
    double *row = lanes_input(&draw->block, input);
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        go_to_lane(draw, lane);
        row[lane] = is_variable ? draw_at_point(draw, u, draw->point, lane) : draw->point[u];
    }
}

static fmss_status make_room_for_held(sampler *draw)
{
    const compiled_system *system = draw->trial->system;
    size_t steps = 0;
    size_t states = 0;
    for (size_t u = 0; u < system->unknowns.count; u++)
        if (system->unknowns.items[u].arguments != NULL)
            steps = greater_size(steps, system->unknowns.items[u].arguments->scratch_size);
    if (steps == 0)
        return FMSS_OK;
    for (size_t c = 0; c < system->parts.count; c++)
        states = greater_size(states, system->parts.items[c].process.state_count);
    ALLOCATE(draw->point, system->unknowns.count + steps + states, &draw->w->task, draw->w->error);
    draw->steps = draw->point + system->unknowns.count;
    draw->sums = draw->steps + steps;
    return workspace_set_times(draw->w, axis_part(draw->trial->cuts->times, draw->trial->time, 1));
}

/* ---- A block of draws ------------------------------------------------------------------------ */

static bool is_plain_variable(const sampler *draw, const draw_input *input)
{
    const unknown *values = draw->trial->system->unknowns.items;
    return input->kind == INPUT_DRAWN && values[input->index].random != NULL &&
           values[input->index].arguments == NULL;
}

/* Fills the inputs that are the same at every level. */
static fmss_status begin_block(sampler *draw)
{
    const draw_program *layout = &draw->trial->layout;
    for (size_t i = 0; i < layout->program.input_count; i++) {
        const draw_input *input = &layout->inputs[i];
        if (is_plain_variable(draw, input))
            fill_variable(draw, i, input->index);
        if (input->kind != INPUT_UNIT)
            continue;
        fill_uniform(draw, input->source, draw->chances[i]);
        if (chain_of(draw, input)->law.input_count == 0)
            fill_unit(draw, i);
    }
    return draw->trial->draw_values != NULL ? draw->trial->draw_values(draw) : FMSS_OK;
}

static fmss_status begin_level(sampler *draw)
{
    const draw_program *layout = &draw->trial->layout;
    const held_values *held = &draw->trial->held;
    draw->is_mean = draw->trial->levels.values[draw->level] == FMSS_MEAN;
    if (draw->is_mean)
        fill_uniform(draw, LEVEL_SOURCE, draw->alphas);
    for (size_t lane = 0; draw->is_mean && held->is_held != NULL && lane < LANE_COUNT; lane++)
        draw->alphas[lane] =
            held->alphas.low + draw->alphas[lane] * (held->alphas.high - held->alphas.low);
    for (size_t i = 0; i < layout->program.input_count; i++) {
        const draw_input *input = &layout->inputs[i];
        if (input->kind == INPUT_DRAWN && !is_plain_variable(draw, input))
            fill_held(draw, i, input->index);
        else if (input->kind == INPUT_UNIT && has_held_law(draw, input))
            TRY(fill_held_unit(draw, i));
        else if (input->kind == INPUT_UNIT && chain_of(draw, input)->law.input_count > 0)
            fill_unit(draw, i);
        else if (input->kind == INPUT_END)
            fill_end(draw, i);
        else if (input->kind == INPUT_SEARCH)
            TRY(fill_searched(draw, i));
    }
    return FMSS_OK;
}

static fmss_status sample_block(sampler *draw, size_t count, double *tally)
{
    const experiment *trial = draw->trial;
    workspace *w = draw->w;
    const size_t last = trial->held.is_held != NULL ? trial->held.level + 1 : trial->level_count;
    TRY(begin_block(draw));
    for (draw->level = trial->held.level; draw->level < last; draw->level++) {
        if (trial->draw_values == NULL)
            TRY(begin_level(draw));
        lanes_evaluate(&draw->block);
        for (side end = LOWER; end <= UPPER; end++, tally += trial->form.size)
            if (!tally_add(&trial->form, count,
                           lanes_read(&draw->block, trial->layout.program.outputs[end]), tally))
                return REFUSE(w->error, draw->trial->system->where,
                              "in some draw, the system or the demand has no value or one that is "
                              "too large; bound it with clamp(...)");
    }
    return monitor_poll(w->watch, w->error);
}

fmss_status sample_draws(workspace *w, experiment *trial, uint64_t first, uint64_t last,
                         double *tallies)
{
    const tape *program = &trial->layout.program;
    sampler draw = {.w = w, .trial = trial};
    TRY(lanes_open(program, &w->task, &draw.block, w->error));
    ALLOCATE(draw.chances, program->input_count, &w->task, w->error);
    TRY(make_room_for_held(&draw));
    for (draw.first_draw = first; draw.first_draw < last; draw.first_draw += LANE_COUNT) {
        const uint64_t left = last - draw.first_draw;
        TRY(sample_block(&draw, left < LANE_COUNT ? (size_t)left : LANE_COUNT, tallies));
    }
    return FMSS_OK;
}
