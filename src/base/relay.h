/* Hands packets of work from one thread to a second, through a ring of slots. The caller owns the
 * slots' contents; the relay says whose turn each one is. */
#ifndef PARTC_BASE_RELAY_H
#define PARTC_BASE_RELAY_H

#include <stdbool.h>

#include "base/arena.h"

enum { RELAY_SLOTS = 16, RELAY_OVER = -1 };

struct relay;

/* Runs `receiver` on a new thread. NULL if none can be had. The sender starts with slot 0. */
struct relay *relay_start(struct arena *arena, void (*receiver)(struct relay *relay, void *data),
                          void *data);
/* Hands over the sender's slot, and waits for an empty one. RELAY_OVER once the receiver has
 * returned. */
int relay_send(struct relay *relay);
/* Gives back the receiver's last slot, and waits for a full one. RELAY_OVER after the last. */
int relay_receive(struct relay *relay);
/* Nothing more will be sent. Waits until the receiver has returned. */
void relay_finish(struct relay *relay);

#endif
