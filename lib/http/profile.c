#include "profile.h"

#include "body.h"
#include "profiles.h"

#include <netcentral/http.h>

#include <stdarg.h>

const char *const nci_http_outcomes[] = {"ok",     "gone",  "throttled", "retry",
                                         "failed", "fatal", "moved"};

static const struct { const char *name, *text; } built_in[] = {NCI_HTTP_PROFILES};

nci_http_outcome nci_http_outcome_named(const char *name) {
    for (size_t i = 0; name && i < ADDON_LENGTH(nci_http_outcomes); i++)
        if (strcmp(name, nci_http_outcomes[i]) == 0)
            return (nci_http_outcome)i;
    return NCI_HTTP_OPEN;
}

const char *netcentral_http_profile_name(size_t index) {
    return index < ADDON_LENGTH(built_in) ? built_in[index].name : NULL;
}

const char *netcentral_http_profile_text(const char *name) {
    for (size_t i = 0; name && i < ADDON_LENGTH(built_in); i++)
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
    return ADDON_FAIL(r->ctx, NETCENTRAL_ERROR_FORMAT, "profile %s, in %s: %s", r->source, place,
                      rule);
}

/* Unknown keys are errors. A section that is absent leaves its fields as they are. */
static netcentral_status unpack(const reader *r, const char *place, json_t *section,
                                const char *format, ...) {
    if (!section)
        return NETCENTRAL_OK;
    json_error_t error;
    va_list arguments;
    va_start(arguments, format);
    bool sound = json_vunpack_ex(section, &error, JSON_STRICT, format, arguments) == 0;
    va_end(arguments);
    if (!sound && nci_http_lacked_memory(&error))
        return ADDON_NO_MEMORY(r->ctx);
    return require(r, sound, place, error.text);
}

static netcentral_status read_fields(const reader *r, const char *place, json_t *section,
                                     nci_http_fields *f) {
    return unpack(r, place, section, "{s:s s?s s?s s?s s?s s?s}", "id", &f->id, "label", &f->label,
                  "out_degree", &f->degree[NETCENTRAL_OUT], "in_degree", &f->degree[NETCENTRAL_IN],
                  "gone", &f->gone, "stub", &f->stub);
}

