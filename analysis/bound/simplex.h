/* Fuzzy probabilities that are each an unknown of their own: a box, cut by the unit sum.
 * Boxes and points are of the law's inputs. */
#ifndef FMSS_ANALYSIS_BOUND_SIMPLEX_H
#define FMSS_ANALYSIS_BOUND_SIMPLEX_H

#include "markov/process.h"
#include "model/system.h"

typedef LIST(const double *) vertex_list;

/* Whether a part's initial probabilities have that form, with unknowns that nothing else has. */
bool simplex_suits(const compiled_system *system, const system_part *part,
                   const process_proof *proof);

/* Puts in `point` the probabilities that lean furthest toward one end of an order of the states. */
void simplex_lean(const process *moves, const interval *box, const size_t *order, side end,
                  double *point);

/* The number of the cut box's vertices, or any above `most` if they are more. The work is about
 * that number times the states. */
fmss_status simplex_count(const process *moves, const interval *box, size_t most, arena *memory,
                          size_t *count, fmss_error *error);

/* Adds each of them to the list, with the other inputs as in `base`. Count them first. */
fmss_status simplex_vertices(const process *moves, const interval *box, const double *base,
                             arena *memory, vertex_list *vertices, fmss_error *error);

#endif
