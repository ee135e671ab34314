#include "measure/working_request.h"

#include "solver/range.h"

fmss_status works_at_end(const working_request *request, const expression_pool *pool, expr adequacy,
                         arena *scratch, bool *works, bool *searched, fmss_error *error)
{
    tape program;
    interval *box = NULL;
    extreme found;
    TRY(tape_compile(pool, 1, &adequacy, scratch, &program, error));
    TRY(tape_box(&program, request->box, scratch, &box, error));
    TRY(tape_extreme(&program, box, request->end, TO_PROVE, scratch, &found, NULL, error));
    *searched = *searched || !found.proved;
    *works = found.safe >= 0;
    return FMSS_OK;
}
