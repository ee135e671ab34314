#include "input/component.h"

#include "input/plant.h"
#include "model/builder/plant.h"
#include "model/keys.h"
#include "model/limits.h"
#include "model/slots.h"
#include "model/symbols.h"

static const vocabulary COMPONENT_KEYS = {
    "a component",
    (const char *const[]){
        "states",         "rates",     "probabilities", "initial", "capacity",    "failure_rate",
        "repair_rate",    "mttf",      "mttr",          "life",    "repair_time", "modes",
        "unavailability", "subsystem", "index",         "count",   "maintenance", "crew",
        "spare",          "standby",   "beta",          "table",   "columns",     "where",
        "spread",         NULL}};

static const vocabulary MAINTENANCE_KEYS = {
    "\"maintenance\"",
    (const char *const[]){"every", "first", "duration", "moves", "renews", NULL}};

static const vocabulary MODE_KEYS = {
    "a mode", (const char *const[]){"failure_rate", "repair_rate", "mttf", "mttr", "life",
                                    "repair_time", "capacity", "crew", "spare", NULL}};

enum {
    WITH_RATES = 1 << 0,
    WITH_PROBABILITIES = 1 << 1,
    WITH_PAIR = 1 << 2, /* One failure and one repair. */
    WITH_MODES = 1 << 3,
    WITH_UNAVAILABILITY = 1 << 4,
    WITH_SUBSYSTEM = 1 << 5,
    WITH_TABLE_OF_PAIRS = 1 << 6,
    WITH_STATES = WITH_RATES | WITH_PROBABILITIES,
    WITH_ANY_PAIR = WITH_PAIR | WITH_TABLE_OF_PAIRS,
    WITH_CHAIN = WITH_RATES | WITH_PAIR | WITH_MODES
};

/* The forms of a component in which a key may stand, as bits. */
static unsigned forms_of(const char *key)
{
    static const struct {
        const char *key;
        unsigned forms;
    } FORMS[] = {
        {"states", WITH_STATES},
        {"rates", WITH_RATES},
        {"probabilities", WITH_PROBABILITIES},
        {"initial", WITH_CHAIN | WITH_TABLE_OF_PAIRS},
        {"maintenance", WITH_CHAIN | WITH_TABLE_OF_PAIRS},
        {"crew", WITH_CHAIN | WITH_TABLE_OF_PAIRS},
        {"spare", WITH_CHAIN | WITH_TABLE_OF_PAIRS},
        {"standby", WITH_CHAIN},
        {"beta", WITH_CHAIN},
        {"capacity", ~(unsigned)WITH_STATES},
        {"failure_rate", WITH_ANY_PAIR},
        {"repair_rate", WITH_ANY_PAIR},
        {"mttf", WITH_ANY_PAIR},
        {"mttr", WITH_ANY_PAIR},
        {"life", WITH_PAIR},
        {"repair_time", WITH_PAIR},
        {"modes", WITH_MODES},
        {"unavailability", WITH_UNAVAILABILITY},
        {"subsystem", WITH_SUBSYSTEM},
        {"index", WITH_SUBSYSTEM},
        {"table", WITH_TABLE_OF_PAIRS | WITH_UNAVAILABILITY},
    };
    for (size_t i = 0; i < COUNT_OF(FORMS); i++)
        if (strcmp(key, FORMS[i].key) == 0)
            return FORMS[i].forms;
    return ~0U;
}

/* Why two keys cannot stand together, or NULL. */
static const char *clash_of(const char *first, const char *second)
{
    target a;
    target b;
    if (find_unit_key(first, 0, &a) && find_unit_key(second, 0, &b) && same_target(a, b))
        return "both give the same thing, so keep one";
    const unsigned forms[] = {forms_of(first), forms_of(second)};
    if ((forms[0] & forms[1]) != 0)
        return NULL;
    if ((forms[0] | forms[1]) == (WITH_MODES | WITH_ANY_PAIR))
        return "give each mode its own failure and repair";
    if (strcmp(first, "table") == 0 || strcmp(second, "table") == 0)
        return "write such units as components of their own";
    if ((forms[0] & WITH_CHAIN) == WITH_CHAIN || (forms[1] & WITH_CHAIN) == WITH_CHAIN)
        return "that takes a component with rates";
    return "give states with rates or probabilities, or a capacity with a failure and a repair, "
           "modes, unavailability or subsystem, or a table";
}

