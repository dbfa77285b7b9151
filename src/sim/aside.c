/* The thread starts with the first full packet, so a short program does without. */
#include "sim/aside.h"

#include "base/relay.h"

enum { PACKET_STROKES = 128, PACKET_RECORDS = 2048 };

/* A stroke that has `records` leads that many. */
struct stroke_packet {
    struct stroke strokes[PACKET_STROKES];
    struct block_record records[PACKET_RECORDS];
    size_t stroke_count, record_count;
};

struct aside {
    struct stroke_sink sink;
    struct arena *arena;
    struct stroke_sink *next;
    struct relay *relay; /* NULL while there is no thread */
    struct stroke_packet *packets, *packet;
};

static void deliver(const struct stroke_packet *packet, struct stroke_sink *next) {
    const struct block_record *records = packet->records;
    for (size_t i = 0; i < packet->stroke_count; i++) {
        const struct stroke *stroke = &packet->strokes[i];
        if (stroke->records)
            next->take_records(next, stroke, records, stroke->records);
        else
            next->take(next, stroke);
        records += stroke->records;
    }
}

static void receive(struct relay *relay, void *data) {
    const struct aside *aside = data;
    for (int slot; (slot = relay_receive(relay)) != RELAY_OVER;)
        deliver(&aside->packets[slot], aside->next);
}

static void send_packet(struct aside *aside) {
    if (aside->relay)
        aside->packet = &aside->packets[relay_send(aside->relay)];
    else
        deliver(aside->packet, aside->next);
    aside->packet->stroke_count = aside->packet->record_count = 0;
}

static bool take_records(struct stroke_sink *sink, const struct stroke *lead,
                         const struct block_record *records, size_t count) {
    struct aside *aside = (struct aside *)sink;
    if (aside->packet->stroke_count == PACKET_STROKES ||
        aside->packet->record_count + count > PACKET_RECORDS) {
        aside->relay = aside->relay ? aside->relay : relay_start(aside->arena, receive, aside);
        send_packet(aside);
    }
    struct stroke_packet *packet = aside->packet;
    packet->strokes[packet->stroke_count] = *lead;
    packet->strokes[packet->stroke_count++].records = (uint32_t)count;
    if (count)
        memcpy(packet->records + packet->record_count, records, count * sizeof *records);
    packet->record_count += count;
    return true;
}

static bool take(struct stroke_sink *sink, const struct stroke *stroke) {
    return take_records(sink, stroke, NULL, 0);
}

struct stroke_sink *aside_open(struct arena *arena, struct stroke_sink *next) {
    struct aside *aside = NEW(arena, struct aside);
    struct stroke_packet *packets = NEW_ARRAY(arena, struct stroke_packet, RELAY_SLOTS);
    *aside = (struct aside){{take, take_records}, arena, next, NULL, packets, packets};
    return &aside->sink;
}

void aside_close(struct stroke_sink *sink) {
    struct aside *aside = (struct aside *)sink;
    send_packet(aside);
    if (aside->relay)
        relay_finish(aside->relay);
}
