// Any symmetric network of 3 neurons and 2-bit weights, loaded as the host would load it.
localparam N = 3, B = 2, FIELD = 7;
(* anyconst *) reg signed [B-1:0] w01, w02, w12;
(* anyconst *) reg signed [FIELD-2:0] b0, b1, b2;
(* anyconst *) reg [1:0] schedule;

// Wider than the array's own numbers, so that an overflow there would show as a difference.
function automatic signed [9:0] times(input on, input signed [9:0] value);
  times = on ? value : -value;
endfunction
function automatic signed [9:0] field(input [1:0] i, input [N-1:0] s);
  field = i == 0 ? b0 + times(s[1], w01) + times(s[2], w02)
        : i == 1 ? b1 + times(s[0], w01) + times(s[2], w12)
        : b2 + times(s[0], w02) + times(s[1], w12);
endfunction
// A lane holds h where its neuron is +1, and -h - 1 where it is -1.
function automatic signed [9:0] margin_of(input [1:0] i, input [N-1:0] s);
  margin_of = s[i] ? field(i, s) : ~field(i, s);
endfunction

wire [N-1:0] all_off = 0;
wire halted = rst | receiver_abort;
always @* begin
  assume (!weights_write && !margins_write && settings_neurons == N);
  assume (settings_schedule == schedule);
  assume (weights_memory[0] == {w02, w01, 2'd0});
  assume (weights_memory[1] == {w12, 2'd0, w01});
  assume (weights_memory[2] == {2'd0, w12, w02});
  assume ($signed(margins_memory[0]) == margin_of(0, all_off));
  assume ($signed(margins_memory[1]) == margin_of(1, all_off));
  assume ($signed(margins_memory[2]) == margin_of(2, all_off));
end

// From when an anneal has loaded its starting state, until the next anneal or a reset.
reg was_filled = 0;
wire filled = was_filled | sequencer_close;
always @(posedge clk) was_filled <= filled & !sequencer_restart & !halted;

(* probe = "bank.margin_0" *) wire [FIELD-1:0] margin_0;
(* probe = "bank.margin_1" *) wire [FIELD-1:0] margin_1;
(* probe = "bank.margin_2" *) wire [FIELD-1:0] margin_2;
(* probe = "sequencer.fsm_state" *) wire [3:0] fsm_state;
wire fields_are_right = $signed(margin_0) == margin_of(0, ~off)
    && $signed(margin_1) == margin_of(1, ~off) && $signed(margin_2) == margin_of(2, ~off);

// For the induction: this rules out states that cannot be reached, but could last for ever.
wire is_reachable = fsm_state <= 13 && busy == (fsm_state != 0)
    && (busy && !sequencer_loading && !sequencer_close || selector_chosen == 0)
    && (busy && !sequencer_pick && !sequencer_close || sequencer_slot == 0)
    && (!sequencer_pick || sequencer_from_snapshot == (schedule == 2));
