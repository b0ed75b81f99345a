#include "storage/files.h"

#include "formats/bytes/output.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static contents file;

static nci_output *begin(const char *path, const char *text) {
    nci_output *output;
    OK(nci_output_open(ctx, path, NCI_PACK_NONE, &output));
    nci_output_text(output, text);
    return output;
}

static void put(const char *path, const char *text) {
    nci_output *output = begin(path, text);
    OK(nci_output_commit(output));
    nci_output_free(output);
}

START_TEST(a_file_changes_only_on_commit_and_keeps_its_permissions) {
    const char *path = scratch_file("out", "old", 3);
    ck_assert_int_eq(chmod(path, 0640), 0);
    nci_output *output = begin(path, "dropped");
    OK(nci_output_finish(output));
    nci_output_free(output);
    ck_assert_str_eq(read_contents(path, &file), "old");

    put(path, "new");
    struct stat info;
    ck_assert_str_eq(read_contents(path, &file), "new");
    ck_assert(stat(path, &info) == 0 && (info.st_mode & 0777) == 0640);
    ck_assert_uint_eq(count_scratch_files(), 1);
}

START_TEST(a_link_stays_and_its_target_is_written) {
    const char *link = scratch_path("link");
    ck_assert_int_eq(symlink("target", link), 0);
    put(link, "first");
    put(link, "second");
    struct stat info;
    ck_assert(lstat(link, &info) == 0 && S_ISLNK(info.st_mode));
    ck_assert_str_eq(read_contents(scratch_path("target"), &file), "second");
}

START_TEST(a_pipe_is_written_in_place_even_with_a_patch) {
    const char *path = scratch_path("pipe");
    ck_assert_int_eq(mkfifo(path, 0600), 0);
    int reader = open(path, O_RDONLY | O_NONBLOCK);
    nci_output *output;
    OK(nci_output_open_patchable(ctx, path, NCI_PACK_NONE, &output));
    nci_output_text(output, "..ca");
    nci_output_patch(output, 0, "ab", 2);
    nci_output_integer(output, 42);
    OK(nci_output_commit(output));
    nci_output_free(output);

    char got[16] = "";
    struct stat info;
    ck_assert_int_eq(read(reader, got, sizeof got - 1), 6);
    ck_assert_str_eq(got, "abca42");
    ck_assert(stat(path, &info) == 0 && S_ISFIFO(info.st_mode));
    close(reader);
}

START_TEST(a_descriptor_is_written_where_it_stands) {
    const char *path = scratch_file("log", "one ", 4);
    int descriptor = open(path, O_WRONLY | O_APPEND);
    char name[32];
    snprintf(name, sizeof name, "/dev/fd/%d", descriptor);
    put(name, "two");
    close(descriptor);
    ck_assert_str_eq(read_contents(path, &file), "one two");
}

START_TEST(a_bad_place_is_named) {
    nci_output *output;
    FAILS(nci_output_open(ctx, scratch_path("no/out"), NCI_PACK_NONE, &output), NETCENTRAL_ERROR_IO,
          "no/out: No such file");
    FAILS(nci_output_open(ctx, scratch_path("."), NCI_PACK_NONE, &output), NETCENTRAL_ERROR_IO,
          "directory");
    ck_assert_int_eq(symlink("loop", scratch_path("loop")), 0);
    FAILS(nci_output_open(ctx, scratch_path("loop"), NCI_PACK_NONE, &output), NETCENTRAL_ERROR_IO,
          "loop");
}

static const char *const names[] = {"g.txt", "g.mtx", "g.graphml", "g.ncg", "g.graph"};

static void assert_untouched(const char *path) {
    ck_assert_str_eq(read_contents(path, &file), "old");
    ck_assert_uint_eq(count_scratch_files(), 1);
}

START_TEST(a_full_disk_leaves_the_old_file) {
    netcentral_graph *graph = random_graph(5000, 100000, NETCENTRAL_DIRECTED, 1);
    const char *path = scratch_file(names[_i], "old", 3);
    struct rlimit usual;
    ck_assert_int_eq(getrlimit(RLIMIT_FSIZE, &usual), 0);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){50000, usual.rlim_max});
    netcentral_status status = netcentral_graph_save(ctx, graph, path, NULL);
    setrlimit(RLIMIT_FSIZE, &usual);
    FAILS(status, NETCENTRAL_ERROR_IO, "too large");
    assert_untouched(path);
}

START_TEST(a_cancel_leaves_the_old_file) {
    netcentral_graph *graph = small_graph(2, "0-1", true);
    const char *path = scratch_file(names[_i], "old", 3);
    netcentral_context_cancel(ctx);
    FAILS(netcentral_graph_save(ctx, graph, path, NULL), NETCENTRAL_CANCELLED, "");
    assert_untouched(path);
}

START_TEST(every_lack_of_memory_leaves_the_old_file) {
    netcentral_graph *graph = parsed("a b 1\nb c 2\n", "directed=true weighted=true in_lists=true");
    const char *path = scratch_file(names[_i], "old", 3);
    netcentral_status status;
    for (uint64_t room = 1;; room += 64 + room / 64) {
        netcentral_context_set_memory_limit(ctx, netcentral_context_memory_used(ctx) + room);
        status = netcentral_graph_save(ctx, graph, path, NULL);
        if (status != NETCENTRAL_ERROR_MEMORY)
            break;
        assert_untouched(path);
    }
    OK(status);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_file_changes_only_on_commit_and_keeps_its_permissions);
    tcase_add_test(tests, a_link_stays_and_its_target_is_written);
    tcase_add_test(tests, a_pipe_is_written_in_place_even_with_a_patch);
    tcase_add_test(tests, a_descriptor_is_written_where_it_stands);
    tcase_add_test(tests, a_bad_place_is_named);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file, 0, NCI_LENGTH(names));
    tcase_add_loop_test(tests, a_cancel_leaves_the_old_file, 0, NCI_LENGTH(names));
    tcase_add_loop_test(tests, every_lack_of_memory_leaves_the_old_file, 0, NCI_LENGTH(names));
}
