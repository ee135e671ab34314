/* In a monotone system, the chance that a unit's fall from one state to another fails the system is
 * the difference of the unavailabilities given each, and one backward pass has those for all units.
 * Any other system sums the fatal moves of its working states. */
#include "analysis/failures/frequency.h"

#include <string.h>

#include "analysis/failures/rate_search.h"
#include "base/number.h"
#include "markov/generator.h"
#include "measure/working_states.h"

enum {
    MOST_CORNER_AXES = 16,
    MOST_CORNER_PRODUCTS = 1 << 22,
    COSTLY_PRODUCTS = 1 << 20 /* In one pass, times the axes. */
};

/* The step of the difference that gives second derivatives, in the fastest unit's mean stays. */
static const double TIME_STEP = 1e-7;

/* The circuit of unavailability or of availability. Both have the same inputs, in the same order.
 */
typedef struct view {
    expectation composed;
    double *slots, *adjoints, *ahead; /* The last has the adjoints a time step later. */
    double sign;                      /* Of its change at a failure. */
} view;

/* A component at the present point. */
typedef struct reading {
    const process *chain;
    double *point, *probabilities;
    generator now;
    bool known;
} reading;

typedef struct frequency_solver {
    const bound_job *job;
    size_t when;
    arena *memory, laws;
    view misses, meets, *picked;
    const joint_space *space; /* NULL unless it is needed. */
    reading *readings;        /* For each input. */
    const plan *route;        /* NULL where there is no search. */
} frequency_solver;

static const circuit *polynomial_of(const view *v)
{
    return v->composed.goal.polynomial;
}

static fmss_status open_view(const frequency_solver *c, reward measured, double sign, view *out)
{
    worker *w = c->job->w;
    const expectation_request request = study_request(w->study, measured, w->box, LOWER);
    TRY(ugf_expectation(&request, c->memory, &out->composed, &w->error));
    w->products += out->composed.cost;
    out->sign = sign;
    out->slots = circuit_slots(polynomial_of(out), c->memory);
    out->adjoints = circuit_adjoints(polynomial_of(out), c->memory);
    return out->slots == NULL || out->adjoints == NULL ? OUT_OF_MEMORY(&w->error) : FMSS_OK;
}

static bool is_monotone(const view *v)
{
    for (size_t i = 0; i < polynomial_of(v)->inputs.count; i++)
        if (v->composed.goal.ranks[i] == NULL)
            return false;
    return !v->composed.rounded;
}

static fmss_status list_working_states(frequency_solver *c)
{
    worker *w = c->job->w;
    const working_request request = {
        w->study->system,          "frequency", true,  c->job->asked->adequacy,
        polynomial_of(&c->misses), w->box,      LOWER, w->study->watch};
    joint_space *space = NULL;
    bool searched = false;
    ALLOCATE(space, 1, c->memory, &w->error);
    c->space = space;
    return working_states(&request, c->memory, space, &searched, &w->error);
}

static fmss_status open_solver(frequency_solver *c)
{
    worker *w = c->job->w;
    TRY(open_view(c, c->job->asked->misses, 1, &c->misses));
    const circuit *polynomial = polynomial_of(&c->misses);
    if (!is_monotone(&c->misses))
        TRY(list_working_states(c));
    const size_t count = c->space != NULL ? c->space->groups.count : polynomial->inputs.count;
    ALLOCATE(c->readings, count + 1, c->memory, &w->error);
    for (size_t i = 0; i < count; i++) {
        reading *own = &c->readings[i];
        own->chain =
            c->space != NULL
                ? c->space->groups.items[i].chain
                : &w->study->system->parts.items[polynomial->inputs.items[i].component].process;
        ALLOCATE(own->point, own->chain->law.input_count, c->memory, &w->error);
        ALLOCATE(own->probabilities, own->chain->state_count, c->memory, &w->error);
    }
    return FMSS_OK;
}

static fmss_status read_rates(frequency_solver *c, reading *own)
{
    worker *w = c->job->w;
    const instant now = chain_instant(own->chain, w->study->query->times.values[c->when]);
    const fmss_status status =
        generator_at_instant(own->chain, own->point, now, &c->laws, &own->now, &w->error);
    if (status != FMSS_BAD_INPUT || !own->chain->ages || now.age > 0)
        return status;
    return REFUSE(&w->error, NOWHERE,
                  "frequency has no value at t = %s: a rate of \"%s\" is not finite at age 0, as "
                  "with a Weibull shape below 1; ask for times %s",
                  number_text(now.time).text, own->chain->name,
                  own->chain->maintenance_interval > 0 ? "between its maintenances" : "above 0");
}

static fmss_status read_components(frequency_solver *c, const double *point)
{
    worker *w = c->job->w;
    arena_reset(&c->laws);
    for (reading *own = c->readings; own->chain != NULL; own++) {
        const tape *law = &own->chain->law;
        for (size_t i = 0; i < law->input_count; i++) {
            own->known = own->known && own->point[i] == point[law->unknowns[i]];
            own->point[i] = point[law->unknowns[i]];
        }
        TRY(read_rates(c, own));
        if (!own->known)
            TRY(process_probabilities(w->chains, own->chain, own->point, c->when,
                                      own->probabilities, &w->error));
        own->known = true;
    }
    return FMSS_OK;
}

