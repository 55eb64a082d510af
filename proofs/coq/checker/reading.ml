(* From JSON to the `certificate` of Promise.v. This file is trusted: the theorem is about what it returns. *)
open Json

let expected what value =
  let text = show value in
  reject "expected %s, found %s" what (String.sub text 0 (min 80 (String.length text)))
let within place read value = try read value with Rejected cause -> reject "%s: %s" place cause
let list = function List values -> values | other -> expected "a list" other
let pairs = function Object pairs -> pairs | other -> expected "an object" other
let text = function String text -> text | other -> expected "a name" other
let two read = function List [ a; b ] -> (read a, read b) | other -> expected "a list of 2" other
let optional key value = List.assoc_opt key (pairs value)
let field ?default key value =
  match (optional key value, default) with
  | Some found, _ | None, Some found -> found
  | None, None -> reject "the field \"%s\" is missing" key
let listed key value = list (field ~default:(List []) key value)
let only keys value =
  let known (key, _) = if not (List.mem key keys) then reject "the field \"%s\" is not expected" key in
  List.iter known (pairs value)

(* An integer, a fraction or a decimal, quoted or not, read exactly. *)
let number value =
  let fail () = expected "a number of at most 100,000 digits" value in
  let are_digits s = s <> "" && String.length s <= 100_000 && String.for_all is_digit s in
  let digits s = if are_digits s then Q.of_bigint (Z.of_string_base 10 s) else fail () in
  let signed read s =
    let rest () = read (String.sub s 1 (String.length s - 1)) and starts prefix = String.starts_with ~prefix s in
    if starts "-" then Q.neg (rest ()) else if starts "+" then rest () else read s in
  let shift k x = (if k < 0 then Q.div else Q.mul) x (Q.of_bigint (Z.pow (Z.of_int 10) (abs k))) in
  let exponent s = if String.length s <= 9 && Q.leq (digits s) (Q.of_int 100_000) then digits s else fail () in
  let decimal s =
    match String.split_on_char '.' s with [ a; b ] -> shift (-String.length b) (digits (a ^ b)) | _ -> digits s in
  let unsigned s =
    match (String.split_on_char '/' s, String.split_on_char 'e' (String.lowercase_ascii s)) with
    | [ top; bottom ], _ -> let b = digits bottom in if Q.sign b > 0 then Q.div (digits top) b else fail ()
    | _, [ mantissa; power ] -> shift (Q.to_int (signed exponent power)) (decimal mantissa)
    | _ -> decimal s in
  match value with Number written | String written -> signed unsigned written | _ -> fail ()
let not_negative value = let x = number value in if Q.sign x < 0 then expected "a number from 0 up" value else x
let whole_by read value =
  let x = read value in
  if Z.equal (Q.den x) Z.one then Q.num x else expected "a whole number" value
let natural = whole_by not_negative
let fraction x = { Proved.numerator = Q.num x; denominator = Q.den x }
let amount value = fraction (not_negative value)

(* Names are numbered from 0. Every agent and item that the program sees comes from `index`, and so is in range. *)
type names = { names : string array; index : string -> int }
let numbered names =
  let table = Hashtbl.create 16 in
  let add k name =
    if Hashtbl.mem table name then reject "the name \"%s\" is repeated" name else Hashtbl.add table name k in
  let index name = try Hashtbl.find table name with Not_found -> reject "the name \"%s\" is unknown" name in
  List.iteri add names;
  { names = Array.of_list names; index }
let count known = Array.length known.names
let indices known values =
  let found = map (fun value -> known.index (text value)) values in
  if List.compare_lengths (List.sort_uniq Int.compare found) found = 0 then found else reject "a list repeats a name"
let keyed known read value = map (fun (name, entry) -> (known.index name, read entry)) (pairs value)
let as_function known default found =
  let table = Array.make (count known) default in
  List.iter (fun (k, x) -> table.(k) <- x) found;
  Array.get table
let subset known value = as_function known false (map (fun k -> (k, true)) (indices known (list value)))
let amounts known value = as_function known (fraction Q.zero) (keyed known amount value)

