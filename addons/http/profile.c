#include "http/profile.h"

#include "http/body.h"
#include "profiles.h"

#include <netcentral/http.h>

#include <stdio.h>

enum { PLACE_SIZE = 32, RULE_SIZE = 512 };

const char *const nci_http_outcomes[] = {"ok",     "gone",  "throttled", "retry",
                                         "failed", "fatal", "moved"};

static const struct { const char *name, *text; } built_in[] = {NCI_HTTP_PROFILES};

nci_http_outcome nci_http_outcome_named(const char *name) {
    for (size_t i = 0; name && i < NCI_LENGTH(nci_http_outcomes); i++)
        if (strcmp(name, nci_http_outcomes[i]) == 0)
            return (nci_http_outcome)i;
    return NCI_HTTP_OPEN;
}

const char *netcentral_http_profile_name(size_t index) {
    return index < NCI_LENGTH(built_in) ? built_in[index].name : NULL;
}

const char *netcentral_http_profile_text(const char *name) {
    for (size_t i = 0; name && i < NCI_LENGTH(built_in); i++)
        if (strcmp(name, built_in[i].name) == 0)
            return built_in[i].text;
    return NULL;
}

const char *nci_http_short_id(const nci_http_profile *profile, const char *name) {
    const char *mark = profile->id_after, *found;
    while (mark && *mark && (found = strstr(name, mark)))
        name = found + strlen(mark);
    return name;
}

typedef struct reader {
    netcentral_context *ctx;
    const char *source;
    nci_http_profile *profile;
} reader;

static netcentral_status require(const reader *r, bool holds, const char *place, const char *rule) {
    if (holds)
        return NETCENTRAL_OK;
    return nci_fail(r->ctx, NETCENTRAL_ERROR_FORMAT, "profile %s, in %s: %s", r->source, place,
                    rule);
}

/* A key of a section, and where its value goes. The type is one of jansson's: "s" for a string,
 * "b" for a boolean, "i" or "I" for an integer, "o" for anything. */
typedef struct field {
    const char *key, *type;
    void *value;
    bool required;
} field;

static netcentral_status refuse_key(const reader *r, const char *place, const char *key,
                                    const field *fields, size_t count) {
    char rule[RULE_SIZE];
    snprintf(rule, sizeof rule, "unknown key \"%.80s\"; the keys here are", key);
    for (size_t i = 0; i < count; i++)
        snprintf(rule + strlen(rule), sizeof rule - strlen(rule), "%s %s", i ? "," : "",
                 fields[i].key);
    return require(r, false, place, rule);
}

static netcentral_status read_field(const reader *r, const char *place, json_t *section,
                                    const field *f) {
    json_t *value = json_object_get(section, f->key);
    if (value ? json_unpack(value, f->type, f->value) == 0 : !f->required)
        return NETCENTRAL_OK;
    const char *wanted = *f->type == 's'   ? "a string"
                         : *f->type == 'b' ? "true or false"
                                           : "an integer";
    char rule[RULE_SIZE];
    snprintf(rule, sizeof rule, "\"%s\" %s%s", f->key, value ? "must be " : "is missing",
             value ? wanted : "");
    return require(r, false, place, rule);
}

/* A section that is absent leaves its fields as they are. */
static netcentral_status unpack(const reader *r, const char *place, json_t *section,
                                const field *fields, size_t count) {
    if (!section)
        return NETCENTRAL_OK;
    NCI_TRY(require(r, json_is_object(section), place, "expected an object"));
    const char *key;
    json_t *value;
    json_object_foreach(section, key, value) {
        size_t i = 0;
        while (i < count && strcmp(key, fields[i].key) != 0)
            i++;
        if (i == count)
            return refuse_key(r, place, key, fields, count);
    }
    for (size_t i = 0; i < count; i++)
        NCI_TRY(read_field(r, place, section, &fields[i]));
    return NETCENTRAL_OK;
}

#define UNPACK(r, place, section, ...)                                                             \
    unpack(r, place, section, (field[]){__VA_ARGS__},                                              \
           sizeof((field[]){__VA_ARGS__}) / sizeof(field))
#define MUST(key, type, value)                                                                     \
    { key, type, &(value), true }
#define MAY(key, type, value)                                                                      \
    { key, type, &(value), false }

static netcentral_status read_fields(const reader *r, const char *place, json_t *section,
                                     nci_http_fields *f) {
    return UNPACK(r, place, section, MUST("id", "s", f->id), MAY("label", "s", f->label),
                  MAY("out_degree", "s", f->degree[NETCENTRAL_OUT]),
                  MAY("in_degree", "s", f->degree[NETCENTRAL_IN]), MAY("gone", "s", f->gone),
                  MAY("stub", "s", f->stub));
}

