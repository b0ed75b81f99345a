/* Accounts are ranked by followers and laid along a line, on which account j takes the length
 * -log(1 - F_j / N). A Poisson process of rate 1 hits it with probability F_j / N, independently of
 * all others. So a follow list costs one binary search per entry, not one coin per account. */
#include "twitter.h"

#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The accounts with the same number of followers. */
typedef struct group {
    uint64_t followers, first_rank, size;
    double start, length_each; /* on the line */
} group;

struct twitter {
    group *groups;
    size_t group_count;
    uint64_t accounts;
    double line_length;

    /* id = rank * stride mod N, so that an id says nothing about followers. */
    uint64_t stride, inverse_stride;
};

static bool add_group(twitter *twitter, uint64_t followers, uint64_t size) {
    size_t count = twitter->group_count;
    if ((count & (count + 1)) == 0) {
        group *groups = realloc(twitter->groups, (2 * count + 1) * sizeof *groups);
        if (!groups)
            return false;
        twitter->groups = groups;
    }
    twitter->groups[twitter->group_count++] = (group){followers, twitter->accounts, size, 0, 0};
    twitter->accounts += size;
    return true;
}

/* The account in place r has 10^8 / (r + 32) followers: three million at most, 35 on average. */
static netcentral_status invent(netcentral_context *ctx, twitter *twitter) {
    const double accounts = 40e6, scale = 1e8, shift = 32;
    for (double place = accounts; place > 0;) {
        double followers = floor(scale / (place + shift));
        double above = fmax(0, floor(scale / (followers + 1)) - shift);
        if (!add_group(twitter, (uint64_t)followers, (uint64_t)(place - above)))
            return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory");
        place = above;
    }
    return NETCENTRAL_OK;
}

static bool is_count(double value) {
    return value >= 0 && value <= UINT32_MAX && value == floor(value);
}

/* Returns what is wrong with the line, or NULL. */
static const char *add_line(twitter *twitter, const char *line) {
    char *middle, *end;
    double followers = strtod(line, &middle), size = strtod(middle, &end);
    if (end == middle || end[strspn(end, " \t\r\n")] || !is_count(followers) || !is_count(size))
        return "expected two whole numbers, followers and accounts";
    size_t count = twitter->group_count;
    if (count > 0 && followers < (double)twitter->groups[count - 1].followers)
        return "the followers must rise";
    if (!is_count((double)twitter->accounts + size))
        return "too many accounts";
    return size == 0 || add_group(twitter, (uint64_t)followers, (uint64_t)size) ? NULL
                                                                                : "out of memory";
}

static netcentral_status read_histogram(netcentral_context *ctx, const char *path,
                                        twitter *twitter) {
    char line[256], message[512];
    FILE *file = fopen(path, "r");
    if (!file) {
        snprintf(message, sizeof message, "cannot open %s: %s", path, strerror(errno));
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_IO, message);
    }
    const char *fault = NULL;
    size_t number = 0;
    for (; !fault && fgets(line, sizeof line, file); number++)
        if (!strchr("#%", line[strspn(line, " \t\r\n")]))
            fault = add_line(twitter, line);
    if (!fault && ferror(file))
        fault = strerror(errno);
    fclose(file);
    if (!fault &&
        (twitter->group_count == 0 || twitter_kth_largest(twitter, 1) >= twitter->accounts))
        fault = "there must be more accounts than any of them has followers";
    if (!fault)
        return NETCENTRAL_OK;
    snprintf(message, sizeof message, "%s, line %zu: %s", path, number, fault);
    return netcentral_context_fail(ctx, NETCENTRAL_ERROR_FORMAT, message);
}

/* By Euclid's algorithm; false if there is none. */
static bool invert(uint64_t value, uint64_t modulus, uint64_t *inverse) {
    int64_t a = (int64_t)modulus, b = (int64_t)value, x = 0, y = 1;
    while (b != 0) {
        int64_t remainder = a % b, next = x - a / b * y;
        a = b, b = remainder, x = y, y = next;
    }
    *inverse = (uint64_t)(x < 0 ? x + (int64_t)modulus : x);
    return a == 1;
}

