/* The gaps of a few single units, from a table of what each of their joint states is worth. */
#ifndef FMSS_MEASURE_COMPOUND_GAP_TABLE_H
#define FMSS_MEASURE_COMPOUND_GAP_TABLE_H

#include "measure/compound/law_box.h"

/* Whether the free parts are such units, and their table is small. */
bool gap_table_suits(const law_box *b);

/* For parts that are enclosed: fills their gaps and their shares, over all the others' rates too,
 * and gives the range of the mean. */
fmss_status gap_table_fill(law_box *b, arena *scratch, enclosure *of, interval *range);

#endif
