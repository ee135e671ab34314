/* What the arguments of a node have in common. */
#ifndef FMSS_UGF_SHARING_H
#define FMSS_UGF_SHARING_H

#include "expr/groups.h"
#include "ugf/composer.h"

typedef struct sharing {
    grouping groups;  /* By units and unknowns. */
    LIST(expr) parts; /* The greatest parts with units that a later argument meets again. */
} sharing;

/* Also lists the common unknowns in `found`, but does not count them as outside. */
fmss_status find_sharing(composer *c, expression_node node, sharing *out, operands *found);

/* The part of `whole` to condition on, so as to untie `shared`: a unit, or a part whose units
 * `whole` reaches only through it. Lists in `found` that part's unknowns that it reaches otherwise
 * too. */
fmss_status pick_pivot(composer *c, expr whole, size_t count, const expr *shared, expr *pivot,
                       operands *found);

#endif
