/* The sum of many generating functions whose values are whole steps apart. */
#ifndef FMSS_UGF_LATTICE_H
#define FMSS_UGF_LATTICE_H

#include "base/monitor.h"
#include "ugf/gate.h"

/* The doubles of workspace that each pass needs. */
size_t lattice_forward_room(const lattice *sum);
size_t lattice_backward_room(const lattice *sum);

/* The two passes of a circuit, for the outputs that begin at slot `out`. */
void lattice_forward(const lattice *sum, double *slots, size_t out, double *room, monitor *watch);
void lattice_backward(const lattice *sum, const double *slots, double *adjoints, size_t out,
                      double *room, monitor *watch);

#endif
