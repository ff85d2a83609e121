// CRC-32 as zlib defines it, a bit at a time. The unit's `crc` is the remainder, inverted.
localparam [31:0] EMPTY = 32'hffffffff, POLYNOMIAL = 32'hedb88320;
localparam [31:0] RESIDUE = 32'hdebb20e3;  // left only by a message that ends in its own CRC

function automatic [31:0] with_byte(input [31:0] so_far, input [7:0] byte_);
  integer i;
  begin
    with_byte = so_far ^ byte_;
    for (i = 0; i < 8; i = i + 1) with_byte = (with_byte >> 1) ^ (with_byte[0] ? POLYNOMIAL : 0);
  end
endfunction

// That step is linear, so it is the XOR of what it makes of each bit alone. A solver needs minutes
// to reorder XORs, so these are in the unit's own order, and start from the unit's own `source`.
function automatic [31:0] by_single_bits(input [31:0] so_far, input [7:0] byte_);
  integer i;
  begin
    by_single_bits = 0;
    for (i = 31; i >= 0; i = i - 1) by_single_bits ^= {32{so_far[i]}} & with_byte(32'd1 << i, 0);
    for (i = 7; i >= 0; i = i - 1) by_single_bits ^= {32{byte_[i]}} & with_byte(0, 8'd1 << i);
  end
endfunction

reg [31:0] carried, remainder = EMPTY;
integer place;
always @* for (place = 0; place < 32; place = place + 1) carried[place] = source[31 - place];
always @(posedge clk) remainder <= rst ? EMPTY : valid ? by_single_bits(carried, data) : carried;

always @* begin
  starts_empty: assert (carried == (start ? EMPTY : ~crc));
  is_zlibs_crc: assert (~crc == remainder);
  matches_only_the_residue: assert (match_detected == (~crc == RESIDUE));
  a_byte_is_taken: cover (remainder != EMPTY);
end
