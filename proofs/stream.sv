// AXI4-Stream, with cues of two beats and a sender that keeps the rules.
reg live = 0, cue_waited = 0, result_waited = 0;
reg [1:0] beats_in = 0, beats_out = 0;
wire takes_beat = s_axis_tvalid && s_axis_tready, gives_beat = m_axis_tvalid && m_axis_tready;
always @(posedge aclk) begin
  live <= aresetn;
  cue_waited <= s_axis_tvalid && !s_axis_tready;
  result_waited <= m_axis_tvalid && !m_axis_tready;
  beats_in <= !aresetn || gives_beat && m_axis_tlast ? 0 : beats_in + takes_beat;
  beats_out <= !aresetn || gives_beat && m_axis_tlast ? 0 : beats_out + gives_beat;

  if (live && cue_waited) assume (s_axis_tvalid && $stable(s_axis_tdata));
  if (live && result_waited) a_result_waits: assert (m_axis_tvalid && $stable(m_axis_tlast));
  // The array's outputs are free here, and are taken to hold still once it has finished.
  if (m_axis_tvalid) assume ($stable(engine_outputs_state));
  if (live && result_waited) its_data_holds: assert ($stable(m_axis_tdata));
end

always @* begin
  if (!live) silent_after_reset: assert (!m_axis_tvalid);
  if (m_axis_tvalid) a_result_follows_a_whole_cue: assert (beats_in == 2);
  if (m_axis_tvalid) last_marks_the_second_beat: assert (m_axis_tlast == beats_out[0]);
  if (s_axis_tready) no_cue_is_overrun: assert (beats_in < 2 && !m_axis_tvalid);
  a_result_is_taken_late: cover (live && result_waited && gives_beat && m_axis_tlast);

  // For the induction: the counters follow the core's own.
  counts_agree: assert (beats_out < 2 && beats_in <= 2 && (!beats_out || m_axis_tvalid)
      && beat == (m_axis_tvalid ? beats_out[0] : beats_in[0])
      && (fsm_state == RESET ? !beats_in : (fsm_state == RECEIVE) == (beats_in < 2)));
end
