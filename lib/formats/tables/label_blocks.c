/* Reads class blocks, the seeds files of Sokol's thesis (section 8.2.4): an optional line of
 * description, then for each class its name and the names of its nodes, one to a line. An empty
 * line ends a class. */
#include "formats/tables/label_entries.h"

#include "base/memory.h"
#include "formats/tables/headings.h"

#include <string.h>

enum { HEAD_BYTES = 1 << 16, PROBED_LINES = 6 };

static bool has_delimiter(nci_span line) {
    for (size_t i = 0; i < line.length; i++)
        if (strchr(" \t,;|", line.text[i]))
            return true;
    return false;
}

static nci_span after_first_line(nci_span text) {
    nci_span line;
    nci_span_line(&text, &line);
    return text;
}

/* In blocks, the lines after a class's name are nodes as they stand; in a table they are not. */
netcentral_status nci_labels_look_like_blocks(netcentral_context *ctx, nci_labels_reading *reading,
                                              bool *blocks) {
    nci_span rest, line;
    NCI_TRY(nci_text_peek(ctx, reading->input->text, HEAD_BYTES, &rest));
    /* Our writer leaves line 2 empty. Elsewhere a tab is a delimiter, and not worth a look-up. */
    bool spaced = nci_span_starts(after_first_line(rest), "\n");
    size_t probed = 0, whole = 0;
    *blocks = false;
    if (nci_starts_with_own_header(rest) && !nci_span_starts(rest, "node\n"))
        return NETCENTRAL_OK;
    for (bool inside = false; probed < PROBED_LINES && nci_span_line(&rest, &line);) {
        line = nci_span_trim(line);
        if (inside && line.length) {
            bool marked = line.text[0] == '#', fits = !marked && !has_delimiter(line);
            if (!fits && (spaced || !memchr(line.text, '\t', line.length)))
                NCI_TRY(nci_labels_is_node(ctx, reading, line, &fits));
            probed += fits || !marked;
            whole += fits;
        }
        inside = line.length > 0;
    }
    *blocks = whole > 0 && 2 * whole >= probed;
    return NETCENTRAL_OK;
}

typedef struct block {
    char *class; /* NULL between blocks */
    uint64_t line;
    size_t members, number;
} block;

static netcentral_status open_block(netcentral_context *ctx, const nci_text *text, nci_span name,
                                    block *b) {
    nci_free(b->class);
    *b = (block){nci_copy_text(ctx, name.text, name.length), nci_text_line_number(text), 0,
                 b->number + 1};
    return b->class ? NETCENTRAL_OK : NETCENTRAL_ERROR_MEMORY;
}

static netcentral_status take_line(netcentral_context *ctx, nci_labels_reading *reading,
                                   nci_span line, block *b) {
    if (!b->class)
        return open_block(ctx, reading->input->text, line, b);
    uint64_t number = nci_text_line_number(reading->input->text);
    bool known = true;
    if (number == 2)
        NCI_TRY(nci_labels_is_node(ctx, reading, line, &known));
    if (!known) {
        nci_notice(ctx,
                   "%s, line 2: \"%.*s\" is not a node, so it is taken for a class, and line 1 "
                   "for a description",
                   reading->input->origin.name, NCI_SHOW(line));
        return open_block(ctx, reading->input->text, line, b);
    }
    b->members++;
    return nci_label_entries_add(ctx, &reading->entries, 0, line, nci_span_of(b->class), number);
}

/* A plain list of nodes would be read as one class that is named after the first. Our writer has
 * that name on line 3. */
static netcentral_status refuse_plain_list(netcentral_context *ctx, nci_labels_reading *reading,
                                           const block *last) {
    const nci_label_entries *entries = &reading->entries;
    if (reading->config.label_format == NCI_LABELS_BLOCKS || last->number != 1 || last->line == 3 ||
        !entries->count)
        return NETCENTRAL_OK;
    nci_span class = nci_text_at(&entries->classes, 0);
    bool listed = nci_span_is(class, NCI_KNOWN_HEADINGS);
    if (!listed)
        NCI_TRY(nci_labels_is_node(ctx, reading, class, &listed));
    if (!listed)
        return NETCENTRAL_OK;
    return nci_fail_at(ctx, reading->input->origin, last->line,
                       "the file has one column, but a label needs a node and a class; if "
                       "\"%.*s\" is the class of all that follow, give `label_format` blocks",
                       NCI_SHOW(class));
}

static netcentral_status read_lines(netcentral_context *ctx, nci_labels_reading *reading,
                                    block *b) {
    for (nci_span line;;) {
        NCI_TRY(nci_text_line(ctx, reading->input->text, &line));
        bool end = !line.text;
        if (!end && (line = nci_span_trim(line)).length) {
            NCI_TRY(take_line(ctx, reading, line, b));
            continue;
        }
        if (b->class && !b->members && b->line > 1)
            nci_notice(ctx, "%s, line %" PRIu64 ": the class \"%.80s\" has no nodes",
                       reading->input->origin.name, b->line, b->class);
        if (end)
            return refuse_plain_list(ctx, reading, b);
        nci_free(b->class);
        b->class = NULL;
    }
}

netcentral_status nci_labels_read_blocks(netcentral_context *ctx, nci_labels_reading *reading) {
    block b = {0};
    netcentral_status status = read_lines(ctx, reading, &b);
    nci_free(b.class);
    return status;
}
