/* Runs one file's tests, each in its own process, context and scratch folder. */
#include "support/harness.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MESON_SKIP = 77, SECONDS_PER_TEST = 300 };

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "--needs-data") == 0 && access(data_folder(), R_OK) != 0) {
        printf("no shared data in %s\n", data_folder());
        return getenv("CI") ? EXIT_FAILURE : MESON_SKIP;
    }
    const char *name = basename(argv[0]);
    TCase *tests = tcase_create(name);
    tcase_add_checked_fixture(tests, begin_test, end_test);
    tcase_set_timeout(tests, SECONDS_PER_TEST);
    add_tests(tests);

    Suite *suite = suite_create(name);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    bool passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
