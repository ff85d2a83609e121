// A processor's Wishbone bus, for the programs beside this file.

#include <cstdint>
#include <cstdio>
#include <cstring>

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

static void reset() {
    top = new Vtop;
    top->wb_rst_i = 1, tick(), top->wb_rst_i = 0;
}

#define EXPECT(call, status) \
    if ((call) != (status)) return std::puts(#call), 1
