/* The generating function of a system and its demand, valid at every level. */
#ifndef FMSS_UGF_OUTCOMES_H
#define FMSS_UGF_OUTCOMES_H

#include "expr/expression.h"
#include "fuzzy/number.h"
#include "ugf/circuit.h"

typedef struct outcomes_request {
    expression_pool *pool; /* Gains the outcomes' expressions; the rest goes in its arena too. */
    expr system, demand;
    size_t unknown_count;
    const fuzzy_number *numbers;
    size_t most_terms; /* Of any part's function. The work allowed grows with it. */
    monitor *watch;
    const bool *kept; /* The unknowns whose terms never merge by their cuts; or NULL. */
} outcomes_request;

/* Joint states that agree in both values. Each is an expression over unknowns. */
typedef struct outcome {
    expr performance, demand;
    uint32_t slot; /* Of its probability. */
} outcome;

typedef struct outcomes {
    const circuit *polynomial;
    size_t count; /* 0 if there are more than the request allows. */
    const outcome *items;
    bool searched; /* Terms were merged by cuts that are not proved. */
} outcomes;

fmss_status ugf_outcomes(const outcomes_request *request, outcomes *out, fmss_error *error);

#endif
