#include "analysis/sampling/probabilistic.h"

#include "analysis/bound/simplex.h"
#include "fuzzy/distribution.h"
#include "fuzzy/draw.h"
#include "measure/measure.h"

enum {
    MOST_TRIES = 100000
};

static fmss_status check_unit_sum(study *s, const system_part *part)
{
    process_proof proof;
    TRY(part_prove(&s->system, part, NULL, s->memory, &proof, s->error));
    if (simplex_suits(&s->system, part, &proof))
        return FMSS_OK;
    return REFUSE(s->error, part->where,
                  "probabilistic cannot draw the probabilities of \"%s\" so that they sum to one; "
                  "give each a value of its own, write the last as 1 minus the others, or use "
                  "--method hybrid",
                  part->name);
}

fmss_status probabilistic_check(study *s)
{
    const compiled_system *system = &s->system;
    for (size_t i = 0; i < system->subsystems.count; i++) {
        const system_part *part = &system->parts.items[system->subsystems.items[i].component];
        if (part->used && system->subsystems.items[i].index == INDEX_EXTENSION)
            return REFUSE(s->error, part->where,
                          "probabilistic has no density for the extension index of \"%s\"; use "
                          "its triangular index, or --method hybrid",
                          part->name);
    }
    for (size_t c = 0; c < system->parts.count; c++)
        if (system->parts.items[c].used && system->parts.items[c].unit_sum)
            TRY(check_unit_sum(s, &system->parts.items[c]));
    return FMSS_OK;
}

/* One draw. */
typedef struct value_draw {
    workspace *w;
    const experiment *trial;
    const fuzzy_number *numbers;
    double *point;
    stream *streams; /* For each unknown. */
} value_draw;

static double width_of(const value_draw *drawn, size_t u)
{
    return drawn->numbers[u].support.high - drawn->numbers[u].support.low;
}

/* The widest probability takes what the others leave, as often as its membership there says. */
static bool try_unit_sum(const value_draw *drawn, const process *source)
{
    double *point = drawn->point;
    double left = 1;
    size_t widest = SIZE_MAX;
    for (size_t state = 0; state < source->state_count; state++) {
        const size_t step = source->law.outputs[source->transition_count + state];
        if (step >= source->law.input_count) {
            left -= source->law.steps[step].constant;
            continue;
        }
        const size_t u = source->law.unknowns[step];
        point[u] = fuzzy_draw(&drawn->numbers[u], &drawn->streams[u]);
        left -= point[u];
        widest = widest == SIZE_MAX || width_of(drawn, u) > width_of(drawn, widest) ? u : widest;
    }
    if (widest == SIZE_MAX)
        return true;
    const interval allowed =
        fuzzy_cut(&drawn->numbers[widest], stream_uniform(&drawn->streams[widest]));
    left += point[widest];
    point[widest] = interval_clamp(allowed, left);
    return fabs(point[widest] - left) <= 1e-12;
}

static fmss_status meet_unit_sum(const value_draw *drawn, const system_part *part)
{
    for (size_t tries = 0; tries < MOST_TRIES; tries++)
        if (try_unit_sum(drawn, &part->process))
            return FMSS_OK;
    return REFUSE(drawn->w->error, part->where,
                  "the probabilities of \"%s\" almost never sum to one when they are drawn; widen "
                  "them, or use --method hybrid",
                  part->name);
}

static fmss_status draw_values(const value_draw *drawn, uint64_t draw)
{
    const compiled_system *system = drawn->trial->system;
    for (size_t u = 0; u < system->unknowns.count; u++) {
        drawn->streams[u] = stream_of(drawn->trial->seed, draw, (uint32_t)u);
        if (system->unknowns.items[u].random == NULL)
            drawn->point[u] = fuzzy_draw(&drawn->numbers[u], &drawn->streams[u]);
    }
    for (size_t c = 0; c < system->parts.count; c++)
        if (system->parts.items[c].used && system->parts.items[c].unit_sum)
            TRY(meet_unit_sum(drawn, &system->parts.items[c]));
    return FMSS_OK;
}

/* `sums` has room for the states of any component. The units of one mostly stand together. */
static fmss_status fill_lane(sampler *draw, const double *point, size_t lane, double *sums)
{
    workspace *w = draw->w;
    const compiled_system *system = draw->trial->system;
    const draw_program *layout = &draw->trial->layout;
    const system_part *solved = NULL;
    for (size_t i = 0; i < layout->program.input_count; i++) {
        const draw_input *input = &layout->inputs[i];
        if (input->kind == INPUT_DRAWN) {
            if (system->unknowns.items[input->index].random == NULL)
                lanes_input(&draw->block, i)[lane] = point[input->index];
            else if (system->unknowns.items[input->index].arguments != NULL)
                lanes_input(&draw->block, i)[lane] = draw_at_point(draw, input->index, point, lane);
            continue;
        }
        const system_part *part = &system->parts.items[input->index];
        if (part->process.law.input_count == 0)
            continue;
        if (part != solved)
            TRY(running_sums(w, part, point, 0, sums));
        solved = part;
        lanes_input(&draw->block, i)[lane] =
            input->values[state_picked(part->process.state_count, sums, draw->chances[i][lane])];
    }
    return FMSS_OK;
}

/* A subsystem's triangular index is the number between its cuts at levels 0 and 1. */
fmss_status fill_probabilistic_inputs(sampler *draw)
{
    workspace *w = draw->w;
    arena *memory = &w->scratch;
    arena_reset(memory);
    const compiled_system *system = draw->trial->system;
    const grid *indices = &draw->trial->cuts->subsystems;
    const size_t time = draw->trial->time;
    fuzzy_number *numbers =
        arena_copy(memory, system->numbers, system->unknowns.count, sizeof *numbers);
    value_draw drawn = {w, draw->trial, numbers, NULL, NULL};
    double *sums = NULL;
    size_t most_states = 0;
    if (numbers == NULL)
        return OUT_OF_MEMORY(w->error);
    for (size_t i = 0; i < system->subsystems.count; i++)
        numbers[system->subsystems.items[i].unknown] =
            (fuzzy_number){.support = grid_at(indices, i, time, draw->trial->end_levels[0])->range,
                           .core = grid_at(indices, i, time, draw->trial->end_levels[1])->range};
    for (size_t c = 0; c < system->parts.count; c++)
        if (system->parts.items[c].process.state_count > most_states)
            most_states = system->parts.items[c].process.state_count;
    ALLOCATE(drawn.streams, system->unknowns.count, memory, w->error);
    ALLOCATE(sums, most_states, memory, w->error);
    ALLOCATE(drawn.point, system->unknowns.count, memory, w->error);
    TRY(workspace_set_times(w, axis_part(draw->trial->cuts->times, time, 1)));
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        TRY(draw_values(&drawn, draw->first_draw + lane));
        TRY(fill_lane(draw, drawn.point, lane, sums));
    }
    return FMSS_OK;
}
