/* The share of its demand that each of many histories delivered in each of some windows, and the
 * quantiles of those.
 *
 * Memory is bounded: only the shares of the first histories are *kept*. Those of the rest are
 * counted at and between them. */
#ifndef FMSS_ANALYSIS_SIMULATION_SHARES_H
#define FMSS_ANALYSIS_SIMULATION_SHARES_H

#include <stdatomic.h>

#include "analysis/simulation/batches.h"
#include "base/axis.h"

typedef struct share_record {
    uint64_t history_count;
    size_t kept_count;
    keyed *kept; /* For each window, with their histories' numbers. */

    /* For each window: below the least that is kept, at it, before the next, and so on. NULL if all
     * are kept. */
    _Atomic uint64_t *counts;
} share_record;

/* So many histories show each of these quantiles with its error. */
double shares_needed(axis quantiles);

fmss_status shares_open(uint64_t history_count, size_t window_count, axis quantiles, arena *memory,
                        share_record *out, fmss_error *error);

/* Any thread may note a history. All that are kept come first, then the sorting, and then the rest.
 */
void shares_note(const share_record *all, size_t window, uint64_t history, double share);
fmss_status shares_sort(const share_record *all, size_t window, arena *scratch, fmss_error *error);

/* Fills a window's readings, one for each quantile. It spoils that window's counts. */
void shares_read(const share_record *all, size_t window, axis quantiles, const batch_means *out);

#endif
