// For the induction: an access always ends, which rules out unreachable states in which none would.
reg [3:0] occupied = 0;
always @(posedge wb_clk_i) occupied <= decoder_ready || wb_rst_i ? 0 : occupied + 1;
always @* every_access_ends: assert (occupied < 7);
