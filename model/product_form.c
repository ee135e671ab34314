#include "model/product_form.h"

bool product_form_holds(const compiled_system *system, const system_group *group)
{
    (void)system, (void)group;
    return false;
}

fmss_status product_form_join(const join_request *request, joined_group *out, bool *joined)
{
    (void)request, (void)out;
    *joined = false;
    return FMSS_OK;
}
