/* Each attempt gives unknowns to all parameters but the fixed ones, and blames those under whatever
 * is refused. The next attempt fixes more of the blamed. */
#include "model/slopes.h"

#include "model/bind/model.h"
#include "model/bind/unknown.h"
#include "model/compile.h"
#include "model/slots.h"
#include "model/symbols.h"
#include "model/syntax/literal.h"
#include "model/syntax/token.h"

/* What an attempt fixes, if it fails. Formulas go first: of p and q = 1 - p, that leaves p. */
typedef enum retreat {
    FIX_IN_PERFORMANCE,
    FIX_BLAMED_FORMULAS,
    FIX_BLAMED,
    FIX_ALL,
    GIVE_UP
} retreat;

typedef struct slope_attempt {
    retreat fallback;
    bool *fixed;                 /* By symbol. */
    const compiled_system *made; /* By the last attempt that was not refused. */
} slope_attempt;

static void mark_names(const fmss_model *model, const formula *value, bool *marked)
{
    for (size_t at = 0, named = 0; value != NULL && model_next_name(model, value, &at, &named);)
        marked[named] = true;
}

/* Going back through the order meets each symbol after all that name it. */
static void mark_all_below(const binder *in, bool *marked)
{
    for (size_t turn = in->order.symbols.count; turn-- > 0;)
        if (marked[in->order.symbols.items[turn]])
            mark_names(in->model, model_meaning(in->model, in->order.symbols.items[turn]), marked);
}

static bool must_stay_crisp(const fmss_model *model, target which, bool performances_too)
{
    if (which.role == ROLE_MEANING)
        return model->symbols.items[which.owner].kind == SYMBOL_VARIABLE;
    if (is_of_law(which.role))
        return is_of_task(which.role);
    if (which.role >= ROLE_RUNNING)
        return which.role == ROLE_RUNNING || which.role == ROLE_STOCK;
    return which.role == ROLE_COUNT || which.role == ROLE_STEP ||
           (performances_too && !is_of_plan(which.role));
}

static void fix_structure(const binder *in, bool performances_too, bool *fixed)
{
    for (size_t i = 0; i < in->model->slots.count; i++)
        if (must_stay_crisp(in->model, in->model->slots.items[i].target, performances_too))
            mark_names(in->model, in->model->slots.items[i].value, fixed);
    mark_all_below(in, fixed);
}

static fmss_status bind_with_slope(binder *in, size_t turn, const bool *fixed)
{
    const size_t owner = in->order.symbols.items[turn];
    const symbol_kind kind = in->model->symbols.items[owner].kind;
    const compiled_symbol *made = &in->symbols[owner];
    TRY(bind_symbol(in, turn));
    if (kind != SYMBOL_PARAMETER || fixed[owner])
        return FMSS_OK;
    const char *name = formula_name(model_meaning(in->model, owner));
    if (made->unknown_count > 0 &&
        in->bound->unknowns.items[in->bound->unknowns.count - 1].name == name)
        return FMSS_OK;
    return bind_slope(in, name, DBL_MAX, in->bindings[owner].values);
}

static void blame(const fmss_model *model, size_t owner, bool *blamed)
{
    const symbol *written = &model->symbols.items[owner];
    blamed[owner] = true;
    for (size_t i = 0; i < written->slots.count; i++)
        mark_names(model, slot_of(model, written, i)->value, blamed);
}

static bool has_unit_sum(const binder *in, size_t owner)
{
    return in->model->symbols.items[owner].kind == SYMBOL_COMPONENT && in->needed &&
           in->bound->parts.items[in->symbols[owner].part].unit_sum;
}

/* Goes on past a refusal, so that one pass finds them all. */
static fmss_status bind_or_blame(binder *in, const bool *fixed, bool *blamed, bool *refused)
{
    for (size_t turn = 0; turn < in->order.symbols.count; turn++) {
        const size_t owner = in->order.symbols.items[turn];
        const fmss_status status = bind_with_slope(in, turn, fixed);
        if (status != FMSS_OK && status != FMSS_BAD_INPUT)
            return status;
        if (status != FMSS_OK || has_unit_sum(in, owner))
            blame(in->model, owner, blamed);
        *refused = *refused || status != FMSS_OK;
    }
    mark_all_below(in, blamed);
    return FMSS_OK;
}

