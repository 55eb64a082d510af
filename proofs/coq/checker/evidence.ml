(* From JSON to the `evidence` of Checker.v: whole numbers, nested trees and numbered walls.

   The theorem holds for any evidence, so a mistake here can only make the checker reject. All that matters is that
   agents and items come from `index`, and that nothing else is touched. *)
open Json
open Reading

let upto k = List.init k Fun.id
let exactly k value =
  if List.length (list value) = k then list value else expected (Printf.sprintf "a list of %d" k) value

(* The least common denominator, and the function that multiplies by it. *)
let scale_for numbers =
  let scale = List.fold_left (fun d x -> Z.lcm d (Q.den x)) Z.one numbers in
  (scale, fun x -> Z.mul (Q.num x) (Z.divexact scale (Q.den x)))

(* A tree listed in preorder. `node` builds a node, and calls its first argument for each child in turn. *)
let unfold node value =
  let waiting = ref (list value) in
  let rec next depth () =
    if depth > 1000 then reject "the limit is 1,000 levels in a tree";
    match !waiting with
    | [] -> reject "the tree lacks a branch"
    | first :: rest -> waiting := rest; node (next (depth + 1)) first
  in
  let tree = next 0 () in
  if !waiting <> [] then reject "the tree has a node too many" else tree

let tier (c : Proved.certificate) items i =
  let placed = List.mapi (fun k tie -> map (fun e -> (e, Some k)) tie) (c.ranking i) in
  let place = as_function items None (List.concat placed) in
  fun e -> match place e with Some k -> k | None -> reject "the agent does not list \"%s\"" items.names.(e)

let listed_item (c : Proved.certificate) items i value =
  let e = items.index (text value) in
  ignore (tier c items i e); e

(** Efficiency *)

let read_bound format agents items (c : Proved.certificate) child node : Proved.bound_tree =
  if List.mem_assoc "agent" (pairs node) then begin
    only [ "agent"; "item" ] node;
    let i = agents.index (text (field "agent" node)) in
    let e = listed_item c items i (field "item" node) in
    let gets = child () in
    Split (i, e, gets, child ())
  end else begin
    only ([ "prices"; "pools" ] @ if format > 1 then [ "floors"; "mins" ] else []) node;
    let by_name known value = map (as_function known Q.zero (keyed known not_negative value)) (upto (count known)) in
    let in_order key groups = map not_negative (exactly (List.length groups) (List (listed key node))) in
    let prices = by_name items (field "prices" node) @ in_order "pools" c.pool_list @ in_order "floors" c.floor_list in
    let bonuses = by_name agents (field ~default:(Object []) "mins" node) in
    let scale, scaled = scale_for (prices @ bonuses) in
    Prices (scale, map scaled prices, map scaled bonuses)
  end

let read_level format agents items (c : Proved.certificate) lowest level : Proved.level =
  only [ "weights"; "bound" ] level;
  let weights = as_function agents [] (keyed agents (keyed items natural) (field "weights" level)) in
  let utilities i =
    if Z.lt (c.priority i) lowest && weights i <> [] then reject "an agent below the priority has a weight";
    let steps = Array.make (List.length (c.ranking i)) Z.one and tier = tier c items i in
    List.iter (fun (e, weight) -> steps.(tier e) <- Z.add steps.(tier e) weight) (weights i);
    Array.fold_right (fun step later -> (match later with [] -> step | next :: _ -> Z.add next step) :: later) steps []
  in
  let bound = match field "bound" level with
    | String "enumerate" -> None
    | tree -> Some (unfold (read_bound format agents items c) tree) in
  { lowest; tier_utilities = map utilities (upto (count agents)); bound_proof = bound }

let read_levels format agents items (c : Proved.certificate) claim =
  let proof = Object (List.remove_assoc "holds" (pairs claim)) in
  let of_agents = if count agents = 0 then [ Z.zero ] else map c.priority (upto (count agents)) in
  let priorities = List.sort_uniq (fun a b -> Z.compare b a) of_agents in
  let levels =
    if format = 1 then [ proof ]
    else (only [ "levels" ] proof; exactly (List.length priorities) (field "levels" proof)) in
  List.map2 (read_level format agents items c) priorities levels

