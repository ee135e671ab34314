/* For a kind of process that is no plain chain: its law, and answers that are safe for any process
 * whose probabilities sum to one. Each has the type of its namesake in markov/kind.h. */
#ifndef FMSS_MARKOV_UNPROVED_H
#define FMSS_MARKOV_UNPROVED_H

#include "markov/kind.h"
#include "markov/process.h"

/* Fills both laws. The process must depend on its unknowns through these outputs alone, which read
 * no clock and may mean whatever its kind likes. */
fmss_status process_set_law(const expression_pool *pool, size_t count, const expr *outputs,
                            arena *memory, process *out, fmss_error *error);

void unproved_enclose(process_box at, interval *probabilities);

interval unproved_enclose_slope(process_box at, const interval *probabilities,
                                const interval *weights, size_t output);

/* Every input is MIXED, unless the ranks are all equal. A kind that proves more may start from
 * this: `*effects`, unless that is NULL, is the proof's own array. */
fmss_status unproved_effects(const process *source, const double *ranks, arena *memory,
                             process_proof *out, input_effect **effects, fmss_error *error);

fmss_status unproved_prove(const process *source, const interval *box, const double *ranks,
                           arena *memory, process_proof *out, fmss_error *error);

#endif
