// From the words of the command line to a command's operands and options.
#include "base/text.h"
#include "cli/cli.h"

#include <ctype.h>
#include <string.h>

static SwStatus find_option(const Cli *cli, const char *name, const CliOption **found, SwError *error) {
    SW_SCRATCH(scratch);
    const char **names = NULL;
    int count = 0, room = 0;
    for (int t = 0; t < CLI_MAX_TABLES; t++)
        for (const CliOption *option = cli->command->options[t]; option && option->name; option++) {
            *found = option;
            if (strcmp(option->name, name) == 0 || (option->brief && strcmp(option->brief, name) == 0))
                return SW_OK;
            SW_RESERVE(&scratch, names, room, count + 1);
            names[count++] = option->name;
        }
    const char *nearest = sw_nearest_word(name, names, count);
    if (nearest)
        SW_FAIL(SW_BAD_INPUT, "unknown option '%s'; did you mean '%s'?", name, nearest);
    SW_FAIL(SW_BAD_INPUT, "unknown option '%s'; 'stubwave %s --help' lists the options", name, cli->command->name);
}

// A negative number is a value.
static bool is_option(const char *word) {
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

// PETSc's names have an underscore; that tells them from one of ours that lacks a dash.
static bool is_petsc_option(const Cli *cli, const char *word) {
    return cli->command->takes_petsc_options && word[1] != '-' && (strchr(word, '_') || strcmp(word, "-info") == 0);
}

// Which of PETSc's options take a value is not known here, so the word after one is its value unless it is the case.
static bool is_petsc_value(const Cli *cli, int count, char **words) {
    if (count == 0 || is_option(words[0]))
        return false;
    if (cli->operands.count > 0)
        return true;
    const char *ending = strrchr(words[0], '.');
    return count > 1 && !(ending && (strcmp(ending, ".yaml") == 0 || strcmp(ending, ".yml") == 0));
}

// Reads the option that starts `words`, and says how many of them it used.
static SwStatus read_option(Cli *cli, int count, char **words, int *used, SwError *error) {
    const char *equals = strchr(words[0], '=');
    const char *name = sw_pool_print(cli->pool, "%.*s", (int)strcspn(words[0], "="), words[0]);
    SW_REQUIRE_MEMORY(name);
    const CliOption *option;
    SW_TRY(find_option(cli, name, &option, error));
    if (!option->value && equals)
        SW_FAIL(SW_BAD_INPUT, "%s takes no value, but found '%s'", name, equals + 1);
    const char *value = equals ? equals + 1 : "";
    if (option->value && !equals && count > 1 && !is_option(words[1]))
        value = words[(*used)++];
    if (option->value && !*value)
        SW_FAIL(SW_BAD_INPUT, "%s needs a value: %s %s", name, name, option->value);
    cli->given[cli->given_count++] = (CliGiven){option, value};
    return SW_OK;
}

static SwStatus check_operands(const Cli *cli, SwError *error) {
    const CliCommand *command = cli->command;
    CliWords expected;
    SW_TRY(cli_split(cli, command->operands, ' ', &expected, error));
    if (cli->operands.count > expected.count && !strstr(command->operands, "..."))
        SW_FAIL(SW_BAD_INPUT, "unexpected '%s'; usage: stubwave %s %s [OPTION]...", cli->operands.words[expected.count],
                command->name, command->operands);
    if (cli->operands.count < expected.count && expected.words[cli->operands.count][0] != '[')
        SW_FAIL(SW_BAD_INPUT, "missing %s; usage: stubwave %s %s [OPTION]...", expected.words[cli->operands.count],
                command->name, command->operands);
    return SW_OK;
}

SwStatus cli_parse(Cli *cli, int count, char **words, SwError *error) {
    SW_ALLOC(cli->pool, cli->operands.words, count);
    SW_ALLOC(cli->pool, cli->petsc.words, count);
    SW_ALLOC(cli->pool, cli->given, count);
    bool options_ended = false;
    for (int i = 0; i < count;) {
        int used = 1;
        if (options_ended || !is_option(words[i])) {
            cli->operands.words[cli->operands.count++] = words[i];
        } else if (strcmp(words[i], "--") == 0) {
            options_ended = true;
        } else if (is_petsc_option(cli, words[i])) {
            cli->petsc.words[cli->petsc.count++] = words[i];
            if (is_petsc_value(cli, count - i - 1, words + i + 1))
                cli->petsc.words[cli->petsc.count++] = words[i + used++];
        } else {
            SW_TRY(read_option(cli, count - i, words + i, &used, error));
        }
        i += used;
    }
    return check_operands(cli, error);
}
