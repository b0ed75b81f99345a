#include "formats/text/line_limit.h"

#include <string.h>

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

/* A run of blanks is a field of its own, so that it is limited too. */
static bool ends_field(char delimiter, char before, char c) {
    if (c == delimiter && c != ' ')
        return true;
    if (!delimiter && strchr("\t;,|:", c))
        return true;
    /* Lists with tabs may have lines with spaces. */
    return (!delimiter || is_blank(delimiter)) && is_blank(c) != is_blank(before);
}

static void scan_byte(const nci_line_rule *rule, const char *line, nci_line_scan *scan) {
    size_t at = scan->done;
    char c = line[at], before = at > 0 ? line[at - 1] : ' ';
    if (scan->quoted) {
        scan->quoted = c != '"';
        return;
    }
    bool first = !scan->begun && !is_blank(c);
    bool remark = before == '#' && is_blank(c) && scan->field + 1 == at;
    scan->begun |= first;
    scan->in_comment = (first || remark) && strchr(rule->comments, first ? c : before);
    scan->quoted = c == '"' && (before == '"' || is_blank(before) || scan->field == at);
    if (!scan->in_comment && ends_field(rule->delimiter, before, c))
        scan->field = at + ends_field(rule->delimiter, c, c);
}

const char *nci_line_excess(const nci_line_rule *rule, nci_span line, nci_line_scan *scan) {
    if (line.length <= NCI_MAX_TOKEN_LENGTH)
        return NULL;
    if (!rule->per_field)
        return "the line";
    while (scan->done < line.length) {
        if (!scan->in_comment)
            scan_byte(rule, line.text, scan);
        if (++scan->done - scan->field > NCI_MAX_TOKEN_LENGTH)
            return scan->in_comment ? "a comment" : "a field";
    }
    return NULL;
}
