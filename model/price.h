/* A plan's cost or budget, apart from the rest of the model. Its *inputs* are the plan's choices,
 * and then the measures that it names. */
#ifndef FMSS_MODEL_PRICE_H
#define FMSS_MODEL_PRICE_H

#include "fuzzy/trend.h"
#include "model/model.h"
#include "model/system.h"

/* Any number of threads may use one, while the model does not change. */
typedef struct price_function {
    const fmss_model *model;
    const formula *value; /* NULL where the plan has none: the price is then 0. */
    size_t choice_count;
    const size_t *chosen;  /* The needed symbol that each choice sets; or NOT_FOUND. */
    LIST(size_t) needed;   /* The other symbols that it needs, each after those that it names. */
    LIST(size_t) measures; /* As measure_word takes them. */
    double alpha;          /* The level at which its own fuzzy values are cut. */
} price_function;

typedef struct price {
    bool known;     /* Else some choice is not one number where the value needs it crisp. */
    interval range; /* Only an enclosure unless each choice is one number. */
    trend *trends;  /* The caller's room for how it moves with each input; or NULL. */

    /* If it is known: its expression, in a system whose first unknowns are the inputs. */
    compiled_system *terms;
    expr total;
} price;

static inline size_t price_input_count(const price_function *function)
{
    return function->choice_count + function->measures.count;
}

/* For ROLE_COST or ROLE_BUDGET. `symbols` has the one that each choice sets, or NOT_FOUND.
 * Refuses a value that depends on a component or a variable. */
fmss_status price_function_make(const fmss_model *model, role held, size_t choice_count,
                                const size_t *symbols, arena *memory, price_function *out,
                                fmss_error *error);

/* The price with each input in its interval of `box`. Refuses one that is not finite all over. */
fmss_status price_over(const price_function *function, const interval *box, arena *scratch,
                       price *out, fmss_error *error);

#endif