static fmss_status check_clashes(const reader *in, const char *what, const document_node *name,
                                 const document_node *body)
{
    const entry *entries = body->entries.items;
    for (size_t i = 0; i < body->entries.count; i++)
        for (size_t j = 0; j < i; j++) {
            const char *clash = clash_of(entries[j].key->text, entries[i].key->text);
            if (clash != NULL)
                return REFUSE(in->error, node_place(in, entries[i].key),
                              "%s \"%s\" cannot have both \"%s\" and \"%s\"; %s", what, name->text,
                              entries[j].key->text, entries[i].key->text, clash);
        }
    return FMSS_OK;
}

static fmss_status check_form(const reader *in, const document_node *name,
                              const document_node *body)
{
    static const char *const TABLE_KEYS[] = {"columns", "where", "spread"};
    for (size_t i = 0; i < COUNT_OF(TABLE_KEYS); i++)
        if (find_entry(body, TABLE_KEYS[i]) != NULL && find_entry(body, "table") == NULL)
            return REFUSE(in->error, node_place(in, find_entry(body, TABLE_KEYS[i])->key),
                          "component \"%s\" has \"%s\", but no table", name->text, TABLE_KEYS[i]);
    return check_clashes(in, "component", name, body);
}

/* Reads a value of one role for each state that a map gives; or a list, as 1, 2, ... */
static fmss_status read_by_state(const reader *in, size_t owner, const entry *section, role held)
{
    const document_node *collection = section->value;
    if (collection->entries.count == 0)
        return REFUSE(in->error, node_place(in, collection),
                      "\"%s\" needs a value for each state, as in {down: 0, up: 1}",
                      section->key->text);
    if (collection->kind == NODE_LIST)
        TRY(check_whole_list(in, collection));
    for (size_t i = 0; i < collection->entries.count; i++) {
        const entry item = collection->entries.items[i];
        const char *name =
            item.key != NULL ? item.key->text : arena_print(in->scratch, "%zu", i + 1);
        const position at = item.key != NULL ? item.key->at : item.value->at;
        if (name == NULL)
            return OUT_OF_MEMORY(in->error);
        source given;
        TRY(read_value(in, item.value, &given));
        TRY(held == ROLE_PERFORMANCE
                ? build_state(in->model, owner, name, at, &given, in->error)
                : build_probability(in->model, owner, held, name, at, &given, in->error));
    }
    return FMSS_OK;
}

static fmss_status read_rates(const reader *in, size_t owner, const document_node *states,
                              const document_node *rates)
{
    TRY(need_map(in, states, "the states of a component with rates"));
    TRY(need_map(in, rates, "rates"));
    for (size_t i = 0; i < rates->entries.count; i++) {
        const entry item = rates->entries.items[i];
        route way;
        source rate;
        TRY(split_route(item.key->text, in->scratch, &way, in->error));
        if (way.from == NULL)
            return REFUSE(in->error, node_place(in, item.key),
                          "\"%s\" names no transition; write \"from -> to: rate\"", item.key->text);
        TRY(read_value(in, item.value, &rate));
        TRY(build_transition(in->model, (target){.role = ROLE_RATE, .owner = owner}, way,
                             item.key->at, &rate, in->error));
    }
    return FMSS_OK;
}

static fmss_status read_probabilities(const reader *in, size_t owner, const document_node *states,
                                      const entry *section)
{
    const document_node *given = section->value;
    if (given->kind != states->kind)
        return REFUSE(in->error, node_place(in, given),
                      "states and probabilities must be both maps or both lists");
    TRY(given->kind == NODE_LIST ? check_whole_list(in, given) : FMSS_OK);
    if (given->kind == NODE_LIST && given->entries.count != states->entries.count)
        return REFUSE(in->error, node_place(in, given),
                      "the lists differ in length: %zu for states, and %zu for probabilities",
                      states->entries.count, given->entries.count);
    return read_by_state(in, owner, section, ROLE_PROBABILITY);
}

