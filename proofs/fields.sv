always @* begin
  if (filled) fields_equal_weights_times_state: assert (fields_are_right);
  if (sequencer_pick) every_choice_sees_them: assert (filled);
  reachable: assert (is_reachable);
  a_sweep_flips: cover (sequencer_flip && !sequencer_loading && off != 7 && w01 < 0);
end
