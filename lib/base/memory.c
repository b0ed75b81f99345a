#include "base/memory.h"

#include "os/system.h"

#include <stdlib.h>
#include <string.h>

/* The header stands just before a block, inside a larger one from malloc. */
typedef struct header {
    nci_account *account;
    size_t bytes;
    char *base;
} header;

enum { ALIGNMENT = 64, OVERHEAD = ALIGNMENT + sizeof(header), HUGE_PAGE = 2 << 20 };

nci_account *nci_account_open(void) {
    nci_account *account = calloc(1, sizeof *account);
    if (account)
        atomic_store(&account->references, 1);
    return account;
}

void nci_account_close(nci_account *account) {
    if (atomic_fetch_sub(&account->references, 1) == 1)
        free(account);
}

void netcentral_context_set_memory_limit(netcentral_context *ctx, uint64_t bytes) {
    if (ctx)
        ctx->account->limit = bytes;
}

uint64_t netcentral_context_memory_used(const netcentral_context *ctx) {
    return ctx ? atomic_load(&ctx->account->used) : 0;
}

uint64_t nci_memory_available(const netcentral_context *ctx) {
    uint64_t most = nci_os_memory_size(), used = atomic_load(&ctx->account->used);
    if (ctx->account->limit)
        most = NCI_MIN(most, ctx->account->limit);
    return most > used ? most - used : 0;
}

static void *refuse(netcentral_context *ctx, double bytes) {
    nci_set_message(ctx, "out of memory: cannot allocate %.1f MiB more", bytes / 0x1p20);
    return NULL;
}

static bool charge(netcentral_context *ctx, nci_account *account, size_t bytes) {
    uint64_t before = atomic_fetch_add(&account->used, bytes);
    bool over_limit = account->limit && before + bytes > account->limit;
    /* The system would grant this, and kill the process when it came to use it. */
    bool over_machine = bytes >= HUGE_PAGE && before + bytes > nci_os_memory_size();
    if (!over_limit && !over_machine)
        return true;
    atomic_fetch_sub(&account->used, bytes);
    nci_set_message(ctx, "%s of %.1f MiB is too small: %.1f MiB in use and %.1f MiB more needed",
                    over_limit ? "the memory limit" : "the machine's memory",
                    (double)(over_limit ? account->limit : nci_os_memory_size()) / 0x1p20,
                    (double)before / 0x1p20, (double)bytes / 0x1p20);
    return false;
}

static char *aligned_start(char *base) {
    char *earliest = base + sizeof(header);
    return earliest + (ALIGNMENT - (uintptr_t)earliest % ALIGNMENT) % ALIGNMENT;
}

static void *place(char *base, nci_account *account, size_t bytes) {
    char *start = aligned_start(base);
    ((header *)(void *)start)[-1] = (header){account, bytes, base};
    NCI_POISON(start + bytes, (size_t)(base + OVERHEAD - start));
    if (bytes >= 2 * (size_t)HUGE_PAGE)
        nci_os_use_huge_pages(base, bytes + OVERHEAD);
    return start;
}

static bool too_large(uint64_t count, size_t size) {
    return size && count > SIZE_MAX / 2 / size;
}

static void *allocate(netcentral_context *ctx, uint64_t count, size_t size, bool zero) {
    if (too_large(count, size))
        return refuse(ctx, (double)count * (double)size);
    size_t bytes = (size_t)count * size;
    if (!charge(ctx, ctx->account, bytes))
        return NULL;
    char *base = zero ? calloc(1, bytes + OVERHEAD) : malloc(bytes + OVERHEAD);
    if (!base) {
        atomic_fetch_sub(&ctx->account->used, bytes);
        return refuse(ctx, (double)bytes);
    }
    atomic_fetch_add(&ctx->account->references, 1);
    return place(base, ctx->account, bytes);
}

void *nci_alloc(netcentral_context *ctx, uint64_t count, size_t size) {
    return allocate(ctx, count, size, false);
}

void *nci_alloc_zero(netcentral_context *ctx, uint64_t count, size_t size) {
    return allocate(ctx, count, size, true);
}