static void lay_out(twitter *twitter) {
    for (size_t i = 0; i < twitter->group_count; i++) {
        group *group = &twitter->groups[i];
        group->start = twitter->line_length;
        group->length_each = -log1p(-(double)group->followers / (double)twitter->accounts);
        twitter->line_length += group->length_each * (double)group->size;
    }
    twitter->stride = (uint64_t)(0.6180339887 * (double)twitter->accounts);
    while (!invert(twitter->stride, twitter->accounts, &twitter->inverse_stride))
        twitter->stride++;
}

netcentral_status twitter_new(netcentral_context *ctx, const char *path, twitter **made) {
    twitter *twitter = *made = calloc(1, sizeof *twitter);
    if (!twitter)
        return netcentral_context_fail(ctx, NETCENTRAL_ERROR_MEMORY, "out of memory");
    netcentral_status status = path ? read_histogram(ctx, path, twitter) : invent(ctx, twitter);
    if (status == NETCENTRAL_OK) {
        lay_out(twitter);
    } else {
        twitter_free(twitter);
        *made = NULL;
    }
    return status;
}

void twitter_free(twitter *twitter) {
    if (twitter)
        free(twitter->groups);
    free(twitter);
}

/* The last group that starts at or before both the rank and the point. */
static const group *find_group(const twitter *twitter, uint64_t rank, double point) {
    size_t low = 0, high = twitter->group_count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (twitter->groups[middle].first_rank <= rank && twitter->groups[middle].start <= point)
            low = middle;
        else
            high = middle;
    }
    return &twitter->groups[low];
}

uint64_t twitter_kth_largest(const twitter *twitter, uint64_t k) {
    uint64_t rank = k < twitter->accounts ? twitter->accounts - k : 0;
    return find_group(twitter, rank, INFINITY)->followers;
}

/* An account's follow list, made as it is read. Its seed is the account, so it never changes. */
typedef struct follow_list {
    uint64_t random, next_rank;
    double point;
} follow_list;

/* SplitMix64 */
static double exponential(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return -log1p(-(double)((z ^ z >> 31) >> 11) * 0x1p-53);
}

static bool next_followed(const twitter *twitter, follow_list *list, uint64_t *account) {
    while ((list->point += exponential(&list->random)) < twitter->line_length) {
        const group *group = find_group(twitter, UINT64_MAX, list->point);
        double place = (list->point - group->start) / group->length_each;
        uint64_t rank = group->first_rank + (uint64_t)fmin(place, (double)group->size - 1);
        if (rank < list->next_rank)
            continue;
        list->next_rank = rank + 1;
        *account = rank * twitter->stride % twitter->accounts;
        return true;
    }
    return false;
}

static netcentral_status degree(void *user, uint64_t account, int32_t direction,
                                netcentral_reply *reply) {
    const twitter *twitter = user;
    uint64_t count = 0, followed;
    if (direction == NETCENTRAL_IN) {
        uint64_t rank = account * twitter->inverse_stride % twitter->accounts;
        count = find_group(twitter, rank, INFINITY)->followers;
    } else {
        for (follow_list list = {.random = account}; next_followed(twitter, &list, &followed);)
            count++;
    }
    return netcentral_reply_degree(reply, account, count);
}

static netcentral_status neighbors(void *user, uint64_t account, int32_t direction, uint64_t cursor,
                                   netcentral_reply *reply) {
    (void)direction, (void)cursor;
    follow_list list = {.random = account};
    netcentral_status status = netcentral_reply_neighbors(reply, account, NULL, NULL, 0);
    for (uint64_t followed; status == NETCENTRAL_OK && next_followed(user, &list, &followed);)
        status = netcentral_reply_neighbors(reply, account, &followed, NULL, 1);
    return status;
}

netcentral_status twitter_graph(netcentral_context *ctx, twitter *twitter,
                                netcentral_graph **graph) {
    /* Live, because F_j is only the expected number of lists that name j. */
    netcentral_backend backend = {
        .size = sizeof backend,
        .flags = NETCENTRAL_DIRECTED | NETCENTRAL_IN_DEGREES | NETCENTRAL_LIVE,
        .node_count = twitter->accounts,
        .degree = degree,
        .neighbors = neighbors,
    };
    return netcentral_graph_from_backend(ctx, &backend, twitter, NULL, graph);
}
