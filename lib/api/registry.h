/* Finds jobs and option tables by name. It stands above the other layers because it knows them all.
 */
#ifndef NCI_API_REGISTRY_H
#define NCI_API_REGISTRY_H

#include "methods/job.h"

netcentral_status nci_find_job(netcentral_context *ctx, const char *name, const nci_job **job);

/* NULL if there is none. */
const nci_input *nci_job_input(const nci_job *job, const char *name);

/* The options for reading or writing an input of this type, or NULL. */
const nci_option *nci_input_options(nci_input_type type);

/* The job's option tables, then those for its inputs. The rest of `tables` becomes NULL. */
void nci_job_tables(const nci_job *job, const nci_option *tables[NCI_MOST_OPTION_TABLES]);

#endif
