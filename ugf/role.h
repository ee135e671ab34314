/* What the rest of the system makes of each argument of a node. */
#ifndef FMSS_UGF_ROLE_H
#define FMSS_UGF_ROLE_H

#include "ugf/composer.h"

/* The role of each argument of a node. */
fmss_status argument_roles(composer *c, expression_node node, term_role purpose, term_role **out);

/* The window of a value to which one in `rest` is still to be added. */
interval window_before_adding(interval window, interval rest);

#endif
