// AXI4-Lite, with a manager that keeps the rules and is otherwise free.
reg live = 0, aw_waited = 0, w_waited = 0, ar_waited = 0, b_waited = 0, r_waited = 0;
reg [1:0] addresses = 0, words = 0, reads = 0;  // taken, and not yet answered
wire answers_write = s_axi_bvalid && s_axi_bready, answers_read = s_axi_rvalid && s_axi_rready;
always @(posedge aclk) begin
  live <= aresetn;
  aw_waited <= s_axi_awvalid && !s_axi_awready;
  w_waited <= s_axi_wvalid && !s_axi_wready;
  ar_waited <= s_axi_arvalid && !s_axi_arready;
  b_waited <= s_axi_bvalid && !s_axi_bready;
  r_waited <= s_axi_rvalid && !s_axi_rready;
  addresses <= aresetn ? addresses + (s_axi_awvalid && s_axi_awready) - answers_write : 0;
  words <= aresetn ? words + (s_axi_wvalid && s_axi_wready) - answers_write : 0;
  reads <= aresetn ? reads + (s_axi_arvalid && s_axi_arready) - answers_read : 0;

  if (live && aw_waited) assume (s_axi_awvalid && $stable(s_axi_awaddr));
  if (live && w_waited) assume (s_axi_wvalid && $stable({s_axi_wdata, s_axi_wstrb}));
  if (live && ar_waited) assume (s_axi_arvalid && $stable(s_axi_araddr));

  if (live && b_waited) write_response_waits: assert (s_axi_bvalid && $stable(s_axi_bresp));
  if (live && r_waited) read_data_waits: assert (s_axi_rvalid && $stable({s_axi_rdata, s_axi_rresp}));
end

always @* begin
  if (!live) silent_after_reset: assert (!s_axi_bvalid && !s_axi_rvalid);
  if (s_axi_bvalid) no_write_response_unasked: assert (addresses && words);
  if (s_axi_rvalid) no_read_data_unasked: assert (reads);
  one_at_a_time: assert (addresses <= 1 && words <= 1 && reads <= 1);
  a_write_is_answered_late: cover (live && b_waited && answers_write);
  a_read_is_answered_late: cover (live && r_waited && answers_read);
end

// No request is lost: its answer is offered within a few clocks.
reg [3:0] write_delay = 0, read_delay = 0;
always @(posedge aclk) begin
  write_delay <= aresetn && addresses && words && !s_axi_bvalid ? write_delay + 1 : 0;
  read_delay <= aresetn && reads && !s_axi_rvalid ? read_delay + 1 : 0;
end
always @* answers_come: assert (write_delay < 8 && read_delay < 8 && addresses == words);
