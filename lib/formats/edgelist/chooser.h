/* What the files that choose the columns of a list of edges share. */
#ifndef NCI_FORMATS_EDGELIST_CHOOSER_H
#define NCI_FORMATS_EDGELIST_CHOOSER_H

#include "formats/delimited/cell_set.h"
#include "formats/edgelist/columns.h"

typedef struct nci_chooser {
    netcentral_context *ctx;
    const nci_records *records;
    const nci_open_config *config;
    nci_origin origin;
    const nci_record *header, *rows;
    size_t count, width;
    bool declared; /* a first line such as "% sym" says that the first two columns are the ends */
    nci_columns *columns;
} nci_chooser;

/* chooser.c */
bool nci_column_is_taken(const nci_chooser *c, size_t column);

/* The first column from `first` on that has no role yet and could have one, or NCI_NO_COLUMN. */
size_t nci_free_column(const nci_chooser *c, size_t first);

/* As nci_records_find, but not a column that has a role. */
size_t nci_find_free_column(const nci_chooser *c, const char *names);

/* Whether there are rows, and all pass a test in a column. */
bool nci_every_row(const nci_chooser *c, size_t column, bool (*is)(nci_span));

/* For messages: column 3, or column "dist" if it has a heading. */
enum { NCI_COLUMN_NAME_SIZE = 96 };
const char *nci_column_name(const nci_chooser *c, size_t column, char name[NCI_COLUMN_NAME_SIZE]);

/* ends.c: sets the source, the target and the sides, and a relation that stands between them. */
netcentral_status nci_choose_ends(const nci_chooser *c);

/* end_signs.c. Whether three columns are "head relation tail". */
typedef enum nci_certainty { NCI_NO, NCI_PERHAPS, NCI_YES } nci_certainty;
nci_certainty nci_holds_triples(const nci_chooser *c, size_t head, size_t middle, size_t tail);

/* Whether the first of three columns has the edges' ids or times, and the others their ends. */
bool nci_leads_the_ends(const nci_chooser *c, size_t first, size_t second, size_t third);

/* Such as an airline's code and its id, which as a graph would be separate pairs, many times. */
bool nci_name_one_thing(const nci_chooser *c, size_t a, size_t b);

/* Finds the two columns of words from `first` on that share the most names, if there are two. */
bool nci_find_word_columns(const nci_chooser *c, size_t first, size_t found[2]);

/* other_tables.c, once the ends are chosen by their place. */
netcentral_status nci_refuse_other_tables(const nci_chooser *c);

/* weights.c */
netcentral_status nci_choose_weight(const nci_chooser *c, const nci_preamble *preamble);

/* headings.c. The lists are for nci_records_find. */
extern const char nci_source_headings[], nci_target_headings[], nci_weight_headings[],
    nci_person_headings[], nci_thing_headings[];

/* Headings of sources and of targets that go together, the likeliest first. Ends with NULLs. */
extern const char *const nci_end_headings[][2];

#define NCI_TIME_WORDS "timestamp|ts|date|datetime|year|unixtime|epoch"
#define NCI_RELATION_HEADINGS                                                                      \
    "relation|relations|relation type|relation id|relation name|relationship|relationship "        \
    "type|rel|rel type|predicate|pred|interaction|interaction type"
#define NCI_WEAK_RELATION_HEADINGS "edge type|link type|type|edge label|label|edge|link|property"

/* Whether a header calls three columns an edge's head, relation and tail. */
bool nci_heads_triples(const nci_record *header, size_t head, size_t middle, size_t tail);

/* Finds two columns that a header names as a pair, such as "node1" and "node2". */
bool nci_find_paired_columns(const nci_record *header, size_t *source, size_t *target);

/* Whether one of the words of a heading such as "edge_id" or "startTime" is among these. */
bool nci_heading_has_word(nci_span heading, const char *words);

#endif
