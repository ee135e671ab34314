#include "input/plant.h"

#include "model/builder/plant.h"
#include "model/keys.h"
#include "model/symbols.h"

/* A kind of map whose first keys must be given. */
typedef struct tie_form {
    vocabulary keys;
    size_t needed;
    const char *sample;
} tie_form;

static const tie_form TRAIN = {{"a train", (const char *const[]){"count", "of", NULL}},
                               2,
                               "{count: 3, of: \"series(motor, pump)\"}"};

static const tie_form CREW = {
    {"a crew", (const char *const[]){"count", "order", NULL}}, 1, "{count: 2, order: priority}"};

static const tie_form STORE = {{"a store", (const char *const[]){"stock", "lead_time", NULL}},
                               2,
                               "{stock: 2, lead_time: 700}"};

static const tie_form CAUSE = {
    {"a common cause", (const char *const[]){"members", "rate", "moves", NULL}},
    2,
    "{members: [a, b], rate: 1e-6}"};

static const tie_form STANDBY = {
    {"\"standby\"", (const char *const[]){"running", "start_failure", "dormant", NULL}},
    1,
    "{running: 2, start_failure: 0.01}"};

static fmss_status check_tie(const reader *in, entry named, const tie_form *form)
{
    if (named.value->kind != NODE_MAP)
        return REFUSE(in->error, node_place(in, named.key), "%s is a map, as in %s",
                      form->keys.what, form->sample);
    TRY(check_keys(in, named.value, &form->keys));
    for (size_t i = 0; i < form->needed; i++)
        if (find_entry(named.value, form->keys.known[i]) == NULL)
            return REFUSE(in->error, node_place(in, named.key), "\"%s\" needs \"%s\", as in %s",
                          named.key->text, form->keys.known[i], form->sample);
    return FMSS_OK;
}

static name_mention mention_of(const document_node *name)
{
    return (name_mention){name->text, name->at};
}

static fmss_status read_members(const reader *in, size_t owner, const document_node *members)
{
    for (size_t i = 0; i < item_count(members); i++) {
        const document_node *name = item_at(members, i);
        if (name->text[0] == '\0')
            return REFUSE(in->error, node_place(in, name),
                          "expected the name of a component; \"members\" takes one or a list");
        TRY(build_member(in->model, owner, mention_of(name), in->error));
    }
    return FMSS_OK;
}

static fmss_status read_cause_moves(const reader *in, size_t owner, const document_node *moves)
{
    TRY(need_map(in, moves, "moves"));
    for (size_t i = 0; i < moves->entries.count; i++) {
        const entry move = moves->entries.items[i];
        if (has_arrow(move.key->text) || move.value->text[0] == '\0')
            return REFUSE(in->error, node_place(in, move.key),
                          "write the move of a common cause as \"from: to\"");
        TRY(build_cause_move(in->model, owner,
                             (named_move){mention_of(move.key), mention_of(move.value)},
                             in->error));
    }
    return FMSS_OK;
}

static fmss_status read_tie_entry(const reader *in, size_t owner, entry item)
{
    target which;
    (void)find_own_key(in->model->symbols.items[owner].kind, item.key->text, owner, &which);
    switch (which.role) {
    case ROLE_ORDER:
        return build_crew_order(in->model, owner, item.value->text, node_place(in, item.value),
                                in->error);
    case ROLE_MEMBERS:
        return read_members(in, owner, item.value);
    case ROLE_CAUSE_MOVES:
        return read_cause_moves(in, owner, item.value);
    default:
        return read_entry(in, item, which);
    }
}

fmss_status read_tie(const reader *in, symbol_kind kind, entry named)
{
    static const tie_form *const FORMS[] = {[SYMBOL_TRAIN] = &TRAIN,
                                            [SYMBOL_CREW] = &CREW,
                                            [SYMBOL_STORE] = &STORE,
                                            [SYMBOL_CAUSE] = &CAUSE};
    const size_t owner = in->model->symbols.count;
    TRY(model_declare(in->model, kind, named.key->text, named.key->at, in->error));
    if (kind == SYMBOL_CREW && named.value->kind != NODE_MAP)
        return read_entry(in, named, (target){.role = ROLE_COUNT, .owner = owner});
    TRY(check_tie(in, named, FORMS[kind]));
    for (size_t i = 0; i < named.value->entries.count; i++)
        TRY(read_tie_entry(in, owner, named.value->entries.items[i]));
    return FMSS_OK;
}

static fmss_status read_supply(const reader *in, size_t owner, unit_supply added,
                               const entry *given)
{
    if (given == NULL)
        return FMSS_OK;
    if (given->value->text[0] == '\0')
        return REFUSE(in->error, node_place(in, given->key), "\"%s\" needs the name of one %s",
                      given->key->text, symbol_kind_name(added.kind));
    added.of = mention_of(given->value);
    return build_supply(in->model, owner, added, in->error);
}

fmss_status read_supplies(const reader *in, size_t owner, size_t state, const document_node *body)
{
    TRY(read_supply(in, owner, (unit_supply){.kind = SYMBOL_CREW, .state = state},
                    find_entry(body, "crew")));
    return read_supply(in, owner, (unit_supply){.kind = SYMBOL_STORE, .state = state},
                       find_entry(body, "spare"));
}

fmss_status read_standby(const reader *in, size_t owner, const document_node *body)
{
    static const role ROLES[] = {ROLE_RUNNING, ROLE_START_FAILURE, ROLE_DORMANT};
    const entry *given = find_entry(body, "standby");
    if (given == NULL)
        return FMSS_OK;
    TRY(check_tie(in, *given, &STANDBY));
    for (size_t i = 0; i < COUNT_OF(ROLES); i++)
        TRY(read_slot(in, given->value, STANDBY.keys.known[i],
                      (target){.role = ROLES[i], .owner = owner}));
    return FMSS_OK;
}
