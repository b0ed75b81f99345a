#include "http/pace.h"

#include <math.h>
#include <time.h>

/* Seconds. A rate limit that names no end may well last for a minute. */
static const double MARGIN = 0.05, LONGEST_BACKOFF = 5, LONGEST_THROTTLE = 60;

/* Digits and an optional fraction, in any locale. Returns the rest, or NULL without a digit. */
static const char *scan_number(const char *text, double *value) {
    if (!text || *text < '0' || *text > '9')
        return NULL;
    for (*value = 0; *text >= '0' && *text <= '9'; text++)
        *value = 10 * *value + (*text - '0');
    if (*text != '.')
        return text;
    double unit = 1;
    for (text++; *text >= '0' && *text <= '9'; text++)
        *value += (unit /= 10) * (*text - '0');
    return text;
}

static double parse_number(const char *text) {
    double value = -1;
    const char *rest = scan_number(text, &value);
    return rest && (!*rest || *rest == ',' || *rest == ';') ? value : -1;
}

static double parse_iso8601(const char *text) {
    struct tm time = {0};
    double seconds = 0;
    const char *zone = scan_number(strptime(text, "%Y-%m-%dT%H:%M:", &time), &seconds);
    if (!zone)
        return -1;
    struct tm offset = {0};
    if (*zone && !strptime(zone, "%z", &offset))
        return -1;
    return (double)timegm(&time) + seconds - (double)offset.tm_gmtoff;
}

/* The server's clock counts where it is clearly not ours. Its Date has only whole seconds. */
static double server_time(const nci_http_transfer *transfer) {
    const char *header = nci_http_header(transfer, "Date");
    double ours = nci_os_date(), theirs = header ? (double)curl_getdate(header, NULL) : -1;
    return theirs > 0 && (theirs > ours || theirs < ours - 2) ? theirs : ours;
}

static double seconds_until(double moment, const nci_http_transfer *transfer) {
    return moment < 0 ? -1 : fmax(0, moment - server_time(transfer));
}

nci_http_quota nci_http_read_quota(const nci_http_profile *profile,
                                   const nci_http_transfer *transfer) {
    const char *retry_after = nci_http_header(transfer, "Retry-After");
    const char *reset = nci_http_header(transfer, profile->reset_header);
    nci_http_quota quota = {parse_number(nci_http_header(transfer, profile->remaining_header)),
                            parse_number(reset), parse_number(retry_after)};
    if (retry_after && quota.retry_after < 0)
        quota.retry_after = seconds_until((double)curl_getdate(retry_after, NULL), transfer);
    if (reset && profile->reset_clock == NCI_HTTP_ISO8601)
        quota.reset = parse_iso8601(reset);
    if (profile->reset_clock != NCI_HTTP_SECONDS)
        quota.reset = seconds_until(quota.reset, transfer);
    if (quota.reset >= 0)
        quota.reset += MARGIN;
    if (profile->reserve_header && quota.remaining >= 0) {
        double reserve = parse_number(nci_http_header(transfer, profile->reserve_header));
        /* A count that may be only a part is not worth a long wait: the server will refuse if it
         * must. */
        if (reserve < 0 && quota.reset > LONGEST_THROTTLE)
            quota.remaining = -1;
        else
            quota.remaining += fmax(reserve, 0);
    }
    return quota;
}

/* In doubt, requests go one at a time, and each reply gives the exact quota. */
bool nci_http_pace_has_room(const nci_http_pace *pace, size_t busy) {
    return busy == 0 || (pace->allowance >= 1 && pace->streak < 2);
}

void nci_http_pace_pause(nci_http_pace *pace, double seconds, const char *reason) {
    double end = nci_os_now() + seconds;
    if (seconds > 0 && end > pace->not_before) {
        pace->not_before = end;
        pace->reason = reason;
    }
}

uint64_t nci_http_pace_send(nci_http_pace *pace, uint64_t cost) {
    pace->allowance -= (double)cost;
    nci_http_pace_pause(pace, pace->spacing, NULL);
    return ++pace->sent;
}

void nci_http_pace_learn(nci_http_pace *pace, const nci_http_quota *quota, bool alone) {
    double remaining = quota->remaining < 0 ? INFINITY : quota->remaining;
    /* Replies that overlap may arrive out of order, so they can only lower the allowance. */
    pace->allowance = alone ? remaining : fmin(pace->allowance, remaining);
}

static double double_up_to(const nci_http_pace *pace, uint64_t failures, double longest) {
    double doubled = ldexp(pace->backoff, failures < 32 ? (int)failures - 1 : 32);
    return fmin(doubled, fmax(longest, pace->backoff));
}

double nci_http_pace_backoff(const nci_http_pace *pace, uint64_t failures) {
    return double_up_to(pace, failures, LONGEST_BACKOFF);
}

void nci_http_pace_fail(nci_http_pace *pace, uint64_t ticket, bool throttled) {
    if (pace->streak > 0 && ticket <= pace->streak_ticket)
        return;
    pace->streak_ticket = pace->sent;
    if (++pace->streak == 1)
        return;
    double longest = throttled ? LONGEST_THROTTLE : LONGEST_BACKOFF;
    nci_http_pace_pause(pace, double_up_to(pace, pace->streak - 1, longest), NCI_HTTP_BACKING_OFF);
}
