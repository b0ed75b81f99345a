/* Reduces a reply to a record: its outcome, and of its nodes only ids, labels and degrees. Whatever
 * is not as the profile says is a failed try, never an empty list or a degree of 0. */
#include "http/body.h"
#include "http/session.h"

#include <math.h>
#include <stdio.h>

enum { MAX_DOUBLINGS = 4 }; /* of a rule's wait, for a request that is throttled again */

typedef struct record_builder {
    const nci_http_profile *profile;
    const nci_http_site *site;
    const nci_http_request *request;
    const nci_http_transfer *transfer;
    json_t *body, *record;
    bool short_of_memory;
    char cause[NCI_HTTP_CAUSE_SIZE];
} record_builder;

/* A string as it is, or an integer in decimal; else NULL. */
static const char *text_of(const json_t *value, char digits[NCI_NAME_DIGITS]) {
    if (json_is_integer(value)) {
        snprintf(digits, NCI_NAME_DIGITS, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        return digits;
    }
    const char *text = json_string_value(value);
    return text && strlen(text) == json_string_length(value) ? text : NULL;
}

/* Each takes over the value. */
static void put(record_builder *d, json_t *object, const char *key, json_t *value) {
    d->short_of_memory |= json_object_set_new(object, key, value) != 0;
}

static void push(record_builder *d, json_t *array, json_t *value) {
    d->short_of_memory |= json_array_append_new(array, value) != 0;
}

static bool lacks(record_builder *d, const char *what, const char *path) {
    snprintf(d->cause, sizeof d->cause, "the reply has no %s at \"%s\"", what, path);
    return false;
}

/* A count may be written as an integer, as digits in a string, or as the list itself. */
static json_int_t count_of(const json_t *value) {
    const char *digits = json_string_value(value);
    if (digits && nci_name_table_is_integer(digits))
        return strtoll(digits, NULL, 10);
    if (json_is_array(value))
        return (json_int_t)json_array_size(value);
    return json_is_integer(value) ? json_integer_value(value) : -1;
}

static bool is_set(const json_t *flag) {
    return flag && !json_is_false(flag);
}

/* An item is a node's record, or its bare id. */
static bool read_node(record_builder *d, json_t *item, bool right, json_t *node) {
    const nci_http_fields *fields = &d->profile->fields[right];
    char digits[NCI_NAME_DIGITS];
    const char *id = text_of(json_is_object(item) ? nci_http_at(item, fields->id) : item, digits);
    id = id ? nci_http_short_id(d->profile, id) : "";
    if (!*id)
        return lacks(d, "id", fields->id);
    put(d, node, "id", json_string(id));
    if (!json_is_object(item))
        return true;
    const char *label = json_string_value(nci_http_at(item, fields->label));
    if (label && *label)
        put(d, node, "label", json_string(label));
    if (is_set(nci_http_at(item, fields->stub)))
        put(d, node, "stub", json_true());
    if (is_set(nci_http_at(item, fields->gone))) {
        put(d, node, "gone", json_true());
        return true;
    }
    for (int direction = NETCENTRAL_OUT; direction <= NETCENTRAL_IN; direction++) {
        json_int_t degree = count_of(nci_http_at(item, fields->degree[direction]));
        if (degree >= 0)
            put(d, node, direction == NETCENTRAL_IN ? "in" : "out", json_integer(degree));
    }
    return true;
}

static bool read_list(record_builder *d, json_t *holder, json_t *node) {
    const nci_http_call *call = d->request->call;
    json_t *items = nci_http_at(holder, call->neighbors), *item;
    if (items ? !json_is_array(items) : !call->optional)
        return lacks(d, "array", call->neighbors);
    json_t *list = json_array();
    bool sound = true;
    for (size_t i = 0; sound && (item = json_array_get(items, i)); i++) {
        json_t *neighbor = json_object();
        sound = read_node(d, item, d->profile->bipartite && !call->about_right, neighbor);
        json_t *bare = json_object_size(neighbor) == 1 ? json_object_get(neighbor, "id") : NULL;
        push(d, list, json_incref(bare ? bare : neighbor));
        json_decref(neighbor);
    }
    put(d, node, "list", list);
    return sound;
}

static bool is_wanted(const nci_http_call *call, json_t *item) {
    const char *path;
    json_t *value;
    json_object_foreach(call->where, path, value) {
        if (nci_http_at(item, path) && !json_equal(nci_http_at(item, path), value))
            return false;
    }
    return true;
}

static bool read_item(record_builder *d, json_t *item, json_t *nodes) {
    const nci_http_call *call = d->request->call;
    json_t *node = json_object();
    bool sound = !call->items || read_node(d, item, call->about_right, node);
    if (sound && call->neighbors && !json_object_get(node, "gone"))
        sound = read_list(d, item, node);
    if (!is_wanted(call, item))
        put(d, node, "skip", json_true());
    push(d, nodes, node);
    return sound;
}

/* One account may hide its counts, but a reply that has none at all is not what was asked for. */
static bool has_degrees(record_builder *d, const json_t *nodes) {
    const nci_http_call *call = d->request->call, *degrees = d->profile->degree;
    bool in = call == &degrees[NETCENTRAL_IN];
    if ((!in && call != &degrees[NETCENTRAL_OUT]) || call->neighbors || json_array_size(nodes) == 0)
        return true;
    const json_t *node;
    for (size_t i = 0; (node = json_array_get(nodes, i)); i++)
        if (json_object_get(node, in ? "in" : "out") || json_object_get(node, "gone"))
            return true;
    return lacks(d, "count", d->profile->fields[call->about_right].degree[in]);
}

static bool read_nodes(record_builder *d, json_t *nodes) {
    const nci_http_call *call = d->request->call;
    if (!call->items)
        return read_item(d, d->body, nodes);
    json_t *items = nci_http_at(d->body, call->items), *item;
    if (json_is_object(items) && call->batch <= 1 && call->size <= 1)
        return read_item(d, items, nodes) && has_degrees(d, nodes);
    if (!json_is_array(items))
        return lacks(d, "array", call->items);
    for (size_t i = 0; (item = json_array_get(items, i)); i++)
        if (!read_item(d, item, nodes))
            return false;
    return has_degrees(d, nodes);
}

static void read_aliases(record_builder *d) {
    json_t *pairs = nci_http_at(d->body, d->request->call->aliases), *pair;
    if (json_array_size(pairs) == 0)
        return;
    json_t *aliases = json_object();
    for (size_t i = 0; (pair = json_array_get(pairs, i)); i++)
        if (nci_http_text(pair, "from") && nci_http_text(pair, "to"))
            put(d, aliases, nci_http_text(pair, "from"), json_string(nci_http_text(pair, "to")));
    put(d, d->record, "aliases", aliases);
}

/* Takes over the target. */
static nci_http_outcome go_on_at(record_builder *d, char *target, nci_http_outcome outcome) {
    put(d, d->record, "next", json_string(target));
    free(target);
    return outcome;
}

static nci_http_outcome follow(record_builder *d, const char *link, size_t length,
                               nci_http_outcome outcome) {
    char *copy = strndup(link, length), *target = NULL;
    d->short_of_memory |= !copy || !nci_http_follow(d->site, d->request->target, copy, &target);
    free(copy);
    if (target)
        return go_on_at(d, target, outcome);
    snprintf(d->cause, sizeof d->cause, "the %s leaves the host: %.*s",
             outcome == NCI_HTTP_MOVED ? "redirect" : "link to the next page",
             (int)strnlen(link, length < 200 ? length : 200), link);
    return NCI_HTTP_FAILED;
}

static nci_http_outcome follow_object(record_builder *d, json_t *object) {
    char *target = strdup(d->request->first_target), digits[NCI_NAME_DIGITS];
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        const char *text = text_of(value, digits);
        char *longer = target ? nci_http_with_parameter(target, key, text ? text : "") : NULL;
        free(target);
        target = longer;
    }
    return go_on_at(d, target, NCI_HTTP_OK);
}

