// The order of socket calls: only what is wrong for every kind of socket is reported.
#include <netdb.h>
#include <stddef.h>
#include <sys/socket.h>
#include <unistd.h>

void a_server(const struct sockaddr *address, socklen_t length) {
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return;
    if (bind(fd, address, length) == 0 && listen(fd, 8) == 0) {
        for (int client; (client = accept(fd, NULL, NULL)) >= 0; close(client))
            send(client, "x", 1, 0);
    }
    close(fd);
}

void accept_before_listen(const struct sockaddr *address, socklen_t length) {
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0)
        return;
    bind(fd, address, length);
    close(accept(fd, NULL, NULL)); // expect: wrong-state
    close(fd);
}

void send_before_connect(void) {
    int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (fd < 0)
        return;
    send(fd, "x", 1, 0); // expect: wrong-state
    close(fd);
}

void recv_on_the_listener(int fd, char *buffer) {
    listen(fd, 8);
    recv(fd, buffer, 1, 0); // expect: wrong-state
}

void listen_after_connect(int fd, const struct sockaddr *address, socklen_t length) {
    if (connect(fd, address, length) == 0)
        listen(fd, 8); // expect: wrong-state
}

void a_datagram_socket_needs_no_peer(char *buffer) {
    int fd = socket(AF_INET, SOCK_DGRAM, 0);
    if (fd < 0)
        return;
    recv(fd, buffer, 1, 0);
    close(fd);
}

void a_socket_of_unknown_kind(const char *host, char *buffer) {
    struct addrinfo *found;
    if (getaddrinfo(host, "53", NULL, &found))
        return;
    for (struct addrinfo *each = found; each; each = each->ai_next) {
        int fd = socket(each->ai_family, each->ai_socktype, each->ai_protocol);
        if (fd == -1)
            continue;
        sendto(fd, "x", 1, 0, each->ai_addr, each->ai_addrlen);
        recv(fd, buffer, 1, 0);
        close(fd);
    }
    freeaddrinfo(found);
}

int become_the_server_if_there_is_none(const struct sockaddr *address, socklen_t length) {
    int fd = socket(AF_UNIX, SOCK_STREAM, 0);
    if (fd >= 0 && connect(fd, address, length) != 0) {
        bind(fd, address, length);
        listen(fd, 8);
    }
    return fd;
}

int an_address_ends_with_its_list(int fd, const char *host) {
    struct addrinfo *found;
    if (getaddrinfo(host, "80", NULL, &found))
        return -1;
    const struct sockaddr *address = found->ai_addr;
    socklen_t length = found->ai_addrlen;
    freeaddrinfo(found);
    return connect(fd, address, length); // expect: use-after-kill
}

int an_inherited_listener(int fd) { return accept(fd, NULL, NULL); }

void a_pair_is_connected(void) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
        return;
    send(ends[0], "x", 1, 0);
    close(ends[0]);
    close(ends[1]);
}