static fmss_status count_fatal_moves(frequency_solver *c, double *value)
{
    const joint_space *space = c->space;
    fmss_error *error = &c->job->w->error;
    double *chances = NULL;
    double *rates = NULL;
    double *probabilities = NULL;
    ALLOCATE(chances, space->slot_count, &c->laws, error);
    ALLOCATE(rates, space->move_count, &c->laws, error);
    ALLOCATE(probabilities, space->state_count, &c->laws, error);
    for (size_t g = 0; g < space->groups.count; g++) {
        const reading *own = &c->readings[g];
        memcpy(chances + space->groups.items[g].first_slot, own->probabilities,
               own->now.state_count * sizeof *chances);
        memcpy(rates + space->groups.items[g].first_move, own->now.rates,
               own->now.transition_count * sizeof *rates);
    }
    TRY(space_weigh(space, chances, &c->laws, probabilities, error));
    *value = 0;
    for (size_t i = 0; i < space->fatal_count; i++) {
        const fatal_move fatal = space->fatal[i];
        *value += probabilities[fatal.state] * fatal.how.units * rates[fatal.how.move];
    }
    return FMSS_OK;
}

static bool is_a_fall(const frequency_solver *c, size_t input, transition move)
{
    const double *ranks = c->misses.composed.goal.ranks[input];
    return ranks[move.to] > ranks[move.from];
}

/* Runs the circuit forward, after the units have taken their falls for the time `later`. */
static double run_view(const frequency_solver *c, const view *v, double later)
{
    for (size_t i = 0; c->readings[i].chain != NULL; i++) {
        const reading *own = &c->readings[i];
        double *slots = v->slots + polynomial_of(v)->inputs.items[i].states.first;
        memcpy(slots, own->probabilities, own->now.state_count * sizeof *slots);
        for (size_t k = 0; later > 0 && k < own->now.transition_count; k++) {
            const transition move = own->now.transitions[k];
            const double flow = later * own->probabilities[move.from] * own->now.rates[k];
            slots[move.from] -= is_a_fall(c, i, move) ? flow : 0;
            slots[move.to] += is_a_fall(c, i, move) ? flow : 0;
        }
    }
    circuit_forward(polynomial_of(v), v->slots, c->job->w->study->watch);
    return objective_value(&v->composed.goal, v->slots);
}

/* The chance that a transition fails the system, summed over the input's units. */
static double fatality(const frequency_solver *c, const view *v, size_t input, transition move)
{
    const double *given = v->adjoints + polynomial_of(v)->inputs.items[input].states.first;
    return is_a_fall(c, input, move) ? greater(0, v->sign * (given[move.to] - given[move.from]))
                                     : 0;
}

/* Differences of the smaller of the two probabilities keep their digits. */
static fmss_status pick_view(frequency_solver *c)
{
    c->picked = &c->misses;
    if (run_view(c, &c->misses, 0) <= 0.99)
        return FMSS_OK;
    if (c->meets.slots == NULL)
        TRY(open_view(c, c->job->asked->meets, -1, &c->meets));
    if (c->meets.composed.rounded ||
        polynomial_of(&c->meets)->inputs.count != polynomial_of(&c->misses)->inputs.count)
        return FMSS_OK;
    c->picked = &c->meets;
    (void)run_view(c, &c->meets, 0);
    return FMSS_OK;
}

/* A component moves the frequency by its rates, by the chance to be where they start, and by the
 * fatality of the other units' falls. */
static fmss_status pull_back(frequency_solver *c, const view *v, size_t input, double later,
                             double *gradient)
{
    worker *w = c->job->w;
    const reading *own = &c->readings[input];
    const tape *law = &own->chain->law;
    const member *part = &c->route->members.items[input];
    const size_t first = polynomial_of(v)->inputs.items[input].states.first;
    double *by_output = NULL;
    ALLOCATE(by_output, law->output_count + own->now.state_count + law->input_count, &c->laws,
             &w->error);
    double *by_state = by_output + law->output_count;
    double *by_input = by_state + own->now.state_count;
    for (size_t s = 0; later > 0 && s < own->now.state_count; s++)
        by_state[s] = v->sign *
                      ((v->ahead[first + s] - v->ahead[first]) -
                       (v->adjoints[first + s] - v->adjoints[first])) /
                      later;
    for (size_t k = 0; k < own->now.transition_count; k++) {
        const transition move = own->now.transitions[k];
        by_output[k] = own->probabilities[move.from] * fatality(c, v, input, move);
        by_state[move.from] += own->now.rates[k] * fatality(c, v, input, move);
    }
    tape_gradient(law, by_output, own->now.law_scratch, by_input);
    member_add_slopes(w, part, by_input, gradient);
    TRY(process_gradient(w->chains, own->chain, own->point, c->when, by_state, by_input,
                         &w->error));
    member_add_slopes(w, part, by_input, gradient);
    return FMSS_OK;
}