/* Numbered pages have no mark of their end but an empty one. */
static nci_http_outcome follow_number(record_builder *d, const json_t *nodes) {
    const nci_http_call *call = d->request->call;
    size_t count = json_array_size(
        call->neighbors ? json_object_get(json_array_get(nodes, 0), "list") : nodes);
    if (count == 0)
        return NCI_HTTP_OK;
    const char *target = d->request->target, *page = call->next.page;
    const char *name = page ? page : call->next.offset;
    char digits[NCI_NAME_DIGITS];
    snprintf(digits, sizeof digits, "%" PRIu64,
             nci_http_parameter(target, name, page ? 1 : 0) + (page ? 1 : count));
    return go_on_at(d, nci_http_with_parameter(target, name, digits), NCI_HTTP_OK);
}

static nci_http_outcome read_next(record_builder *d, const json_t *nodes) {
    const nci_http_paging *next = &d->request->call->next;
    if (next->page || next->offset)
        return follow_number(d, nodes);
    if (next->header) {
        const char *header = nci_http_header(d->transfer, next->header);
        size_t length = 0;
        const char *link = header ? nci_http_next_link(header, &length) : NULL;
        return link ? follow(d, link, length, NCI_HTTP_OK) : NCI_HTTP_OK;
    }
    const char *path = next->object ? next->object : next->url ? next->url : next->cursor;
    json_t *mark = nci_http_at(d->body, path);
    if (!is_set(mark))
        return NCI_HTTP_OK;
    if (next->object && json_is_object(mark))
        return follow_object(d, mark);
    char digits[NCI_NAME_DIGITS];
    const char *text = next->object ? NULL : text_of(mark, digits);
    if (!text) {
        lacks(d, "way to the next page", path);
        return NCI_HTTP_RETRY;
    }
    if (!*text)
        return NCI_HTTP_OK;
    if (next->url)
        return follow(d, text, strlen(text), NCI_HTTP_OK);
    return go_on_at(d, nci_http_with_parameter(d->request->target, next->parameter, text),
                    NCI_HTTP_OK);
}

