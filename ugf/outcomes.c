#include "ugf/outcomes.h"

#include "ugf/compose.h"

enum {
    LEAST_WORK = 1 << 20,
    WORK_PER_TERM = 2000
};

static fmss_status list_outcomes(composer *c, const outcomes_request *request, outcomes *out)
{
    ugf pairs;
    outcome *items = NULL;
    TRY(composer_open(c, request->unknown_count));
    for (size_t u = 0; request->kept != NULL && u < request->unknown_count; u++)
        c->outside[u] = request->kept[u];
    TRY(compose(c, expression_binary(c->pool, OP_LIST, request->system, request->demand), ANY_ROLE,
                &pairs));
    ALLOCATE(items, pairs.slots.count, c->memory, c->error);
    for (uint32_t i = 0; i < pairs.slots.count; i++) {
        const expr *pair = expression_at(c->pool, pairs.terms[i].symbol).arguments;
        items[i] = (outcome){pair[0], pair[1], pairs.slots.first + i};
    }
    *out = (outcomes){c->polynomial, pairs.slots.count, items, c->searched};
    return FMSS_OK;
}

fmss_status ugf_outcomes(const outcomes_request *request, outcomes *out, fmss_error *error)
{
    composer c = {.pool = request->pool,
                  .numbers = request->numbers,
                  .most_terms = request->most_terms,
                  .work_left = LEAST_WORK + WORK_PER_TERM * request->most_terms,
                  .watch = request->watch,
                  .error = error};
    *out = (outcomes){0};
    const fmss_status status = list_outcomes(&c, request, out);
    composer_close(&c);
    return c.overflowed ? FMSS_OK : status;
}
