/* Chooses the columns of an edge's ends: by the header's words, or else by what the columns hold,
 * or else by their place. */
#include "formats/edgelist/chooser.h"

enum { FEW_ROWS = 8 };

static bool find_named_ends(const nci_chooser *c, size_t *source, size_t *target) {
    const nci_open_config *config = c->config;
    if (config->source || config->target) {
        *source =
            config->source ? c->columns->source : nci_find_free_column(c, nci_source_headings);
        *target =
            config->target ? c->columns->target : nci_find_free_column(c, nci_target_headings);
        return *source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN;
    }
    for (size_t i = 0; nci_end_headings[i][0]; i++) {
        *source = nci_find_free_column(c, nci_end_headings[i][0]);
        *target = nci_find_free_column(c, nci_end_headings[i][1]);
        if (*source != NCI_NO_COLUMN && *target != NCI_NO_COLUMN)
            return true;
    }
    return false;
}

/* In "user1,user2,from,to" the last two may be years, and in "tf,target,source" the last may say
 * where the row is from. */
static bool have_rivals(const nci_chooser *c) {
    const nci_columns *chosen = c->columns;
    size_t source, target;
    if (chosen->target < chosen->source && nci_free_column(c, 0) < chosen->target)
        return true;
    return (nci_find_paired_columns(c->header, &source, &target) &&
            !nci_column_is_taken(c, source) && !nci_column_is_taken(c, target)) ||
           (nci_find_free_column(c, nci_source_headings) != NCI_NO_COLUMN &&
            nci_find_free_column(c, nci_target_headings) != NCI_NO_COLUMN);
}

static void notice_ends(const nci_chooser *c, const char *remark) {
    char source[NCI_COLUMN_NAME_SIZE], target[NCI_COLUMN_NAME_SIZE];
    const size_t label = c->header->count > 0 ? sizeof "column" : 0;
    nci_column_name(c, c->columns->source, source);
    nci_column_name(c, c->columns->target, target);
    bool quoted = label && source[label] == '"' && target[label] == '"';
    nci_notice(c->ctx, "%s: edges run from %s to %s%s; `source` and `target` choose other columns",
               c->origin.name, source + (quoted ? label : 0), target + (quoted ? label : 0),
               remark);
}

/* Without a header, further columns of numbers are the usual weights and times. */
static void notice_places(const nci_chooser *c, nci_certainty triples) {
    const nci_columns *chosen = c->columns;
    size_t other = nci_free_column(c, 0);
    if (other == NCI_NO_COLUMN)
        return;
    size_t text = other;
    while (text != NCI_NO_COLUMN && nci_records_is_numeric(c->records, text))
        text = nci_free_column(c, text + 1);
    if (triples == NCI_PERHAPS)
        notice_ends(c, ", though the latter may hold a `relation`");
    else if (c->header->count > 0)
        notice_ends(c, "");
    else if (chosen->any_width || chosen->weight_key)
        return;
    else if (text != NCI_NO_COLUMN)
        nci_notice(c->ctx,
                   "%s: ignored the text in column %zu%s, so edges run from column %zu to column "
                   "%zu; `source`, `target`, `relation` and `delimiter` choose what is read, and "
                   "`format=adjlist` takes a row for a node and its neighbours",
                   c->origin.name, text + 1, c->width > text + 1 ? " and after" : "",
                   chosen->source + 1, chosen->target + 1);
    else if (chosen->source == 0 && c->count > FEW_ROWS &&
             nci_first_column_counts_rows(c->rows, c->count))
        nci_notice(c->ctx,
                   "%s: took column 1 for the sources, though it counts the rows; `source` and "
                   "`target` choose other columns",
                   c->origin.name);
}