static netcentral_status read_paging(const reader *r, const char *place, json_t *section,
                                     nci_http_paging *p) {
    ADDON_TRY(unpack(r, place, section, "{s?s s?s s?s s?s s?s s?s s?s}", "header", &p->header,
                     "url", &p->url, "cursor", &p->cursor, "parameter", &p->parameter, "object",
                     &p->object, "page", &p->page, "offset", &p->offset));
    ADDON_TRY(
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
    *c = (nci_http_call){.name = "random", .cost = 1, .size = 1, .stride = 1};
    ADDON_TRY(unpack(r, c->name, section, "{s?s s?s s?s s?b s?I s?I s?I s?I s?o s?s}", "url",
                     &c->url, "items", &c->items, "neighbors", &c->neighbors, "optional",
                     &c->optional, "size", &c->size, "stride", &c->stride, "range", &c->range,
                     "cost", &c->cost, "where", &c->where, "advice", &c->advice));
    ADDON_TRY(require(r, c->size > 0 && c->cost > 0 && c->cost <= 1000000, c->name,
                      "\"size\" is at least 1, and \"cost\" from 1 to 1000000"));
    ADDON_TRY(require(r, c->stride > 0 && c->stride <= c->size, c->name,
                      "\"stride\" is from 1 to \"size\""));
    ADDON_TRY(require(r, !c->where || json_is_object(c->where), c->name, "\"where\" is an object"));
    ADDON_TRY(require(r, (!c->url || strstr(c->url, "{position}")) == (c->range > 0), c->name,
                      "a \"range\" goes with {position} in the \"url\", or with no \"url\""));
    return require(r, !c->url || (c->items && is_template(c->url, "{position}", "{seed}")), c->name,
                   "needs \"items\", and a \"url\" that starts with / or ? and has no placeholder "
                   "but {position} and {seed}");
}

static netcentral_status read_call(const reader *r, json_t *calls, const char *name,
                                   nci_http_call *c) {
    json_t *section = json_object_get(calls, name), *next = NULL;
    if (!section)
        return NETCENTRAL_OK;
    *c = (nci_http_call){.name = name, .batch = 1, .cost = 1};
    ADDON_TRY(unpack(r, name, section, "{s:s s?s s?s s?b s?I s?I s?s s?s s?I s?o s?s}", "url",
                     &c->url, "items", &c->items, "neighbors", &c->neighbors, "optional",
                     &c->optional, "batch", &c->batch, "per_request", &c->per_request, "separator",
                     &c->separator, "aliases", &c->aliases, "cost", &c->cost, "next", &next,
                     "advice", &c->advice));
    if (c->per_request < 1 || c->per_request > c->batch)
        c->per_request = c->batch;
    ADDON_TRY(require(r, c->batch > 0 && c->batch <= 1000 && c->cost > 0 && c->cost <= 1000000,
                      name, "\"batch\" is from 1 to 1000, and \"cost\" from 1 to 1000000"));
    ADDON_TRY(require(r, c->batch == 1 || (c->separator && c->items), name,
                      "a \"batch\" needs a \"separator\" and \"items\""));
    bool has_id = strstr(c->url, "{id}") || strstr(c->url, "{path}");
    ADDON_TRY(require(r, has_id && is_template(c->url, "{id}", "{path}"), name,
                      "the \"url\" starts with / or ? and has {id} or {path}, and no space or "
                      "other placeholder"));
    c->is_paged = next != NULL;
    return read_paging(r, name, next, &c->next);
}

static netcentral_status read_direction(const reader *r, json_t *calls, int direction) {
    nci_http_profile *p = r->profile;
    nci_http_call *list = &p->list[direction], *degree = &p->degree[direction];
    bool in = direction == NETCENTRAL_IN, right = in && p->bipartite;
    bool counted = p->fields[right].degree[direction];
    ADDON_TRY(read_call(r, calls, in ? "in" : "out", list));
    ADDON_TRY(require(r, !list->name || list->neighbors, list->name, "needs \"neighbors\""));
    ADDON_TRY(read_call(r, calls, in ? "in_degree" : "out_degree", degree));
    if (!degree->name && counted)
        ADDON_TRY(read_call(r, calls, "degree", degree));
    list->about_right = degree->about_right = right;
    return require(
        r, !degree->name || degree->neighbors || (degree->items && counted), degree->name,
        "needs \"neighbors\" to count, or \"items\" and the path of that degree in \"node\"");
}

static netcentral_status read_calls(const reader *r, json_t *calls) {
    nci_http_profile *p = r->profile;
    json_t *random = NULL, *any;
    ADDON_TRY(unpack(r, "calls", calls, "{s?o s:o s?o s?o s?o s?o}", "random", &random, "out", &any,
                     "in", &any, "degree", &any, "out_degree", &any, "in_degree", &any));
    ADDON_TRY(read_random(r, random, &p->random));
    ADDON_TRY(read_direction(r, calls, NETCENTRAL_OUT));
    ADDON_TRY(read_direction(r, calls, NETCENTRAL_IN));
    bool counted = p->degree[NETCENTRAL_OUT].name || p->degree[NETCENTRAL_IN].name;
    bool inward = p->list[NETCENTRAL_IN].name || p->degree[NETCENTRAL_IN].name;
    ADDON_TRY(require(r, counted || !json_object_get(calls, "degree"), "degree",
                      "needs \"in_degree\" or \"out_degree\" in \"node\""));
    return require(r, p->directed || !(inward || p->bipartite), "calls",
                   "an undirected graph has only out-lists, out-degrees and one kind of node");
}

static netcentral_status read_rules(const reader *r, json_t *rules) {
    nci_http_profile *p = r->profile;
    ADDON_TRY(require(r, !rules || json_is_array(rules), "rules", "expected an array"));
    p->rule_count = json_array_size(rules);
    p->rules = calloc(p->rule_count + 1, sizeof *p->rules);
    if (!p->rules)
        return ADDON_NO_MEMORY(r->ctx);
    for (size_t i = 0; i < p->rule_count; i++) {
        nci_http_rule *rule = &p->rules[i];
        const char *outcome = NULL;
        ADDON_TRY(unpack(r, "rules", json_array_get(rules, i), "{s?i s?s s?o s?s s:s s?I}",
                         "status", &rule->status, "path", &rule->path, "equals", &rule->equals,
                         "contains", &rule->contains, "outcome", &outcome, "wait", &rule->wait));
        rule->outcome = nci_http_outcome_named(outcome);
        ADDON_TRY(require(r, rule->outcome > NCI_HTTP_OK && rule->outcome <= NCI_HTTP_FATAL,
                          "rules", "an \"outcome\" is gone, throttled, retry, failed or fatal"));
        ADDON_TRY(require(r, rule->path || (rule->status && !rule->equals && !rule->contains),
                          "rules", "a rule needs a \"path\", or just a \"status\""));
    }
    return NETCENTRAL_OK;
}

static netcentral_status read_limits(const reader *r, json_t *rate, json_t *etiquette) {
    static const char *const clocks[] = {"epoch", "seconds", "iso8601"};
    nci_http_profile *p = r->profile;
    const char *format = clocks[0];
    ADDON_TRY(unpack(r, "rate", rate, "{s:s s:s s:s}", "remaining", &p->remaining_header, "reset",
                     &p->reset_header, "format", &format));
    while (p->reset_clock < NCI_HTTP_ISO8601 && strcmp(format, clocks[p->reset_clock]) != 0)
        p->reset_clock++;
    ADDON_TRY(require(r, strcmp(format, clocks[p->reset_clock]) == 0, "rate",
                      "the \"format\" is epoch, seconds or iso8601"));
    ADDON_TRY(unpack(r, "etiquette", etiquette, "{s:o s?b s?I s?I}", "hosts", &p->hosts, "contact",
                     &p->needs_contact, "per_minute", &p->per_minute, "connections",
                     &p->connections));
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
    ADDON_TRY(require(r, sound, "headers", "expected an object of one-line strings"));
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
    r->profile->fingerprint = nci_addon_hash(text, strlen(text));
    free(text);
    return NETCENTRAL_OK;
}

static netcentral_status read_profile(const reader *r) {
    nci_http_profile *p = r->profile;
    json_t *version = json_object_get(p->root, "version");
    json_t *node = NULL, *right = NULL, *calls = NULL, *rules = NULL, *rate = NULL, *manners = NULL;
    const char *description;
    ADDON_TRY(require(r, json_integer_value(version) == 1, "version", "this library reads 1"));
    ADDON_TRY(unpack(r, "the top level", p->root,
                     "{s:o s:s s?s s?b s?s s?s s?s s?s s?s s?s s?o s:o s?o s:o s?o s?o s?o}",
                     "version", &version, "name", &p->name, "description", &description, "directed",
                     &p->directed, "bias", &p->bias, "message", &p->message, "token_header",
                     &p->token_header, "id_after", &p->id_after, "reserved", &p->reserved,
                     "right_contains", &p->right_contains, "headers", &p->headers, "node", &node,
                     "right_node", &right, "calls", &calls, "rules", &rules, "rate", &rate,
                     "etiquette", &manners));
    p->bipartite = right != NULL;
    ADDON_TRY(read_fields(r, "node", node, &p->fields[0]));
    ADDON_TRY(read_fields(r, "right_node", right, &p->fields[1]));
    ADDON_TRY(read_calls(r, calls));
    ADDON_TRY(read_rules(r, rules));
    ADDON_TRY(read_limits(r, rate, manners));
    ADDON_TRY(check_headers(r));
    return take_fingerprint(r, node, right, calls);
}

static netcentral_status refuse_name(netcentral_context *ctx, const char *name) {
    nci_string names = {0};
    for (size_t i = 0; i < ADDON_LENGTH(built_in); i++)
        nci_string_print(&names, "%s, ", built_in[i].name);
    nci_addon_message(ctx, "no profile is named \"%.80s\": use %sor a file that ends in .json",
                      name, names.failed ? "" : names.bytes);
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
        return ADDON_FAIL(ctx, NETCENTRAL_ERROR_IO, "profile: %s", error.text);
    return ADDON_FAIL(ctx, NETCENTRAL_ERROR_FORMAT, "profile %s, line %d: %s", r.source, error.line,
                      error.text);
}

void nci_http_profile_free(nci_http_profile *profile) {
    json_decref(profile->root);
    free(profile->rules);
}
