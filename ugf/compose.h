/* From an expression to its generating function. */
#ifndef FMSS_UGF_COMPOSE_H
#define FMSS_UGF_COMPOSE_H

#include "ugf/composer.h"

/* The generating function of `e`, to the detail that its role needs. */
fmss_status compose(composer *c, expr e, term_role purpose, ugf *out);

/* The functions of a node's two arguments. They are `apart` if they share nothing, are crisp, and
 * have pairs enough for a sweep to pay. */
fmss_status compose_apart(composer *c, expression_node node, term_role purpose, ugf sides[2],
                          bool *apart);

#endif
