#include "measure/compound/formula.h"

#include "expr/trends.h"
#include "measure/compound/formula_evaluator.h"
#include "measure/compound/formula_steps.h"

expr formula_term(const measure_request *request, size_t index, const measure *term)
{
    return expression_unknown(&request->system->pool, request->system->unknowns.count + index,
                              term->limits);
}

/* Of a node, from those of its arguments. A divisor must keep its sign. */
static formula_form form_of(const expression_pool *pool, const walk *path,
                            const formula_form *forms, expression_node node)
{
    formula_form most = WITHOUT_TERMS;
    size_t moving = 0;
    for (size_t i = 0; i < node.count; i++) {
        const formula_form own = forms[walk_position(path, node.arguments[i])];
        most = own > most ? own : most;
        moving += own != WITHOUT_TERMS;
    }
    if (moving == 0 || (node.op == OP_SUM && (moving == 1 || most == LINEAR_FORM)) ||
        (node.op == OP_PRODUCT && moving == 1))
        return most;
    if (node.op != OP_DIVIDE)
        return ANY_FORM;
    if (forms[walk_position(path, node.arguments[1])] == WITHOUT_TERMS)
        return most;
    return most == LINEAR_FORM && expression_at(pool, node.arguments[1]).range.low >= 0 ? RATIO_FORM
                                                                                        : ANY_FORM;
}

static fmss_status study_expression(const measure_request *request, expr root, measure_formula *out)
{
    const expression_pool *pool = &request->system->pool;
    walk path = {.memory = request->memory};
    trend *of_nodes = NULL;
    trend *trends = NULL;
    formula_form *forms = NULL;
    TRY(walk_from(&path, pool, root, request->error));
    TRY(walk_trends(&path, pool, request->memory, &of_nodes, request->error));
    ALLOCATE(trends, out->program.input_count, request->memory, request->error);
    ALLOCATE(forms, path.nodes.count, request->memory, request->error);
    for (size_t at = 0; at < path.nodes.count; at++) {
        const expression_node node = expression_at(pool, path.nodes.items[at]);
        const bool is_input = node.op == OP_UNKNOWN;
        if (is_input) {
            trend *own = &trends[tape_input(&out->program, node.index)];
            *own = trend_join(*own, of_nodes[at]);
        }
        out->form = forms[at] = is_input && node.index >= request->system->unknowns.count
                                    ? LINEAR_FORM
                                    : form_of(pool, &path, forms, node);
    }
    out->trends = trends;
    return FMSS_OK;
}

/* Keeps only the terms that the expression still reads. */
static fmss_status list_terms(const measure_request *request, formula_request source,
                              measure_formula *out)
{
    const size_t unknown_count = request->system->unknowns.count;
    const measure **terms = NULL;
    ALLOCATE(terms, source.term_count, request->memory, request->error);
    for (size_t i = 0; i < out->program.input_count; i++)
        if (out->program.unknowns[i] < unknown_count)
            out->own_count++;
        else
            terms[out->term_count++] = source.terms[out->program.unknowns[i] - unknown_count];
    out->terms = terms;
    return FMSS_OK;
}

bool needs_points(const measure *f)
{
    for (size_t t = 0; f->formula != NULL && t < f->formula->term_count; t++)
        if (needs_points(f->formula->terms[t]))
            return true;
    return f->formula == NULL && f->steps != NULL;
}

fmss_status formula_make(const measure_request *request, formula_request source,
                         const measure **out)
{
    const compiled_system *system = request->system;
    formula_measure *f = NULL;
    TRY(expression_status(&system->pool, system->where, request->error));
    ALLOCATE(f, 1, request->memory, request->error);
    TRY(tape_compile(&system->pool, 1, &source.root, request->memory, &f->parts.program,
                     request->error));
    TRY(list_terms(request, source, &f->parts));
    TRY(study_expression(request, source.root, &f->parts));
    const interval range = expression_at(&system->pool, source.root).range;
    f->base =
        (measure){.system = system,
                  .width = 1,
                  .limits = source.limits == NULL ? range : interval_meet(*source.limits, range),
                  .open = formula_open,
                  .formula = &f->parts};
    f->name = source.name != NULL ? source.name : "the result";
    f->parts.change = source.change;
    *out = &f->base;
    return needs_points(*out) ? formula_find_steps(request, &f->parts, false, &f->base.steps)
                              : FMSS_OK;
}

fmss_status formula_with_steps(const measure_request *request, const measure *source,
                               const measure_kind *kind, const measure **out)
{
    formula_measure *f = arena_copy(request->memory, source, 1, sizeof *f);
    if (f == NULL)
        return OUT_OF_MEMORY(request->error);
    *out = &f->base;
    return formula_find_steps(request, &f->parts, !kind->continuous, &f->base.steps);
}

fmss_status difference_make(const measure_request *request, const measure *first,
                            const measure *second, const measure **out)
{
    const expr root = expression_subtract(&request->system->pool, formula_term(request, 0, first),
                                          formula_term(request, 1, second));
    const measure *const terms[] = {first, second};
    return formula_make(request, (formula_request){root, 2, terms, NULL, "the difference", NULL},
                        out);
}
