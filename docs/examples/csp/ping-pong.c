/* Two processes send a ball back and forth, on a ready platform.
 *
 *     cc ping-pong.c -o ping-pong $(pkg-config --cflags --libs smpi-csp)
 *     ./ping-pong */
#include <smpi/csp.h>
#include <stddef.h>

enum { ROUNDS = 3 };
static const double BALL_BYTES = 1e6;

/* The ball belongs to whoever received it last, so the two never touch it at once. */
static void ping(void *ball)
{
    for (int round = 0; round < ROUNDS; round++) {
        csp_send(csp_mailbox_named("pong"), ball, BALL_BYTES, CSP_FOREVER);
        csp_receive(csp_mailbox_named("ping"), &ball, CSP_FOREVER);
        csp_log("hit %d", ++*(int *)ball);
    }
}

static void pong(void *ball)
{
    for (int round = 0; round < ROUNDS; round++) {
        csp_receive(csp_mailbox_named("pong"), &ball, CSP_FOREVER);
        csp_log("hit %d", ++*(int *)ball);
        csp_send(csp_mailbox_named("ping"), ball, BALL_BYTES, CSP_FOREVER);
    }
}

int main(int argc, char **argv)
{
    if (csp_init(&argc, argv) != CSP_OK || csp_load_platform("gigabit") != CSP_OK)
        return 1;
    int hits = 0;
    csp_spawn("ping", csp_host_named("node-0"), ping, &hits);
    csp_spawn("pong", csp_host_named("node-1"), pong, NULL);
    return csp_run() != CSP_OK;
}
