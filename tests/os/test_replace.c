#include "storage/files.h"

#include "os/replace.h"

#include <errno.h>
#include <unistd.h>

static contents found;

static void write_new(nci_replacement *file, const char *path) {
    ck_assert(nci_replacement_open(file, path));
    ck_assert(nci_os_write(file->descriptor, "new", 3));
    ck_assert(nci_replacement_sync(file));
    ck_assert(nci_replacement_name(file));
}

START_TEST(closing_without_a_commit_removes_the_named_temporary_file) {
    const char *path = scratch_file("out", "old", 3);
    nci_replacement file = {0};
    write_new(&file, path);
    nci_replacement before = file;
    ck_assert_str_eq(read_contents(before.temporary, &found), "new");
    nci_replacement_close(&file);
    ck_assert_int_ne(access(before.temporary, F_OK), 0);
    ck_assert_str_eq(read_contents(path, &found), "old");
}

START_TEST(two_replacements_of_one_file_get_different_names) {
    const char *path = scratch_path("out");
    nci_replacement first = {0}, second = {0};
    write_new(&first, path);
    write_new(&second, path);
    ck_assert_str_ne(first.temporary, second.temporary);
    ck_assert(nci_replacement_commit(&first));
    nci_replacement_close(&first);
    nci_replacement_close(&second);
    ck_assert_str_eq(read_contents(path, &found), "new");
}

START_TEST(a_loop_of_links_is_an_error) {
    char resolved[NCI_PATH_SIZE];
    ck_assert_int_eq(symlink("loop", scratch_path("loop")), 0);
    ck_assert(!nci_os_follow_links(scratch_path("loop"), resolved));
    ck_assert_int_eq(errno, ELOOP);
}

START_TEST(reading_past_the_end_of_a_scratch_file_is_an_error) {
    char place[NCI_PATH_SIZE], bytes[4] = "";
    int descriptor = nci_os_open_scratch(scratch_path("out"), place);
    ck_assert(nci_os_write_at(descriptor, 5, "abc", 3));
    ck_assert(nci_os_read_at(descriptor, 5, bytes, 3));
    ck_assert_str_eq(bytes, "abc");
    ck_assert(!nci_os_read_at(descriptor, 6, bytes, 3));
    ck_assert_int_eq(errno, EIO);
    nci_os_close(descriptor);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, closing_without_a_commit_removes_the_named_temporary_file);
    tcase_add_test(tests, two_replacements_of_one_file_get_different_names);
    tcase_add_test(tests, a_loop_of_links_is_an_error);
    tcase_add_test(tests, reading_past_the_end_of_a_scratch_file_is_an_error);
}
