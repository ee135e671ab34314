/* The cuts of an expression over unknowns, at any level. */
#ifndef FMSS_UGF_PROFILE_H
#define FMSS_UGF_PROFILE_H

#include "expr/tape.h"
#include "fuzzy/number.h"

/* Two values count as one where their cuts agree at this many levels, evenly spaced from 0 to 1. */
enum {
    PROFILE_LEVELS = 33
};

typedef struct profile {
    tape program;
    const fuzzy_number *numbers; /* Of every unknown. */
    bool plain;                  /* No unknown occurs twice, so interval arithmetic is exact. */
} profile;

fmss_status profile_compile(const expression_pool *pool, expr e, const fuzzy_number *numbers,
                            arena *memory, profile *out, fmss_error *error);

/* The cut of each of the tape's inputs. */
fmss_status profile_box(const profile *value, double alpha, arena *memory, interval **out,
                        fmss_error *error);

/* Sets `*searched` if an end is not proved. Resets `scratch`. */
fmss_status profile_cut(const profile *value, double alpha, arena *scratch, interval *cut,
                        bool *searched, fmss_error *error);

/* The share of its size to which an integral over the levels is worth taking: a cut that needs a
 * search costs a thousand that do not. */
double profile_precision(const profile *value);

/* The cuts at the PROFILE_LEVELS. */
fmss_status profile_cuts(const profile *value, arena *scratch, interval *cuts, bool *searched,
                         fmss_error *error);

bool cuts_agree(const interval *a, const interval *b);

/* A number that is nearly the same for cuts that agree: about their mean. */
double cuts_key(const interval *cuts);

/* How far the keys of cuts that agree can differ. */
double cuts_tolerance(const interval *cuts);

#endif
