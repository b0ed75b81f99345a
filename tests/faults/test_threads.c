/* Each threaded call: on any number of threads, after a fork, and with a fault among its threads.
 * .ci/threads runs this under ThreadSanitizer. */
#include "faults/trial.h"

#include "support/harness.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void repeat_in_a_child(const scenario *self, uint64_t failing_allocation) {
    pid_t child = check_fork();
    ck_assert_int_ge(child, 0);
    if (child == 0) {
        run_trial(self, 2, ALLOCATION, failing_allocation);
        _exit(EXIT_SUCCESS);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
}

START_TEST(threads_change_no_byte) {
    const scenario *self = scenario_at(true, _i);
    uint64_t allocations = learn_answers(self);
    ck_assert_uint_eq(threads_started(), 0);
    uint64_t checks = run_trial(self, 8, CANCEL, 0);
    ck_assert_uint_gt(threads_started(), 0);
    repeat_in_a_child(self, 1 + allocations / 2);
    run_trial(self, 3, CANCEL, 1 + checks / 3);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, threads_change_no_byte, 0, scenario_count(true));
}
