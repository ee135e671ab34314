#include "model/kept.h"

#include <stdlib.h>

#include "ugf/circuit_store.h"

void kept_free(kept_system *kept)
{
    if (kept == NULL)
        return;
    if (kept->system != NULL)
        circuit_store_close(kept->system->circuits);
    arena_free(&kept->memory);
    free(kept);
}

kept_system *keeper_peek(keeper *holder)
{
    kept_system *current = holder->current;
    return current != NULL ? current : holder->outdated;
}

void keeper_drop(keeper *holder)
{
    if (keeper_peek(holder) == NULL)
        return;
    kept_free(atomic_exchange(&holder->current, NULL));
    kept_free(atomic_exchange(&holder->outdated, NULL));
}

void keeper_note_change(keeper *holder, size_t owner, bool is_component)
{
    kept_system *kept = keeper_peek(holder);
    if (kept == NULL || --kept->allowance < 0 || !LIST_RESERVE(kept->changed, 1, &kept->memory)) {
        keeper_drop(holder);
        return;
    }
    kept->changed.items[kept->changed.count++] = owner;
    kept->stale_peaks = kept->stale_peaks || !is_component;
    holder->current = NULL;
    holder->outdated = kept;
}