static netcentral_status read_paging(const reader *r, const char *place, json_t *section,
                                     nci_http_paging *p) {
    NCI_TRY(UNPACK(r, place, section, MAY("header", "s", p->header), MAY("url", "s", p->url),
                   MAY("cursor", "s", p->cursor), MAY("parameter", "s", p->parameter),
                   MAY("object", "s", p->object), MAY("page", "s", p->page),
                   MAY("offset", "s", p->offset)));
    NCI_TRY(
        require(r, !p->cursor == !p->parameter, place, "\"cursor\" and \"parameter\" go together"));
    return require(r, !section || json_object_size(section) == (p->cursor ? 2U : 1U), place,
                   "\"next\" takes one kind of paging");
}

/* Whether the template is safe to put after the user's URL, with no unknown placeholder. */
static bool is_template(const char *url, const char *first, const char *second) {
    for (const char *c = url; *c; c++) {
        if ((unsigned char)*c <= ' ' || (unsigned char)*c > '~' || *c == '#')
            return false;
        if (*c == '{' && strncmp(c, first, strlen(first)) != 0 &&
            strncmp(c, second, strlen(second)) != 0)
            return false;
    }
    return url[0] == '/' || url[0] == '?';
}

static netcentral_status read_random(const reader *r, json_t *section, nci_http_call *c) {
    if (!section)
        return NETCENTRAL_OK;
    const char *place = "calls.random";
    *c = (nci_http_call){.name = "random", .cost = 1, .size = 1, .stride = 1};
    NCI_TRY(UNPACK(r, place, section, MAY("url", "s", c->url), MAY("items", "s", c->items),
                   MAY("neighbors", "s", c->neighbors), MAY("optional", "b", c->optional),
                   MAY("size", "I", c->size), MAY("stride", "I", c->stride),
                   MAY("range", "I", c->range), MAY("cost", "I", c->cost),
                   MAY("where", "o", c->where), MAY("advice", "s", c->advice)));
    NCI_TRY(require(r, c->size > 0 && c->cost > 0 && c->cost <= 1000000, place,
                    "\"size\" is at least 1, and \"cost\" from 1 to 1000000"));
    NCI_TRY(require(r, c->stride > 0 && c->stride <= c->size, place,
                    "\"stride\" is from 1 to \"size\""));
    NCI_TRY(require(r, !c->where || json_is_object(c->where), place, "\"where\" is an object"));
    NCI_TRY(require(r, (!c->url || strstr(c->url, "{position}")) == (c->range > 0), place,
                    "a \"range\" goes with {position} in the \"url\", or with no \"url\""));
    return require(r, !c->url || (c->items && is_template(c->url, "{position}", "{seed}")), place,
                   "needs \"items\", and a \"url\" that starts with / or ? and has no placeholder "
                   "but {position} and {seed}");
}

static netcentral_status read_call(const reader *r, json_t *calls, const char *name,
                                   nci_http_call *c) {
    json_t *section = json_object_get(calls, name), *next = NULL;
    if (!section)
        return NETCENTRAL_OK;
    char place[PLACE_SIZE];
    snprintf(place, sizeof place, "calls.%s", name);
    *c = (nci_http_call){.name = name, .batch = 1, .cost = 1};
    NCI_TRY(UNPACK(r, place, section, MUST("url", "s", c->url), MAY("items", "s", c->items),
                   MAY("neighbors", "s", c->neighbors), MAY("optional", "b", c->optional),
                   MAY("batch", "I", c->batch), MAY("per_request", "I", c->per_request),
                   MAY("separator", "s", c->separator), MAY("aliases", "s", c->aliases),
                   MAY("cost", "I", c->cost), MAY("next", "o", next),
                   MAY("advice", "s", c->advice)));
    if (c->per_request < 1 || c->per_request > c->batch)
        c->per_request = c->batch;
    NCI_TRY(require(r, c->batch > 0 && c->batch <= 1000 && c->cost > 0 && c->cost <= 1000000, place,
                    "\"batch\" is from 1 to 1000, and \"cost\" from 1 to 1000000"));
    NCI_TRY(require(r, c->batch == 1 || (c->separator && c->items), place,
                    "a \"batch\" needs a \"separator\" and \"items\""));
    bool has_id = strstr(c->url, "{id}") || strstr(c->url, "{path}");
    NCI_TRY(require(r, has_id && is_template(c->url, "{id}", "{path}"), place,
                    "the \"url\" starts with / or ? and has {id} or {path}, and no space or "
                    "other placeholder"));
    c->is_paged = next != NULL;
    snprintf(place, sizeof place, "calls.%s.next", name);
    return read_paging(r, place, next, &c->next);
}

