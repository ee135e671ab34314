/* The sum of many generating functions whose values are whole steps apart. */
#ifndef FMSS_UGF_LATTICE_H
#define FMSS_UGF_LATTICE_H

#include "ugf/circuit.h"

typedef struct lattice_addend {
    bundle terms;
    const size_t *offsets; /* Of each term, in steps; at most the lattice's `far`. */
} lattice_addend;

/* Its outputs are one for all positions below `near`, one for each from there up to `far`, and
 * one for all from `far` on. */
typedef struct lattice {
    size_t addend_count;
    const lattice_addend *addends;
    size_t near, far;
    bool overflows; /* Some sum reaches `far`. */
    size_t widest;  /* The greatest offset of any addend but the first. */
} lattice;

static inline size_t lattice_output_count(const lattice *sum)
{
    return sum->far - sum->near + 2;
}

/* The doubles of workspace that each pass needs. */
size_t lattice_forward_room(const lattice *sum);
size_t lattice_backward_room(const lattice *sum);

/* As circuit_forward and circuit_backward, for the outputs that begin at slot `out`. */
void lattice_forward(const lattice *sum, double *slots, size_t out, double *room, monitor *watch);
void lattice_backward(const lattice *sum, const double *slots, double *adjoints, size_t out,
                      double *room, monitor *watch);

#endif
