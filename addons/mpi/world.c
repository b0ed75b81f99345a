/* Sums and exchanges over MPI, and how a failure on one rank ends them all. */
#include "world.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdlib.h>
#include <time.h>

/* MPI counts are ints, so a larger message goes in pieces. */
enum { PIECE = 1 << 30, MESSAGE_SIZE = 1024 };

static const double seconds_spinning = 0.005, seconds_before_abort = 3, seconds_per_rank = 0.25;

static struct {
    cli *cli;
    netcentral_cluster cluster;
    MPI_Comm ranks; /* apart from PETSc's */
    netcentral_status failure;
} world;

const netcentral_cluster *world_cluster(void) {
    return &world.cluster;
}

static void abort_world(const char *message, int code) {
    cli_end_output(world.cli, NETCENTRAL_ERROR_IO);
    cli_say(world.cli, "netcentral-mpi: ", message);
    MPI_Abort(MPI_COMM_WORLD, code);
}

/* Naps through a long wait, to leave the processor to a rank that is still at work. */
static int lowest_of(int own, double patience) {
    int lowest, done = 0;
    MPI_Request request;
    MPI_Iallreduce(&own, &lowest, 1, MPI_INT, MPI_MIN, world.ranks, &request);
    for (double start = MPI_Wtime(); !done;) {
        MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE);
        double waited = done ? 0 : MPI_Wtime() - start;
        if (waited > patience)
            abort_world(netcentral_context_message(world.cli->ctx), CLI_FAILED);
        if (waited > seconds_spinning && cli_was_interrupted())
            abort_world("interrupted", CLI_INTERRUPTED);
        if (waited > seconds_spinning)
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return lowest;
}

static netcentral_status agree(netcentral_status status, double patience) {
    if (world.failure != NETCENTRAL_OK)
        return world.failure;
    int rank = (int)world.cluster.rank;
    int failed = lowest_of(status == NETCENTRAL_OK ? INT_MAX : rank, patience);
    if (failed == INT_MAX)
        return NETCENTRAL_OK;

    struct {
        netcentral_status status;
        char message[MESSAGE_SIZE];
    } cause = {status, ""};
    int used = rank > 0 ? snprintf(cause.message, MESSAGE_SIZE, "rank %d: ", rank) : 0;
    snprintf(cause.message + used, MESSAGE_SIZE - (size_t)used, "%s",
             netcentral_context_message(world.cli->ctx));
    MPI_Bcast(&cause, sizeof cause, MPI_BYTE, failed, world.ranks);
    world.failure = cause.status;
    return netcentral_context_fail(world.cli->ctx, cause.status, cause.message);
}

netcentral_status world_agree(netcentral_status status) {
    return agree(status, INFINITY);
}

/* Higher ranks wait longer, so that of several that are left alone just one gets to speak. */
netcentral_status world_fail_or_abort(netcentral_status status) {
    return agree(status, seconds_before_abort + seconds_per_rank * (double)world.cluster.rank);
}

static int piece_of(uint64_t size, uint64_t done) {
    return size - done < PIECE ? (int)(size - done) : PIECE;
}

static netcentral_status sum(void *user, double *values, size_t count) {
    (void)user;
    NCI_TRY(world_agree(NETCENTRAL_OK));
    for (size_t done = 0; done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece_of(count, done), MPI_DOUBLE, MPI_SUM,
                      world.ranks);
    return NETCENTRAL_OK;
}

static netcentral_status exchange(void *user, const void *const *sends, const uint64_t *send_sizes,
                                  void *const *receives, const uint64_t *receive_sizes) {
    int ranks = (int)world.cluster.rank_count, count = 0;
    size_t most = 1;
    for (int r = 0; r < ranks; r++)
        most += send_sizes[r] / PIECE + receive_sizes[r] / PIECE + 2;
    MPI_Request *requests = (MPI_Request *)calloc(most, sizeof(MPI_Request));
    if (!requests)
        return cli_fail(user, NETCENTRAL_ERROR_MEMORY, "out of memory");
    netcentral_status status = world_agree(NETCENTRAL_OK);
    for (int r = 0; r < ranks && status == NETCENTRAL_OK; r++) {
        for (uint64_t done = 0; done < receive_sizes[r]; done += PIECE)
            MPI_Irecv((char *)receives[r] + done, piece_of(receive_sizes[r], done), MPI_BYTE, r, 0,
                      world.ranks, &requests[count++]);
        for (uint64_t done = 0; done < send_sizes[r]; done += PIECE)
            MPI_Isend((const char *)sends[r] + done, piece_of(send_sizes[r], done), MPI_BYTE, r, 0,
                      world.ranks, &requests[count++]);
    }
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
    free((void *)requests);
    return status;
}

void world_begin(cli *cli) {
    int rank, count;
    MPI_Comm_dup(MPI_COMM_WORLD, &world.ranks);
    MPI_Comm_rank(world.ranks, &rank);
    MPI_Comm_size(world.ranks, &count);
    world.cli = cli;
    world.cluster = (netcentral_cluster){.size = sizeof world.cluster,
                                         .rank = (uint64_t)rank,
                                         .rank_count = (uint64_t)count,
                                         .user = cli,
                                         .sum = sum,
                                         .exchange = exchange,
                                         .set_matrix = solver_set_matrix,
                                         .solve = solver_solve};
}
