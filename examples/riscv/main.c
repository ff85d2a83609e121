/* Recalls a noisy letter on the core, then swaps in another network and does it again. */

#include "letters.h"
#include "letters_network_hop.h"
#include "letters_network_field.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define END_OF_TEXT 4

static void put(char letter) {
    while (REGISTER(UART_TXFULL)) {}
    REGISTER(UART_RXTX) = (uint32_t)letter;
}

static void print(const char *text) {
    while (*text) put(*text++);
}

static void print_number(uint32_t number) {
    if (number > 9) print_number(number / 10);
    put((char)('0' + number % 10));
}

static uint32_t clocks(void) {
    REGISTER(TIMER0_UPTIME_LATCH) = 1;
    return REGISTER(TIMER0_UPTIME_CYCLES + 4); /* the low word comes second */
}

static void print_row(const uint32_t *picture, int row) {
    for (int at = 8 * row; at < 8 * row + 8; at++) put(picture[at / 32] >> at % 32 & 1 ? '#' : '.');
}

static void recall(const uint32_t *cue) {
    uint32_t state[LETTERS_STATE_WORDS];
    const uint32_t started = clocks();
    const int status = letters_recall(CORE_BASE, cue, state);
    const uint32_t taken = clocks() - started;

    for (int row = 0; row < 8; row++) {
        print_row(cue, row), print("  "), print_row(state, row), put('\n');
    }
    print(status == LETTERS_OK ? "recalled in " : "FAILED after "), print_number(taken);
    print(" clocks, "), print_number(LETTERS_READ(CORE_BASE, LETTERS_OUTPUTS_CLOCKS));
    print(" of them in the array\n");
}

int main(void) {
    if (letters_open(CORE_BASE) != LETTERS_OK) print("FAILED: another core is on the bus\n");
    /* A saved network's inputs are the seed, and then its first cue. */
    recall(letters_network_hop_inputs + 1);
    letters_load(CORE_BASE, &letters_network_field);
    recall(letters_network_field_inputs + 1);
    put(END_OF_TEXT);
    for (;;) {}
}

/* The program has no variables outside its stack, so nothing else needs setting up. */
__attribute__((naked, section(".start"))) void _start(void) {
    __asm__("la sp, stack_top\n j main");
}
