// A processor's program, using the generated header on the Wishbone wrapper.
// It runs the job in job.h and prints the output registers.

#include <cstdint>
#include <cstdio>

#include "Vtop.h"

static Vtop *top;

static void tick() {
    top->wb_clk_i = 0;
    top->eval();
    top->wb_clk_i = 1;
    top->eval();
}

static uint32_t access(uint32_t offset, bool write, uint32_t value) {
    top->wb_adr_i = offset / 4, top->wb_we_i = write, top->wb_dat_i = value, top->wb_sel_i = 15;
    top->wb_cyc_i = top->wb_stb_i = 1;
    do tick();
    while (!top->wb_ack_o);
    value = top->wb_dat_o;
    tick();
    top->wb_cyc_i = top->wb_stb_i = 0;
    return value;
}

#define HWHOP_READ(base, offset) access((base) + (offset), false, 0)
#define HWHOP_WRITE(base, offset, value) access((base) + (offset), true, value)
#include "hwhop_core.h"
#include "job.h"

#define EXPECT(call, status) \
    if ((call) != (status)) return std::puts(#call), 1

int main() {
    top = new Vtop;
    uint32_t outputs[HWHOP_OUTPUTS_DEPTH];
    uint8_t held[sizeof weights];
    top->wb_rst_i = 1, tick(), top->wb_rst_i = 0;
    EXPECT(hwhop_run(0, inputs, outputs), HWHOP_WAS_RESET);
    HWHOP_WRITE(0, HWHOP_BUS_SEND_BYTE, 9);  // spoils the next request
    EXPECT(hwhop_configure(0, settings), HWHOP_NO_REPLY);
    EXPECT(hwhop_open(0), HWHOP_OK);
    EXPECT(hwhop_configure(0, settings), HWHOP_OK);
    EXPECT(hwhop_write(0, HWHOP_WEIGHTS_REGION, HWHOP_WEIGHTS_WORD_BYTES, weights, sizeof weights), HWHOP_OK);
    EXPECT(hwhop_write(0, HWHOP_MARGINS_REGION, HWHOP_MARGINS_WORD_BYTES, margins, sizeof margins), HWHOP_OK);
    EXPECT(hwhop_read(0, HWHOP_WEIGHTS_REGION, HWHOP_WEIGHTS_WORD_BYTES, held, sizeof held), HWHOP_OK);
    EXPECT(std::memcmp(held, weights, sizeof held), 0);
    EXPECT(hwhop_run(0, inputs, outputs), HWHOP_OK);
    std::printf("%u %d %u\n", outputs[HWHOP_OUTPUTS_STATE],
                hwhop_signed(outputs[HWHOP_OUTPUTS_ENERGY], HWHOP_OUTPUTS_ENERGY_BITS),
                outputs[HWHOP_OUTPUTS_FLIPS]);
}
