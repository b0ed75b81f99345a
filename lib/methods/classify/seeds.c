#include "methods/classify/seeds.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A class with more labels is probably larger, but not surely: users often label each class alike,
 * or add labels where they saw mistakes. The square root serves both cases. */
static netcentral_status set_emphasis(netcentral_context *ctx, nci_seeds *seeds) {
    seeds->emphasis = NCI_NEW(ctx, double, seeds->class_count);
    if (!seeds->emphasis)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < seeds->count; i++)
        seeds->emphasis[seeds->labels[i].class_index]++;
    double mean = (double)seeds->count / seeds->class_count;
    for (uint32_t c = 0; c < seeds->class_count; c++)
        seeds->emphasis[c] = seeds->setting.balance ? sqrt(seeds->emphasis[c] / mean) : 1;
    return NETCENTRAL_OK;
}

static double mass_of(const nci_seeds *seeds, const nci_system *system, const nci_label *label) {
    return pow(system->degrees[label->node], seeds->setting.sigma);
}

/* The mass breaks ties, so that sums do not depend on how qsort treats equal items. */
static int compare_presences(const void *left, const void *right) {
    const nci_presence *a = left, *b = right;
    if (a->component != b->component)
        return a->component < b->component ? -1 : 1;
    if (a->class_index != b->class_index)
        return a->class_index < b->class_index ? -1 : 1;
    return (a->mass > b->mass) - (a->mass < b->mass);
}

static netcentral_status set_presences(netcentral_context *ctx, nci_seeds *seeds,
                                       const nci_system *system) {
    nci_presence *all = seeds->presences = NCI_NEW_RAW(ctx, nci_presence, seeds->count);
    seeds->starts = NCI_NEW(ctx, size_t, (uint64_t)system->component_count + 1);
    if (!all || !seeds->starts)
        return NETCENTRAL_ERROR_MEMORY;
    size_t count = 0, kept = 0;
    for (const nci_label *label = seeds->labels; label < seeds->labels + seeds->count; label++)
        if (system->components[label->node] != NCI_NONE)
            all[count++] = (nci_presence){system->components[label->node], label->class_index,
                                          mass_of(seeds, system, label)};
    qsort(all, count, sizeof *all, compare_presences);
    for (size_t i = 0; i < count; i++)
        if (kept && all[kept - 1].component == all[i].component &&
            all[kept - 1].class_index == all[i].class_index) {
            all[kept - 1].mass += all[i].mass;
        } else {
            seeds->starts[all[i].component + 1]++;
            all[kept++] = all[i];
        }
    for (uint32_t c = 0; c < system->component_count; c++)
        seeds->starts[c + 1] += seeds->starts[c];
    return NETCENTRAL_OK;
}

netcentral_status nci_seeds_init(netcentral_context *ctx, nci_seeds *seeds,
                                 const nci_system *system, const nci_label *labels, size_t count,
                                 uint32_t class_count, nci_setting setting) {
    *seeds = (nci_seeds){
        .labels = labels, .count = count, .class_count = class_count, .setting = setting};
    NCI_TRY(set_emphasis(ctx, seeds));
    return system ? set_presences(ctx, seeds, system) : NETCENTRAL_OK;
}

void nci_seeds_free(nci_seeds *seeds) {
    nci_free(seeds->emphasis);
    nci_free(seeds->presences);
    nci_free(seeds->starts);
    *seeds = (nci_seeds){0};
}

static size_t first_from(const nci_seeds *seeds, uint32_t component, uint32_t class_index) {
    size_t low = seeds->starts[component], high = seeds->starts[component + 1];
    if (class_index == 0 || class_index >= seeds->class_count)
        return class_index == 0 ? low : high;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (seeds->presences[middle].class_index < class_index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const nci_presence *nci_seeds_present(const nci_seeds *seeds, uint32_t component, uint32_t first,
                                      uint32_t end, size_t *count) {
    size_t begin = component == NCI_NONE ? 0 : first_from(seeds, component, first);
    *count = component == NCI_NONE ? 0 : first_from(seeds, component, end) - begin;
    return seeds->presences + begin;
}

/* The share of a component's mass that each of its classes has. */
static double *shares_of_mass(netcentral_context *ctx, const nci_seeds *seeds,
                              const nci_system *system) {
    double *shares = NCI_NEW_RAW(ctx, double, seeds->starts[system->component_count]);
    for (uint32_t c = 0; shares && c < system->component_count; c++) {
        double total = 0;
        for (size_t i = seeds->starts[c]; i < seeds->starts[c + 1]; i++)
            total += shares[i] = seeds->setting.balance ? 1 : seeds->presences[i].mass;
        for (size_t i = seeds->starts[c]; i < seeds->starts[c + 1]; i++)
            shares[i] /= total;
    }
    return shares;
}

/* A label is a source of its own class. In Poisson learning it is also a sink of every class, so
 * that each column sums to zero on each component. */
netcentral_status nci_seeds_sources(netcentral_context *ctx, const nci_seeds *seeds,
                                    const nci_system *system, uint32_t first, uint32_t end,
                                    nci_entry **entries, size_t *count) {
    bool poisson = seeds->setting.alpha == 1;
    double *shares = shares_of_mass(ctx, seeds, system);
    *entries = NCI_NEW_RAW(ctx, nci_entry, (uint64_t)seeds->count * (poisson ? end - first : 1));
    *count = 0;
    for (size_t i = 0; shares && *entries && i < seeds->count; i++) {
        const nci_label *label = &seeds->labels[i];
        uint32_t node = (uint32_t)label->node, component = system->components[node];
        uint32_t own = label->class_index;
        if (component == NCI_NONE || node >= system->node_count)
            continue;
        double mass = mass_of(seeds, system, label);
        if (seeds->setting.balance)
            mass /= seeds->presences[first_from(seeds, component, own)].mass;
        size_t present;
        const nci_presence *at = nci_seeds_present(seeds, component, first, end, &present);
        for (; poisson && present > 0; present--, at++)
            (*entries)[(*count)++] =
                (nci_entry){node, at->class_index - first,
                            mass * ((at->class_index == own) - shares[at - seeds->presences])};
        if (!poisson && own >= first && own < end)
            (*entries)[(*count)++] = (nci_entry){node, own - first, mass};
    }
    netcentral_status status = shares && *entries ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    nci_free(shares);
    return status;
}
