/* The ROM and the RAM of system.py, where LiteX puts them for a VexRiscv. */
MEMORY {
    rom : ORIGIN = 0x00000000, LENGTH = 32K
    ram : ORIGIN = 0x10000000, LENGTH = 4K
}

SECTIONS {
    .text : { KEEP(*(.start)) *(.text* .rodata* .srodata*) } > rom
    .data : { *(.data* .sdata* .bss* .sbss*) } > ram
}

ASSERT(SIZEOF(.data) == 0, "_start sets up no variables");
stack_top = ORIGIN(ram) + LENGTH(ram);
