/* Every fault at every place of every tiny scenario. */
#include "faults/trial.h"

START_TEST(every_fault_is_survived) {
    try_every_fault(scenario_at(false, _i));
}

/* Sorting on disk needs a large file, so its reads and writes are sampled. */
START_TEST(a_conversion_on_disk_survives_them) {
    static const fault kinds[] = {ALLOCATION, READ, WRITE, FULL_DISK, KILL, INTERRUPTION};
    learn_answers(&conversion_on_disk);
    uint64_t events = run_trial(&conversion_on_disk, 1, kinds[_i], 0);
    ck_assert_uint_gt(events, 10);
    for (uint64_t part = 1; part <= 6; part++)
        run_trial(&conversion_on_disk, 1, kinds[_i], events * part / 6);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_conversion_on_disk_survives_them, 0, 6);
    tcase_add_loop_test(tests, every_fault_is_survived, 0, scenario_count(false));
}
