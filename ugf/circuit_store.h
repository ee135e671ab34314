/* Keeps the circuits that solves of one system compose again and again.
 *
 * No law goes into a circuit, so one serves as long as the performances stay as they are. The store
 * only grows, up to a few MB, and threads may use it at once. */
#ifndef FMSS_UGF_CIRCUIT_STORE_H
#define FMSS_UGF_CIRCUIT_STORE_H

#include "ugf/expectation.h"

typedef struct circuit_store circuit_store;

/* An empty store for a system whose performance and demand have these `count` unknowns, and no
 * others. It lives in `memory` and borrows the list. NULL if memory runs out. */
circuit_store *circuit_store_new(size_t count, const size_t *unknowns, arena *memory);

/* Frees the circuits, ahead of that memory. `store` may be NULL. */
void circuit_store_close(circuit_store *store);

/* As ugf_expectation, and with the same result to the last bit, which lasts while both `memory` and
 * the store do. `tag` is any address that stands for the request's reward, and for no other.
 * Nothing is kept if `store` or `tag` is NULL, or the request has a pilot. */
fmss_status circuit_store_compose(circuit_store *store, const void *tag,
                                  const expectation_request *request, arena *memory,
                                  expectation *out, fmss_error *error);

#endif
