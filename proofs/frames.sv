// The receiver is the link's only way into the core. Its CRC unit may say anything here: crc.sv
// proves that. Frames are decoded again, from the definition in docs/protocol.md.
reg after_escape = 0, byte_came = 0, frame_ended = 0;
reg [7:0] plain_byte = 0;
always @(posedge clk) begin
  byte_came <= rx_valid && rx_payload != 8'hc0 && (after_escape || rx_payload != 8'hdb);
  frame_ended <= rx_valid && rx_payload == 8'hc0;
  plain_byte <= !after_escape ? rx_payload : rx_payload == 8'hdc ? 8'hc0 : 8'hdb;
  if (rx_valid) after_escape <= rx_payload == 8'hdb;
  if (rst) {after_escape, byte_came, frame_ended} <= 0;
end

// The queue of accepted requests runs from `head` up to `end_`.
reg good_frame_ended = 0, was_reset = 1, was_empty = 1, was_offered = 0;
reg [8:0] end_before = 0;
always @(posedge clk) begin
  good_frame_ended <= frame_ended && match_detected;
  {was_reset, was_empty, was_offered, end_before} <= {rst, head == end_, requests_valid, end_};
end

always @* begin
  checks_each_frame: assert ({escaped, got_byte, got_end} == {after_escape, byte_came, frame_ended});
  if (got_byte) checks_each_byte: assert (byte_ == plain_byte && !got_end);
  if (!good_frame_ended && !was_reset) nothing_is_queued: assert (end_ == end_before);
  if (!good_frame_ended) nothing_is_aborted: assert (!abort);
  if (was_empty && !was_offered) nothing_is_offered: assert (!requests_valid);
  a_whole_bad_frame_comes: cover (frame_ended && !match_detected && count == expected && count > 4);
  a_good_frame_is_offered: cover (requests_valid);
end