static fmss_status find_gradient(void *context, double *gradient)
{
    frequency_solver *c = context;
    view *v = c->picked;
    double fastest = 0;
    for (const reading *own = c->readings; own->chain != NULL; own++)
        fastest = greater(fastest, own->now.fastest);
    const double later = fastest > 0 ? TIME_STEP / fastest : 0;
    if (v->ahead == NULL && (v->ahead = circuit_adjoints(polynomial_of(v), c->memory)) == NULL)
        return OUT_OF_MEMORY(&c->job->w->error);
    (void)run_view(c, v, later);
    objective_gradient(&v->composed.goal, v->slots, v->ahead, c->job->w->study->watch);
    for (size_t i = 0; c->readings[i].chain != NULL; i++)
        if (c->route->members.items[i].free)
            TRY(pull_back(c, v, i, later, gradient));
    return FMSS_OK;
}

static fmss_status count_failures(frequency_solver *c, const double *point, double *value)
{
    TRY(read_components(c, point));
    if (c->space != NULL)
        return count_fatal_moves(c, value);
    TRY(pick_view(c));
    const view *v = c->picked;
    objective_gradient(&v->composed.goal, v->slots, v->adjoints, c->job->w->study->watch);
    *value = 0;
    for (size_t i = 0; c->readings[i].chain != NULL; i++) {
        const reading *own = &c->readings[i];
        for (size_t k = 0; k < own->now.transition_count; k++) {
            const transition move = own->now.transitions[k];
            *value += own->probabilities[move.from] * own->now.rates[k] * fatality(c, v, i, move);
        }
    }
    return FMSS_OK;
}

fmss_status frequency_at(const bound_job *job, size_t when, const double *point, arena *memory,
                         double *value)
{
    frequency_solver c = {.job = job, .when = when, .memory = memory};
    fmss_status status = open_solver(&c);
    if (status == FMSS_OK)
        status = count_failures(&c, point, value);
    arena_free(&c.laws);
    return status;
}

static fmss_status evaluate(void *context, double *value)
{
    frequency_solver *c = context;
    return count_failures(c, c->job->w->point, value);
}

/* In the limit, a single unit's probabilities and flows are ratios with one denominator, and no
 * rate occurs twice in a term of theirs. The frequency is linear in them, and so monotone in each
 * rate, one way or the other. */
static bool corners_suffice(const frequency_solver *c)
{
    const worker *w = c->job->w;
    const plan *route = c->route;
    for (size_t m = 0; m < route->members.count; m++) {
        const member *part = &route->members.items[m];
        const tape *law = &part->source->process.law;
        for (size_t i = 0; i < law->input_count; i++)
            if (w->notes[law->unknowns[i]].axis > 0 &&
                (part->source->count > 1 || w->study->users[law->unknowns[i]] > 1 ||
                 part->proof.inputs[i].ends == ENDWISE_NEVER))
                return false;
    }
    return w->study->query->times.values[c->when] == FMSS_STEADY &&
           w->study->query->optimizer == FMSS_OPTIMIZER_AUTO;
}

static fmss_status follow_plan(frequency_solver *c, bound_result *out)
{
    worker *w = c->job->w;
    const size_t axis_count = c->route->axes.count;
    const size_t cost = c->space != NULL ? c->space->state_count * c->space->slot_count
                                         : polynomial_of(&c->misses)->cost;
    const search_target target = {evaluate, c->space == NULL ? find_gradient : NULL, c,
                                  cost * axis_count > COSTLY_PRODUCTS};
    out->searched =
        axis_count > 0 && (axis_count > MOST_CORNER_AXES ||
                           (cost + 16) << axis_count > MOST_CORNER_PRODUCTS || !corners_suffice(c));
    TRY(out->searched ? rate_search_box(w, c->route, target, &out->value)
                      : rate_search_corners(w, c->route, target, &out->value));
    return rate_search_witness(w, c->route, &out->point);
}

/* With no ranks, the plan leaves every rate free. */
static fmss_status plan_and_follow(frequency_solver *c, plan *route, bound_result *out)
{
    worker *w = c->job->w;
    const double **no_ranks = NULL;
    TRY(open_solver(c));
    objective goal = c->misses.composed.goal;
    ALLOCATE(no_ranks, goal.polynomial->inputs.count, c->memory, &w->error);
    goal.ranks = no_ranks;
    TRY(plan_open(w, &goal, c->job->end, c->memory, route));
    return follow_plan(c, out);
}

fmss_status frequency_bound(const bound_job *job, size_t when, arena *memory, bound_result *out)
{
    plan route = {0};
    frequency_solver c = {.job = job, .when = when, .memory = memory, .route = &route};
    *out = (bound_result){0};
    const fmss_status status = plan_and_follow(&c, &route, out);
    plan_close(job->w, &route);
    arena_free(&c.laws);
    return status;
}
