/* The machine, the process and the clock. */
#ifndef NCI_OS_SYSTEM_H
#define NCI_OS_SYSTEM_H

#include <stddef.h>
#include <stdint.h>

/* The processors that this process may run on. */
uint32_t nci_os_processors(void);

/* Bytes of physical memory, or UINT64_MAX if unknown. */
uint64_t nci_os_memory_size(void);

/* A hint for a large block from malloc. */
void nci_os_use_huge_pages(void *block, size_t size);

uint64_t nci_os_process_id(void);

/* Seconds on a monotonic clock, and since 1970. */
double nci_os_now(void);
double nci_os_date(void);

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define NCI_ASAN
#endif
#endif

/* Tells AddressSanitizer that bytes are out of bounds, or no longer are. */
#if defined(NCI_ASAN) || defined(__SANITIZE_ADDRESS__)
#include <sanitizer/asan_interface.h>
#define NCI_POISON ASAN_POISON_MEMORY_REGION
#define NCI_UNPOISON ASAN_UNPOISON_MEMORY_REGION
#else
#define NCI_POISON(start, size) ((void)(start), (void)(size))
#define NCI_UNPOISON(start, size) ((void)(start), (void)(size))
#endif

#endif
