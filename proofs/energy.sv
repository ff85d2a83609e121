// What the proof of the fields has shown.
always @* assume (is_reachable && (filled ? fields_are_right : !sequencer_pick));

// The terms of E that involve neuron i, which are all that its flip can change, come to -s·h.
wire [1:0] flipping = selector_chosen[0] ? 0 : selector_chosen[1] ? 1 : 2;
wire signed [9:0] rise = 2 * times(~off[flipping], field(flipping, ~off));

// A sweep without noise, in sequential or random order. A synchronous one works from a snapshot.
wire descending = sequencer_flip && !sequencer_hot && !sequencer_from_snapshot;
reg was_clearing = 0, was_quiet = 0;
wire quiet = (was_quiet | was_clearing) & !sequencer_fill_noise & !sequencer_hot;
always @(posedge clk) begin
  was_clearing <= sequencer_fill_noise & !sequencer_hot & !halted;
  was_quiet <= quiet & !halted;
end

(* probe = "bank.noise_0" *) wire [FIELD-1:0] noise_0;
(* probe = "bank.noise_1" *) wire [FIELD-1:0] noise_1;
(* probe = "bank.noise_2" *) wire [FIELD-1:0] noise_2;
always @* begin
  if (sequencer_flip) one_neuron_flips: assert (selector_chosen == 1 << flipping);
  if (descending) never_rises: assert (rise <= 0);
  falls: cover (descending && rise < 0);
  // For the induction. The noise is stored inverted.
  if (quiet) no_noise: assert (&{noise_0, noise_1, noise_2});
  if (sequencer_pick && !sequencer_hot) cold_choices_are_quiet: assert (quiet);
end
