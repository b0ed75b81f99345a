/* Where the rows go. A file is replaced atomically, so it is never half there. */
#include "cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static netcentral_status cannot_write(cli *cli, const char *path) {
    cli_fail(cli, NETCENTRAL_ERROR_IO, "cannot write %s: %s", path ? path : "the output",
             strerror(errno));
    return NETCENTRAL_ERROR_IO;
}

static int32_t columnar_format(const char *path) {
    const char *extension = strrchr(path, '.');
    if (!extension)
        return 0;
    if (strcasecmp(extension, ".arrow") == 0 || strcasecmp(extension, ".feather") == 0)
        return NETCENTRAL_ARROW_FILE;
    if (strcasecmp(extension, ".arrows") == 0)
        return NETCENTRAL_ARROW_STREAM;
    return strcasecmp(extension, ".parquet") == 0 ? NETCENTRAL_PARQUET : 0;
}

static table_format format_for(const char *path, bool json) {
    const char *extension = strrchr(path, '.');
    if (columnar_format(path))
        return TABLE_COLUMNAR;
    if (extension && strcasecmp(extension, ".csv") == 0)
        return TABLE_CSV;
    if (extension && strcasecmp(extension, ".tsv") == 0)
        return TABLE_TSV;
    return json || (extension && strcasecmp(extension, ".json") == 0) ? TABLE_JSON : TABLE_TSV;
}

/* Plain text under one of these names would fail only later, in another program. */
static bool promises_other_format(const char *path) {
    static const char *const others[] = {".gz",   ".zst",     ".bz2", ".xz",  ".zip", ".xls",
                                         ".xlsx", ".ods",     ".npy", ".npz", ".ncg", ".gml",
                                         ".gexf", ".graphml", ".png", ".pdf"};
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < NCI_LENGTH(others); i++)
        if (strcasecmp(extension, others[i]) == 0)
            return true;
    return false;
}

static const char *path_of(const table_writer *writer) {
    return writer->file ? writer->file->path : NULL;
}

/* A signal that ends the command removes the temporary file, once that has a name. */
static void guard_temporary(cli *cli, const table_writer *writer) {
    if (writer == &cli->output && writer->file->temporary[0])
        cli_remove_if_killed(writer->file->temporary);
}

/* Returns a descriptor for the writer's stream, or -1. */
static int open_descriptor(cli *cli, const char *path, table_writer *writer) {
    /* Replacing the file behind standard output would destroy the log that it is redirected to, and
     * opening it again would let the stream write over the rows. */
    nci_file_info old;
    int stream = nci_os_path_info(path, &old) ? cli_standard_stream(&old) : -1;
    if (stream >= 0)
        return nci_os_duplicate(stream);
    if (strcmp(path, "-") != 0 && nci_os_is_written_in_place(path))
        return nci_os_open_in_place(path);

    char resolved[NCI_PATH_SIZE];
    if (!nci_os_may_replace(path) || !nci_os_follow_links(path, resolved) ||
        !(writer->file = calloc(1, sizeof *writer->file)) ||
        !nci_replacement_open(writer->file, resolved))
        return -1;
    guard_temporary(cli, writer);
    return nci_os_duplicate(writer->file->descriptor);
}

static netcentral_status open_file(cli *cli, const char *path, table_writer *writer) {
    *writer = (table_writer){.format = format_for(path, cli_has(cli, "json"))};
    if (!*path || promises_other_format(path))
        return cli_fail(
            cli, NETCENTRAL_ERROR_OPTION,
            "cannot write \"%s\": rows go to a .csv, .tsv or .json file, or to Parquet or Arrow",
            path);
    int32_t columnar = columnar_format(path);
    if (columnar) /* a build without the add-on refuses it here */
        NCI_TRY(netcentral_save_check(cli->ctx, path, NULL));
    int descriptor = open_descriptor(cli, path, writer);
    if (descriptor >= 0 && (writer->stream = fdopen(descriptor, "w")))
        return columnar ? columnar_open(cli->ctx, writer, path, columnar) : NETCENTRAL_OK;
    nci_os_close(descriptor);
    return cannot_write(cli, path);
}

static bool put_in_place(cli *cli, table_writer *writer) {
    if (!nci_replacement_sync(writer->file) || !nci_replacement_name(writer->file))
        return false;
    guard_temporary(cli, writer);
    return nci_replacement_commit(writer->file);
}