/* The ends are the first two free columns so far. Looks for signs that they are others. */
static netcentral_status weigh_places(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t first = chosen->source, second = chosen->target, third = nci_free_column(c, second);
    size_t words[2];
    bool may_be_triples = third != NCI_NO_COLUMN && chosen->relation == NCI_NO_COLUMN;
    bool headed = may_be_triples && nci_heads_triples(c->header, first, second, third);
    nci_certainty triples =
        may_be_triples && !headed ? nci_holds_triples(c, first, second, third) : NCI_NO;
    if (headed || triples == NCI_YES) {
        chosen->relation = second;
        chosen->target = third;
        if (!headed || nci_free_column(c, 0) != NCI_NO_COLUMN)
            notice_ends(c, ", and their relation stands between");
        return NETCENTRAL_OK;
    }
    if (nci_leads_the_ends(c, first, second, third)) {
        chosen->source = second;
        chosen->target = third;
        notice_ends(c, ", as the column before them has ids or times");
        return NETCENTRAL_OK;
    }
    if (nci_find_word_columns(c, third, words) && nci_name_one_thing(c, first, second))
        return nci_fail(c->ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s: columns %zu and %zu are two names for one thing, and not the ends of "
                        "an edge; name those, as in `source=%zu` `target=%zu`",
                        c->origin.name, first + 1, second + 1, words[0] + 1, words[1] + 1);
    if (nci_is_headed(c->header, first, nci_target_headings) ||
        nci_is_headed(c->header, second, nci_source_headings)) {
        chosen->source = second;
        chosen->target = first;
        notice_ends(c, "");
        return NETCENTRAL_OK;
    }
    notice_places(c, triples);
    return NETCENTRAL_OK;
}

/* `open` is whether neither the user nor the file has said where an end is. */
static netcentral_status choose_by_place(const nci_chooser *c, bool open) {
    nci_columns *chosen = c->columns;
    if (chosen->source == NCI_NO_COLUMN)
        chosen->source = nci_free_column(c, 0);
    if (chosen->target == NCI_NO_COLUMN)
        chosen->target = nci_free_column(c, 0);
    bool found = chosen->source != NCI_NO_COLUMN && chosen->target != NCI_NO_COLUMN;
    /* If no row has both, each will be refused in its turn. */
    chosen->source = chosen->source == NCI_NO_COLUMN ? c->width : chosen->source;
    chosen->target = chosen->target == NCI_NO_COLUMN ? c->width + 1 : chosen->target;
    if (open)
        NCI_TRY(nci_refuse_other_tables(c));
    if (found && open)
        return weigh_places(c);
    if (found)
        notice_places(c, NCI_NO);
    return NETCENTRAL_OK;
}

static void choose_sides(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t person = nci_records_find(c->records, nci_person_headings),
           thing = nci_records_find(c->records, nci_thing_headings);
    bool rated = (person == chosen->source && thing == chosen->target) ||
                 (person == chosen->target && thing == chosen->source);
    /* This library writes "Left,Right,Type". */
    bool sides = nci_records_find(c->records, "type") == 2 &&
                 nci_records_find(c->records, "left") == chosen->source &&
                 nci_records_find(c->records, "right") == chosen->target;
    chosen->claims.bipartite |= rated || sides;
    if (rated && c->config->bipartite == NCI_AUTO)
        nci_notice(c->ctx,
                   "%s: took \"%.*s\" and \"%.*s\" for two kinds of node; `bipartite` settles that",
                   c->origin.name, NCI_SHOW(c->header->cells[chosen->source]),
                   NCI_SHOW(c->header->cells[chosen->target]));
}

netcentral_status nci_choose_ends(const nci_chooser *c) {
    nci_columns *chosen = c->columns;
    size_t source, target;
    bool open = !c->declared && !c->config->source && !c->config->target;
    bool named = find_named_ends(c, &source, &target);
    if (named || (open && nci_find_paired_columns(c->header, &source, &target) &&
                  !nci_column_is_taken(c, source) && !nci_column_is_taken(c, target))) {
        chosen->source = source;
        chosen->target = target;
        if (chosen->relation == NCI_NO_COLUMN && target == source + 2 &&
            !nci_column_is_taken(c, source + 1) &&
            nci_is_headed(c->header, source + 1,
                          NCI_RELATION_HEADINGS "|" NCI_WEAK_RELATION_HEADINGS))
            chosen->relation = source + 1;
        if (!named || (open && have_rivals(c)))
            notice_places(c, NCI_NO);
    } else {
        NCI_TRY(choose_by_place(c, open));
    }
    choose_sides(c);
    return NETCENTRAL_OK;
}
