#include "os/system.h"

#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

uint32_t nci_os_processors(void) {
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (uint32_t)CPU_COUNT(&allowed);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (uint32_t)online : 1;
}

uint64_t nci_os_memory_size(void) {
    long pages = sysconf(_SC_PHYS_PAGES), page_size = sysconf(_SC_PAGESIZE);
    return pages > 0 && page_size > 0 ? (uint64_t)pages * (uint64_t)page_size : UINT64_MAX;
}

void nci_os_use_huge_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    /* Rounded outwards, the range stays one mapping, which realloc can move without a copy. */
    size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)block - lead, lead + size + sizeof(size_t), MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}

uint64_t nci_os_process_id(void) {
    return (uint64_t)getpid();
}

static double seconds_on(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

double nci_os_now(void) {
    return seconds_on(CLOCK_MONOTONIC);
}

double nci_os_date(void) {
    return seconds_on(CLOCK_REALTIME);
}
