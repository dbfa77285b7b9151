/* Three counts under one lock say which slots are full, in use or empty. */
#include "base/relay.h"

#include "base/thread.h"

struct relay {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t change;
    void (*receiver)(struct relay *relay, void *data);
    void *data;
    size_t sent, received, returned; /* counts of slots */
    bool finished, abandoned;
};

static void announce(struct relay *relay, bool *flag) {
    pthread_mutex_lock(&relay->lock);
    *flag = true;
    pthread_cond_broadcast(&relay->change);
    pthread_mutex_unlock(&relay->lock);
}

static void *run(void *data) {
    struct relay *relay = data;
    relay->receiver(relay, relay->data);
    announce(relay, &relay->abandoned);
    return NULL;
}

struct relay *relay_start(struct arena *arena, void (*receiver)(struct relay *relay, void *data),
                          void *data) {
    struct relay *relay = NEW(arena, struct relay);
    relay->receiver = receiver;
    relay->data = data;
    pthread_mutex_init(&relay->lock, NULL);
    pthread_cond_init(&relay->change, NULL);
    return thread_start(&relay->thread, run, relay) ? relay : NULL;
}

int relay_send(struct relay *relay) {
    pthread_mutex_lock(&relay->lock);
    relay->sent++;
    pthread_cond_broadcast(&relay->change);
    while (relay->sent - relay->returned == RELAY_SLOTS && !relay->abandoned)
        pthread_cond_wait(&relay->change, &relay->lock);
    int slot = relay->abandoned ? RELAY_OVER : (int)(relay->sent % RELAY_SLOTS);
    pthread_mutex_unlock(&relay->lock);
    return slot;
}

int relay_receive(struct relay *relay) {
    pthread_mutex_lock(&relay->lock);
    relay->returned = relay->received;
    pthread_cond_broadcast(&relay->change);
    while (relay->received == relay->sent && !relay->finished)
        pthread_cond_wait(&relay->change, &relay->lock);
    int slot = relay->received == relay->sent ? RELAY_OVER : (int)(relay->received++ % RELAY_SLOTS);
    pthread_mutex_unlock(&relay->lock);
    return slot;
}

void relay_finish(struct relay *relay) {
    announce(relay, &relay->finished);
    pthread_join(relay->thread, NULL);
    pthread_cond_destroy(&relay->change);
    pthread_mutex_destroy(&relay->lock);
}