let read_constraint items rule : Proved.constraint0 =
  let part ?(beside = []) key = only ("type" :: key :: beside) rule; field key rule in
  let partial_function read found = as_function items None (map (fun (e, x) -> (e, Some (read x))) found) in
  match text (field "type" rule) with
  | "cap" ->
      let scope = match optional "items" rule with Some names -> subset items names | None -> fun _ -> true in
      Cap (scope, natural (part "max" ~beside:[ "items" ]))
  | "budget" -> Budget (amounts items (field "costs" rule), amount (part "max" ~beside:[ "costs" ]))
  | "conflicts" ->
      let rivals = Array.make (count items) [] in
      let add pair = match indices items (list pair) with
        | [ e; f ] -> rivals.(e) <- f :: rivals.(e)
        | _ -> expected "a list of 2" pair in
      List.iter add (list (part "pairs"));
      Conflicts (fun e f -> List.exists (Int.equal f) rivals.(e))
  | "sets" -> Sets (map (subset items) (list (part "maximal")))
  | "graphic" ->
      let edges = keyed items (two text) (part "edges") in
      let vertices = numbered (List.sort_uniq compare (List.concat_map (fun (_, (a, b)) -> [ a; b ]) edges)) in
      Graphic (count vertices, partial_function (fun (a, b) -> (vertices.index a, vertices.index b)) edges)
  | "linear" ->
      let vector row = Array.of_list (map (fun x -> fraction (number x)) (list row)) in
      let vectors = keyed items vector (part "vectors") in
      let dimension = match vectors with [] -> 0 | (_, first) :: _ -> Array.length first in
      if List.exists (fun (_, v) -> Array.length v <> dimension) vectors then reject "the vectors differ in length";
      Linear (dimension, partial_function Array.get vectors)
  | other -> reject "the type \"%s\" is unknown" other

let read_ranking items value =
  let ties = map (function List [] -> reject "a tie is empty" | List tie -> tie | item -> [ item ]) (list value) in
  ignore (indices items (List.concat_map Fun.id ties));
  map (indices items) ties

let read_assignment agents items = keyed agents (fun bundle -> indices items (list bundle))

let read_entry agents items entry =
  only [ "probability"; "changes" ] entry;
  let probability = number (field "probability" entry) in
  let changes = read_assignment agents items (field "changes" entry) in
  if Q.sign probability = 0 && changes <> [] then reject "an entry of probability 0 has changes";
  (fraction probability, changes)

(* The agents, the items and the certificate. Format 1 has no floors, minimums or priorities. *)
let read_certificate format document =
  let instance = field "instance" document and since_2 keys = if format > 1 then keys else [] in
  only ([ "items"; "agents"; "constraints"; "pools" ] @ since_2 [ "floors" ]) instance;
  let one_of name = (text name, Number "1") and people = pairs (field "agents" instance) in
  let supplies = match field "items" instance with List names -> map one_of names | other -> pairs other in
  let items = numbered (map fst supplies) and agents = numbered (map fst people) in
  let each named read = Array.get (Array.of_list (map (fun (name, x) -> within (show (String name)) read x) named)) in
  let group size g = only [ "items"; size ] g; (subset items (field "items" g), natural (field size g)) in
  let constraints owner = map (within "a constraint" (read_constraint items)) (listed "constraints" owner) in
  let setting read key person = read (field ~default:(Number "0") key person) in
  List.iter (fun (_, person) -> only ([ "ranking"; "constraints" ] @ since_2 [ "min"; "priority" ]) person) people;
  let baseline = within "baseline" (keyed agents (amounts items)) (field ~default:(Object []) "baseline" document) in
  ( agents, items,
    { Proved.seats = each supplies natural;
      pool_list = map (within "a pool" (group "max")) (listed "pools" instance);
      floor_list = map (within "a floor" (group "min")) (listed "floors" instance);
      shared_constraints = constraints instance;
      ranking = each people (fun person -> read_ranking items (field "ranking" person));
      own_constraints = each people constraints;
      minimum = each people (setting natural "min");
      priority = each people (setting (whole_by number) "priority");
      entries = map (within "lottery" (read_entry agents items)) (listed "lottery" document);
      baseline = as_function agents (fun _ -> fraction Q.zero) baseline } )
