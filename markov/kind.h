/* What a kind of process supplies, and the workspace that it has for that. */
#ifndef FMSS_MARKOV_KIND_H
#define FMSS_MARKOV_KIND_H

#include "base/memo.h"
#include "fuzzy/interval.h"
#include "solver/ode.h"

struct boxed_process;
struct expected_worth;
struct process;
struct process_box;
struct process_proof;

struct process_solver {
    fmss_integrator integrator;
    size_t time_count;
    const double *times;
    bool keeps_small;
    double negligible;
    bool has_neglected;
    size_t threads;
    monitor *watch;
    ode_solver cvode;
    memo results;  /* Empty again once the times are set. */
    memo lasting;  /* Its keys hold all that its results depend on, so it is never emptied. */
    memo costly;   /* The same, for a few results that many cheap ones must not push out. */
    arena outer;   /* For a kind to reset, that resets the next within a call. */
    arena scratch; /* Empty at the start of each call. */
};

/* Each keeps the promise of its namesake in process.h, but that a gradient need not be finite. */
typedef struct process_kind {
    fmss_status (*probabilities)(struct process_solver *solver, const struct process *source,
                                 const double *point, size_t when, double *probabilities,
                                 fmss_error *error);
    fmss_status (*gradient)(struct process_solver *solver, const struct process *source,
                            const double *point, size_t when, const double *weights,
                            double *gradient, fmss_error *error);
    void (*enclose)(struct process_box at, interval *probabilities);
    interval (*enclose_slope)(struct process_box at, const interval *probabilities,
                              const interval *weights, size_t output);
    fmss_status (*prove)(const struct process *source, const interval *box, const double *ranks,
                         arena *memory, struct process_proof *out, fmss_error *error);

    /* Both are NULL for the Markov chain of its `transitions`. Any other kind gives both: the first
     * as process_work, and the second as boxed_expect in markov/imprecise/boxed.h. The worths have
     * no slopes of their own. See also markov/unproved.h. */
    double (*work)(const struct process *source);
    fmss_status (*expect)(struct boxed_process *b, const struct expected_worth *wanted,
                          interval *out);
} process_kind;

#endif
