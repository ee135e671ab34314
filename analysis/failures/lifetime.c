/* More working states never bring the first failure sooner, so performances stand where they do for
 * availability. And a chain that is proved monotone can be run beside a better one so that it never
 * gets ahead, so the plan of availability pins the same rates. */
#include "analysis/failures/bound_job.h"
#include "analysis/failures/rate_search.h"
#include "measure/working_states.h"

enum {
    COSTLY_STATES = 2000
};

typedef struct lifetime {
    worker *w;
    const series_modules *space;
    measure_id quantity;
    double time;
} lifetime;

static bool pins_all(const failure_measure *asked, const interval *box, const expectation *composed)
{
    for (size_t i = 0; i < asked->performance_unknowns.count; i++) {
        const size_t u = asked->performance_unknowns.items[i];
        if (isnan(composed->witness[u]) && box[u].low < box[u].high)
            return false;
    }
    return true;
}

/* Trends alone pin most unknowns. Only for the rest is it composed, to learn if one point serves
 * all joint states. */
static fmss_status place_performances(worker *w, const failure_measure *asked, const interval *box,
                                      side end, arena *memory, expectation *out)
{
    expectation_request request = study_request(w->study, asked->meets, box, end);
    expectation whole;
    request.pilot = &(draws){0};
    TRY(ugf_expectation(&request, memory, out, &w->error));
    if (pins_all(asked, box, out))
        return FMSS_OK;
    request.pilot = NULL;
    TRY(ugf_expectation(&request, memory, &whole, &w->error));
    out->conflict = whole.conflict || whole.rounded;
    if (!out->conflict) {
        out->witness = whole.witness;
        out->searched = whole.searched;
    }
    return FMSS_OK;
}

fmss_status lifetime_space(worker *w, const failure_measure *asked, const interval *box, side end,
                           arena *memory, expectation *composed, series_modules *out)
{
    interval *narrowed = NULL;
    TRY(place_performances(w, asked, box, end, memory, composed));
    if (asked->space != NULL) {
        *out = *asked->space;
        return FMSS_OK;
    }
    ALLOCATE(narrowed, w->study->system->unknowns.count, memory, &w->error);
    for (size_t i = 0; i < asked->performance_unknowns.count; i++) {
        const size_t u = asked->performance_unknowns.items[i];
        narrowed[u] = !isnan(composed->witness[u]) ? interval_point(composed->witness[u])
                      : composed->conflict         ? box[u]
                                                   : interval_point(box[u].low);
    }
    const working_request request = {w->study->system,
                                     measure_name(asked->quantity),
                                     false,
                                     asked->adequacy,
                                     composed->goal.polynomial,
                                     narrowed,
                                     end,
                                     w->study->watch};
    return working_modules(&request, memory, out, &composed->searched, &w->error);
}

static fmss_status evaluate(void *context, double *value)
{
    const lifetime *l = context;
    worker *w = l->w;
    w->products += 1e3 * (double)l->space->state_count;
    return l->quantity == MTTF ? modules_mttf(l->space, w->point, w->study->watch, value, &w->error)
                               : modules_reliability(l->space, w->point, l->time, w->study->watch,
                                                     value, &w->error);
}

/* Notes where the performances stand, and whether the rates want one of their unknowns elsewhere.
 */
static fmss_status note_performances(const bound_job *job, const double *witness, bound_result *out)
{
    worker *w = job->w;
    for (size_t i = 0; i < job->asked->performance_unknowns.count; i++) {
        const size_t u = job->asked->performance_unknowns.items[i];
        const bool matters = w->notes[u].placed || w->notes[u].effect != FLAT;
        if (matters && fabs(witness[u] - w->point[u]) > 1e-12 * fabs(w->point[u]))
            out->enclosed = true;
        if (w->study->query->explain && !isnan(witness[u]))
            APPEND(out->point, ((setting){u, witness[u]}), &w->kept, &w->error);
    }
    return FMSS_OK;
}

static fmss_status follow_plan(const bound_job *job, const plan *route, const expectation *composed,
                               const series_modules *space)
{
    worker *w = job->w;
    const axis times = w->study->query->times;
    const bool free = route->axes.count > 0 && space->state_count > 0;
    for (size_t when = 0; when < times.count; when++) {
        lifetime l = {w, space, job->asked->quantity, times.values[when]};
        const search_target target = {evaluate, NULL, &l, space->state_count > COSTLY_STATES};
        bound_result *out = &job->found[when];
        *out =
            (bound_result){.searched = free || composed->searched, .enclosed = composed->conflict};
        TRY(route->axes.count > 0 ? rate_search_box(w, route, target, &out->value)
                                  : evaluate(&l, &out->value));
        TRY(note_performances(job, composed->witness, out));
        TRY(rate_search_witness(w, route, &out->point));
    }
    return FMSS_OK;
}

fmss_status bound_lifetime(const bound_job *job)
{
    worker *w = job->w;
    expectation composed;
    series_modules space;
    plan route;
    TRY(lifetime_space(w, job->asked, w->box, job->end, &w->task, &composed, &space));
    fmss_status status = plan_open(w, &composed.goal, job->end, &w->task, &route);
    if (status == FMSS_OK)
        status = follow_plan(job, &route, &composed, &space);
    plan_close(w, &route);
    return status;
}
