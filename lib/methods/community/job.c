#include "methods/job.h"

#include <netcentral/community.h>

extern const nci_option nci_community_options[];

static netcentral_status run(netcentral_context *ctx, nci_request *request) {
    const netcentral_result *seeds;
    netcentral_result *rows;
    NCI_TRY(nci_request_read(ctx, request, "from", &seeds));
    if (netcentral_result_rows(seeds) == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_ARGUMENT, "a community needs at least one seed");
    NCI_TRY(netcentral_community(ctx, request->graph, netcentral_result_integers(seeds, "node"),
                                 netcentral_result_rows(seeds),
                                 nci_request_options(request, nci_community_options), &rows));
    return nci_request_emit(request, rows);
}

static const nci_field columns[] = {
    NCI_COLUMN_NODE,
    {"score", NETCENTRAL_TYPE_REAL,
     "its personalized PageRank over its weighted degree; the seeds first, then the highest"},
    {0}};

static const nci_field scalars[] = {
    {"conductance", NETCENTRAL_TYPE_REAL,
     "the cut over the volume, or over that of the rest of the graph if it is less"},
    {"certain", NETCENTRAL_TYPE_BOOLEAN,
     "enough is known of the rest; else the conductance is cut over volume, a lower bound"},
    {"smoothed", NETCENTRAL_TYPE_BOOLEAN,
     "the scores were averaged over neighbours, which gave a better cut"},
    {"cut", NETCENTRAL_TYPE_REAL, "weight of the links that leave the community"},
    {"volume", NETCENTRAL_TYPE_REAL, "sum of its weighted degrees"},
    NCI_SCALAR_STOP,
    {"arcs", NETCENTRAL_TYPE_INTEGER, "arcs that pushes followed"},
    {"explored", NETCENTRAL_TYPE_INTEGER, "nodes reached"},
    {"requests", NETCENTRAL_TYPE_INTEGER, "requests spent, where rows cost any"},
    NCI_SCALAR_FAILED,
    {0}};

const nci_job nci_community_job = {
    .name = "community",
    .help = "the community around some nodes",
    .details = "Finds a set that holds the seeds and that few links leave: the best sweep cut of\n"
               "their personalized PageRank. It explores only their surroundings.\n\n"
               "  netcentral community friends.txt --from alice\n"
               "  netcentral community web.ncg --from 17 --from 42 --max-size 200 -o members.csv",
    .inputs = (const nci_input[]){NCI_INPUT_GRAPH,
                                  {"from", NCI_NODE, NCI_REQUIRED | NCI_REPEATED, "a seed"},
                                  {0}},
    .options = {nci_community_options},
    .columns = columns,
    .scalars = scalars,
    .run = run,
};