static netcentral_status read_direction(const reader *r, json_t *calls, int direction) {
    nci_http_profile *p = r->profile;
    nci_http_call *list = &p->list[direction], *degree = &p->degree[direction];
    bool in = direction == NETCENTRAL_IN, right = in && p->bipartite;
    bool counted = p->fields[right].degree[direction];
    NCI_TRY(read_call(r, calls, in ? "in" : "out", list));
    NCI_TRY(require(r, !list->name || list->neighbors, list->name, "needs \"neighbors\""));
    NCI_TRY(read_call(r, calls, in ? "in_degree" : "out_degree", degree));
    if (!degree->name && counted)
        NCI_TRY(read_call(r, calls, "degree", degree));
    list->about_right = degree->about_right = right;
    return require(
        r, !degree->name || degree->neighbors || (degree->items && counted), degree->name,
        "needs \"neighbors\" to count, or \"items\" and the path of that degree in \"node\"");
}

static netcentral_status read_calls(const reader *r, json_t *calls) {
    nci_http_profile *p = r->profile;
    json_t *random = NULL, *any;
    NCI_TRY(UNPACK(r, "calls", calls, MAY("random", "o", random), MUST("out", "o", any),
                   MAY("in", "o", any), MAY("degree", "o", any), MAY("out_degree", "o", any),
                   MAY("in_degree", "o", any)));
    NCI_TRY(read_random(r, random, &p->random));
    NCI_TRY(read_direction(r, calls, NETCENTRAL_OUT));
    NCI_TRY(read_direction(r, calls, NETCENTRAL_IN));
    bool counted = p->degree[NETCENTRAL_OUT].name || p->degree[NETCENTRAL_IN].name;
    bool inward = p->list[NETCENTRAL_IN].name || p->degree[NETCENTRAL_IN].name;
    NCI_TRY(require(r, counted || !json_object_get(calls, "degree"), "degree",
                    "needs \"in_degree\" or \"out_degree\" in \"node\""));
    return require(r, p->directed || !(inward || p->bipartite), "calls",
                   "an undirected graph has only out-lists, out-degrees and one kind of node");
}

