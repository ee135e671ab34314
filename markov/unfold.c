#include "markov/unfold.h"

#include <string.h>

#include "markov/chain.h"

/* The steps of the space's law, and after them those that make each transition's rate. */
typedef struct unfolding {
    tape_step *steps;
    uint32_t *arguments;
    uint32_t step_count;
} unfolding;

static uint32_t add_constant(unfolding *u, double value)
{
    u->steps[u->step_count] = (tape_step){.f.op = OP_CONSTANT, .constant = value};
    return u->step_count++;
}

static uint32_t add_step(unfolding *u, operation op, uint32_t first, uint32_t second)
{
    u->steps[u->step_count] = (tape_step){{.op = op, .count = 2}, u->arguments, 0};
    *u->arguments++ = first;
    *u->arguments++ = second;
    return u->step_count++;
}

/* Moves that join the same states become one transition. `latest` comes zeroed. */
static size_t add_rates(unfolding *u, const joint_space *space, uint32_t *latest,
                        transition *transitions, uint32_t *outputs)
{
    const tape *law = &space->groups.items->chain->clocked_law;
    uint32_t count = 0;
    for (size_t k = 0; k < space->first_into[space->state_count]; k++) {
        const transition pair = space->transitions[k];
        const joint_move how = space->moves[k];
        uint32_t rate = law->outputs[how.move];
        if (how.units != 1)
            rate = add_step(u, OP_PRODUCT, rate, add_constant(u, how.units));
        if (latest[pair.from] > 0 && transitions[latest[pair.from] - 1].to == pair.to) {
            uint32_t *sum = &outputs[latest[pair.from] - 1];
            *sum = add_step(u, OP_SUM, *sum, rate);
        } else {
            transitions[count] = pair;
            outputs[count] = rate;
            latest[pair.from] = ++count;
        }
    }
    return count;
}

/* Its fuzzy shares come so much later among the outputs. */
static fmss_status copy_calendar(const calendar *from, size_t shift, arena *memory, calendar *out,
                                 fmss_error *error)
{
    maintenance_task *tasks = NULL;
    *out = *from;
    if (from->share_count == 0)
        return FMSS_OK;
    ALLOCATE(tasks, from->task_count, memory, error);
    for (size_t k = 0; k < from->task_count; k++) {
        maintenance_move *moves = NULL;
        ALLOCATE(moves, from->tasks[k].move_count, memory, error);
        tasks[k] = from->tasks[k];
        tasks[k].moves = moves;
        for (size_t i = 0; i < tasks[k].move_count; i++) {
            moves[i] = from->tasks[k].moves[i];
            moves[i].output += moves[i].output > 0 ? shift : 0;
        }
    }
    out->tasks = tasks;
    return FMSS_OK;
}

fmss_status space_unfold(const joint_space *space, const char *name, arena *memory, process *out,
                         fmss_error *error)
{
    const tape *law = &space->groups.items->chain->clocked_law;
    const calendar *tasks = &space->groups.items->chain->calendar;
    const size_t first_share = space->move_count + space->slot_count;
    const size_t n = space->state_count;
    const size_t links = space->first_into[n];
    unfolding u = {.step_count = (uint32_t)law->step_count};
    transition *transitions = NULL;
    uint32_t *outputs = NULL;
    uint32_t *latest = NULL;
    ALLOCATE(u.steps, law->step_count + 3 * links + 1, memory, error);
    ALLOCATE(u.arguments, 4 * links, memory, error);
    ALLOCATE(transitions, links, memory, error);
    ALLOCATE(outputs, links + n + tasks->share_count, memory, error);
    ALLOCATE(latest, n, memory, error);
    memcpy(u.steps, law->steps, law->step_count * sizeof *u.steps);

    const size_t count = add_rates(&u, space, latest, transitions, outputs);
    const uint32_t zero = add_constant(&u, 0);
    for (size_t s = 0; s < n; s++)
        outputs[count + s] = s < space->slot_count ? law->outputs[space->move_count + s] : zero;
    memcpy(outputs + count + n, law->outputs + first_share, tasks->share_count * sizeof *outputs);
    *out = (process){
        .name = name, .state_count = n, .transition_count = count, .transitions = transitions};
    out->law = (tape){law->input_count,
                      u.step_count,
                      count + n + tasks->share_count,
                      law->unknowns,
                      u.steps,
                      outputs,
                      law->scratch_size + 2 * (u.step_count - law->step_count + 2)};
    TRY(copy_calendar(tasks, count + n - first_share, memory, &out->calendar, error));
    return process_from_law(memory, out, error);
}
