/* Where rates are constant, each machine's law comes from a matrix exponential, and a stage's from
 * adding up their outputs. */
#include <math.h>
#include <string.h>

#include "tests/property/plant.h"

enum {
    MOST_OUTPUT = FULL_OUTPUT * MOST_MACHINES
};

typedef struct machine_law {
    matrix rates;
    double time;
    double chances[MATRIX_SIZE];
} machine_law;

/* A sum of its own for each, so that the lesser keeps its digits. */
typedef struct odds {
    double works, fails;
} odds;

double move_rate(const machine_move *move, const plant_point *at, double age)
{
    const double x = at->values[move->x];
    const double y = at->values[move->y];
    return move->factor * (move->form == OF_X           ? x
                           : move->form == OF_X_SQUARED ? x * x
                           : move->form == OF_X_OVER_Y  ? x / y
                           : move->form == OF_EXP_X     ? exp(x - 1)
                                                        : x / y * pow(age / y, x - 1));
}

/* A search moves one machine at a time, so `law` is most often right already. */
static void update_law(const machine *m, const plant_point *at, double time, machine_law *law)
{
    matrix rates = {.size = m->state_count};
    bool same = law->time == time && law->rates.size == rates.size;
    for (size_t k = 0; k < m->move_count; k++)
        rates.at[m->moves[k].from][m->moves[k].to] = move_rate(&m->moves[k], at, 0);
    for (size_t i = 0; i < rates.size; i++)
        for (size_t j = 0; j < rates.size; j++)
            same = same && rates.at[i][j] == law->rates.at[i][j];
    law->rates = rates;
    law->time = time;
    if (m->move_count == 0) {
        memcpy(law->chances, at->values + m->first_chance, m->state_count * sizeof(double));
    } else if (!same) {
        const matrix later = transition_matrix(&rates, time);
        memcpy(law->chances, later.at[m->state_count - 1], sizeof law->chances);
    }
}

static void add_machine(const machine *m, const double *chances, double *outputs, size_t top)
{
    for (size_t g = top + 1; g-- > 0;) {
        const double before = outputs[g];
        outputs[g] = 0;
        for (size_t s = 0; before > 0 && s < m->state_count; s++)
            outputs[g + machine_output(m, s)] += before * chances[s];
    }
}

/* Fills the chance of each output, without one copy of a machine, and gives the highest. */
static size_t stage_outputs(const plant *p, const machine_law *laws, size_t stage,
                            size_t but_machine, double *outputs)
{
    size_t top = 0;
    outputs[0] = 1;
    for (size_t i = 0; i < p->machine_count; i++) {
        const machine *m = &p->machines[i];
        for (size_t copy = i == but_machine; m->stage == stage && copy < m->copies; copy++) {
            add_machine(m, laws[i].chances, outputs, top);
            top += FULL_OUTPUT;
        }
    }
    return top;
}

static odds plant_odds(const plant *p, const machine_law *laws, size_t but_stage)
{
    odds all = {1, 0};
    for (size_t stage = 0; stage < p->stage_count; stage++) {
        double outputs[MOST_OUTPUT + 1] = {0};
        odds own = {0, 0};
        if (stage == but_stage)
            continue;
        const size_t top = stage_outputs(p, laws, stage, p->machine_count, outputs);
        for (size_t g = 0; g <= top; g++)
            *(stage_works(p, g) ? &own.works : &own.fails) += outputs[g];
        all = (odds){all.works * own.works, all.fails + all.works * own.fails};
    }
    return all;
}

static double failures_by(const plant *p, const machine_law *laws, size_t i)
{
    const machine *m = &p->machines[i];
    double outputs[MOST_OUTPUT + 1] = {0};
    const size_t top = stage_outputs(p, laws, m->stage, i, outputs);
    double sum = 0;
    for (const machine_move *move = m->moves; move < m->moves + m->move_count; move++)
        for (size_t g = 0; g <= top; g++)
            if (stage_works(p, g + machine_output(m, move->from)) &&
                !stage_works(p, g + machine_output(m, move->to)))
                sum += outputs[g] * laws[i].chances[move->from] *
                       laws[i].rates.at[move->from][move->to];
    return (double)m->copies * sum * plant_odds(p, laws, m->stage).works;
}

double plant_value(const plant *p, const plant_point *at)
{
    static machine_law laws[MOST_MACHINES];
    if (p->ages || p->measure == PLANT_MEAN_AVAILABILITY || p->measure >= PLANT_RELIABILITY)
        return plant_integrate(p, at);
    for (size_t i = 0; i < p->machine_count; i++)
        update_law(&p->machines[i], at, p->time, &laws[i]);
    if (p->measure != PLANT_FREQUENCY) {
        const odds all = plant_odds(p, laws, p->stage_count);
        return p->measure == PLANT_AVAILABILITY ? all.works : all.fails;
    }
    double frequency = 0;
    for (size_t i = 0; i < p->machine_count; i++)
        frequency += failures_by(p, laws, i);
    return frequency;
}
