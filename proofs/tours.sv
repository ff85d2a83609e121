// The mover is all that writes the tour and the best tour. Here it has 4 cities, any best tour to
// start from, and any reversal or shift that the pipeline could ask for.
localparam LAST = 3;
reg [7:0] tour, best;
reg [1:0] tour_read, best_read;
reg loaded = 0, tour_collided = 0, best_collided = 0;

function automatic is_tour(input [7:0] cities);
  is_tour = &(4'd1 << cities[1:0] | 4'd1 << cities[3:2] | 4'd1 << cities[5:4] | 4'd1 << cities[7:6]);
endfunction

reg [7:0] tour_next, best_next;
always @* begin
  {tour_next, best_next} = {tour, best};
  if (tour_write_enable) tour_next[2 * tour_write_position +: 2] = tour_write_city;
  if (best_write_enable) best_next[2 * best_write_position +: 2] = best_write_city;
end
always @(posedge clk) begin
  {tour, best} <= {tour_next, best_next};
  {tour_read, best_read} <= {tour[2 * position +: 2], best[2 * position +: 2]};
  // A block RAM may give anything for a word that is being written.
  tour_collided <= tour_write_enable && tour_write_position == position;
  best_collided <= best_write_enable && best_write_position == position;
  if (load) loaded <= 1;
end

wire [1:0] to_middle = move_middle - move_first, to_last = move_last - move_first;
initial assume (is_tour(best));
always @* begin
  assume (!rst && !receiver_abort && last == LAST);
  assume ((tour_collided || city == tour_read) && (best_collided || best_city == best_read));
  if (load || save || make) assume (idle && (load ? !save && !make : loaded));
  if (move_shift) assume (to_middle && to_middle <= to_last);

  if (idle) the_best_is_a_tour: assert (is_tour(best_next));
  if (idle && loaded) the_state_is_a_tour: assert (is_tour(tour_next));
  a_move_changes_it: cover (idle && loaded && tour_next != best_next);
end

// For the induction: unreachable states in which the mover would never come to rest.
reg [4:0] working = 0;
always @(posedge clk) working <= idle ? 0 : working + 1;
always @* comes_to_rest: assert (working <= 15);
