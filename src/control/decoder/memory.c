/* The values that a control remembers, so that later blocks may leave them out. */
#include "control/decoder/decoder.h"

bool decoder_recall(struct decoder *decoder, enum memory memory, expr *value) {
    if (decoder->modal.unsettled_memories & MEMORY_BIT(memory))
        decoder_refuse_unsettled(decoder);
    if (!(decoder->modal.remembered & MEMORY_BIT(memory)))
        return false;
    *value = decoder->modal.memory[memory];
    return true;
}

expr decoder_memory(struct decoder *decoder, enum memory memory) {
    expr value = expr_number(0);
    decoder_recall(decoder, memory, &value);
    return value;
}

bool decoder_holds(const struct decoder *decoder, enum memory memory) {
    return decoder->modal.remembered & ~decoder->modal.unsettled_memories & MEMORY_BIT(memory);
}

void decoder_remember(struct decoder *decoder, enum memory memory, expr value) {
    decoder->modal.memory[memory] = value;
    decoder->modal.remembered |= MEMORY_BIT(memory);
    decoder->modal.unsettled_memories &= ~MEMORY_BIT(memory);
}

void decoder_remember_length(struct decoder *decoder, enum memory memory, const struct word *word) {
    if (word)
        decoder_remember(decoder, memory, decoder_length(decoder, word));
}

void decoder_forget(struct decoder *decoder, enum memory memory) {
    decoder_forget_range(decoder, memory, memory);
}

void decoder_forget_range(struct decoder *decoder, enum memory first, enum memory last) {
    uint64_t bits = 2 * MEMORY_BIT(last) - MEMORY_BIT(first);
    decoder->modal.remembered &= ~bits;
    decoder->modal.unsettled_memories &= ~bits;
}
