/* From an expression over units that share crews to its tally. */
#ifndef FMSS_UGF_TALLY_COMPOSE_H
#define FMSS_UGF_TALLY_COMPOSE_H

#include "ugf/tally.h"

/* The tally of all the units of the circuit's members, by the value of `root`. `member_of` has the
 * member for the index of each OP_UNIT that the root reads. Copies past a member's count must not
 * occur. */
fmss_status tally_compose(tally_maker *m, expr root, const size_t *member_of, size_t *out);

#endif