static fmss_status read_with_states(const reader *in, const document_node *name,
                                    const document_node *body)
{
    const size_t owner = in->model->symbols.count;
    const entry *states = find_entry(body, "states");
    const entry *rates = find_entry(body, "rates");
    const entry *probabilities = find_entry(body, "probabilities");
    TRY(model_declare(in->model, SYMBOL_COMPONENT, name->text, name->at, in->error));
    TRY(read_by_state(in, owner, states, ROLE_PERFORMANCE));
    if (rates != NULL)
        return read_rates(in, owner, states->value, rates->value);
    return probabilities == NULL ? FMSS_OK
                                 : read_probabilities(in, owner, states->value, probabilities);
}

static fmss_status read_subsystem(const reader *in, const document_node *name,
                                  const document_node *body, const source *capacity)
{
    const char *path = NULL;
    const char *index = NULL;
    subsystem_index chosen = INDEX_BY_METHOD;
    TRY(read_text(in, body, "index", &index));
    if (find_entry(body, "subsystem") == NULL)
        return REFUSE(in->error, node_place(in, name),
                      "component \"%s\" has an index, but no subsystem", name->text);
    TRY(read_path(in, body, "subsystem", &path));
    TRY(read_index_name(index, node_place(in, value_under(body, "index")), &chosen, in->error));
    fmss_model *submodel = NULL;
    TRY(in->load_subsystem(in, path, node_place(in, value_under(body, "subsystem")), &submodel));
    return build_subsystem(in->model, name->text, name->at, capacity, submodel, chosen, in->error);
}

/* The failure stands before the repair, however they were written. */
static fmss_status read_mode(const reader *in, size_t owner, entry named)
{
    static const char *const IN_ORDER[] = {"failure_rate", "mttf",        "life",    "repair_rate",
                                           "mttr",         "repair_time", "capacity"};
    TRY(check_keys(in, named.value, &MODE_KEYS));
    TRY(check_clashes(in, "mode", named.key, named.value));
    TRY(build_mode(in->model, owner, named.key->text, named.key->at, in->error));
    const size_t mode = in->model->symbols.items[owner].states.count - 1;
    for (size_t i = 0; i < COUNT_OF(IN_ORDER); i++) {
        target which;
        (void)find_mode_key(IN_ORDER[i], owner, mode, &which);
        TRY(read_slot(in, named.value, IN_ORDER[i], which));
    }
    return read_supplies(in, owner, mode, named.value);
}

static fmss_status read_modes(const reader *in, size_t owner, const entry *section)
{
    const document_node *modes = section->value;
    if (modes->kind != NODE_MAP || modes->entries.count == 0)
        return REFUSE(in->error, node_place(in, section->key),
                      "\"modes\" needs a name for each, as in {trip: {mttf: 2000, mttr: 8}}");
    for (size_t i = 0; i < modes->entries.count; i++)
        TRY(read_mode(in, owner, modes->entries.items[i]));
    return FMSS_OK;
}

static fmss_status read_with_capacity(const reader *in, const document_node *name,
                                      const document_node *body)
{
    if (find_entry(body, "rates") != NULL || find_entry(body, "probabilities") != NULL)
        return REFUSE(in->error, node_place(in, name),
                      "component \"%s\" is incomplete; give it states", name->text);
    const size_t owner = in->model->symbols.count;
    const entry *modes = find_entry(body, "modes");
    const source_mark mark = {.at = name->at};
    source capacity;
    TRY(read_or_one(in, body, "capacity", &mark, &capacity));
    if (find_entry(body, "subsystem") != NULL || find_entry(body, "index") != NULL)
        return read_subsystem(in, name, body, &capacity);
    TRY(build_unit(in->model, name->text, name->at, &capacity, in->error));
    return modes == NULL ? FMSS_OK : read_modes(in, owner, modes);
}

static fmss_status read_initial(const reader *in, size_t owner, const entry *section)
{
    const document_node *given = section->value;
    if (given->kind == NODE_MAP)
        return read_by_state(in, owner, section, ROLE_INITIAL);
    if (given->text[0] == '\0')
        return REFUSE(in->error, node_place(in, given),
                      "\"initial\" needs a state, or a map from states to probabilities");
    const source_mark mark = {.at = given->at};
    const source certain = {.value = fmss_expression("1"), .mark_count = 1, .marks = &mark};
    return build_probability(in->model, owner, ROLE_INITIAL, given->text, given->at, &certain,
                             in->error);
}

