#include "methods/classify/training.h"

#include "base/memory.h"
#include "base/order.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A class with more labels is probably larger, but not surely: users often label each class alike,
 * or add labels where they saw mistakes. The square root serves both cases. */
static netcentral_status set_class_weights(netcentral_context *ctx, nci_training *training) {
    training->class_weights = NCI_NEW(ctx, double, training->class_count);
    if (!training->class_weights)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t i = 0; i < training->count; i++) {
        assert(training->labels[i].class_index < training->class_count);
        assert(i == 0 || training->labels[i - 1].id < training->labels[i].id);
        training->class_weights[training->labels[i].class_index]++;
    }
    double mean = (double)training->count / training->class_count;
    for (uint32_t c = 0; c < training->class_count; c++)
        training->class_weights[c] =
            training->setting.balance ? sqrt(training->class_weights[c] / mean) : 1;
    return NETCENTRAL_OK;
}

static double mass_of(const nci_training *training, const nci_system *system,
                      const nci_label *label) {
    return pow(system->degrees[label->node], training->setting.sigma);
}

/* The mass breaks ties, so that sums do not depend on how qsort treats equal items. */
static int compare_masses(const void *left, const void *right) {
    const nci_class_mass *a = left, *b = right;
    if (a->component != b->component)
        return NCI_COMPARE(a->component, b->component);
    if (a->class_index != b->class_index)
        return NCI_COMPARE(a->class_index, b->class_index);
    return NCI_COMPARE(a->mass, b->mass);
}

static netcentral_status set_masses(netcentral_context *ctx, nci_training *training,
                                    const nci_system *system) {
    nci_class_mass *all = training->masses = NCI_NEW_RAW(ctx, nci_class_mass, training->count);
    training->starts = NCI_NEW(ctx, size_t, (uint64_t)system->component_count + 1);
    if (!all || !training->starts)
        return NETCENTRAL_ERROR_MEMORY;
    size_t count = 0, kept = 0;
    for (const nci_label *label = training->labels; label < training->labels + training->count;
         label++)
        if (system->components[label->node] != NCI_NONE)
            all[count++] = (nci_class_mass){system->components[label->node], label->class_index,
                                            mass_of(training, system, label)};
    qsort(all, count, sizeof *all, compare_masses);
    for (size_t i = 0; i < count; i++)
        if (kept && all[kept - 1].component == all[i].component &&
            all[kept - 1].class_index == all[i].class_index) {
            all[kept - 1].mass += all[i].mass;
        } else {
            training->starts[all[i].component + 1]++;
            all[kept++] = all[i];
        }
    for (uint32_t c = 0; c < system->component_count; c++)
        training->starts[c + 1] += training->starts[c];
    return NETCENTRAL_OK;
}

netcentral_status nci_training_init(netcentral_context *ctx, nci_training *training,
                                    const nci_system *system, const nci_label *labels, size_t count,
                                    uint32_t class_count, nci_setting setting) {
    *training = (nci_training){
        .labels = labels, .count = count, .class_count = class_count, .setting = setting};
    NCI_TRY(set_class_weights(ctx, training));
    return system ? set_masses(ctx, training, system) : NETCENTRAL_OK;
}

void nci_training_free(nci_training *training) {
    nci_free(training->class_weights);
    nci_free(training->masses);
    nci_free(training->starts);
    *training = (nci_training){0};
}

static size_t first_from(const nci_training *training, uint32_t component, uint32_t class_index) {
    size_t low = training->starts[component], high = training->starts[component + 1];
    if (class_index == 0 || class_index >= training->class_count)
        return class_index == 0 ? low : high;
    size_t i;
    NCI_LOWER_BOUND(i, low, high, training->masses[i].class_index < class_index);
    return i;
}

const nci_class_mass *nci_training_present(const nci_training *training, uint32_t component,
                                           uint32_t first, uint32_t end, size_t *count) {
    size_t begin = component == NCI_NONE ? 0 : first_from(training, component, first);
    *count = component == NCI_NONE ? 0 : first_from(training, component, end) - begin;
    return training->masses + begin;
}

/* The share of a component's mass that each of its classes has. */
static double *shares_of_mass(netcentral_context *ctx, const nci_training *training,
                              const nci_system *system) {
    double *shares = NCI_NEW_RAW(ctx, double, training->starts[system->component_count]);
    for (uint32_t c = 0; shares && c < system->component_count; c++) {
        double total = 0;
        for (size_t i = training->starts[c]; i < training->starts[c + 1]; i++)
            total += shares[i] = training->setting.balance ? 1 : training->masses[i].mass;
        for (size_t i = training->starts[c]; i < training->starts[c + 1]; i++)
            shares[i] /= total;
    }
    return shares;
}

/* A label is a source of its own class. In Poisson learning it is also a sink of every class, so
 * that each column sums to zero on each component. */
netcentral_status nci_training_right_side(netcentral_context *ctx, const nci_training *training,
                                          const nci_system *system, uint32_t first, uint32_t end,
                                          nci_entry **entries, size_t *count) {
    bool poisson = training->setting.alpha == 1;
    double *shares = shares_of_mass(ctx, training, system);
    *entries = NCI_NEW_RAW(ctx, nci_entry, (uint64_t)training->count * (poisson ? end - first : 1));
    *count = 0;
    for (size_t i = 0; shares && *entries && i < training->count; i++) {
        const nci_label *label = &training->labels[i];
        uint32_t node = (uint32_t)label->node, component = system->components[node];
        uint32_t own = label->class_index;
        if (component == NCI_NONE || node >= system->node_count)
            continue;
        double mass = mass_of(training, system, label);
        if (training->setting.balance)
            mass /= training->masses[first_from(training, component, own)].mass;
        size_t present;
        const nci_class_mass *at = nci_training_present(training, component, first, end, &present);
        for (; poisson && present > 0; present--, at++)
            (*entries)[(*count)++] =
                (nci_entry){node, at->class_index - first,
                            mass * ((at->class_index == own) - shares[at - training->masses])};
        if (!poisson && own >= first && own < end)
            (*entries)[(*count)++] = (nci_entry){node, own - first, mass};
    }
    netcentral_status status = shares && *entries ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
    nci_free(shares);
    return status;
}
