/* netcentral-mpi: the frame of the netcentral command, run by every rank of an MPI job. */
#include "world.h"

#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: mpirun -n RANKS netcentral-mpi classify|pagerank STORE [FLAGS] [PETSC OPTIONS]\n\n"
    "Runs a command of netcentral with the graph split among the ranks. The flags and the output\n"
    "are the same, and netcentral-mpi COMMAND --help lists them. --threads (default 1) and "
    "--memory\n"
    "are per rank. Options such as -ksp_type gmres or -log_view go to PETSc.\n\n"
    "  netcentral convert edges.txt graph.ncg\n"
    "  mpirun -n 8 netcentral-mpi classify graph.ncg --labels known.csv -o classes.csv\n";

typedef struct word_list {
    char **words;
    int count;
} word_list;

/* One dash and a name with an underscore, which none of our own flags has. */
static bool is_for_petsc(const char *word) {
    size_t length = strspn(word + (*word == '-'), "abcdefghijklmnopqrstuvwxyz0123456789_");
    return *word == '-' && length > 2 && !word[1 + length] && strchr(word + 2, '_');
}

static bool is_flag(const char *word) {
    return word[0] == '-' && !strchr("0123456789.", word[1]);
}

/* Moves PETSc's options and their values to its own list. */
static void take_petsc_words(word_list *own, word_list *petsc) {
    int kept = 0;
    bool ended = false;
    for (int i = 0; i < own->count; i++) {
        ended |= strcmp(own->words[i], "--") == 0;
        if (ended || !is_for_petsc(own->words[i])) {
            own->words[kept++] = own->words[i];
            continue;
        }
        petsc->words[petsc->count++] = own->words[i];
        if (i + 1 < own->count && !is_flag(own->words[i + 1]))
            petsc->words[petsc->count++] = own->words[++i];
    }
    own->count = kept;
}

static netcentral_status refuse_standard_input(cli *cli) {
    bool piped = false;
    for (const cli_flag *flag = cli->flags; flag < cli->flags + cli->flag_count; flag++)
        piped |= cli_reads_file(flag) && cli_has(cli, flag->key) &&
                 strcmp(cli_text(cli, flag->key), "-") == 0;
    return piped
               ? cli_fail(cli, NETCENTRAL_ERROR_OPTION,
                          "standard input does not reach every rank; name a file that all can read")
               : NETCENTRAL_OK;
}

/* A bad path fails early, but no file exists until there are rows. So a job that is killed leaves
 * none behind, and until then signals need no care. */
static netcentral_status prepare_root(cli *cli) {
    cli_attach_terminal(cli);
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    NCI_TRY(cli_begin_output(cli));
    if (cli->output.file)
        cli_end_output(cli, NETCENTRAL_ERROR_IO);
    return NETCENTRAL_OK;
}

static netcentral_status run(cli *cli, word_list own, word_list petsc) {
    NCI_TRY(cli_read_arguments(cli, own.count, own.words));
    if (cli_has(cli, "help")) {
        if (world_is_root()) {
            puts(usage);
            cli_show_help(cli);
        }
        return NETCENTRAL_OK;
    }
    NCI_TRY(refuse_standard_input(cli));
    if (!cli_has(cli, "threads"))
        netcentral_context_set_threads(cli->ctx, 1);
    NCI_TRY(world_agree(world_is_root() ? prepare_root(cli) : NETCENTRAL_OK));
    NCI_TRY(solver_begin(cli, petsc.count, petsc.words));
    return cli_run_job(cli);
}

/* On rank 0: completes or discards the output, and says what went wrong. */
static int conclude(cli *cli, netcentral_status status) {
    if (status == NETCENTRAL_OK && !cli_has(cli, "quiet"))
        solver_note_unused_options(cli);
    bool interrupted = status == NETCENTRAL_CANCELLED || cli_was_interrupted();
    if (cli->output.stream)
        status = cli_end_output(cli, interrupted ? NETCENTRAL_ERROR_IO : status);
    if (status == NETCENTRAL_OK || !interrupted)
        return cli_conclude(cli, "netcentral-mpi: ", status);
    cli_say(cli, "netcentral-mpi: ", "interrupted");
    return CLI_INTERRUPTED;
}

static int out_of_memory(void) {
    fputs("netcentral-mpi: out of memory\n", stderr);
    return MPI_Abort(MPI_COMM_WORLD, CLI_FAILED);
}

static int run_command(cli *cli, int argc, char **argv) {
    word_list own = {argv + 2, argc - 2}, petsc = {(char **)calloc((size_t)argc, sizeof *argv), 1};
    if (!petsc.words)
        return out_of_memory();
    petsc.words[0] = argv[0];
    take_petsc_words(&own, &petsc);
    netcentral_status status = world_agree(run(cli, own, petsc));
    int code = world_is_root() ? conclude(cli, status) : CLI_DONE;
    solver_end();
    free((void *)petsc.words);
    return code;
}

static int explain(const char *first) {
    if (strcmp(first, "--version") == 0) {
        printf("netcentral-mpi %s\n", netcentral_version());
        return CLI_DONE;
    }
    bool asked = !strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help");
    if (!asked && *first)
        fprintf(stderr, "netcentral-mpi: there is no command \"%s\"\n\n", first);
    fputs(usage, asked ? stdout : stderr);
    return asked ? CLI_DONE : CLI_USAGE;
}

/* Only rank 0 exits with a failure, so that the launcher reports it once. */
int main(int argc, char **argv) {
    int threading;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    const char *first = argc > 1 ? argv[1] : "";
    cli cli = {0};
    world_begin(&cli);
    cli.cluster = world_cluster();
    netcentral_status status = netcentral_context_new(&cli.ctx);
    if (status == NETCENTRAL_OK)
        status = cli_load_job(&cli, first);
    int code = status == NETCENTRAL_OK             ? run_command(&cli, argc, argv)
               : status == NETCENTRAL_ERROR_MEMORY ? out_of_memory()
               : world_is_root()                   ? explain(first)
                                                   : CLI_DONE;
    cli_free(&cli);
    fflush(stdout);
    MPI_Finalize();
    return code;
}
