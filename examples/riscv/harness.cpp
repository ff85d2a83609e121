// Clocks the system, and prints what its UART sends up to the end of the text.

#include <cstdio>

#include "Vtop.h"

int main() {
    const int end_of_text = 4, most_clocks = 1000000;
    Vtop system;
    system.serial_source_ready = 1;
    for (int clock = 0; clock < most_clocks; clock++) {
        system.sys_clk = 0, system.eval();
        if (system.serial_source_valid && system.serial_source_data == end_of_text) return 0;
        if (system.serial_source_valid) std::putchar(system.serial_source_data);
        system.sys_clk = 1, system.eval();
    }
    std::puts("FAILED: the program did not finish");
    return 1;
}
