(* The command: FILE CERT [--require NAME]... [--seed TEXT] [--sha256 HASH]. This file is trusted.
   It says "proved" only where `Proved.check` has returned true. *)
open Json
open Reading

let usual = Proved.[ ("feasible", Feasible); ("sd-efficient", SdEfficient); ("sd-envy-free", SdEnvyFree) ]
let promises = Proved.[ ("no-worse-off", NoWorseOff); ("no-justified-envy", NoJustifiedEnvy) ]
let covered = usual @ promises
let unextended = [ "sd-proportional"; "necessarily-efficient" ]
let properties = List.map fst covered @ [ "ex-post-efficient"; "possible-envy-free"; "equal-treatment" ] @ unextended
let in_format format name =
  if List.mem_assoc name promises then format = 3 else format <> 2 || not (List.mem name unextended)

let say format = Printf.printf (format ^^ "\n")
let finish status code = say "Status: %s" status; flush stdout; code
let sha256 text = Sha256.to_hex (Sha256.string text)

(* Steps 2 to 4 of docs/draw.md: a number that is too large is thrown away, never folded back. *)
let ticket_below tickets digest seed =
  let bits = Z.numbits (Z.pred tickets) in
  let blocks = (bits + 255) / 256 and block k = sha256 (Printf.sprintf "fairlot-draw/1:%s:%d:%s" digest k seed) in
  let rec attempt first =
    let number = Z.of_string_base 16 (String.concat "" ("0" :: List.init blocks (fun k -> block (first + k)))) in
    let ticket = Z.erem number (Z.shift_left Z.one bits) in
    if Z.lt ticket tickets then ticket else attempt (first + blocks) in
  attempt 0

let print_draw agents items c digest seed =
  let tickets = Proved.tickets (count agents) (count items) c in
  let ticket = ticket_below tickets digest seed in
  let entry, bundle = Proved.draw (count agents) (count items) c ticket in
  let names i = List (map (fun e -> String items.names.(e)) (List.sort compare (bundle i))) in
  say "Draw: ticket %s of %s, entry %d" (Z.to_string ticket) (Z.to_string tickets) (entry + 1);
  Array.iteri (fun i name -> say "  %s: %s" (show (String name)) (show (names i))) agents.names

(* Everything in the instance but the rankings. Agents with the same setting share a line. *)
let print_rules document =
  let instance = field "instance" document in
  let people = pairs (field "agents" instance) in
  let print_list key title = List.iter (fun rule -> say "%s: %s" title (show rule)) (listed key instance) in
  let print_setting key title =
    let groups = Hashtbl.create 16 in
    let group setting = Option.value (Hashtbl.find_opt groups setting) ~default:[] in
    let add name setting = Hashtbl.replace groups (show setting) (String name :: group (show setting)) in
    List.iter (fun (name, person) -> Option.iter (add name) (optional key person)) (List.rev people);
    let settings = List.sort compare (List.of_seq (Hashtbl.to_seq_keys groups)) in
    List.iter (fun setting -> say "%s %s: %s" title setting (show (List (group setting)))) settings in
  say "Agents: %d\nItems: %s" (List.length people) (show (field "items" instance));
  print_list "constraints" "Constraint on everyone"; print_list "pools" "Pool"; print_list "floors" "Floor";
  print_setting "constraints" "Own constraints"; print_setting "min" "Minimum"; print_setting "priority" "Priority";
  Option.iter (fun rows -> say "Baseline: %s" (show rows)) (optional "baseline" document)

let read_verdict format (name, claim) =
  if not (List.mem name properties && in_format format name) then reject "this format has no property \"%s\"" name;
  match field "holds" claim with
  | Bool true when name <> "sd-efficient" && List.mem_assoc name covered -> only [ "holds" ] claim; (name, Some true)
  | Bool answer -> (name, Some answer)
  | Null -> only [ "holds" ] claim; (name, None)
  | other -> expected "true, false or null" other

let status_of format verdicts existence =
  let answers = List.map snd verdicts in
  let question q = only [ "property"; "refutation" ] q; (text (field "property" q), field "refutation" q) in
  match Option.map question existence with
  | None -> if List.mem (Some false) answers then "fails" else if List.mem None answers then "undecided" else "holds"
  | Some (name, Null) when name <> "feasible" && List.mem name properties && in_format format name ->
      if format > 1 && List.mem ("feasible", Some false) verdicts then "fails" else "undecided"
  | Some ("sd-envy-free", _) -> "none-exists"
  | Some ("sd-proportional", _) when format <> 2 -> "fails"
  | Some (name, _) -> reject "existence cannot be about \"%s\"" name

