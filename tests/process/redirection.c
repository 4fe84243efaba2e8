/* A rank redirects and closes its standard streams for itself alone. Ranks: 3 1 8 */
#include "together.h"

#include <fcntl.h>
#include <wchar.h>

static void check_output(void)
{
    int saved = dup(STDOUT_FILENO);
    CHECK(freopen(own_name("out"), "w", stdout) == stdout);
    printf("a%d", rank);
    let_others_run();
    puts("b");
    fflush(stdout);
    CHECK(write(STDOUT_FILENO, "c", 1) == 1);
    CHECK(system("printf d") == 0);
    let_others_run();
    char expected[32];
    snprintf(expected, sizeof expected, "a%db\ncd", rank);
    CHECK(same(content_of(own_name("out")), expected));
    CHECK(dup2(saved, STDOUT_FILENO) == STDOUT_FILENO);
    close(saved);
}

static void check_wide_errors(void)
{
    int saved = dup(STDERR_FILENO);
    int file = open(own_name("errors"), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    dup2(file, STDERR_FILENO);
    close(file);
    let_others_run();
    fwprintf(stderr, L"%ls-%d", L"wide", rank);
    fflush(stderr);
    dup2(saved, STDERR_FILENO);
    close(saved);
    const char *written = content_of(own_name("errors"));
    CHECK(same(written, own_name("wide")));
}

static void check_input(void)
{
    char word[32] = "";
    CHECK(freopen(own_name("errors"), "r", stdin) == stdin);
    CHECK(getchar() == 'w');
    let_others_run();
    CHECK(scanf("%31s", word) == 1 && same(word, own_name("ide")));
    CHECK(getchar() == EOF);
}

int main(void)
{
    begin();
    check_output();
    check_wide_errors();
    check_input();
    if (rank == 1)
        fclose(stdout);
    if (rank == 2 && freopen("/dev/null", "w", stdout))
        puts("unseen");
    return end();
}