static nci_http_outcome read_answer(record_builder *d) {
    json_t *nodes = json_array();
    nci_http_outcome outcome = read_nodes(d, nodes) ? read_next(d, nodes) : NCI_HTTP_RETRY;
    if (outcome == NCI_HTTP_OK) {
        put(d, d->record, "nodes", json_incref(nodes));
        read_aliases(d);
    }
    json_decref(nodes);
    return outcome;
}

static const nci_http_rule *find_rule(const record_builder *d) {
    for (size_t i = 0; i < d->profile->rule_count; i++) {
        const nci_http_rule *rule = &d->profile->rules[i];
        const json_t *value = nci_http_at(d->body, rule->path);
        const char *text = json_string_value(value);
        if ((!rule->status || rule->status == d->transfer->status) && (!rule->path || value) &&
            (!rule->equals || json_equal(rule->equals, value)) &&
            (!rule->contains || (text && strcasestr(text, rule->contains))))
            return rule;
    }
    return NULL;
}

static nci_http_outcome outcome_of_status(long status, const nci_http_quota *quota) {
    bool told_to_wait = quota->retry_after >= 0 || quota->remaining == 0;
    if (status == 429 || (status == 403 && told_to_wait))
        return NCI_HTTP_THROTTLED;
    if (status == 404 || status == 410)
        return NCI_HTTP_GONE;
    if (status == 401 || status == 402 || status == 407)
        return NCI_HTTP_FATAL;
    if (status == 408 || status == 425 || (status >= 500 && status != 501))
        return NCI_HTTP_RETRY;
    return NCI_HTTP_FAILED;
}

