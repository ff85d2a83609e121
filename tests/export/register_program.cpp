// A processor's program for a register core. It swaps two networks and learns a third, and prints
// what each recalls from one cue.

#include "wishbone.h"

#define MEMORY_READ(base, offset) access((base) + (offset), false, 0)
#define MEMORY_WRITE(base, offset, value) access((base) + (offset), true, value)
#include "memory.h"
#include "memory_network_blank.h"
#include "memory_network_first.h"
#include "memory_network_second_one.h"

static int recall() {
    const uint32_t cue[MEMORY_STATE_WORDS] = {0x12345678, 0x5};
    uint32_t state[MEMORY_STATE_WORDS];
    EXPECT(memory_recall(0, cue, state), MEMORY_OK);
    std::printf("%x%08x %d\n", state[1], state[0],
                memory_signed(MEMORY_READ(0, MEMORY_OUTPUTS_ENERGY), MEMORY_OUTPUTS_ENERGY_BITS));
    return 0;
}

int main() {
    reset();
    EXPECT(memory_open(0), MEMORY_OK);
    EXPECT(memory_wait(0), MEMORY_NO_REPLY);
    EXPECT(recall(), 0);
    EXPECT(memory_load(0, &memory_network_second_one), MEMORY_OK);
    EXPECT(recall(), 0);

    memory_start(0);
    MEMORY_WRITE(0, MEMORY_SETTINGS_SETTLE, 0);
    EXPECT(memory_wait(0), MEMORY_REFUSED);
    EXPECT(memory_load(0, &memory_network_first), MEMORY_OK);
    EXPECT(recall(), 0);

    const uint32_t pattern[MEMORY_STATE_WORDS] = {0x12345600, 0x7};
    uint32_t corrected, row[MEMORY_WEIGHTS_PARTS];
    EXPECT(memory_load(0, &memory_network_blank), MEMORY_OK);
    MEMORY_WRITE(0, MEMORY_SETTINGS_HEBB, 1);
    EXPECT(memory_learn(0, pattern, &corrected), MEMORY_OK);
    EXPECT(corrected, 1);
    EXPECT(recall(), 0);
    memory_read(0, MEMORY_WEIGHTS, MEMORY_WEIGHTS_PARTS, MEMORY_WEIGHTS_STRIDE, row, MEMORY_WEIGHTS_PARTS);
    std::printf("%x\n", row[0]);
}
