// Clocks a board's top level, and plays the USB bridge at the other end of its UART.
//
// A command on standard input is a Command and then its bytes. The answer on standard output is
// two 32-bit numbers, the clocks run (0 if bytes are still to be sent) and the count of bytes
// received, and then those bytes.

#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <memory>
#include <vector>

#include "Vtop.h"

namespace {

struct Command {
    double clocks_per_bit;  // the bridge's, which need not be the board's
    uint32_t count, clocks, enable;
    int32_t last_byte;  // stop as soon as this is received
};

constexpr int FRAME_BITS = 10;

class Sender {
public:
    std::deque<uint8_t> queue;

    bool level(double clocks_per_bit) {
        if (--left <= 0) {
            if (!bits && !queue.empty()) {
                bits = (0x100 | queue.front()) << 1;
                queue.pop_front();
            }
            line = !bits || (bits & 1);
            left = bits ? left + clocks_per_bit : 1;
            bits >>= 1;
        }
        return line;
    }

private:
    double left = 1;
    unsigned bits = 0;
    bool line = true;
};

class Listener {
public:
    // The byte that ends in this clock, or -1. Like a real bridge, it passes on misframed bytes.
    int sample(bool line, double clocks_per_bit) {
        const bool fell = was_high && !line;
        was_high = line;
        if (!wanted) {
            if (fell) wanted = FRAME_BITS, left = clocks_per_bit / 2;
        } else if (--left < 1) {
            left += clocks_per_bit;
            if (--wanted == 0) return byte;
            if (wanted == FRAME_BITS - 1 && line) wanted = 0;
            byte = byte >> 1 | line << 7;
        }
        return -1;
    }

private:
    double left = 0;
    int wanted = 0;
    uint8_t byte = 0;
    bool was_high = false;
};

}  // namespace

int main() {
    std::signal(SIGINT, SIG_IGN);  // the owner ends it, by closing its input
    VerilatedContext context;
    context.threads(1);
    const auto top = std::make_unique<Vtop>(&context);
    Sender sender;
    Listener listener;
    for (Command command; std::fread(&command, sizeof command, 1, stdin) == 1;) {
        for (uint32_t n = 0; n < command.count; n++) sender.queue.push_back(std::getchar());
        std::vector<uint8_t> received;
        uint32_t clocks = 0;
        top->enable = command.enable;
        while (clocks < command.clocks) {
            clocks++;
            top->uart_rx = sender.level(command.clocks_per_bit);
            top->clk = 0;
            top->eval();
            top->clk = 1;
            top->eval();
            const int byte = listener.sample(top->uart_tx, command.clocks_per_bit);
            if (byte < 0) continue;
            received.push_back(byte);
            if (byte == command.last_byte) break;
        }
        const uint32_t head[] = {sender.queue.empty() ? clocks : 0, uint32_t(received.size())};
        std::fwrite(head, sizeof head, 1, stdout);
        std::fwrite(received.data(), 1, received.size(), stdout);
        std::fflush(stdout);
    }
}
