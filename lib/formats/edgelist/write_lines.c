/* One line per edge. Lines are made in the output's own buffer, and a row's source is spelled once
 * for all its edges. */
#include "formats/graph/writer.h"

#include "base/memory.h"

/* A name up to this length is copied at a fixed size, and a line of two such fits the room. */
enum { SHORT_NAME = NCI_NUMBER_SIZE, LINE_ROOM = 8 * NCI_NUMBER_SIZE };

typedef struct line_job {
    const nci_line_style *style;
    nci_output *output;
    char *next, *limit;
    uint8_t *linked; /* a bit per node */
    bool directed;
} line_job;

static void refill(line_job *job) {
    nci_output_filled(job->output, job->next);
    job->next = nci_output_room(job->output, &job->limit);
}

static void put_text(line_job *job, const char *text, size_t length) {
    if (length <= SHORT_NAME) {
        memcpy(job->next, text, length);
        job->next += length;
        return;
    }
    nci_output_filled(job->output, job->next);
    nci_output_write(job->output, text, length);
    job->next = nci_output_room(job->output, &job->limit);
}

static void put_name(line_job *job, uint32_t node) {
    size_t length;
    const char *text = nci_texts_get(&job->style->names.texts, node, &length);
    put_text(job, text, length);
}

static void put_row(line_job *job, uint32_t node, const uint32_t *targets, const double *weights,
                    size_t count) {
    const nci_line_style *style = job->style;
    bool textual = style->names.texts.count > 0;
    char digits[SHORT_NAME] = {0};
    size_t digit_count =
        textual ? 0 : nci_format_integer(nci_names_number(&style->names, node), digits);
    size_t fixed_length = style->fixed_cell ? strlen(style->fixed_cell) : 0;
    for (size_t i = 0; i < count; i++) {
        if (job->limit - job->next < LINE_ROOM)
            refill(job);
        if (textual) {
            put_name(job, node);
            *job->next++ = style->separator;
            put_name(job, targets[i]);
        } else {
            memcpy(job->next, digits, sizeof digits);
            job->next += digit_count;
            *job->next++ = style->separator;
            job->next += nci_format_integer(
                nci_names_number(&style->names, targets[i]) - style->target_drop, job->next);
        }
        if (style->fixed_cell) {
            *job->next++ = style->separator;
            put_text(job, style->fixed_cell, fixed_length);
        }
        if (weights) {
            *job->next++ = style->separator;
            job->next += nci_format_real(weights[i], job->next);
        }
        *job->next++ = '\n';
    }
}

static void link_node(line_job *job, uint32_t node) {
    job->linked[node / 8] |= (uint8_t)(1U << node % 8);
}

static netcentral_status put_block(netcentral_context *ctx, void *user, const nci_block *block,
                                   size_t worker) {
    (void)ctx;
    (void)worker;
    line_job *job = user;
    for (uint32_t i = 0; i < block->count; i++) {
        uint32_t node = block->first + i;
        uint64_t begin = block->offsets[i], end = block->offsets[i + 1];
        if (begin < end)
            link_node(job, node);
        for (uint64_t arc = begin; job->directed && arc < end; arc++)
            link_node(job, block->targets[arc]);
        while (job->style->half == NCI_UPPER_HALF && begin < end && block->targets[begin] < node)
            begin++;
        while (job->style->half == NCI_LOWER_HALF && begin < end && block->targets[end - 1] > node)
            end--;
        if (begin < end)
            put_row(job, node, block->targets + begin,
                    block->weights ? block->weights + begin : NULL, (size_t)(end - begin));
    }
    return nci_output_status(job->output);
}

netcentral_status nci_write_lines(netcentral_context *ctx, const nci_saved_graph *saved,
                                  const nci_line_style *style, nci_output *output,
                                  uint64_t *isolated) {
    line_job job = {.style = style, .output = output, .directed = saved->directed};
    job.linked = NCI_NEW(ctx, uint8_t, saved->node_count / 8 + 1);
    if (!job.linked)
        return NETCENTRAL_ERROR_MEMORY;
    job.next = nci_output_room(output, &job.limit);
    netcentral_status status =
        nci_rows_sweep_in_order(ctx, &saved->rows, "writing", put_block, &job);
    nci_output_filled(output, job.next);
    *isolated = 0;
    for (uint32_t v = 0; v < saved->node_count; v++)
        *isolated += !(job.linked[v / 8] >> v % 8 & 1);
    nci_free(job.linked);
    return status;
}
