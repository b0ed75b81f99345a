/* Standard error and signals: messages, the progress bar, Ctrl-C. */
#include "cli.h"

#include "os/system.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, LINE_SIZE = 80, MESSAGE_SIZE = 2048 };

static const double seconds_before_bar = 0.3, seconds_between_draws = 0.1;

static netcentral_context *volatile interruptible;
static const char *volatile unfinished;
static volatile sig_atomic_t interrupted;

static void on_fatal_signal(int number) {
    if (unfinished)
        unlink(unfinished);
    signal(number, SIG_DFL);
    raise(number);
}

/* A second Ctrl-C ends the process at once. */
static void on_signal(int number) {
    if (interrupted && number == SIGINT)
        on_fatal_signal(number);
    interrupted = true;
    netcentral_context_cancel(interruptible);
}

/* A signal that came ignored, as SIGHUP does under nohup, stays so. */
static void catch_fatal_signal(int number) {
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        sigaction(number, &(struct sigaction){.sa_handler = on_fatal_signal}, NULL);
}

void cli_remove_if_killed(const char *path) {
    unfinished = path;
}

static void forget_context(void *unused) {
    (void)unused;
    interruptible = NULL;
}

bool cli_was_interrupted(void) {
    return interrupted;
}

void cli_clear_progress(cli *cli) {
    if (cli->progress_shown)
        fputs("\r\033[K", stderr);
    cli->progress_shown = false;
}

static void draw_progress(void *user, const char *stage, uint64_t done, uint64_t total) {
    static const char filled[BAR_WIDTH + 1] = "##############################";
    cli *cli = user;
    double time = nci_os_now();
    if (time - cli->started < seconds_before_bar || time - cli->drawn < seconds_between_draws)
        return;
    cli->drawn = time;
    cli->progress_shown = true;
    char line[LINE_SIZE];
    double share = done < total ? (double)done / (double)total : 1;
    if (total == 0)
        snprintf(line, sizeof line, "%.50s: %" PRIu64, stage, done);
    else
        snprintf(line, sizeof line, "%-20.40s %3.0f%% [%-*.*s]", stage, 100 * share, BAR_WIDTH,
                 (int)(share * BAR_WIDTH), filled);

    /* A line that wrapped could not be drawn over. */
    struct winsize window;
    bool measured = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", measured ? window.ws_col - 1 : LINE_SIZE, line);
}

static void show_notice(void *user, const char *text) {
    cli_say(user, "netcentral: note: ", text);
}

void cli_restart_after_signals(bool restart) {
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = restart ? SA_RESTART : 0};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void cli_attach_terminal(cli *cli) {
    if (cli_keep(cli, cli, forget_context) == NETCENTRAL_OK)
        interruptible = cli->ctx;
    cli_restart_after_signals(false);
    catch_fatal_signal(SIGHUP);
    catch_fatal_signal(SIGPIPE);
    signal(SIGXFSZ, SIG_IGN);

    if (cli_has(cli, "quiet"))
        return;
    cli->started = nci_os_now();
    netcentral_context_set_notice(cli->ctx, show_notice, cli);
    const char *terminal = getenv("TERM");
    if (isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0))
        netcentral_context_set_progress(cli->ctx, draw_progress, cli);
}

/* `setting` is what stood between the backticks. */
static int spell_flag(const char *setting, int length, char *flag, size_t size) {
    int key_length = (int)strcspn(setting, "=`");
    const char *value = setting + key_length + (key_length < length);
    int value_length = length - (int)(value - setting);
    bool denied = strncmp(value, "false`", 6) == 0, affirmed = strncmp(value, "true`", 5) == 0;
    bool takes_un = !strncmp(setting, "directed=", 9) || !strncmp(setting, "weighted=", 9);
    bool bare = denied || affirmed || value_length == 0;
    const char *prefix = key_length == 1 ? "-" : !denied ? "--" : takes_un ? "--un" : "--no-";

    int written = snprintf(flag, size, "%s%.*s%s%.*s", prefix, key_length, setting, bare ? "" : " ",
                           bare ? 0 : value_length, value);
    for (char *c = flag; *c && *c != ' '; c++)
        *c = *c == '_' ? '-' : *c;
    return written;
}

void cli_spell_flags(const char *text, char *spelled, size_t size) {
    char buffer[MESSAGE_SIZE] = "";
    for (size_t used = 0; *text && used + 1 < sizeof buffer;) {
        size_t key_length =
            *text == '`' ? strspn(text + 1, "abcdefghijklmnopqrstuvwxyz_-0123456789") : 0;
        const char *close = key_length ? strchr(text + 1, '`') : NULL;
        if (close && (close == text + 1 + key_length || text[1 + key_length] == '=')) {
            used += (size_t)spell_flag(text + 1, (int)(close - text - 1), buffer + used,
                                       sizeof buffer - used);
            text = close + 1;
        } else {
            buffer[used++] = *text++;
        }
    }
    snprintf(spelled, size, "%s", buffer);
}

void cli_say(cli *cli, const char *prefix, const char *text) {
    char line[MESSAGE_SIZE];
    cli_spell_flags(text, line, sizeof line);
    cli_clear_progress(cli);
    fputs(prefix, stderr);
    write_cell(stderr, TABLE_ALIGNED, line, true);
    fputc('\n', stderr);
}
