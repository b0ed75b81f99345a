/* Which editions of a profile may share a journal, and what the earlier ones got wrong.
 *
 * A record holds ids, labels, degrees and lists under the request that they answer, and not the
 * reply's own layout. So it outlives an edit of the profile, unless the edit changes what counts as
 * a node or an arc. Nobody can say that of a user's edit, but each released edition of a built-in
 * profile is listed here. */
#include "http/profile.h"

/* Only ever add to these. */
static const nci_http_edition released[] = {
    /* 1.0 */
    {.name = "bluesky/7bb864fa"},
    {.name = "github/6c9f4091"},
    {.name = "github-stars/90ecd021"},
    {.name = "mastodon/ea1b354a"},
    {.name = "mediawiki/a4ac4bb9", .omitted = "redirects", .gone_is_fault = true},
    {.name = "mediawiki/234bf0d0", .omitted = "redirects", .gone_is_fault = true},
    {.name = "openalex/fbf3bb15",
     .omitted = "expansion works",
     .lacked_parameter = "&include_xpac=true",
     .gone_is_fault = true,
     .paused_in_credit = true},
    /* 1.1 */
    {.name = "mediawiki/977b46fc"},
    {.name = "openalex/6d435d09"},
};

static const nci_http_edition unreleased;

const nci_http_edition *nci_http_edition_named(const char *name) {
    for (size_t i = 0; name && i < NCI_LENGTH(released); i++)
        if (strcmp(name, released[i].name) == 0)
            return &released[i];
    return &unreleased;
}

bool nci_http_editions_agree(const char *one, const char *other) {
    if (strcmp(one, other) == 0)
        return true;
    return nci_http_edition_named(one)->name && nci_http_edition_named(other)->name &&
           strncmp(one, other, strcspn(one, "/") + 1) == 0;
}