(* The full price of each item at the lowest priority, if that proof is a single leaf. *)
let item_prices items (c : Proved.certificate) (levels : Proved.level list) =
  match List.rev levels with
  | { bound_proof = Some (Prices (_, prices, _)); _ } :: _ ->
      let price = Array.of_list prices in
      let charge k (scope, _) =
        let change = if k < List.length c.pool_list then Z.add else Z.sub in
        List.iter (fun e -> if scope e then price.(e) <- change price.(e) price.(count items + k)) (upto (count items))
      in
      List.iteri charge (c.pool_list @ c.floor_list);
      map (Array.get price) (upto (count items))
  | _ -> []

(** The refutation tree. A wall goes by its position in `walls` of Listing.v or Shares.v. *)

let position size value =
  match match value with Number digits -> int_of_string_opt digits | _ -> None with
  | Some k when 0 <= k && k < size -> k
  | _ -> expected "an index in range" value

let assignment_walls size = function
  | List [ String "assignment"; k ] -> position size k
  | List [ String "total" ] -> size
  | other -> expected "a label" other

let share_walls agents items (c : Proved.certificate) =
  let n = count agents and m = count items in
  let shared = List.length c.shared_constraints and own i = List.length (c.own_constraints i) in
  let pools = (n * m) + m in
  let floors = pools + List.length c.pool_list in
  let first = Array.make (n + 1) (floors + List.length c.floor_list) in
  for i = 0 to n - 1 do first.(i + 1) <- first.(i) + m + 1 + own i + shared done;
  function
  | List [ String "share"; String who; item ] -> let i = agents.index who in (i * m) + listed_item c items i item
  | List [ String "item"; String item ] -> (n * m) + items.index item
  | List [ String "pool"; k ] -> pools + position (List.length c.pool_list) k
  | List [ String "floor"; k ] -> floors + position (List.length c.floor_list) k
  | List [ String "copy"; String who; item ] -> let i = agents.index who in first.(i) + listed_item c items i item
  | List [ String "min"; String who ] -> first.(agents.index who) + m
  | List [ String "cap"; String who; k ] ->
      let i = agents.index who in
      let k = position (shared + own i) k in
      first.(i) + m + 1 + if k < shared then own i + k else k - shared (* the program has her own caps first *)
  | other -> expected "a label" other

let read_refutation agents items c value : Proved.space * Proved.refutation =
  only [ "over"; "tree" ] value;
  let space, variables, wall = match field "over" value with
    | String "marginals" -> (Proved.OverMarginals, count agents * count items, share_walls agents items c)
    | over ->
        let size = List.length (list over) in
        (OverAssignments (map (read_assignment agents items) (list over)), size, assignment_walls size)
  in
  let once walls =
    if List.compare_lengths (List.sort_uniq Int.compare walls) walls <> 0 then reject "a label is repeated" in
  let amounts are_variables value =
    let read pair =
      let label, amount = two Fun.id pair in
      if (wall label < variables) <> are_variables then expected "another kind of label" label;
      (wall label, number amount) in
    let found = map read (list value) in
    once (map fst found); found
  in
  let envy entry = match exactly 4 entry with
    | [ String who; String other; top; weight ] ->
        let i = agents.index who in
        (((i, agents.index other), listed_item c items i top), not_negative weight)
    | _ -> expected "an agent, another, an item and a number" entry
  in
  let node child node : Proved.refutation =
    let whole_numbers scaled = map (fun (key, x) -> (key, scaled x)) in
    if List.mem_assoc "trade" (pairs node) then begin
      only [ "trade"; "cases" ] node;
      let trade = amounts true (field "trade" node) and cases = map wall (list (field "cases" node)) in
      once cases;
      let last = Proved.Trade (whole_numbers (snd (scale_for (map snd trade))) trade) in
      let children = map (fun w -> (w, child ())) cases in
      List.fold_right (fun (w, tight) later -> Proved.Cases (w, tight, later)) children last
    end else begin
      only [ "envy"; "rows" ] node;
      let envies = map envy (list (field "envy" node)) and rows = amounts false (field "rows" node) in
      let _, scaled = scale_for (map snd envies @ map snd rows) in
      Farkas (map (fun (key, x) -> (key, scaled x)) envies, whole_numbers scaled rows)
    end
  in
  (space, unfold node (field "tree" value))

let read format agents items c ~efficiency ~refutation : Proved.evidence =
  let levels = Option.fold ~none:[] ~some:(within "sd-efficient" (read_levels format agents items c)) efficiency in
  let disproof = Option.map (within "existence" (read_refutation agents items c)) refutation in
  { levels; item_prices = item_prices items c levels; disproof }
