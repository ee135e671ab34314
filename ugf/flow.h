/* The generating function of a maximum flow. */
#ifndef FMSS_UGF_FLOW_H
#define FMSS_UGF_FLOW_H

#include "ugf/composer.h"

typedef fmss_status (*link_composer)(composer *c, expr e, term_role purpose, ugf *out);

/* The links may share units, and those that do not go to `compose_link`. Of `parts` it needs only
 * the common unknowns, held. */
fmss_status ugf_flow(composer *c, expression_node node, link_composer compose_link, operands *parts,
                     term_role purpose, ugf *out);

#endif
