/* A process is whatever gives state probabilities at a time: a fixed law, or a chain that may age.
 * It offers those probabilities, the gradient of a weighted sum of them, an enclosure of both over
 * a box of its inputs, and a proof of the direction in which each input moves the sum.
 *
 * A process is constant, and shared by threads. Each thread has a process_solver. */
#ifndef FMSS_MARKOV_PROCESS_H
#define FMSS_MARKOV_PROCESS_H

#include "base/monitor.h"
#include "expr/tape.h"
#include "fuzzy/distribution.h"
#include "fuzzy/number.h"
#include "markov/calendar.h"

/* Between different states. */
typedef struct transition {
    uint32_t from, to;
} transition;

/* A move may wait for a time that is drawn as its state is entered. */
typedef struct move_clock {
    bool drawn;
    distribution_kind kind;
} move_clock;

typedef struct process {
    const struct process_kind *kind; /* How it answers. */
    const char *name;                /* For messages. */
    size_t state_count, transition_count;
    const transition *transitions; /* No pair stands twice. */

    /* Outputs: each transition's rate, each state's initial probability, and the calendar's fuzzy
     * shares. Its inputs are the unknowns alone, so its rates mean nothing if the process ages. A
     * kind that is no chain may have other outputs. */
    tape law;

    /* The same steps, with the clocks that they use as further inputs. */
    tape clocked_law;
    bool ages; /* Some rate uses a clock. */

    calendar calendar;

    /* NULL, or one for each transition. The tape has the law's inputs, and the two arguments of
     * each one's distribution, which is a random_time (fuzzy/duration.h). The law has 1 / its mean
     * as the rate of such a move. */
    const move_clock *clocks;
    tape clock_arguments;

    const void *detail; /* Whatever else its kind needs. */
} process;

static inline bool process_is_maintained(const process *chain)
{
    return chain->calendar.task_count > 0;
}

/* Whether its rates change with time or it is maintained, so that it has no limit. */
static inline bool process_is_timed(const process *chain)
{
    return chain->ages || process_is_maintained(chain);
}

/* One that is settled and not timed answers for its limit at every time. */
static inline bool process_is_at_limit(const process *chain)
{
    return chain->calendar.settled && !process_is_timed(chain);
}

/* Whether it is the Markov chain of its `transitions`, and its law has the outputs of one. */
bool process_is_chain(const process *source);

/* About the products that an answer takes in a search, where some are remembered. */
double process_work(const process *source);

/* ---- At a point ------------------------------------------------------------------------------ */

/* One thread's workspace, for any number of processes. They must outlive it. */
typedef struct process_solver process_solver;

fmss_status process_solver_new(fmss_integrator integrator, process_solver **out, fmss_error *error);
void process_solver_free(process_solver *solver);

/* From now on, long work polls `watch`, and so may give FMSS_CANCELLED. It may take so many
 * threads, which changes no answer. */
void process_solver_watch(process_solver *solver, monitor *watch, size_t threads);

/* Exchanges what two solvers remember for good. No answer depends on it. */
void process_solvers_swap_memos(process_solver *a, process_solver *b);

/* The times that the calls below pick from, in any order; FMSS_STEADY is the limit. The array
 * must last until the next call. An answer never depends on the other times, or on earlier calls,
 * even in its last bit. */
void process_solver_set_times(process_solver *solver, size_t count, const double *times);

/* Until the times are next set, saves the work that gives a small probability of an ageing chain
 * its relative digits. */
void process_solver_neglect_small(process_solver *solver);

/* From now on, the probabilities of a large joint chain may all together be off by so much, beyond
 * their relative error. It is 0 at first. The second says whether any has been, since the first. */
void process_solver_neglect(process_solver *solver, double negligible);
bool process_solver_has_neglected(const process_solver *solver);

/* Each state's probability at time number `when`, with the law's inputs at `point`. None is
 * negative or NaN. They are linear in the initial probabilities, whatever those sum to.
 * A timed process is refused in the limit, and where a rate turns negative or is not finite on the
 * way to any of the times. */
fmss_status process_probabilities(process_solver *solver, const process *source,
                                  const double *point, size_t when, double *probabilities,
                                  fmss_error *error);

/* The gradient of sum(weights[s] * probabilities[s]) by the law's inputs. It is finite, also where
 * a zero rate makes the limit jump. */
fmss_status process_gradient(process_solver *solver, const process *source, const double *point,
                             size_t when, const double *weights, double *gradient,
                             fmss_error *error);

/* ---- Over a box ------------------------------------------------------------------------------ */

typedef struct process_box {
    const process *source;
    double time;
    const interval *outputs; /* Of its law, from chain_enclose_law. */
} process_box;

/* Fills an interval for each state. Each is safe for any process. It is tight for one that has not
 * moved, for an untimed one of two states, and in the limit of a birth-death chain. */
void process_enclose(process_box at, interval *probabilities);

/* Encloses the slope of sum(weights[s] * probabilities[s]) by output number `output` of the law.
 * The weights are not negative, and `probabilities` are from process_enclose. */
interval process_enclose_slope(process_box at, const interval *probabilities,
                               const interval *weights, size_t output);

/* When the sum is monotone in an input, for any weights and wherever the others are held. */
typedef enum endwise {
    ENDWISE_NEVER,
    ENDWISE_IN_THE_LIMIT,
    ENDWISE_ALWAYS
} endwise;

typedef struct input_effect {
    bool moves_rates, moves_initial; /* The shares of tasks count as rates. */
    trend on_sum; /* At every time. It takes the initial probabilities to sum to one. */
    endwise ends;
} input_effect;

typedef struct process_proof {
    const input_effect *inputs;
    const size_t
        *order; /* The states by rising rank, but that of a stop first; NULL without ranks. */

    /* A start further along `order` never gives a lower sum, at any time or point of the box. */
    bool monotone;
} process_proof;

/* Holds over `box`, which has the law's inputs, for all weights that rise with the states'
 * `ranks`. Those may be NULL. */
fmss_status process_prove(const process *source, const interval *box, const double *ranks,
                          arena *memory, process_proof *out, fmss_error *error);

/* The same over the supports of the unknowns, which have these numbers. */
fmss_status process_prove_for_all(const process *source, const fuzzy_number *numbers,
                                  const double *ranks, arena *memory, process_proof *out,
                                  fmss_error *error);

/* Whether two were compiled to the same steps, over the same unknowns. */
bool processes_are_equal(const process *a, const process *b);

#endif
