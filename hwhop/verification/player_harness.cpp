// Clocks the player of player.py until it finishes.

#include "Vtop.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

int main() {
    VerilatedContext context;
    context.threads(1);
    Vtop player{&context};
#if VM_TRACE
    VerilatedVcdC waves;
    context.traceEverOn(true);
    player.trace(&waves, 99);
    waves.open("waves.vcd");
#endif
    for (player.clk = 0; !context.gotFinish(); player.clk = !player.clk) {
        player.eval();
#if VM_TRACE
        waves.dump(context.time());
        context.timeInc(5);
#endif
    }
    player.final();
#if VM_TRACE
    waves.close();
#endif
}
