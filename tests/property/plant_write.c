#include "tests/property/plant.h"

#define WRITE(...) (void)fprintf(stream, __VA_ARGS__)

static void write_move(const machine_move *move, FILE *stream)
{
    WRITE("      s%zu -> s%zu: ", move->from, move->to);
    if (move->factor != 1)
        WRITE("%.17g * ", move->factor);
    if (move->form == OF_WEIBULL)
        WRITE("x%zu / x%zu * (age / x%zu)^(x%zu - 1)\n", move->x, move->y, move->y, move->x);
    else if (move->form == OF_X_OVER_Y)
        WRITE("x%zu / x%zu\n", move->x, move->y);
    else if (move->form == OF_EXP_X)
        WRITE("exp(x%zu - 1)\n", move->x);
    else
        WRITE("x%zu%s\n", move->x, move->form == OF_X_SQUARED ? "^2" : "");
}

static void write_machine(const plant *p, const machine *m, FILE *stream)
{
    WRITE("    count: %zu\n    states:\n", m->copies);
    for (size_t s = 0; s < m->state_count; s++)
        WRITE("      s%zu: %zu\n", s, machine_output(m, s));
    WRITE("    %s:\n", m->move_count > 0 ? "rates" : "probabilities");
    for (size_t s = 0; m->move_count == 0 && s < m->state_count; s++)
        WRITE("      s%zu: x%zu\n", s, m->first_chance + s);
    for (size_t k = 0; k < m->move_count; k++)
        write_move(&m->moves[k], stream);
    if (p->period > 0)
        WRITE("    maintenance: {every: %g, moves: {s1: s%zu}}\n", p->period, m->state_count - 1);
}

static void write_stage(const plant *p, size_t stage, FILE *stream)
{
    const char *before = "parallel(";
    if (p->ceiling > 0)
        WRITE("%g - abs(", (double)(p->demand + p->ceiling) / 2);
    for (size_t i = 0; i < p->machine_count; i++)
        if (p->machines[i].stage == stage) {
            WRITE("%su%zu", before, i);
            before = ", ";
        }
    WRITE(")");
    if (p->ceiling > 0)
        WRITE(" - %g)", (double)(p->demand + p->ceiling) / 2);
}

void plant_write(const plant *p, FILE *stream)
{
    WRITE("format: 1\nparameters:\n");
    for (size_t i = 0; i < p->value_count; i++)
        WRITE("  x%zu: [%.15g, %.15g, %.15g]\n", i, p->triangles[i][0], p->triangles[i][1],
              p->triangles[i][2]);
    WRITE("components:\n");
    for (size_t i = 0; i < p->machine_count; i++) {
        WRITE("  u%zu:\n", i);
        write_machine(p, &p->machines[i], stream);
    }
    for (size_t stage = 0; stage < p->stage_count; stage++) {
        WRITE("%s", stage == 0 ? "system: series(" : ", ");
        write_stage(p, stage, stream);
    }
    WRITE(")\ndemand: %zu\n", p->demand);
}