/* `move` is "from: to" or "from: {to: share, ...}". */
static fmss_status read_move(const reader *in, target which, entry move)
{
    const document_node *ends = move.value;
    if (has_arrow(move.key->text) ||
        (ends->kind == NODE_MAP ? ends->entries.count == 0 : ends->text[0] == '\0'))
        return REFUSE(in->error, node_place(in, move.key),
                      "write a move as \"from: to\" or \"from: {to: share, ...}\"");
    const source_mark mark = {.at = ends->at};
    source share = {.value = fmss_expression("1"), .mark_count = 1, .marks = &mark};
    if (ends->kind == NODE_SCALAR)
        return build_transition(in->model, which, (route){move.key->text, ends->text, false},
                                move.key->at, &share, in->error);
    for (size_t i = 0; i < ends->entries.count; i++) {
        const entry end = ends->entries.items[i];
        TRY(read_value(in, end.value, &share));
        TRY(build_transition(in->model, which, (route){move.key->text, end.key->text, false},
                             end.key->at, &share, in->error));
    }
    return FMSS_OK;
}

static fmss_status read_task(const reader *in, target which, const document_node *task, place where)
{
    TRY(check_keys(in, task, &MAINTENANCE_KEYS));
    const document_node *moves = value_under(task, "moves");
    if (find_entry(task, "every") == NULL)
        return REFUSE(in->error, where,
                      "\"maintenance\" needs an interval, as in {every: 3, moves: {worn: good}}");
    for (which.role = ROLE_INTERVAL; which.role < ROLE_MOVE; which.role++)
        TRY(read_slot(in, task, task_key_of(which.role), which));
    TRY(need_map(in, moves, "moves"));
    for (size_t i = 0; i < moves->entries.count; i++)
        TRY(read_move(in, which, moves->entries.items[i]));
    return FMSS_OK;
}

static fmss_status read_maintenance(const reader *in, size_t owner, const entry *section)
{
    const document_node *tasks = section->value;
    if (tasks->kind != NODE_LIST)
        return read_task(in, (target){.owner = owner}, tasks, node_place(in, section->key));
    if (tasks->entries.count > MOST_TASKS)
        return REFUSE(in->error, node_place(in, section->key),
                      "the maintenance is past the limit of %d tasks", MOST_TASKS);
    for (size_t k = 0; k < tasks->entries.count; k++) {
        const document_node *task = tasks->entries.items[k].value;
        TRY(read_task(in, (target){.owner = owner, .task = k}, task, node_place(in, task)));
    }
    return FMSS_OK;
}

fmss_status read_upkeep(const reader *in, size_t owner, const document_node *body)
{
    const entry *initial = find_entry(body, "initial");
    const entry *maintenance = find_entry(body, "maintenance");
    TRY(read_supplies(in, owner, EVERY_STATE, body));
    TRY(initial == NULL ? FMSS_OK : read_initial(in, owner, initial));
    return maintenance == NULL ? FMSS_OK : read_maintenance(in, owner, maintenance);
}

fmss_status check_component(const reader *in, const document_node *name, const document_node *body)
{
    TRY(check_keys(in, body, &COMPONENT_KEYS));
    return check_form(in, name, body);
}

fmss_status read_component(const reader *in, const document_node *name, const document_node *body)
{
    const size_t owner = in->model->symbols.count;
    TRY(find_entry(body, "states") != NULL ? read_with_states(in, name, body)
                                           : read_with_capacity(in, name, body));
    for (size_t i = 0; i < body->entries.count; i++) {
        const entry item = body->entries.items[i];
        target which;
        if ((find_own_key(SYMBOL_COMPONENT, item.key->text, owner, &which) &&
             !is_in_words(which.role)) ||
            (find_unit_key(item.key->text, owner, &which) && which.role != ROLE_PERFORMANCE))
            TRY(read_entry(in, item, which));
    }
    TRY(read_standby(in, owner, body));
    return read_upkeep(in, owner, body);
}
