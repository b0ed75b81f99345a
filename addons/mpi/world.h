/* The processes that this one is a rank among. There is one per process, as there is one MPI. */
#ifndef CLI_MPI_WORLD_H
#define CLI_MPI_WORLD_H

#include "../../tools/cli.h"

#include <netcentral/cluster.h>

/* world.c: call this after MPI_Init. */
void world_begin(cli *cli);
const netcentral_cluster *world_cluster(void);

static inline bool world_is_root(void) {
    return world_cluster()->rank == 0;
}

/* Every collective step starts with this, and a rank that fails calls it on its way out, so the
 * others meet it at their next step instead of waiting for ever. Returns the status of the lowest
 * rank that has failed, on every rank and with that rank's message; and from then on, at once. */
netcentral_status world_agree(netcentral_status status);

/* For a failure inside PETSc, where the other ranks may be left waiting. If they do not turn up
 * within seconds, it shows the message and aborts the job. */
netcentral_status world_fail_or_abort(netcentral_status status);

/* solver.c. The words are those of PETSc's options, after the program's name. */
netcentral_status solver_begin(cli *cli, int count, char **words);
void solver_note_unused_options(cli *cli);
void solver_end(void);
netcentral_status solver_set_matrix(void *user, const netcentral_matrix *matrix);
netcentral_status solver_solve(void *user, const double *b, double *x, double tolerance,
                               uint64_t max_iterations, uint64_t *iterations);

#endif