let run document digest required seed =
  let format = match field "format" document with
    | String "fairlot-certificate/1" -> 1 | String "fairlot-certificate/2" -> 2 | String "fairlot-certificate/3" -> 3
    | other -> expected "fairlot-certificate/1, 2 or 3" other in
  let subject = if optional "marginals" document = None then "lottery" else "marginals" in
  let since_3 = if format = 3 then [ "baseline" ] else [] in
  only ([ "format"; "status"; "instance"; subject; "claims"; "existence" ] @ since_3) document;
  let claims = field "claims" document and existence = optional "existence" document in
  let verdicts = List.map (read_verdict format) (pairs claims) in
  let claimed name = List.mem (name, Some true) verdicts and status = status_of format verdicts existence in
  ignore (field subject document, field "feasible" claims);
  if claimed "no-worse-off" then ignore (field "baseline" document);
  if field "status" document <> String status then reject "the claims amount to the status %s" status;
  let agents, items, c = read_certificate format document and none_exists = status = "none-exists" in
  let efficiency = if claimed "sd-efficient" then optional "sd-efficient" claims else None in
  let refutation = if none_exists then Option.map (field "refutation") existence else None in
  let evidence = Evidence.read format agents items c ~efficiency ~refutation in
  let check = Proved.check (count agents) (count items) c evidence in
  let prove (name, property) = claimed name && (check property || reject "%s: the claim is not proved" name) in
  let proved = List.map fst (List.filter prove covered) in
  if none_exists && not (check NoneExists) then reject "existence: the refutation is no proof";
  if List.mem ("feasible", Some false) verdicts && check Feasible then reject "feasible: the lottery is feasible";
  print_rules document;
  let asked = if required = [] then List.map fst usual @ List.map fst verdicts else required in
  let finding name = match List.assoc_opt name verdicts with
    | _ when List.mem name proved -> "proved"
    | Some (Some answer) -> Printf.sprintf "not checked; the certificate says %b" answer
    | _ -> "not claimed" in
  let mentioned name = List.mem name asked || List.mem_assoc name verdicts in
  List.iter (fun name -> say "%s: %s" name (finding name)) (List.filter mentioned properties);
  if none_exists then say "existence: proved that no lottery is both sd-efficient and sd-envy-free"
  else if existence <> None then say "existence: not checked";
  if List.for_all (fun name -> List.mem name proved) asked && (required <> [] || status = "holds") && check Feasible
  then (Option.iter (print_draw agents items c digest) seed; finish "holds" 0)
  else if none_exists && List.mem "sd-efficient" asked && List.mem "sd-envy-free" asked then finish "none-exists" 1
  else finish "undecided" 3

let main () =
  let paths = ref [] and required = ref [] and seed = ref None and hash = ref None in
  let set_seed s =
    if String.trim s <> "" && is_utf_8 s then seed := Some s else raise (Arg.Bad "the seed must be text, not blank") in
  let require name = required := name :: !required and set_hash h = hash := Some (String.lowercase_ascii h) in
  let usage = Printf.sprintf "Usage: %s CERT [--require NAME]... [--seed TEXT] [--sha256 HASH]" Sys.argv.(0) in
  let options =
    [ ("--require", Arg.Symbol (properties, require), " ask for these properties alone");
      ("--seed", Arg.String set_seed, "TEXT redo the draw, if the status is holds");
      ("--sha256", Arg.String set_hash, "HASH reject a file with another hash") ] in
  Arg.parse options (fun path -> paths := path :: !paths) usage;
  let read path = let file = open_in_bin path in really_input_string file (in_channel_length file) in
  match List.map read !paths with
  | exception (Sys_error _ | End_of_file | Invalid_argument _ | Out_of_memory) ->
      say "Cannot read the file %s" (String.escaped (String.concat " or " !paths)); finish "bad-input" 2
  | [] | _ :: _ :: _ -> Arg.usage options usage; finish "bad-input" 2
  | [ data ] -> (
      let digest = sha256 data in
      say "SHA-256: %s" digest;
      try
        if !hash <> None && !hash <> Some digest then reject "the file has another hash";
        run (parse data) digest !required !seed
      with
      | Rejected cause -> say "Rejected: %s" cause; finish "rejected" 4
      | Stack_overflow | Out_of_memory -> say "The certificate needs more stack or memory."; finish "undecided" 3)

(* After an exception OCaml would exit with 2, which means bad input here. *)
let () = exit (try main () with
  | Sys_error cause -> prerr_endline ("Cannot write the output: " ^ cause); close_out_noerr stdout; 74
  | error -> prerr_endline ("Internal error: " ^ Printexc.to_string error); 70)
