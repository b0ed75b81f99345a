/* Random nodes, in pages. The journal knows a page by its number, so any later run starts with
 * the sample that is already paid for.
 *
 * Where a page is asked for by its position in a listing of unknown length, positions are drawn
 * below a bound that falls to each position found empty. Every hit is uniform over the listing,
 * and the misses number about ln(first bound / length), fewer than a bisection would cost.
 *
 * Neighbours in a listing are alike, so pages are wide and only every stride-th node is taken, from
 * a random first one. A page that runs off the end goes on at the head, or the first nodes would be
 * in fewer pages than the rest. */
#include "http/session.h"

#include <math.h>
#include <stdio.h>

#define PAGE_KEY "random %" PRIu64
#define HEAD_KEY "random head"

enum { MAX_ROUND_PAGES = 64, MAX_DRAWS = 64, MAX_ROUNDS = 256 };

/* What a short page lacks: it held `length` nodes, and the next to take is `first` of the head. */
typedef struct short_page {
    size_t length, first;
} short_page;

typedef struct sample {
    nci_http_session *session;
    netcentral_context *ctx;
    netcentral_reply *reply;
    uint64_t seed;
    size_t given;
    nci_http_request requests[MAX_ROUND_PAGES];
    short_page short_pages[MAX_ROUND_PAGES];
    size_t count, short_page_count;
} sample;

/* Each page has a stream of its own, so a run that plans otherwise repeats no earlier draw. */
static uint64_t draw(const sample *d, uint64_t page, uint64_t index, uint64_t bound) {
    return nci_addon_below(d->seed + page, index, bound);
}

/* Steps of the golden ratio from a random start: each position is uniform, and together they spread
 * evenly along a listing whose parts differ. They meet less often than independent draws, from
 * which a graph's size is estimated, so only a sample that is flagged as biased is spread. */
static uint64_t choose_position(const sample *d, uint64_t page, int tries) {
    const nci_http_session *s = d->session;
    if (tries > 0 || !s->profile.bias)
        return draw(d, page, (uint64_t)tries, s->range);
    uint64_t turn = nci_addon_scramble(s->first_seed) + page * UINT64_C(0x9e3779b97f4a7c15);
    return (uint64_t)(ldexp((double)(turn >> 11), -53) * (double)s->range) % s->range;
}

static uint64_t position_of(const json_t *record) {
    return (uint64_t)json_integer_value(json_object_get(record, "position"));
}

/* Learns where earlier runs drew their pages. A round that was cut short leaves a gap. */
static netcentral_status load_positions(const sample *d) {
    nci_http_session *s = d->session;
    for (uint64_t page = 0, end = MAX_ROUND_PAGES; s->range && page < end; page++) {
        char key[2 * NCI_NAME_DIGITS];
        snprintf(key, sizeof key, PAGE_KEY, page);
        for (size_t n = 0; (n = nci_http_journal_next_try(&s->journal, key, n));) {
            json_t *record;
            NCI_TRY(nci_http_journal_read(d->ctx, &s->journal, n, &record));
            netcentral_status status =
                nci_id_table_set(d->ctx, &s->positions, position_of(record), page + 1);
            json_decref(record);
            NCI_TRY(status);
            end = page + 1 + MAX_ROUND_PAGES;
        }
    }
    return NETCENTRAL_OK;
}

static netcentral_status request_page(sample *d, uint64_t page, uint64_t position) {
    nci_http_session *s = d->session;
    char number[NCI_NAME_DIGITS];
    snprintf(number, sizeof number, "%" PRIu64, position);
    char *placed = nci_http_replace(s->profile.random.url, "{position}", number);
    snprintf(number, sizeof number, "%" PRIu64, 1 + draw(d, page, MAX_DRAWS, INT32_MAX));
    char *route = nci_http_replace(placed, "{seed}", number);

    nci_http_request *r = &d->requests[d->count++];
    r->call = &s->profile.random;
    r->key = s->range && position == 0 ? strdup(HEAD_KEY) : nci_addon_format(PAGE_KEY, page);
    if (route)
        r->target = nci_addon_format(
            "%s%s", *s->random_path || *route == '/' ? s->random_path : "/", route);
    if (s->range)
        r->extra = json_pack("{s:I}", "position", (json_int_t)position);
    free(placed);
    free(route);
    if (!r->key || !r->target || (s->range && !r->extra))
        return ADDON_NO_MEMORY(d->ctx);
    return position ? nci_id_table_set(d->ctx, &s->positions, position, page + 1) : NETCENTRAL_OK;
}

/* No position is paid for twice: when fresh ones run out, an old page serves again. */
static netcentral_status plan_round(sample *d, uint64_t pages) {
    nci_http_session *s = d->session;
    while (d->count < pages) {
        uint64_t position = 0, earlier = 0;
        for (int tries = 0; s->range && tries < MAX_DRAWS && (tries == 0 || earlier); tries++) {
            position = choose_position(d, s->pages_drawn, tries);
            earlier = nci_id_table_get(&s->positions, position);
            earlier = earlier == s->pages_drawn + 1 ? 0 : earlier;
        }
        if (earlier)
            return d->count ? NETCENTRAL_OK : request_page(d, earlier - 1, position);
        if (s->range && position == 0) /* the head must be in a round only once */
            return request_page(d, s->pages_drawn++, position);
        NCI_TRY(request_page(d, s->pages_drawn++, position));
    }
    return NETCENTRAL_OK;
}

