/* The journal: one record per request sent, in a file of JSON lines or in memory.
 * docs/remote-graphs.md describes the format. */
#ifndef NCI_HTTP_JOURNAL_H
#define NCI_HTTP_JOURNAL_H

#include "http/profile.h"

/* Records are numbered from 1, so that 0 means none. */
typedef struct nci_http_entry {
    uint64_t offset, length, cost;
    uint64_t parsed_size;
    size_t later; /* the next try of the same request */
    bool answered;
    bool charged;  /* a call has paid for it since the journal was opened */
    bool forgiven; /* it came during an outage: it is no answer, and uses up no retry */
    bool doubted;  /* the same for a "gone" of 1.0, which may have been a fault of the service */
} nci_http_entry;

typedef struct nci_http_journal {
    char *path; /* NULL if the lines are in `memory` */
    int file;
    uint64_t owner; /* the process that locked the file, and alone may write */
    nci_string memory;
    uint64_t size;
    double synced_at;

    nci_http_entry *entries;
    size_t count, capacity;
    size_t last_answer; /* the last record that is no failure, once one has been "ok" */
    size_t last_ok;
    bool has_gone;
    const nci_http_edition *edition; /* that began the journal */
    const char *omitted;             /* what some of its random pages leave out, or NULL */
    uint64_t cost;                   /* of all records */
    uint64_t budget;                 /* under which the last record was written, or 0 */
    json_t *first_tries;             /* by key */
    json_t *batches;     /* by call and node: the keys of the batches that asked about it */
    json_t *pauses;      /* by call: the end of the last pause that the server asked for */
    uint64_t index_size; /* about the bytes of those three */
    netcentral_charge *entries_charge, *index_charge;
} nci_http_journal;

/* Opens or begins a journal for the run that `identity` describes, and locks it. A torn last line
 * is cut off. Close the journal whether or not this succeeds. */
netcentral_status nci_http_journal_open(netcentral_context *ctx, const char *path,
                                        const json_t *identity, nci_http_journal *journal);
void nci_http_journal_close(nci_http_journal *journal);

/* Fails in a child of the process that opened the file. */
netcentral_status nci_http_journal_check_owner(netcentral_context *ctx,
                                               const nci_http_journal *journal);

/* Writes a record through to the system. It becomes number `journal->count`. */
netcentral_status nci_http_journal_append(netcentral_context *ctx, nci_http_journal *journal,
                                          const json_t *record);

/* Marks the failures since the last answer as an outage, so that they use up no retries. */
netcentral_status nci_http_journal_note_outage(netcentral_context *ctx, nci_http_journal *journal);

/* Notes the budget under which the next records are written, if it is a new one. */
netcentral_status nci_http_journal_note_budget(netcentral_context *ctx, nci_http_journal *journal,
                                               uint64_t budget);

/* The try of a request that came after record `previous`. */
size_t nci_http_journal_next_try(const nci_http_journal *journal, const char *key, size_t previous);

netcentral_status nci_http_journal_read(netcentral_context *ctx, const nci_http_journal *journal,
                                        size_t number, json_t **record);

/* The target of the first batch that asked about this node, or NULL. Batches that this run has
 * seen fail are passed over, as they were by the run that wrote them. */
const char *nci_http_journal_batch(const nci_http_journal *journal, const char *call,
                                   const char *node);

#endif