/* False if no parameter with an unknown was blamed. */
static bool fix_more(const fmss_model *model, slope_attempt *now, const bool *blamed)
{
    bool found = false;
    for (size_t s = 0; s < model->symbols.count; s++) {
        if (model->symbols.items[s].kind != SYMBOL_PARAMETER || now->fixed[s])
            continue;
        const formula *value = model_meaning(model, s);
        double x[MOST_LITERAL_ARGUMENTS];
        found = found || (blamed[s] && !is_plain_literal(value, x));
        now->fixed[s] = now->fallback == FIX_ALL ||
                        (blamed[s] && now->fallback > FIX_IN_PERFORMANCE &&
                         (now->fallback == FIX_BLAMED || formula_has(value, TOKEN_NAME)));
    }
    return found;
}

/* Only binding shows which of the parameters that a performance names fold away, as the capacity of
 * a line that is never the weakest does. False if all do. */
static bool fix_in_performance(const binder *in, bool *fixed)
{
    bool found = false;
    for (size_t u = 0; u < in->bound->unknowns.count; u++) {
        const unknown *value = &in->bound->unknowns.items[u];
        const size_t named =
            value->in_performance ? model_find_symbol(in->model, value->name) : NOT_FOUND;
        if (named != NOT_FOUND && !fixed[named]) {
            fixed[named] = true;
            found =
                found || u >= in->symbols[named].first_unknown + in->symbols[named].unknown_count;
        }
    }
    return found;
}

static fmss_status attempt_slopes(binder *in, void *context)
{
    slope_attempt *now = context;
    bool *blamed = NULL;
    bool refused = false;
    ALLOCATE(blamed, in->model->symbols.count, in->scratch, in->error);
    TRY(bind_start(in));
    if (now->fallback <= FIX_BLAMED_FORMULAS)
        fix_structure(in, now->fallback == FIX_BLAMED_FORMULAS && now->made == NULL, now->fixed);
    TRY(bind_or_blame(in, now->fixed, blamed, &refused));
    if (fix_more(in->model, now, blamed) || refused)
        return FMSS_BAD_INPUT;
    TRY(bind_finish(in));
    now->made = in->bound;
    return fix_in_performance(in, now->fixed) ? FMSS_BAD_INPUT : FMSS_OK;
}

fmss_status system_compile_with_slopes(const fmss_model *model, arena *memory, monitor *watch,
                                       const compiled_system **out, fmss_error *error)
{
    const binder in = {
        .model = model, .memory = memory, .watch = watch, .error = error, .with_slopes = true};
    const compiled_system *usual = NULL;
    slope_attempt now = {0};
    fmss_status status = FMSS_BAD_INPUT;
    *out = NULL;
    TRY(model_system(model, NULL, watch, &usual, error));
    ALLOCATE(now.fixed, model->symbols.count, memory, error);
    for (; status == FMSS_BAD_INPUT && now.fallback <= GIVE_UP; now.fallback++)
        status = with_binder(in, attempt_slopes, &now);
    if (status == FMSS_OK && now.made->unknowns.count > usual->unknowns.count)
        *out = now.made;
    return status;
}

fmss_status parameter_peak(const fmss_model *model, const char *name, monitor *watch, double *peak,
                           fmss_error *error)
{
    const compiled_system *system = NULL;
    size_t owner = 0;
    *peak = (double)NAN;
    TRY(model_need_kind(model, SYMBOL_PARAMETER, name, NOWHERE, &owner, error));
    TRY(model_system(model, NULL, watch, &system, error));
    const kept_system *kept = model->kept->current;
    const double found = *kept->peaks[owner];
    *peak = isfinite(found) ? found : (double)NAN;
    return FMSS_OK;
}
