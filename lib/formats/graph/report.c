#include "formats/graph/report.h"

#include "base/number.h"
#include "formats/text/text.h"

#include <stdio.h>

enum { FIRST_EDGES = 3 };

void nci_report_add(char *list, size_t size, const char *format, ...) {
    static const char more[] = ", ...";
    char item[NCI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    nci_format_list(item, sizeof item, format, arguments);
    va_end(arguments);
    size_t used = strlen(list), tail = sizeof more - 1;
    if (used >= tail && strcmp(list + used - tail, more) == 0)
        return;
    if (used + strlen(", ") + strlen(item) + sizeof more <= size)
        snprintf(list + used, size - used, "%s%s", used ? ", " : "", item);
    else
        snprintf(list + used, size - used, "%s", more);
}

void nci_report_delimiter(nci_report *report, char delimiter) {
    static const char *const names[] = {"tab", "space", "comma", "semicolon", ""};
    static const char named[] = "\t ,;";
    const char *found = strchr(named, delimiter);
    snprintf(report->delimiter, sizeof report->delimiter, "%s",
             found ? names[found - named] : (char[]){delimiter, 0});
}

static nci_span name_of(const nci_names *names, uint32_t node, char digits[NCI_NUMBER_SIZE]) {
    if (names->texts.count > 0)
        return nci_text_at(&names->texts, node);
    return (nci_span){digits, nci_format_integer(nci_names_number(names, node), digits)};
}

netcentral_status nci_report_edges(netcentral_context *ctx, const nci_builder *builder,
                                   const nci_numbering *numbering, nci_parts *parts) {
    const nci_edges *edges = &builder->edges;
    nci_edge ends[FIRST_EDGES];
    size_t count = NCI_MIN(edges->count, (size_t)FIRST_EDGES);
    for (size_t i = 0; i < count; i++)
        ends[i] = edges->ends[i];
    NCI_TRY(nci_renumber(ctx, numbering, ends, count));
    for (size_t i = 0; i < count; i++) {
        char digits[2][NCI_NUMBER_SIZE], weight[NCI_NUMBER_SIZE];
        nci_span source = name_of(&parts->names, ends[i].source, digits[0]);
        nci_span target = name_of(&parts->names, ends[i].target, digits[1]);
        nci_format_real(edges->weighted && i < edges->weight_count ? edges->weights[i] : 1, weight);
        NCI_REPORT_ADD(parts->facts.report.first_edges,
                       edges->weighted ? "%.*s %s %.*s (%s)" : "%.*s %s %.*s", NCI_SHOW(source),
                       builder->orientation == NCI_UNDIRECTED ? "--" : "->", NCI_SHOW(target),
                       weight);
    }
    return NETCENTRAL_OK;
}
