/* An explored chain that is too large to unfold, at one point of its law's inputs. */
#ifndef FMSS_MARKOV_JOINT_SOLVE_H
#define FMSS_MARKOV_JOINT_SOLVE_H

#include "base/shared_memo.h"
#include "markov/explore.h"
#include "markov/kind.h"

/* The chain does not age. Every bound starts from the same point, so all share `results`. */
typedef struct joint_question {
    process_solver *solver;
    const explored_chain *chain;
    shared_memo *results;
    const double *point;
    size_t when;
    fmss_error *error;
} joint_question;

/* Each keeps the promise of its namesake in markov/process.h. With one finite time, the first finds
 * all those of the solver's that are less than `before`. */
fmss_status joint_probabilities(const joint_question *asked, double before, double *probabilities);
fmss_status joint_gradient(const joint_question *asked, const double *weights, double *gradient);

/* The same for a chain that is maintained, at a finite time. The gradient is a difference. With
 * MESSAGE_NEEDS_SIMULATION they refuse a time that takes more than so many periods. */
fmss_status maintained_probabilities(const joint_question *asked, size_t most_periods, double *row);
fmss_status maintained_gradient(const joint_question *asked, size_t most_periods,
                                const double *weights, double *gradient);

#endif
