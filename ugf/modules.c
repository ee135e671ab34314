/* Each gate joins the clusters of what it reads. A cluster is a module once a gate has filled two
 * slots, and nothing else of the cluster is left to be read. */
#include "ugf/modules.h"

#include "ugf/ladder.h"

/* Kept at a bundle's first slot. All but the first two fields count only at a cluster's root. */
typedef struct cluster {
    uint32_t parent;
    uint32_t readers;    /* Of the bundle, by gates and by the objective. */
    uint32_t unread;     /* The reads of all its bundles that are still to come. */
    uint32_t module;     /* Its place in the list, plus one; or 0. */
    bool wanted, closed; /* The second: it is a module, or has one. */
} cluster;

typedef struct module_finder {
    const circuit *polynomial;
    cluster *at; /* For each slot. Those of a bundle start with its first as their parent. */
    arena *memory;
    module_list *found;
    fmss_error *error;
} module_finder;

static size_t operand_count(const gate *g)
{
    return g->kind == GATE_LATTICE  ? g->sum->addend_count
           : g->kind == GATE_LADDER ? g->steps->count.addend_count
                                    : 2;
}

static uint32_t operand(const gate *g, size_t i)
{
    return g->kind == GATE_LATTICE  ? g->sum->addends[i].terms.first
           : g->kind == GATE_LADDER ? g->steps->arguments[i].terms.first
           : i == 0                 ? g->left.first
                                    : g->right.first;
}

static void begin_bundle(const module_finder *m, bundle terms)
{
    for (uint32_t i = 0; i < terms.count; i++)
        m->at[terms.first + i].parent = terms.first;
}

static void add_reader(const module_finder *m, uint32_t slot)
{
    cluster *own = &m->at[m->at[slot].parent];
    own->unread = ++own->readers;
}

static void count_readers(const module_finder *m, const objective *goal, const bool *wanted)
{
    const circuit *polynomial = m->polynomial;
    for (size_t i = 0; i < polynomial->inputs.count; i++) {
        begin_bundle(m, polynomial->inputs.items[i].states);
        m->at[polynomial->inputs.items[i].states.first].wanted = wanted[i];
    }
    for (size_t k = 0; k < polynomial->gates.count; k++) {
        const gate *g = &polynomial->gates.items[k];
        begin_bundle(m, g->out);
        for (size_t i = 0; i < operand_count(g); i++)
            add_reader(m, operand(g, i));
    }
    for (size_t i = 0; i < goal->count; i++)
        add_reader(m, goal->slots[i]);
}

/* It shortens the way as it goes, but never past a module. */
static uint32_t root_of(const module_finder *m, uint32_t slot, bool stops_at_module)
{
    while (m->at[slot].parent != slot && !(stops_at_module && m->at[slot].module > 0)) {
        const uint32_t parent = m->at[slot].parent;
        if (m->at[parent].module == 0)
            m->at[slot].parent = m->at[parent].parent;
        slot = parent;
    }
    return slot;
}

static void join(const module_finder *m, uint32_t out, uint32_t read)
{
    const uint32_t root = root_of(m, read, false);
    cluster *own = &m->at[out];
    if (read == CERTAIN.first)
        return;
    if (root != out) {
        own->unread += m->at[root].unread;
        own->wanted = own->wanted || m->at[root].wanted;
        own->closed = own->closed || m->at[root].closed;
        m->at[root].parent = out;
    }
    own->unread--;
}

/* A mixture is filled by one gate for each of its branches, the last of which may close it. */
static fmss_status pass_gate(const module_finder *m, const gate *g)
{
    cluster *own = &m->at[g->out.first];
    if (g->out.first == CERTAIN.first)
        return FMSS_OK;
    for (size_t i = 0; i < operand_count(g); i++)
        join(m, g->out.first, operand(g, i));
    const bool is_filled = g->kind != GATE_BRANCH || g->pick + 1 == g->left.count;
    if (g->out.count != 2 || !is_filled || !own->wanted || own->closed ||
        own->unread != own->readers)
        return FMSS_OK;
    circuit_module found = {.event = g->out.first};
    found.polynomial = (circuit){.slot_count = g->out.first + g->out.count,
                                 .forward_room = m->polynomial->forward_room,
                                 .backward_room = m->polynomial->backward_room};
    APPEND(*m->found, found, m->memory, m->error);
    own->module = (uint32_t)m->found->count;
    own->closed = true;
    return FMSS_OK;
}

static circuit_module *module_of(const module_finder *m, bundle terms)
{
    const uint32_t module = m->at[root_of(m, terms.first, true)].module;
    return module == 0 ? NULL : &m->found->items[module - 1];
}

static fmss_status deal_out(const module_finder *m)
{
    const circuit *whole = m->polynomial;
    for (size_t k = 0; k < whole->gates.count; k++) {
        const gate g = whole->gates.items[k];
        circuit_module *own = module_of(m, g.out);
        if (own == NULL)
            continue;
        APPEND(own->polynomial.gates, g, m->memory, m->error);
        own->polynomial.cost += whole->cost / whole->gates.count;
    }
    for (size_t i = 0; i < whole->inputs.count; i++) {
        circuit_module *own = module_of(m, whole->inputs.items[i].states);
        if (own == NULL)
            continue;
        APPEND(own->polynomial.inputs, whole->inputs.items[i], m->memory, m->error);
        APPEND(own->inputs, i, m->memory, m->error);
    }
    return FMSS_OK;
}

fmss_status objective_modules(const objective *goal, const bool *wanted, arena *memory,
                              module_list *out, fmss_error *error)
{
    module_finder m = {goal->polynomial, NULL, memory, out, error};
    ALLOCATE(m.at, m.polynomial->slot_count, memory, error);
    count_readers(&m, goal, wanted);
    for (size_t k = 0; k < m.polynomial->gates.count; k++)
        TRY(pass_gate(&m, &m.polynomial->gates.items[k]));
    return deal_out(&m);
}
