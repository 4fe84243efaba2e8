/* Sockets between ranks. They are real ones, on this machine: so every host of the platform has its address, and a
 * call that waits lets the other ranks run. */
#include "libsmpi/process/process.h"

#include <netdb.h>
#include <sys/socket.h>

static const char *real_name(const char *name, int family)
{
    uint32_t host = 0;
    if (!name || !platform_find_host(job.platform, name, &host))
        return name;
    return family == AF_INET6 ? "::1" : "127.0.0.1";
}

static struct hostent *rank_gethostbyname(const char *name)
{
    return gethostbyname(real_name(name, AF_INET));
}

static int rank_getaddrinfo(const char *name, const char *service, const struct addrinfo *hints,
                            struct addrinfo **found)
{
    return getaddrinfo(real_name(name, hints ? hints->ai_family : AF_INET), service, hints, found);
}

static bool await(int socket, int flags)
{
    return !rank_current() || (flags & MSG_DONTWAIT) || sleep_until_readable(job.running, socket);
}

static int rank_accept4(int socket, struct sockaddr *address, socklen_t *length, int flags)
{
    return await(socket, 0) ? accept4(socket, address, length, flags) : -1;
}

static int rank_accept(int socket, struct sockaddr *address, socklen_t *length)
{
    return rank_accept4(socket, address, length, 0);
}

static ssize_t rank_recvfrom(int socket, void *bytes, size_t count, int flags, struct sockaddr *address,
                             socklen_t *length)
{
    return await(socket, flags) ? recvfrom(socket, bytes, count, flags, address, length) : -1;
}

static ssize_t rank_recv(int socket, void *bytes, size_t count, int flags)
{
    return rank_recvfrom(socket, bytes, count, flags, NULL, NULL);
}

const struct replacement socket_replacements[] = {
    REPLACE_BY_NAME(gethostbyname),
    REPLACE_BY_NAME(getaddrinfo),
    REPLACE_BY_NAME(accept),
    REPLACE_BY_NAME(accept4),
    REPLACE_BY_NAME(recv),
    REPLACE_BY_NAME(recvfrom),
    {0},
};
