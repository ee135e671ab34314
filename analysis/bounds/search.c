/* A search over a plan's free unknowns, held to its members' unit sums. */
#include "analysis/bounds/plan.h"

typedef struct plan_search_state {
    const worker *w;
    const plan *route;
    search_problem asked;
    double *room; /* For any unit sum's law. */
} plan_search_state;

static fmss_status evaluate(void *context, const double *x, double *value, double *gradient,
                            fmss_error *error)
{
    const plan_search_state *state = context;
    return state->asked.evaluate(state->asked.context, x, value, gradient, error);
}

static double unit_sum_miss(void *context, size_t which, const double *x, double *gradient)
{
    const plan_search_state *state = context;
    const member *part = state->route->unit_sums.items[which];
    const process *source = &part->source->process;
    double *inputs = state->room;
    double *outputs = inputs + source->law.input_count;
    double *scratch = outputs + source->law.output_count;
    for (size_t i = 0; i < source->law.input_count; i++) {
        const size_t axis_number = state->w->notes[source->law.unknowns[i]].axis;
        inputs[i] = axis_number > 0 ? x[axis_number - 1] : part->point[i];
    }
    tape_evaluate(&source->law, inputs, scratch, outputs);

    double miss = -1;
    for (size_t k = 0; k < source->law.output_count; k++) {
        const bool is_initial = k >= source->transition_count;
        miss += is_initial ? outputs[k] : 0;
        outputs[k] = is_initial;
    }
    tape_gradient(&source->law, outputs, scratch, inputs);
    member_add_slopes(state->w, part, inputs, gradient);
    return miss;
}

fmss_status plan_search(worker *w, const plan *route, search_problem task, double *value)
{
    plan_search_state state = {w, route, task, NULL};
    interval *box = NULL;
    double *found = NULL;
    size_t room = 0;
    for (size_t i = 0; i < route->unit_sums.count; i++) {
        const tape *law = &route->unit_sums.items[i]->source->process.law;
        room += law->input_count + law->output_count + law->scratch_size;
    }
    ALLOCATE(state.room, room, &w->scratch, &w->error);
    ALLOCATE(box, route->axes.count, &w->scratch, &w->error);
    ALLOCATE(found, route->axes.count, &w->scratch, &w->error);
    for (size_t i = 0; i < route->axes.count; i++)
        box[i] = w->box[route->axes.items[i]];

    task.dimension = route->axes.count;
    task.box = box;
    task.evaluate = evaluate;
    task.constraint_count = route->unit_sums.count;
    task.constrain = unit_sum_miss;
    task.always_nlopt = w->study->query->optimizer == FMSS_OPTIMIZER_NLOPT;
    task.context = &state;
    TRY(search_box(&task, route->end, &w->scratch, found, value, &w->error));
    for (size_t i = 0; i < route->axes.count; i++)
        w->point[route->axes.items[i]] = found[i];
    return FMSS_OK;
}
