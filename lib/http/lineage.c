/* Which editions of a profile may share a journal.
 *
 * A record holds ids, labels, degrees and lists under the request that they answer, and not the
 * reply's own layout. So it outlives an edit of the profile, unless the edit changes what counts as
 * a node or an arc. Nobody can say that of a user's edit, but each released edition of a built-in
 * profile is listed here. An edit that did change the graph would need a new name. */
#include "profile.h"

/* Only ever add to these. */
static const char *const released[] = {
    /* 1.0 */
    "bluesky/7bb864fa",   "github/6c9f4091",    "github-stars/90ecd021", "mastodon/ea1b354a",
    "mediawiki/a4ac4bb9", "mediawiki/234bf0d0", "openalex/fbf3bb15",
};

static bool is_released(const char *edition) {
    for (size_t i = 0; i < ADDON_LENGTH(released); i++)
        if (strcmp(edition, released[i]) == 0)
            return true;
    return false;
}

bool nci_http_editions_agree(const char *one, const char *other) {
    if (strcmp(one, other) == 0)
        return true;
    return is_released(one) && is_released(other) &&
           strncmp(one, other, strcspn(one, "/") + 1) == 0;
}
