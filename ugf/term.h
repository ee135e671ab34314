/* Simplifies terms and merges like ones. */
#ifndef FMSS_UGF_TERM_H
#define FMSS_UGF_TERM_H

#include "solver/range.h"
#include "ugf/composer.h"

static inline term term_crisp(double value)
{
    return (term){interval_point(value), CRISP, NULL};
}

term term_of(const composer *c, expr e);
expr term_expression(composer *c, term value);

/* Whether no unknown of `e` occurs outside the present part. */
fmss_status is_closed(composer *c, expr e, bool *closed);

/* As tape_extreme, with a safe value that is finite. It allocates from the composer's `scratch`. */
fmss_status term_extreme(composer *c, const tape *program, const interval *box, side end,
                         extreme *out, double *point);

/* Room for `count` terms before they merge. It resets `raw` of the composer. */
fmss_status raw_terms(composer *c, size_t count, term **out);

/* Terms after like ones have merged. */
typedef struct merger {
    size_t count;
    term *terms;
    uint32_t *place;  /* For each raw term, the one that it became. */
    uint32_t *source; /* For each merged term, a raw one that it was. */
} merger;

/* Simplifies `count` raw terms as far as their role allows, which may change them, and merges like
 * ones. */
fmss_status settle(composer *c, size_t count, term *raw, term_role purpose, merger *out);

#endif
