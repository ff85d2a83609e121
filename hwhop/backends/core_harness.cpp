// Clocks hwhop_core for flow/simulate.py, which sends commands and reads answers through pipes.
// Arguments: the answers' file descriptor, clocks of silence, the END byte, and a waveform's path.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <random>
#include <vector>

#include "Vtop.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

struct Command {
    uint32_t bytes, reset, tracing, stall_in_256;
};

template <typename T> static void put(const std::vector<T>& items, FILE* file) {
    const uint32_t size = items.size() * sizeof(T);
    fwrite(&size, sizeof size, 1, file);
    fwrite(items.data(), 1, size, file);
}

int main(int, char** argv) {
    FILE* answers = fdopen(atoi(argv[1]), "wb");
    const int silence = atoi(argv[2]), end_byte = atoi(argv[3]);
    VerilatedContext context;
    context.threads(1);
    Vtop core{&context};
#if VM_TRACE
    VerilatedVcdC waves;
    context.traceEverOn(true);
    core.trace(&waves, 99);
    waves.open(argv[4]);
#endif
    auto set_clock = [&](int level) {
        core.clk = level;
        core.eval();
#if VM_TRACE
        waves.dump(context.time());
        context.timeInc(5);
#endif
    };

    const uint32_t event_bytes = sizeof core.trace_data;
    fwrite(&event_bytes, sizeof event_bytes, 1, answers);
    fflush(answers);

    std::minstd_rand stalls;
    std::deque<uint8_t> queue;
    bool was_busy = false, offered = false;
    for (Command command; fread(&command, sizeof command, 1, stdin) == 1;) {
        for (uint32_t i = 0; i < command.bytes; i++) queue.push_back(getchar());
        if (command.reset) {
            core.rst = 1, core.rx_valid = 0, offered = false;
            for (int i = 0; i < 8; i++) set_clock(i & 1);
            core.rst = 0;
        }
        auto stalled = [&] { return command.stall_in_256 && stalls() % 256 < command.stall_in_256; };
        std::vector<uint8_t> sent, events;
        std::vector<uint32_t> run_starts, busy_clocks{0};
        for (int quiet = 0; quiet < silence && sent.size() < 4096; quiet++) {
            offered = offered || (!queue.empty() && !stalled());
            core.rx_valid = offered;
            core.rx_data = offered ? queue.front() : end_byte;
            core.tx_ready = !stalled();
            set_clock(0);
            if (offered && core.rx_ready) queue.pop_front(), offered = false, quiet = 0;
            const bool sends = core.tx_valid && core.tx_ready;
            if (sends) sent.push_back(core.tx_data), quiet = 0;
            if (command.tracing && core.busy && !was_busy) run_starts.push_back(events.size());
            if (command.tracing && core.trace_valid) {
                const auto* event = reinterpret_cast<const uint8_t*>(&core.trace_data);
                events.insert(events.end(), event, event + event_bytes);
            }
            busy_clocks[0] += was_busy = core.busy;
            set_clock(1);
            if (sends && sent.back() == end_byte) break;
        }
        put(sent, answers), put(events, answers), put(run_starts, answers), put(busy_clocks, answers);
        fflush(answers);
    }
    core.final();
#if VM_TRACE
    waves.close();
#endif
}