/* Sets *wait if a rule knows how long a throttle lasts. */
static nci_http_outcome classify_reply(record_builder *d, const nci_http_quota *quota,
                                       double *wait) {
    const nci_http_transfer *t = d->transfer;
    d->short_of_memory |= t->short_of_memory;
    if (t->error[0]) {
        snprintf(d->cause, sizeof d->cause, "%s",
                 t->too_large ? "the reply is larger than `max_reply`" : t->error);
        return t->too_large ? NCI_HTTP_FAILED : NCI_HTTP_RETRY;
    }
    json_error_t error;
    d->body = nci_http_parse_body(&t->body, &error);
    d->short_of_memory |= !d->body && nci_http_lacked_memory(&error);
    const char *message = json_string_value(nci_http_at(d->body, d->profile->message));
    snprintf(d->cause, sizeof d->cause, "HTTP %ld%s%.200s", t->status, message ? ": " : "",
             message ? message : "");
    const nci_http_rule *rule = find_rule(d);
    if (rule) {
        uint64_t throttles = d->request->throttles;
        *wait =
            ldexp((double)rule->wait, throttles < MAX_DOUBLINGS ? (int)throttles : MAX_DOUBLINGS);
        return rule->outcome;
    }
    const char *location = nci_http_header(t, "Location");
    if (t->status / 100 == 3 && location)
        return follow(d, location, strlen(location), NCI_HTTP_MOVED);
    if (t->status / 100 != 2)
        return outcome_of_status(t->status, quota);
    if (d->body)
        return read_answer(d);
    snprintf(d->cause, sizeof d->cause, "the reply is not JSON: %s", error.text);
    return NCI_HTTP_RETRY;
}

static void finish_record(record_builder *d, nci_http_outcome outcome, double wait) {
    put(d, d->record, "outcome", json_string(nci_http_outcomes[outcome]));
    put(d, d->record, "status", json_integer(d->transfer->status));
    if (d->request->call == &d->profile->random)
        put(d, d->record, "profile", json_string(d->profile->edition));
    if (wait > 0)
        put(d, d->record, "until",
            json_integer((json_int_t)ceil(1000 * (nci_os_date() + fmin(wait, 1e9)))));
    if (outcome <= NCI_HTTP_GONE || outcome == NCI_HTTP_MOVED)
        return;
    /* The server's text may be shown on a terminal, so control characters are replaced. */
    for (char *c = d->cause; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    put(d, d->record, "cause", json_string(d->cause));
}

json_t *nci_http_make_record(const nci_http_profile *profile, const nci_http_site *site,
                             const nci_http_request *request, const nci_http_transfer *transfer,
                             const nci_http_quota *quota) {
    const nci_http_call *call = request->call;
    record_builder d = {.profile = profile, .site = site, .request = request, .transfer = transfer};
    d.record = json_pack("{s:s s:I s:n}", "key", request->key, "cost", call->cost, "outcome");
    d.short_of_memory = request->extra && json_object_update(d.record, request->extra) != 0;

    double usual_wait = 0;
    nci_http_outcome outcome = classify_reply(&d, quota, &usual_wait);
    /* "Not found" for a batch or a sample is about the route, not about a node. */
    if (outcome == NCI_HTTP_GONE && call->batch != 1)
        outcome = NCI_HTTP_FAILED;
    if (outcome == NCI_HTTP_FAILED && call == &profile->random && !transfer->too_large)
        outcome = NCI_HTTP_FATAL;

    double wait =
        quota->remaining >= 0 && quota->remaining < (double)call->cost ? quota->reset : -1;
    if (quota->retry_after >= 0 && outcome > NCI_HTTP_GONE)
        wait = quota->retry_after;
    finish_record(&d, outcome, wait >= 0 ? wait : usual_wait);
    json_decref(d.body);
    if (!d.short_of_memory)
        return d.record;
    json_decref(d.record);
    return NULL;
}
