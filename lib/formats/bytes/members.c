#include "formats/bytes/members.h"

#include "base/memory.h"
#include "os/text.h"

#include <stdio.h>

/* What follows the last `mark`, or else all. */
static nci_span after_last(nci_span name, char mark) {
    const char *found = nci_memrchr(name.text, mark, name.length);
    return found ? (nci_span){found + 1, name.length - (size_t)(found + 1 - name.text)} : name;
}

static nci_span extension_of(nci_span base) {
    nci_span extension = after_last(base, '.');
    return extension.length < base.length ? extension : nci_span_of("");
}

static nci_span without_dot_folder(nci_span name) {
    return nci_span_starts(name, "./") ? (nci_span){name.text + 2, name.length - 2} : name;
}

/* Documents, pictures, scripts, and what macOS and Windows add. */
static bool is_note(nci_span base) {
    return nci_span_starts(base, ".") || nci_span_starts(base, "readme") ||
           nci_span_starts(base, "license") || nci_span_starts(base, "licence") ||
           nci_span_is(base, "copying|copying.txt|changelog|changelog.txt|notice|notice.txt|"
                             "md5sums|sha256sums|thumbs.db|desktop.ini") ||
           nci_span_is(extension_of(base), "md|rst|html|htm|pdf|doc|docx|rtf|tex|bib|cff|png|jpg|"
                                           "jpeg|gif|svg|py|r|m|sh|ipynb|md5|sha256");
}

/* What KONECT, Network Repository and Pajek keep beside a graph. KONECT's names end in that of the
 * network, so "rel.csv" is none of them. */
static bool is_companion(nci_span base) {
    nci_span extension = extension_of(base);
    if (nci_span_starts(base, "meta.") || nci_span_starts(base, "ent.") ||
        nci_span_starts(base, "rel."))
        return !nci_span_is(extension, "csv|tsv|txt|dat|edges|mtx|npy|parquet|gz|zst|bz2|xz");
    return nci_span_is(extension, "node_labels|node_attrs|link_labels|link_attrs|edge_labels|"
                                  "edge_attrs|graph_idx|graph_labels|graph_attrs|nodes|labels|"
                                  "types|names|clu|vec|nam");
}

static bool has_any(nci_span line, const char *marks) {
    while (*marks && !memchr(line.text, *marks, line.length))
        marks++;
    return *marks;
}

/* English sentences, as in the karate.txt beside karate.gml: half of the lines are runs of words
 * with a common one among them, and one of those has nothing that could part two names. */
static bool is_prose(nci_span head) {
    enum { LEAST_WORDS = 5 };
    size_t lines = 0, sentences = 0;
    bool undelimited = false;
    for (nci_span line; nci_span_line(&head, &line);) {
        size_t words = 0;
        bool common = false;
        for (nci_span rest = line, word; nci_span_word(&rest, &word); words++)
            common |= nci_span_is(word, "the|of|and|is|are|in|this|from|by|for|with|that|to");
        bool sentence = words >= LEAST_WORDS && common && !strchr("#%", line.text[0]);
        lines += words > 0;
        sentences += sentence;
        undelimited |= sentence && !has_any(line, "\t,;|\"");
    }
    return undelimited && 2 * sentences >= lines;
}

bool nci_member_fits(nci_member_request request, nci_span name, nci_span head) {
    nci_span base = after_last(name, '/');
    if (request.name)
        return nci_span_equals(without_dot_folder(nci_span_of(request.name)),
                               strchr(request.name, '/') ? without_dot_folder(name) : base);
    if (is_note(base))
        return false;
    return !request.graph ||
           !(is_companion(base) || (nci_span_is(extension_of(base), "txt|") && is_prose(head)));
}

/* A message shows only the start of a name, so a long one loses its folders. */
static nci_span shortened(nci_span name) {
    return (size_t)nci_span_shown(name) < name.length ? after_last(name, '/') : name;
}

void nci_member_add(nci_member_choice *choice, nci_span name, bool fits) {
    nci_member_list *list = fits ? &choice->candidates : &choice->others;
    size_t used = strlen(list->text);
    name = shortened(name);
    list->count++;
    if (used + sizeof ", " + (size_t)nci_span_shown(name) <= sizeof list->text)
        snprintf(list->text + used, sizeof list->text - used, "%s%.*s", list->shown++ ? ", " : "",
                 NCI_SHOW(name));
}

static bool takes_option(nci_member_request request) {
    return request.graph && !request.nested;
}

void nci_member_announce(netcentral_context *ctx, const nci_member_choice *choice,
                         const char *archive) {
    if (!choice->request.name)
        nci_notice(ctx, "%s: reading the member %s%s", archive, choice->candidates.text,
                   takes_option(choice->request) ? "; `member` names another" : "");
}

netcentral_status nci_member_settle(netcentral_context *ctx, const nci_member_choice *choice,
                                    const char *archive) {
    nci_member_request request = choice->request;
    size_t count = choice->candidates.count;
    const nci_member_list *list = count ? &choice->candidates : &choice->others;
    if (count == 1)
        return NETCENTRAL_OK;
    if (list->count == 0)
        return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT,
                        "%s is an archive without a file; links are not followed", archive);
    if (count > 1)
        nci_set_message(ctx, "%s holds several files that could be meant: ", archive);
    else if (request.name)
        nci_set_message(ctx, "%s holds no file \"%s\", only ", archive, request.name);
    else
        nci_set_message(ctx, "%s seems to hold no data, only ", archive);
    return nci_fail(ctx, NETCENTRAL_ERROR_FORMAT, "%s%s%s; %s", ctx->message, list->text,
                    list->shown < list->count ? " and more" : "",
                    !takes_option(request)      ? "unpack the one you mean"
                    : request.name && count > 1 ? "give `member` the whole path, or unpack it"
                                                : "name one with `member`");
}

netcentral_status nci_member_name_stream(netcentral_context *ctx, nci_stream *stream,
                                         nci_span name) {
    nci_span shown = shortened(name);
    size_t size = strlen(stream->name) + (size_t)nci_span_shown(shown) + sizeof " ()";
    stream->member = nci_copy_text(ctx, name.text, name.length);
    char *both = stream->member ? NCI_NEW(ctx, char, size) : NULL;
    if (!both)
        return NETCENTRAL_ERROR_MEMORY;
    snprintf(both, size, "%s (%.*s)", stream->name, NCI_SHOW(shown));
    nci_free(stream->name);
    stream->name = both;
    return NETCENTRAL_OK;
}
