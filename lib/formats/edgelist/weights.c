/* Chooses the column of weights, where no heading says "weight". */
#include "formats/edgelist/chooser.h"

#include "base/number.h"

typedef enum fitness { UNFIT, POOR, FAIR, GOOD } fitness;

static bool is_zero(nci_span cell) {
    double value;
    return cell.length == 0 || (nci_parse_real(cell.text, cell.length, &value) && value == 0);
}

/* STRING lists each kind of evidence, most of them 0, and then their "combined_score". */
static fitness fitness_of(const nci_chooser *c, size_t column) {
    nci_span heading = nci_record_cell(c->header, column);
    if (!nci_records_is_numeric(c->records, column) ||
        nci_heading_has_word(heading, "id|ids|idx|index|key|uuid|suid") ||
        nci_is_headed(c->header, column, "no|nr|row") ||
        (column == 0 && c->count > 2 && nci_first_column_counts_rows(c->rows, c->count)))
        return UNFIT;
    if (nci_heading_has_word(heading, "weight|weights|combined"))
        return GOOD;
    bool when = nci_heading_has_word(heading, NCI_TIME_WORDS);
    return when || (heading.length > 0 && nci_every_row(c, column, is_zero)) ? POOR : FAIR;
}

/* The first of the fittest free columns, other than `except`. */
static size_t find_values(const nci_chooser *c, size_t except) {
    size_t found = NCI_NO_COLUMN;
    fitness best = UNFIT;
    for (size_t column = nci_free_column(c, 0); column != NCI_NO_COLUMN;
         column = nci_free_column(c, column + 1)) {
        fitness fit = column == except ? UNFIT : fitness_of(c, column);
        found = fit > best ? column : found;
        best = NCI_MAX(best, fit);
    }
    return found;
}

static netcentral_status take_values(const nci_chooser *c, size_t values) {
    nci_columns *chosen = c->columns;
    char name[NCI_COLUMN_NAME_SIZE];
    size_t other = values == NCI_NO_COLUMN ? nci_free_column(c, 0) : find_values(c, values);
    if (values != NCI_NO_COLUMN && other != NCI_NO_COLUMN)
        nci_notice(c->ctx, "%s: the weights are %s, though %s could be; `weight` chooses",
                   c->origin.name, chosen->values, nci_column_name(c, other, name));
    /* A column with some text is refused at the row that has it. */
    if (values == NCI_NO_COLUMN && !nci_records_is_numeric(c->records, other))
        values = other;
    chosen->weight = values;
    chosen->claims.weighted = values != NCI_NO_COLUMN || c->count == 0;
    if (chosen->claims.weighted)
        return NETCENTRAL_OK;
    if (c->width <= 2)
        return nci_fail(c->ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s has no third column, so it cannot be `weighted`; `count_repeats` "
                        "weighs an edge by its number of rows",
                        c->origin.name);
    return nci_fail(c->ctx, NETCENTRAL_ERROR_FORMAT,
                    "%s is to be `weighted`, but no column looks like weights; name it with "
                    "`weight`",
                    c->origin.name);
}

netcentral_status nci_choose_weight(const nci_chooser *c, const nci_preamble *preamble) {
    nci_columns *chosen = c->columns;
    if (chosen->weight == NCI_NO_COLUMN && preamble->claims.weighted &&
        !nci_column_is_taken(c, 2) && (c->width > 2 || c->count == 0))
        chosen->weight = 2;
    chosen->claims.weighted = chosen->weight != NCI_NO_COLUMN;
    if (chosen->claims.weighted || chosen->weight_key)
        return NETCENTRAL_OK;
    size_t values = find_values(c, NCI_NO_COLUMN);
    if (values != NCI_NO_COLUMN)
        chosen->claims.values = nci_column_name(c, values, chosen->values);
    const netcentral_graph *updated = c->config->updated;
    if (values != NCI_NO_COLUMN && c->config->weighted == NCI_AUTO && !c->config->count_repeats &&
        updated && nci_graph_is(updated, NETCENTRAL_WEIGHTED) && fitness_of(c, values) >= FAIR) {
        nci_notice(c->ctx, "%s: the graph is weighted, so the weights are %s; `weight` chooses",
                   c->origin.name, chosen->values);
        return take_values(c, values);
    }
    bool counts =
        c->config->count_repeats && (values == NCI_NO_COLUMN || fitness_of(c, values) < FAIR);
    return c->config->weighted == 1 && !counts ? take_values(c, values) : NETCENTRAL_OK;
}