static table_summary summary_of(const cli *cli, const netcentral_result *last) {
    return (table_summary){last, cli_count(cli, "seed", 1)};
}

static netcentral_status commit(cli *cli, table_writer *writer, const netcentral_result *last) {
    if (writer->format == TABLE_JSON)
        write_json_summary(writer, summary_of(cli, last));
    if (writer->columnar)
        NCI_TRY(columnar_finish(cli->ctx, writer->columnar));
    bool failed = fflush(writer->stream) != 0 || ferror(writer->stream);
    if (!failed && writer->file)
        failed = !put_in_place(cli, writer);
    return failed ? cannot_write(cli, path_of(writer)) : NETCENTRAL_OK;
}

static netcentral_status close_writer(cli *cli, table_writer *writer, const netcentral_result *last,
                                      netcentral_status status) {
    if (writer->stream && status == NETCENTRAL_OK)
        status = commit(cli, writer, last);
    columnar_free(writer->columnar);
    if (writer->file)
        nci_replacement_close(writer->file);
    if (writer->stream && writer->stream != stdout)
        fclose(writer->stream);
    if (writer == &cli->output)
        cli_remove_if_killed(NULL);
    free(writer->file);
    *writer = (table_writer){0};
    return status;
}

netcentral_status cli_begin_output(cli *cli) {
    const char *path = cli_text(cli, "o");
    cli_attach_columnar(cli);
    NCI_TRY(cli_check_files(cli));
    if (path && strcmp(path, "-") != 0)
        return open_file(cli, path, &cli->output);
    table_format plain = isatty(STDOUT_FILENO) ? TABLE_ALIGNED : TABLE_PIPE;
    cli->output =
        (table_writer){.stream = stdout, .format = cli_has(cli, "json") ? TABLE_JSON : plain};
    return NETCENTRAL_OK;
}

/* Rows are written after Ctrl-C too, and the signal must not cut a write short. */
static netcentral_status write_whole(cli *cli, table_writer *writer, netcentral_graph *graph,
                                     const netcentral_result *result) {
    cli_clear_progress(cli);
    cli_restart_after_signals(true);
    netcentral_status status = write_rows(cli->ctx, writer, graph, result);
    if (status == NETCENTRAL_OK && (fflush(writer->stream) != 0 || ferror(writer->stream)))
        status = cannot_write(cli, path_of(writer));
    cli_restart_after_signals(false);
    return status;
}

netcentral_status cli_print(cli *cli, netcentral_graph *graph, netcentral_result *result) {
    netcentral_result_free(cli->last);
    cli->last = result;
    return write_whole(cli, &cli->output, graph, result);
}

netcentral_status cli_write(cli *cli, netcentral_graph *graph, const netcentral_result *result,
                            const char *path) {
    table_writer writer;
    netcentral_status status = open_file(cli, path, &writer);
    if (status == NETCENTRAL_OK)
        status = write_whole(cli, &writer, graph, result);
    return close_writer(cli, &writer, result, status);
}

netcentral_status cli_end_output(cli *cli, netcentral_status status) {
    bool to_file = cli->output.stream != stdout, json = cli_has(cli, "json");
    bool has_table = netcentral_result_column(cli->last, 0) != NULL;
    cli_clear_progress(cli);
    if (status == NETCENTRAL_CANCELLED && cli->last)
        status = NETCENTRAL_OK;

    /* Where there is neither a table nor an OUT file, the summary is the answer. */
    bool summary_written = cli->output.format == TABLE_JSON && !to_file;
    if (status == NETCENTRAL_OK && cli->last && !has_table && cli->output.format != TABLE_JSON &&
        (to_file || !cli_has(cli, "out"))) {
        if (to_file)
            status = write_rows(cli->ctx, &cli->output, NULL, netcentral_result_summary(cli->last));
        else
            write_summary(stdout, summary_of(cli, cli->last), false);
        summary_written = !to_file;
    }
    NCI_TRY(close_writer(cli, &cli->output, cli->last, status));

    if (json && to_file) {
        table_writer writer = {.stream = stdout, .format = TABLE_JSON};
        return commit(cli, &writer, cli->last);
    }
    if (cli->last && !summary_written && !cli_has(cli, "quiet"))
        write_summary(stderr, summary_of(cli, cli->last), true);
    return NETCENTRAL_OK;
}
