/* Union-find within each process, then label propagation across them. */
#include "numeric/distributed/components.h"

#include "base/memory.h"
#include "base/union_find.h"

#include <string.h>

/* Points each place at the lowest that this process's arcs join it to. */
static void join_places(const nci_csr *csr, size_t places, uint32_t *roots) {
    for (uint32_t v = 0; v < places; v++)
        roots[v] = v;
    for (uint32_t v = 0; v < csr->node_count; v++)
        for (uint64_t arc = csr->offsets[v]; arc < csr->offsets[v + 1]; arc++)
            if (!csr->weights || csr->weights[arc] != 0)
                nci_unite(roots, v, csr->targets[arc]);
    for (size_t v = 0; v < places; v++)
        roots[v] = roots[roots[v]];
}

/* Gives each place the least mark in its component. A round carries it across one more border. */
static netcentral_status propagate_marks(netcentral_context *ctx, const nci_system *system,
                                         const uint32_t *roots, uint32_t *marks) {
    const nci_layout *layout = &system->layout;
    size_t own = system->node_count, places = layout->places;
    for (uint64_t changed = 1; changed > 0;) {
        NCI_TRY(nci_layout_fetch(ctx, layout, marks, sizeof *marks));
        changed = 0;
        for (size_t v = 0; v < places; v++)
            if (marks[v] < marks[roots[v]])
                marks[roots[v]] = marks[v], changed++;
        for (size_t v = 0; v < own; v++)
            if (marks[roots[v]] < marks[v])
                marks[v] = marks[roots[v]], changed++;
        NCI_TRY(nci_layout_count(ctx, layout, &changed));
    }
    return NETCENTRAL_OK;
}

static netcentral_status find_components(netcentral_context *ctx, nci_system *system,
                                         const uint64_t *named, size_t named_count, uint32_t *roots,
                                         uint32_t *numbers) {
    const nci_layout *layout = &system->layout;
    size_t places = layout->places;
    uint32_t *of = system->components;
    join_places(&system->rows->csr, places, roots);
    memset(of, 0xff, places * sizeof *of);
    for (uint32_t i = 0; i < named_count; i++) {
        uint64_t place = nci_layout_place(layout, named[i]);
        of[place] = system->degrees[place] > 0 ? i : NCI_NONE;
    }
    NCI_TRY(propagate_marks(ctx, system, roots, of));
    for (uint32_t i = 0; i < named_count; i++)
        if (of[nci_layout_place(layout, named[i])] == i)
            numbers[i] = system->component_count++;

    system->volumes = NCI_NEW(ctx, double, system->component_count);
    if (!system->volumes)
        return NETCENTRAL_ERROR_MEMORY;
    for (size_t v = 0; v < places; v++) {
        of[v] = of[v] == NCI_NONE ? NCI_NONE : numbers[of[v]];
        if (v < system->node_count && of[v] != NCI_NONE)
            system->volumes[of[v]] += system->degrees[v];
    }
    return nci_layout_sum(ctx, layout, system->volumes, system->component_count);
}

netcentral_status nci_part_find_components(netcentral_context *ctx, nci_system *system,
                                           const uint64_t *named, size_t named_count) {
    system->components = NCI_NEW_RAW(ctx, uint32_t, system->layout.places);
    uint32_t *roots = NCI_NEW_RAW(ctx, uint32_t, system->layout.places);
    uint32_t *numbers = NCI_NEW_RAW(ctx, uint32_t, named_count);
    netcentral_status status =
        system->components && roots && numbers
            ? find_components(ctx, system, named, named_count, roots, numbers)
            : NETCENTRAL_ERROR_MEMORY;
    nci_free(roots);
    nci_free(numbers);
    return status;
}
