/* The three tail estimators with their bootstraps, on an array of doubles. */
#include "harness.h"

#include <netcentral/evt.h>

typedef struct job {
    double *values;
    size_t count;
    netcentral_result *result;
} job;

static double time_estimates(void *state) {
    job *work = state;
    netcentral_result_free(work->result);
    double start = now();
    must(netcentral_tail(ctx, work->values, NULL, work->count, library_options(), &work->result));
    return now() - start;
}

void tail_job(void) {
    job work = {0};
    work.values = load_array(input, sizeof *work.values, &work.count);
    measure("tail", 1, time_estimates, &work);
    write_answer(netcentral_result_reals(work.result, "xi"), netcentral_result_rows(work.result),
                 sizeof(double));
}
