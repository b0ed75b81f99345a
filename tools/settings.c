/* What the command line said. */
#include "cli.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool parse_real(const char *text, double *real) {
    char *end;
    *real = strtod(text, &end);
    return end != text && !*end && isfinite(*real);
}

bool cli_parse_count(const char *text, uint64_t *count) {
    if (!isdigit((unsigned char)*text))
        return false;
    char *end;
    errno = 0;
    *count = strtoull(text, &end, 10);
    if (!*end)
        return errno == 0;
    double real;
    if (!parse_real(text, &real) || real != floor(real) || real > 0x1p63)
        return false;
    *count = (uint64_t)real;
    return true;
}

bool cli_parse_size(const char *text, uint64_t *bytes) {
    static const char units[] = "KMGT";
    char *end;
    double size = strtod(text, &end);
    end += strspn(end, " ");
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (unit) {
        size = ldexp(size, 10 * (int)(unit - units + 1));
        end++;
    }
    if (!(size >= 1 && size < 0x1p63) ||
        (*end && strcasecmp(end, "B") != 0 && strcasecmp(end, "iB") != 0))
        return false;
    *bytes = (uint64_t)size;
    return true;
}

const char *cli_each(const cli *cli, const char *key, size_t index) {
    for (size_t i = 0; i < cli->setting_count; i++)
        if (strcmp(cli->settings[i].key, key) == 0 && index-- == 0)
            return cli->settings[i].value;
    return NULL;
}

const char *cli_text(const cli *cli, const char *key) {
    for (size_t i = cli->setting_count; i-- > 0;)
        if (strcmp(cli->settings[i].key, key) == 0)
            return cli->settings[i].value;
    return NULL;
}

bool cli_has(const cli *cli, const char *key) {
    return cli_text(cli, key) != NULL;
}

uint64_t cli_count(const cli *cli, const char *key, uint64_t fallback) {
    const char *text = cli_text(cli, key);
    uint64_t count;
    return text && cli_parse_count(text, &count) ? count : fallback;
}

/* An option that lists values gets those of all its flags so far. */
static netcentral_status set_option(cli *cli, cli_target target, const cli_flag *flag,
                                    const char *value) {
    const char *earlier = netcentral_options_get(cli->options[target], flag->key);
    if (earlier && flag->range && strcmp(flag->range, "one a line") == 0) {
        size_t size = strlen(earlier) + strlen(value) + sizeof "\n";
        char *all = malloc(size);
        NCI_TRY(cli_keep(cli, all, free));
        snprintf(all, size, "%s\n%s", earlier, value);
        value = all;
    }
    return netcentral_options_set_text(cli->ctx, cli->options[target], flag->key, value);
}

netcentral_status cli_set(cli *cli, const char *key, const char *value) {
    cli_setting *settings = realloc(cli->settings, (cli->setting_count + 1) * sizeof *settings);
    if (!settings)
        return cli_fail(cli, NETCENTRAL_ERROR_MEMORY, "out of memory");
    cli->settings = settings;
    settings[cli->setting_count++] = (cli_setting){key, value};
    for (cli_target target = CLI_JOB; target < CLI_INPUTS; target++) {
        const cli_flag *flag = cli_find_flag(cli, key, target);
        if (flag)
            NCI_TRY(set_option(cli, target, flag, value));
    }
    return NETCENTRAL_OK;
}
