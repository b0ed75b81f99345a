#include "methods/project/overlap.h"

#include "base/memory.h"

/* A binary search costs about as much as reading this many members. */
enum { SEARCH_COST = 16, MAX_SKIPPED = 8 };

netcentral_status nci_overlap_init(netcentral_context *ctx, nci_overlap *overlap,
                                   uint64_t node_count) {
    *overlap = (nci_overlap){NCI_NEW(ctx, uint32_t, node_count),
                             NCI_NEW_RAW(ctx, uint32_t, node_count + 1),
                             NCI_NEW_RAW(ctx, uint32_t, node_count + 1), 0};
    return overlap->shared && overlap->found && overlap->spare ? NETCENTRAL_OK
                                                               : NETCENTRAL_ERROR_MEMORY;
}

void nci_overlap_free(nci_overlap *overlap) {
    nci_free(overlap->shared);
    nci_free(overlap->found);
    nci_free(overlap->spare);
}

uint64_t nci_overlap_work(const nci_incidence *incidence, uint32_t node) {
    const nci_csr *groups = &incidence->groups;
    uint64_t work = 0;
    for (uint64_t arc = groups->offsets[node]; arc < groups->offsets[node + 1]; arc++)
        work += nci_group_size(incidence, groups->targets[arc]);
    return work;
}

/* A node that shares `least` groups is in one of them even if any least - 1 are left out. So that
 * many huge groups need not be read, only searched for the members of the rest. Returns how many
 * of the node's largest groups are worth it, and lists them. */
static size_t choose_skipped(const nci_incidence *incidence, uint32_t node, uint64_t least,
                             uint32_t largest[MAX_SKIPPED + 1]) {
    const nci_csr *groups = &incidence->groups;
    size_t most = (size_t)NCI_MIN(least - 1, MAX_SKIPPED), count = 0, skipped = 0;
    uint64_t rest = 0;
    for (uint64_t arc = groups->offsets[node]; most && arc < groups->offsets[node + 1]; arc++) {
        uint64_t size = nci_group_size(incidence, groups->targets[arc]);
        size_t place = count;
        for (; place > 0 && nci_group_size(incidence, largest[place - 1]) < size; place--)
            largest[place] = largest[place - 1];
        largest[place] = groups->targets[arc];
        count = NCI_MIN(count + 1, most);
        rest += size;
    }
    for (size_t i = 0; i < count; i++) {
        rest -= nci_group_size(incidence, largest[i]);
        if (nci_group_size(incidence, largest[i]) / SEARCH_COST > rest)
            skipped = i + 1;
    }
    return skipped;
}

static bool is_member(const nci_incidence *incidence, uint32_t group, uint32_t node) {
    const uint32_t *first = incidence->members.targets + incidence->members.offsets[group];
    for (uint64_t size = nci_group_size(incidence, group); size > 1; size -= size / 2)
        first += first[size / 2] <= node ? size / 2 : 0;
    return *first == node;
}

static size_t count_members(const nci_csr *members, uint32_t group, uint32_t *restrict shared,
                            uint32_t *restrict found, size_t count) {
    for (uint64_t arc = members->offsets[group]; arc < members->offsets[group + 1]; arc++) {
        uint32_t other = members->targets[arc];
        found[count] = other;
        count += shared[other]++ == 0;
    }
    return count;
}

void nci_overlap_find(const nci_incidence *incidence, uint32_t node, uint64_t least,
                      nci_overlap *overlap) {
    const nci_csr *groups = &incidence->groups;
    uint32_t *shared = overlap->shared, *found = overlap->found, largest[MAX_SKIPPED + 1];
    for (size_t i = 0; i < overlap->count; i++)
        shared[found[i]] = 0;
    overlap->count = 0;
    if (groups->offsets[node + 1] - groups->offsets[node] < least)
        return;

    size_t skipped = choose_skipped(incidence, node, least, largest), met = 0, kept = 0;
    for (uint64_t arc = groups->offsets[node]; arc < groups->offsets[node + 1]; arc++) {
        bool skip = false;
        for (size_t i = 0; i < skipped; i++)
            skip |= largest[i] == groups->targets[arc];
        if (!skip)
            met = count_members(&incidence->members, groups->targets[arc], shared, found, met);
    }
    for (size_t i = 0; i < met; i++) {
        uint32_t other = found[i], count = shared[other];
        for (size_t j = 0; j < skipped; j++)
            count += is_member(incidence, largest[j], other);
        bool keep = count >= least && other != node;
        shared[other] = keep ? count : 0;
        found[kept] = other;
        kept += keep;
    }
    overlap->count = kept;
}

static void sort_by_insertion(uint32_t *items, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint32_t item = items[i];
        size_t place = i;
        for (; place > 0 && items[place - 1] > item; place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}

/* Radix sort, byte by byte for as long as any is left. */
void nci_overlap_sort(nci_overlap *overlap) {
    enum { FEW = 48, DIGITS = 256 };
    size_t count = overlap->count;
    if (count <= FEW) {
        sort_by_insertion(overlap->found, count);
        return;
    }
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= overlap->found[i];
    for (unsigned shift = 0; shift < 32 && bits >> shift; shift += 8) {
        uint32_t *from = overlap->found, *to = overlap->spare, starts[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            starts[(from[i] >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (size_t i = 0; i < count; i++)
            to[starts[(from[i] >> shift) % DIGITS]++] = from[i];
        overlap->found = to;
        overlap->spare = from;
    }
}
