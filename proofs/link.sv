// The link's outgoing stream, whatever the executor asks of the transmitter.
reg waited = 0;
always @(posedge clk) begin
  waited <= tx_valid && !tx_ready && !rst;
  if (waited) a_byte_waits: assert (tx_valid && $stable(tx_payload));
end
always @* a_byte_is_taken_late: cover (waited && tx_ready);