static netcentral_status give_node(sample *d, const json_t *node) {
    uint64_t id = 0;
    NCI_TRY(nci_http_intern_node(d->session, d->reply, node, false, &id));
    NCI_TRY(netcentral_reply_node(d->reply, id));
    d->given++;
    if (!json_object_get(node, "list"))
        return NETCENTRAL_OK;
    nci_id_table seen = {0};
    nci_id_list list = {0};
    netcentral_status status = nci_http_intern_neighbors(
        d->session, d->reply, node, d->session->profile.bipartite, &seen, &list);
    if (status == NETCENTRAL_OK)
        status = netcentral_reply_neighbors(d->reply, id, list.ids, NULL, list.count);
    nci_id_table_free(&seen);
    nci_id_list_free(&list);
    return status;
}

static netcentral_status refuse_empty(const sample *d) {
    return nci_fail(d->ctx, NETCENTRAL_ERROR_DATA,
                    "the server lists no nodes to draw from; switch `random` off and name a "
                    "node to start from");
}

/* Takes every stride-th node from *place on, and leaves in *place the first that is not before
 * `end`. */
static netcentral_status give_nodes(sample *d, const json_t *nodes, size_t *place, size_t end) {
    for (; *place < end; *place += (size_t)d->session->profile.random.stride) {
        const json_t *node = json_array_get(nodes, *place);
        if (!json_object_get(node, "skip") && !json_object_get(node, "gone"))
            NCI_TRY(give_node(d, node));
    }
    return NETCENTRAL_OK;
}

/* Rounds grow while every page hits, and shrink again on a miss. */
static netcentral_status take_page(sample *d, const json_t *page) {
    nci_http_session *s = d->session;
    const json_t *nodes = json_object_get(page, "nodes");
    uint64_t position = position_of(page);
    size_t length = json_array_size(nodes);
    if (length > 0) {
        s->round_size++;
        s->highest_hit = position > s->highest_hit ? position : s->highest_hit;
    } else if (position == 0) {
        return s->round_size || s->highest_hit ? NETCENTRAL_OK : refuse_empty(d);
    } else {
        s->round_size /= 2;
        s->range = position > s->highest_hit && position < s->range ? position : s->range;
    }
    size_t place =
        (size_t)nci_addon_below(position, s->pages_taken++, (uint64_t)s->profile.random.stride);
    NCI_TRY(give_nodes(d, nodes, &place, length));
    if (length >= (size_t)s->profile.random.size)
        s->highest_full = position > s->highest_full ? position : s->highest_full;
    else if (length > 0 && position > s->highest_full)
        d->short_pages[d->short_page_count++] = (short_page){length, place - length};
    return NETCENTRAL_OK;
}

/* The head is as long as any page can be, and in a listing of less than a page no node comes twice.
 */
static netcentral_status take_head(sample *d, const json_t *page) {
    const json_t *nodes = json_object_get(page, "nodes");
    for (short_page *o = d->short_pages; o < d->short_pages + d->short_page_count; o++)
        if (o->length < json_array_size(nodes))
            NCI_TRY(give_nodes(d, nodes, &o->first, json_array_size(nodes) - o->length));
    return NETCENTRAL_OK;
}

/* Gets the planned pages, and hands those that came to `take`. */
static netcentral_status fetch(sample *d, netcentral_status (*take)(sample *, const json_t *)) {
    netcentral_status status = nci_http_exchange(d->session, d->reply, d->requests, d->count);
    if (status != NETCENTRAL_BUDGET_SPENT && status != NETCENTRAL_CANCELLED)
        NCI_TRY(status);
    for (size_t i = 0; i < d->count; i++)
        if (d->requests[i].outcome == NCI_HTTP_OK)
            NCI_TRY(take(d, d->requests[i].record));
    return status;
}

static void clear_requests(sample *d) {
    while (d->count > 0)
        nci_http_request_clear(&d->requests[--d->count]);
}

static netcentral_status run_round(sample *d, size_t wanted) {
    nci_http_session *s = d->session;
    uint64_t yield = (uint64_t)(s->profile.random.size / s->profile.random.stride);
    uint64_t pages = (wanted - 1) / yield + 1;
    pages = pages < s->round_size + 1 ? pages : s->round_size + 1;
    NCI_TRY(plan_round(d, pages < MAX_ROUND_PAGES ? pages : MAX_ROUND_PAGES));
    d->short_page_count = 0;
    NCI_TRY(fetch(d, take_page));
    if (d->short_page_count == 0)
        return NETCENTRAL_OK;
    clear_requests(d);
    NCI_TRY(request_page(d, 0, 0));
    return fetch(d, take_head);
}

netcentral_status nci_http_random_nodes(void *user, uint64_t seed, size_t wanted,
                                        netcentral_reply *reply) {
    nci_http_session *s = user;
    sample d = {.session = s, .ctx = netcentral_reply_context(reply), .reply = reply, .seed = seed};
    if (!s->profile.random.url) {
        for (size_t i = 0; i < wanted; i++)
            NCI_TRY(netcentral_reply_node(reply, draw(&d, 0, i, s->range)));
        return NETCENTRAL_OK;
    }
    if (s->pages_drawn == 0) {
        s->first_seed = seed;
        NCI_TRY(load_positions(&d));
    }
    if (s->pages_drawn == 0 && s->profile.bias)
        nci_notice(d.ctx, "the sample of nodes is biased: %s", s->profile.bias);
    if (s->pages_drawn == 0 && s->omitted)
        nci_notice(d.ctx,
                   "the sample of nodes is not uniform: an earlier edition of the profile drew it, "
                   "without %s; for estimates, begin a new `journal` with the built-in profile",
                   s->omitted);
    netcentral_status status = NETCENTRAL_OK;
    for (int i = 0; status == NETCENTRAL_OK && d.given < wanted && i < MAX_ROUNDS; i++) {
        status = run_round(&d, wanted - d.given);
        clear_requests(&d);
    }
    return nci_http_hint_surplus(s, reply, status);
}
