/* The first request with some key only leaves its hash, and the second is kept. So a process that
 * solves once touches no more memory than it would without the store. */
#include "ugf/circuit_store.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    SHELF_COUNT = 256,
    SHELVES_TRIED = 8,
    MOST_BYTES = 4 << 20,
    MOST_BYTES_OF_ONE = MOST_BYTES / 2
};

/* All that a composition depends on, beside the system. */
typedef struct circuit_key {
    size_t count;
    uint64_t *words;
} circuit_key;

typedef struct kept_circuit {
    arena memory;
    circuit_key key;
    expectation composed;
} kept_circuit;

/* Each field is set once, from 0. */
typedef struct shelf {
    _Atomic uint64_t hash;
    _Atomic(kept_circuit *) kept;
} shelf;

struct circuit_store {
    size_t unknown_count;
    const size_t *unknowns;
    atomic_size_t bytes;
    shelf shelves[SHELF_COUNT];
};

circuit_store *circuit_store_new(size_t count, const size_t *unknowns, arena *memory)
{
    circuit_store *store = arena_allocate(memory, 1, sizeof *store);
    if (store != NULL) {
        store->unknown_count = count;
        store->unknowns = unknowns;
    }
    return store;
}

static void kept_circuit_free(kept_circuit *kept)
{
    if (kept != NULL)
        arena_free(&kept->memory);
    free(kept);
}

void circuit_store_close(circuit_store *store)
{
    for (size_t i = 0; store != NULL && store->bytes > 0 && i < SHELF_COUNT; i++)
        kept_circuit_free(store->shelves[i].kept);
}

static fmss_status make_key(const circuit_store *store, const void *tag,
                            const expectation_request *request, arena *memory, circuit_key *key,
                            fmss_error *error)
{
    const uint64_t head[] = {(uintptr_t)tag, request->end, request->budget, request->unknown_count};
    const size_t cut_count = request->box == NULL ? 0 : store->unknown_count;
    key->count = COUNT_OF(head) + 3 * cut_count;
    ALLOCATE(key->words, key->count, memory, error);
    memcpy(key->words, head, sizeof head);
    for (size_t i = 0; i < cut_count; i++) {
        const size_t u = store->unknowns[i];
        uint64_t *words = key->words + COUNT_OF(head) + 3 * i;
        words[0] = request->trends == NULL ? MIXED : request->trends[u];
        memcpy(words + 1, &request->box[u], sizeof(interval));
    }
    return FMSS_OK;
}

static bool same_key(circuit_key a, circuit_key b)
{
    return a.count == b.count && memcmp(a.words, b.words, a.count * sizeof *a.words) == 0;
}

/* The shelf that has this hash, or else an empty one for it, or else NULL. */
static shelf *find_shelf(circuit_store *store, uint64_t hash)
{
    for (size_t i = 0; i < SHELVES_TRIED; i++) {
        shelf *spot = &store->shelves[((hash >> 32) + i) % SHELF_COUNT];
        const uint64_t held = spot->hash;
        if (held == hash || held == 0)
            return spot;
    }
    return NULL;
}

/* Leaves the hash only if the circuit is small enough to keep. */
static fmss_status compose_and_note(shelf *spot, uint64_t hash, const expectation_request *request,
                                    arena *memory, expectation *out, fmss_error *error)
{
    uint64_t none = 0;
    const size_t before = arena_size(memory);
    TRY(ugf_expectation(request, memory, out, error));
    if (arena_size(memory) - before <= MOST_BYTES_OF_ONE)
        (void)atomic_compare_exchange_strong(&spot->hash, &none, hash);
    return FMSS_OK;
}

static fmss_status compose_into(kept_circuit *made, circuit_key key,
                                const expectation_request *request, fmss_error *error)
{
    made->key = key;
    made->key.words = arena_copy(&made->memory, key.words, key.count, sizeof *key.words);
    if (made->key.words == NULL)
        return OUT_OF_MEMORY(error);
    return ugf_expectation(request, &made->memory, &made->composed, error);
}

static fmss_status compose_and_keep(circuit_store *store, shelf *spot, circuit_key key,
                                    const expectation_request *request, fmss_error *error)
{
    kept_circuit *none = NULL;
    kept_circuit *made = calloc(1, sizeof *made);
    if (made == NULL)
        return OUT_OF_MEMORY(error);
    const fmss_status status = compose_into(made, key, request, error);
    if (status == FMSS_OK && atomic_compare_exchange_strong(&spot->kept, &none, made))
        store->bytes += arena_size(&made->memory);
    else
        kept_circuit_free(made);
    return status;
}

fmss_status circuit_store_compose(circuit_store *store, const void *tag,
                                  const expectation_request *request, arena *memory,
                                  expectation *out, fmss_error *error)
{
    circuit_key key;
    if (store == NULL || tag == NULL || request->pilot != NULL)
        return ugf_expectation(request, memory, out, error);
    TRY(make_key(store, tag, request, memory, &key, error));
    const uint64_t hash = hash_bytes(0, key.words, key.count * sizeof *key.words) | 1;
    shelf *spot = find_shelf(store, hash);
    if (spot == NULL)
        return ugf_expectation(request, memory, out, error);
    if (spot->hash != hash)
        return compose_and_note(spot, hash, request, memory, out, error);
    if (spot->kept == NULL && store->bytes < MOST_BYTES)
        TRY(compose_and_keep(store, spot, key, request, error));
    const kept_circuit *kept = spot->kept;
    if (kept == NULL || !same_key(kept->key, key))
        return ugf_expectation(request, memory, out, error);
    *out = kept->composed;
    return FMSS_OK;
}
