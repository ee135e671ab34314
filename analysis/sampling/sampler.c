#include "analysis/sampling/sampler.h"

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

/* Fills the inputs that are the same at every level. */
static fmss_status begin_block(sampler *draw)
{
    const draw_program *layout = &draw->trial->layout;
    for (size_t i = 0; i < layout->program.input_count; i++) {
        const draw_input *input = &layout->inputs[i];
        if (input->kind == INPUT_DRAWN &&
            draw->trial->system->unknowns.items[input->index].random != NULL)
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
    draw->is_mean = draw->trial->levels.values[draw->level] == FMSS_MEAN;
    if (draw->is_mean)
        fill_uniform(draw, LEVEL_SOURCE, draw->alphas);
    for (size_t i = 0; i < layout->program.input_count; i++) {
        const draw_input *input = &layout->inputs[i];
        if (input->kind == INPUT_UNIT && chain_of(draw, input)->law.input_count > 0)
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
    TRY(begin_block(draw));
    for (draw->level = 0; draw->level < trial->level_count; draw->level++) {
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
    for (draw.first_draw = first; draw.first_draw < last; draw.first_draw += LANE_COUNT) {
        const uint64_t left = last - draw.first_draw;
        TRY(sample_block(&draw, left < LANE_COUNT ? (size_t)left : LANE_COUNT, tallies));
    }
    return FMSS_OK;
}