static netcentral_status read_rules(const reader *r, json_t *rules) {
    nci_http_profile *p = r->profile;
    NCI_TRY(require(r, !rules || json_is_array(rules), "rules", "expected an array"));
    p->rule_count = json_array_size(rules);
    p->rules = calloc(p->rule_count + 1, sizeof *p->rules);
    if (!p->rules)
        return ADDON_NO_MEMORY(r->ctx);
    for (size_t i = 0; i < p->rule_count; i++) {
        char place[PLACE_SIZE];
        snprintf(place, sizeof place, "rules.%zu", i);
        nci_http_rule *rule = &p->rules[i];
        const char *outcome = NULL;
        NCI_TRY(UNPACK(r, place, json_array_get(rules, i), MAY("status", "i", rule->status),
                       MAY("path", "s", rule->path), MAY("equals", "o", rule->equals),
                       MAY("contains", "s", rule->contains), MUST("outcome", "s", outcome),
                       MAY("wait", "I", rule->wait)));
        rule->outcome = nci_http_outcome_named(outcome);
        NCI_TRY(require(r, rule->outcome > NCI_HTTP_OK && rule->outcome <= NCI_HTTP_FATAL, place,
                        "an \"outcome\" is gone, throttled, retry, failed or fatal"));
        NCI_TRY(require(r, rule->path || (rule->status && !rule->equals && !rule->contains), place,
                        "a rule needs a \"path\", or just a \"status\""));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_limits(const reader *r, json_t *rate, json_t *etiquette) {
    static const char *const clocks[] = {"epoch", "seconds", "iso8601"};
    nci_http_profile *p = r->profile;
    const char *format = clocks[0];
    NCI_TRY(UNPACK(r, "rate", rate, MUST("remaining", "s", p->remaining_header),
                   MAY("reserve", "s", p->reserve_header), MUST("reset", "s", p->reset_header),
                   MUST("format", "s", format)));
    while (p->reset_clock < NCI_HTTP_ISO8601 && strcmp(format, clocks[p->reset_clock]) != 0)
        p->reset_clock++;
    NCI_TRY(require(r, strcmp(format, clocks[p->reset_clock]) == 0, "rate",
                    "the \"format\" is epoch, seconds or iso8601"));
    NCI_TRY(UNPACK(r, "etiquette", etiquette, MUST("hosts", "o", p->hosts),
                   MAY("contact", "b", p->needs_contact), MAY("per_minute", "I", p->per_minute),
                   MAY("connections", "I", p->connections)));
    return require(r,
                   (!p->hosts || json_is_array(p->hosts)) && p->per_minute >= 0 &&
                       p->connections >= 0 && p->connections <= 64,
                   "etiquette", "\"hosts\" is an array, and \"connections\" from 1 to 64");
}

static netcentral_status check_headers(const reader *r) {
    const nci_http_profile *p = r->profile;
    bool sound = !p->headers || json_is_object(p->headers);
    const char *name;
    json_t *value;
    json_object_foreach(p->headers, name, value) {
        sound &= json_is_string(value) && !strpbrk(name, "\r\n: ") &&
                 !strpbrk(json_string_value(value), "\r\n");
    }
    NCI_TRY(require(r, sound, "headers", "expected an object of one-line strings"));
    return require(r,
                   strchr(p->token_header, ':') && strstr(p->token_header, "{token}") &&
                       !strpbrk(p->token_header, "\r\n"),
                   "token_header", "expected a header line with {token}");
}

static netcentral_status take_fingerprint(const reader *r, json_t *node, json_t *right,
                                          json_t *calls) {
    json_t *parts = json_pack("[O O? O s?]", node, right, calls, r->profile->id_after);
    char *text = json_dumps(parts, JSON_COMPACT | JSON_SORT_KEYS);
    json_decref(parts);
    if (!text)
        return ADDON_NO_MEMORY(r->ctx);
    r->profile->edition = nci_addon_format("%s/%08" PRIx32, r->profile->name,
                                           (uint32_t)nci_addon_hash(text, strlen(text)));
    free(text);
    return r->profile->edition ? NETCENTRAL_OK : ADDON_NO_MEMORY(r->ctx);
}

static netcentral_status read_profile(const reader *r) {
    nci_http_profile *p = r->profile;
    json_t *version = json_object_get(p->root, "version");
    json_t *node = NULL, *right = NULL, *calls = NULL, *rules = NULL, *rate = NULL,
           *etiquette = NULL;
    const char *description;
    NCI_TRY(require(r, !version || json_integer_value(version) == 1, "version",
                    "this library reads 1"));
    NCI_TRY(UNPACK(r, "the top level", p->root, MUST("version", "o", version),
                   MUST("name", "s", p->name), MAY("description", "s", description),
                   MAY("directed", "b", p->directed), MAY("bias", "s", p->bias),
                   MAY("message", "s", p->message), MAY("token_header", "s", p->token_header),
                   MAY("id_after", "s", p->id_after), MAY("reserved", "s", p->reserved),
                   MAY("right_contains", "s", p->right_contains), MAY("headers", "o", p->headers),
                   MUST("node", "o", node), MAY("right_node", "o", right),
                   MUST("calls", "o", calls), MAY("rules", "o", rules), MAY("rate", "o", rate),
                   MAY("etiquette", "o", etiquette)));
    p->bipartite = right != NULL;
    NCI_TRY(read_fields(r, "node", node, &p->fields[0]));
    NCI_TRY(read_fields(r, "right_node", right, &p->fields[1]));
    NCI_TRY(read_calls(r, calls));
    NCI_TRY(read_rules(r, rules));
    NCI_TRY(read_limits(r, rate, etiquette));
    NCI_TRY(check_headers(r));
    return take_fingerprint(r, node, right, calls);
}

static netcentral_status refuse_name(netcentral_context *ctx, const char *name) {
    nci_string names = {0};
    for (size_t i = 0; i < NCI_LENGTH(built_in); i++)
        nci_string_print(&names, "%s, ", built_in[i].name);
    nci_set_message(ctx, "no profile is named \"%.80s\": use %sor a file that ends in .json", name,
                    names.failed ? "" : names.bytes);
    free(names.bytes);
    return NETCENTRAL_ERROR_NOT_FOUND;
}

netcentral_status nci_http_profile_load(netcentral_context *ctx, const char *source,
                                        nci_http_profile *profile) {
    *profile = (nci_http_profile){.directed = 1, .token_header = "Authorization: Bearer {token}"};
    bool is_text = source[strspn(source, " \t\r\n")] == '{';
    const char *text = is_text ? source : netcentral_http_profile_text(source);
    const char *extension = strrchr(source, '.');
    if (!text && (!extension || strcmp(extension, ".json") != 0))
        return refuse_name(ctx, source);

    reader r = {ctx, is_text ? "text" : source, profile};
    json_error_t error;
    profile->root = text ? json_loads(text, JSON_REJECT_DUPLICATES, &error)
                         : json_load_file(source, JSON_REJECT_DUPLICATES, &error);
    if (profile->root)
        return read_profile(&r);
    if (nci_http_lacked_memory(&error))
        return ADDON_NO_MEMORY(ctx);
    if (json_error_code(&error) == json_error_cannot_open_file)
        return nci_fail(ctx, NETCENTRAL_ERROR_IO, "profile: %s", error.text);
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "profile %s, line %d: %s", r.source, error.line,
                    error.text);
}

void nci_http_profile_free(nci_http_profile *profile) {
    json_decref(profile->root);
    free(profile->rules);
    free(profile->edition);
}
