#include "storage/numbering.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { EDGES_PER_TASK = 1 << 16 };

void nci_numbering_free(nci_numbering *numbering) {
    nci_free(numbering->ids);
    nci_free(numbering->words);
    *numbering = (nci_numbering){0};
}

/* __builtin_popcount is a library call, unless the build may assume the instruction. */
static inline uint32_t count_bits(uint32_t bits) {
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    return ((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

static inline uint32_t id_of(const nci_numbering *numbering, uint64_t place) {
    if (!numbering->words)
        return numbering->ids ? numbering->ids[place] : (uint32_t)place;
    nci_rank_word word = numbering->words[place / NCI_WORD_NAMES];
    return word.before + count_bits(word.present & ((1U << place % NCI_WORD_NAMES) - 1));
}

typedef struct edges_job {
    nci_numbering numbering;
    nci_edge *ends;
    size_t count;
} edges_job;

static netcentral_status renumber_some(netcentral_context *ctx, void *argument, size_t task,
                                       size_t worker) {
    const edges_job job = *(edges_job *)argument;
    size_t first = task * EDGES_PER_TASK, end = NCI_MIN(first + EDGES_PER_TASK, job.count);
    (void)ctx, (void)worker;
    for (size_t i = first; i < end; i++)
        job.ends[i] =
            (nci_edge){id_of(&job.numbering, job.ends[i].source + job.numbering.shifts[0]),
                       id_of(&job.numbering, job.ends[i].target + job.numbering.shifts[1])};
    return NETCENTRAL_OK;
}

netcentral_status nci_renumber(netcentral_context *ctx, const nci_numbering *numbering,
                               nci_edge *ends, size_t count) {
    if (!numbering->ids && !numbering->words && !numbering->shifts[0] && !numbering->shifts[1])
        return NETCENTRAL_OK;
    edges_job job = {*numbering, ends, count};
    return nci_parallel(ctx, NULL, (size_t)nci_divide_up(count, EDGES_PER_TASK), renumber_some,
                        &job);
}

netcentral_status nci_numbering_start(netcentral_context *ctx, nci_edge largest, bool bipartite,
                                      nci_numbering *numbering) {
    size_t left = largest.source / NCI_WORD_NAMES + 1, right = largest.target / NCI_WORD_NAMES + 1;
    *numbering = (nci_numbering){.word_count = bipartite ? left + right : NCI_MAX(left, right)};
    numbering->shifts[1] = bipartite ? (uint64_t)left * NCI_WORD_NAMES : 0;
    numbering->words = NCI_NEW(ctx, nci_rank_word, numbering->word_count);
    return numbering->words ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

/* Most names are marked already, so threads seldom write. */
static inline void mark(nci_rank_word *words, uint64_t place) {
    uint32_t *present = &words[place / NCI_WORD_NAMES].present, bit = 1U << place % NCI_WORD_NAMES;
    if (!(__atomic_load_n(present, __ATOMIC_RELAXED) & bit))
        __atomic_fetch_or(present, bit, __ATOMIC_RELAXED);
}

static netcentral_status mark_some(netcentral_context *ctx, void *argument, size_t task,
                                   size_t worker) {
    const edges_job job = *(edges_job *)argument;
    size_t first = task * EDGES_PER_TASK, end = NCI_MIN(first + EDGES_PER_TASK, job.count);
    (void)ctx, (void)worker;
    for (size_t i = first; i < end; i++) {
        mark(job.numbering.words, job.ends[i].source);
        mark(job.numbering.words, job.ends[i].target + job.numbering.shifts[1]);
    }
    return NETCENTRAL_OK;
}

netcentral_status nci_numbering_mark(netcentral_context *ctx, nci_numbering *numbering,
                                     nci_edge *ends, size_t count) {
    edges_job job = {*numbering, ends, count};
    return nci_parallel(ctx, NULL, (size_t)nci_divide_up(count, EDGES_PER_TASK), mark_some, &job);
}

size_t nci_numbering_names(const nci_numbering *numbering, size_t word, uint64_t *names) {
    uint64_t first = (uint64_t)word * NCI_WORD_NAMES;
    first -= first >= numbering->shifts[1] ? numbering->shifts[1] : 0;
    size_t count = 0;
    for (uint32_t bits = numbering->words[word].present; bits; bits &= bits - 1)
        names[count++] = first + (unsigned)__builtin_ctz(bits);
    return count;
}

void nci_numbering_rank(nci_numbering *numbering, uint64_t *first) {
    uint64_t count = 0, names[NCI_WORD_NAMES];
    bool consecutive = true;
    *first = 0;
    for (size_t word = 0; word < numbering->word_count; word++) {
        if ((uint64_t)word * NCI_WORD_NAMES == numbering->shifts[1])
            numbering->left_count = count;
        size_t found = consecutive ? nci_numbering_names(numbering, word, names) : 0;
        if (found > 0 && count == 0)
            *first = names[0];
        if (found > 0)
            consecutive = names[0] == *first + count && names[found - 1] == names[0] + found - 1;
        numbering->words[word].before = (uint32_t)count;
        count += count_bits(numbering->words[word].present);
    }
    numbering->node_count = count;
    if (!consecutive) {
        *first = 0;
        return;
    }
    nci_free(numbering->words);
    numbering->words = NULL;
    numbering->word_count = 0;
    numbering->shifts[0] = numbering->shifts[1] = -*first;
}
