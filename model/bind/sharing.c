#include "model/bind/sharing.h"

static uint64_t hash_of(const token *literal)
{
    return hash_mix(1, (uintptr_t)literal);
}

fmss_status sharing_offer(sharing *table, size_t u, const token *literal, fmss_error *error)
{
    while (table->literals.count <= u)
        APPEND(table->literals, NULL, table->memory, error);
    table->literals.items[u] = literal;
    return hash_add(&table->index, hash_of(literal), u, table->memory) ? FMSS_OK
                                                                       : OUT_OF_MEMORY(error);
}

bool sharing_withdraw(sharing *table, size_t u)
{
    if (u >= table->literals.count || table->literals.items[u] == NULL)
        return false;
    table->literals.items[u] = NULL;
    return true;
}

size_t sharing_find(const sharing *table, const formula *value, const token *literal)
{
    if (table == NULL || table->base == NULL || value->original == NULL)
        return NOT_FOUND;
    const token *written = &value->original->tokens[literal - value->tokens];
    hash_probe probe = hash_find(hash_of(written));
    for (size_t u = 0; hash_next(&table->index, &probe, &u);)
        if (table->literals.items[u] == written)
            return u;
    return NOT_FOUND;
}
