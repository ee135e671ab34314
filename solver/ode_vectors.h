/* The arithmetic on serial vectors that takes most of CVODES' time. Ours is faster on a chain's few
 * states, above all where SUNDIALS is built without optimization, as Debian's is. */
#ifndef FMSS_SOLVER_ODE_VECTORS_H
#define FMSS_SOLVER_ODE_VECTORS_H

#include <nvector/nvector_serial.h>

/* Replaces those among a serial vector's operations. */
void ode_vectors_quicken(N_Vector_Ops operations);

#endif
