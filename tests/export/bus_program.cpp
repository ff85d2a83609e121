// A processor's program, using the generated header on the Wishbone wrapper.
// It runs a saved network, and prints the output registers.

#include "wishbone.h"

#define HWHOP_READ(base, offset) access((base) + (offset), false, 0)
#define HWHOP_WRITE(base, offset, value) access((base) + (offset), true, value)
#include "hwhop_core.h"
#include "hwhop_network_job.h"

int main() {
    const uint32_t *inputs = hwhop_network_job.inputs, settings[HWHOP_SETTINGS_DEPTH] = {0};
    const uint8_t *weights = hwhop_network_job_weights;
    uint32_t outputs[HWHOP_OUTPUTS_DEPTH];
    uint8_t held[sizeof hwhop_network_job_weights];
    reset();
    EXPECT(hwhop_run(0, inputs, outputs), HWHOP_WAS_RESET);
    HWHOP_WRITE(0, HWHOP_BUS_SEND_BYTE, 9);  // spoils the next request
    EXPECT(hwhop_configure(0, settings), HWHOP_NO_REPLY);
    EXPECT(hwhop_open(0), HWHOP_OK);
    EXPECT(hwhop_configure(0, settings), HWHOP_OK);
    EXPECT(hwhop_load(0, &hwhop_network_job), HWHOP_OK);
    EXPECT(hwhop_read(0, HWHOP_WEIGHTS_REGION, HWHOP_WEIGHTS_WORD_BYTES, held, sizeof held), HWHOP_OK);
    EXPECT(std::memcmp(held, weights, sizeof held), 0);
    EXPECT(hwhop_run(0, inputs, outputs), HWHOP_OK);
    std::printf("%u %d %u\n", outputs[HWHOP_OUTPUTS_STATE],
                hwhop_signed(outputs[HWHOP_OUTPUTS_ENERGY], HWHOP_OUTPUTS_ENERGY_BITS),
                outputs[HWHOP_OUTPUTS_FLIPS]);
}
