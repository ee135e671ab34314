#include "analysis/importance/birnbaum_solves.h"

/* How near to a rate of 0 a point stands in for it, as a share of the rate's cut. */
static const double NEAR_ZERO = 1e-6;

static const system_part *component_of(const birnbaum_solver *solver)
{
    return &solver->w->study->system->parts.items[solver->component];
}

/* A system that never fails either way is `endless`, and gains nothing. */
static fmss_status subtract_solves(birnbaum_solver *solver, const double *point, interval *out,
                                   bool *endless)
{
    const system_part *part = component_of(solver);
    cell ends[2] = {0};
    for (side end = LOWER; end <= UPPER && part->used && part->count > 0; end++) {
        const hold held = {solver->component, end == LOWER ? 0 : part->process.state_count - 1};
        const side_solve job = {solver->w->study->system, solver->time, NULL, point, &held};
        TRY(importance_solve(solver->asked, solver->w, job, &ends[end]));
        solver->enclosed = solver->enclosed || ends[end].status == FMSS_ENCLOSED;
    }
    *endless = isinf(ends[LOWER].range.low) && isinf(ends[UPPER].range.low);
    *out = *endless ? interval_point(0) : interval_subtract(ends[UPPER].range, ends[LOWER].range);
    return FMSS_OK;
}

/* Two mean times that are both infinite at a rate of 0 may be ever further apart toward it. */
static fmss_status solve_point(birnbaum_solver *solver, const double *point, interval *out)
{
    worker *w = solver->w;
    const size_t count = w->study->system->unknowns.count;
    double *beside = NULL;
    bool endless = false;
    TRY(subtract_solves(solver, point, out, &endless));
    if (!endless)
        return FMSS_OK;
    ALLOCATE(beside, count, &w->task, &w->error);
    for (size_t u = 0; u < count; u++)
        beside[u] = point[u] == 0 ? NEAR_ZERO * w->box[u].high : point[u];
    return subtract_solves(solver, beside, out, &endless);
}

/* The law of a single unit does not count while that is held. */
static bool are_alike(const birnbaum_solver *solver, const double *a, const double *b)
{
    const study *s = solver->w->study;
    const system_part *part = component_of(solver);
    const tape *law = &part->process.law;
    for (size_t u = 0; u < s->system->unknowns.count; u++)
        if (a[u] != b[u] && (part->count > 1 || solver->asked->in_performance[u] ||
                             s->users[u] > 1 || tape_input(law, u) >= law->input_count))
            return false;
    return true;
}

fmss_status birnbaum_solve(birnbaum_solver *solver, const double *point, interval *out)
{
    for (size_t i = 0; i < solver->solved.count; i++)
        if (are_alike(solver, solver->solved.items[i].point, point)) {
            *out = solver->solved.items[i].value;
            return FMSS_OK;
        }
    TRY(solve_point(solver, point, out));
    APPEND(solver->solved, ((solved_point){point, *out}), &solver->w->task, &solver->w->error);
    return FMSS_OK;
}
