#include "analysis/simulation/simulation.h"

bool simulation_gives(measure_id quantity)
{
    return kind_of(quantity)->subject <= OF_MARGIN;
}

fmss_status simulation_answer(study *s, assignment wanted, answer *out)
{
    (void)out;
    return REFUSE(s->error, s->source->where, "simulation does not give %s yet",
                  measure_name(wanted.quantity));
}