void nci_free(const void *block) {
    if (!block)
        return;
    header old = ((const header *)block)[-1];
    assert(atomic_load(&old.account->used) >= old.bytes);
    free(old.base);
    atomic_fetch_sub(&old.account->used, old.bytes);
    nci_account_close(old.account);
}

void *nci_resize(netcentral_context *ctx, void *block, uint64_t count, size_t size) {
    if (!block)
        return nci_alloc(ctx, count, size);
    if (too_large(count, size))
        return refuse(ctx, (double)count * (double)size);
    header old = ((header *)block)[-1];
    size_t bytes = (size_t)count * size, lead = (size_t)((char *)block - old.base);
    size_t growth = bytes > old.bytes ? bytes - old.bytes : 0;
    if (growth && !charge(ctx, old.account, growth))
        return NULL;

    NCI_UNPOISON(old.base, old.bytes + OVERHEAD);
    char *base = realloc(old.base, bytes + OVERHEAD);
    if (!base) {
        atomic_fetch_sub(&old.account->used, growth);
        return growth ? refuse(ctx, (double)growth) : block;
    }
    if (!growth)
        atomic_fetch_sub(&old.account->used, old.bytes - bytes);
    if (aligned_start(base) != base + lead)
        memmove(aligned_start(base), base + lead, NCI_MIN(bytes, old.bytes));
    return place(base, old.account, bytes);
}

netcentral_status nci_grow(netcentral_context *ctx, void *array_address, size_t *capacity,
                           uint64_t needed, size_t size, bool zero) {
    char *array;
    memcpy(&array, array_address, sizeof array);
    size_t had = array ? *capacity : 0;
    uint64_t wanted = NCI_MAX(needed, (uint64_t)had + had / 2 + 4);
    char *grown = nci_resize(ctx, array, wanted, size);
    if (!grown)
        return NETCENTRAL_ERROR_MEMORY;
    if (zero)
        memset(grown + had * size, 0, ((size_t)wanted - had) * size);
    memcpy(array_address, &grown, sizeof grown);
    *capacity = (size_t)wanted;
    return NETCENTRAL_OK;
}

char *nci_copy_text(netcentral_context *ctx, const char *text, size_t length) {
    char *copy = NCI_NEW(ctx, char, length + 1);
    if (copy && length)
        memcpy(copy, text, length);
    return copy;
}

struct netcentral_charge {
    nci_account *account;
    size_t bytes;
};

static void lower(netcentral_charge *held, size_t bytes) {
    atomic_fetch_sub(&held->account->used, held->bytes - bytes);
    held->bytes = bytes;
}

static netcentral_status raise_to(netcentral_context *ctx, netcentral_charge *held, size_t bytes) {
    bool moves = !held->account || held->account != ctx->account;
    if (!charge(ctx, ctx->account, moves ? bytes : bytes - held->bytes))
        return NETCENTRAL_ERROR_MEMORY;
    if (moves && held->account) {
        lower(held, 0);
        nci_account_close(held->account);
    }
    if (moves)
        atomic_fetch_add(&ctx->account->references, 1);
    *held = (netcentral_charge){ctx->account, bytes};
    return NETCENTRAL_OK;
}

netcentral_status netcentral_charge_set(netcentral_charge **charge, netcentral_context *ctx,
                                        uint64_t bytes) {
    netcentral_charge *held = charge ? *charge : NULL;
    if (held && bytes <= held->bytes) {
        lower(held, (size_t)bytes);
        if (bytes == 0) {
            nci_account_close(held->account);
            free(held);
            *charge = NULL;
        }
        return NETCENTRAL_OK;
    }
    if (charge && bytes == 0)
        return NETCENTRAL_OK;
    NCI_REQUIRE(ctx, charge);
    if (too_large(bytes, 1) || (!held && !(held = calloc(1, sizeof *held)))) {
        refuse(ctx, (double)bytes);
        return NETCENTRAL_ERROR_MEMORY;
    }
    netcentral_status status = raise_to(ctx, held, (size_t)bytes);
    if (status == NETCENTRAL_OK)
        *charge = held;
    else if (!*charge)
        free(held);
    return status;
}
