// Wishbone B4 classic cycles, with a master that holds each request until it is acknowledged.
wire asked = wb_cyc_i && wb_stb_i;
reg waited = 0, was_reset = 1;
reg [3:0] delay = 0;
always @(posedge wb_clk_i) begin
  was_reset <= wb_rst_i;
  waited <= asked && !wb_ack_o && !wb_rst_i;
  delay <= asked && !wb_ack_o && !wb_rst_i ? delay + 1 : 0;
  if (waited) assume (asked && $stable({wb_we_i, wb_adr_i, wb_sel_i, wb_dat_i}));
end

always @* begin
  if (wb_ack_o) one_answer_a_request: assert (asked && waited && !was_reset);
  answers_come: assert (delay < 10);
  a_read_is_answered: cover (wb_ack_o && !wb_we_i);
  a_write_is_answered: cover (wb_ack_o && wb_we_i);
end
