(* A strict reader of JSON (RFC 8259) in UTF-8. It refuses a repeated key.

   A string is kept in one spelling, in ASCII: a quote, a backslash and every character that is not printable ASCII
   become \uXXXX. So two strings are equal just when their code points are, and any string is safe to print. *)

exception Rejected of string

type t = Null | Bool of bool | Number of string | String of string | List of t list | Object of (string * t) list

let reject format = Printf.ksprintf (fun cause -> raise (Rejected cause)) format
let is_digit c = '0' <= c && c <= '9'
let map f list = List.rev (List.rev_map f list) (* List.map would need a deep stack *)

let rec show = function
  | Null -> "null"
  | Bool b -> string_of_bool b
  | Number text -> text
  | String text -> "\"" ^ text ^ "\""
  | List values -> "[" ^ String.concat ", " (map show values) ^ "]"
  | Object pairs -> "{" ^ String.concat ", " (map (fun (key, x) -> show (String key) ^ ": " ^ show x) pairs) ^ "}"

(* The code point that starts at byte k, and its length in bytes, unless the text is not UTF-8 there. *)
let code_point text k =
  let byte j = if k + j < String.length text then Char.code text.[k + j] else 0 in
  let length, marker, least =
    if byte 0 < 0x80 then (1, 0, 0) else if byte 0 < 0xe0 then (2, 0xc0, 0x80)
    else if byte 0 < 0xf0 then (3, 0xe0, 0x800) else (4, 0xf0, 0x10000) in
  let tail = List.init (length - 1) (fun j -> byte (j + 1)) in
  let code = List.fold_left (fun code b -> (code * 64) + (b land 0x3f)) (byte 0 - marker) tail in
  let valid = List.for_all (fun b -> b land 0xc0 = 0x80) tail && code >= least && Uchar.is_valid code in
  if valid then Some (code, length) else None

let is_utf_8 text =
  let rec from k = k = String.length text || match code_point text k with Some (_, n) -> from (k + n) | None -> false in
  from 0

let rec refuse_repeats = function
  | a :: (b :: _ as rest) -> if a = b then reject "the key \"%s\" is repeated" a else refuse_repeats rest
  | _ -> ()

let parse text =
  let at = ref 0 in
  let fail () = reject "not JSON in UTF-8, at byte %d" (!at + 1) in
  let peek () = if !at < String.length text then text.[!at] else '\000' in
  let take wanted = wanted (peek ()) && (incr at; true) in
  let one_of characters = take (String.contains characters) in
  let skip_blanks () = while take (fun c -> c = ' ' || c = '\n' || c = '\r' || c = '\t') do () done in
  let sign mark = skip_blanks (); take (Char.equal mark) in
  let expect mark = if not (sign mark) then fail () in
  let digits () = if not (take is_digit) then fail (); while take is_digit do () done in
  let since start = String.sub text start (!at - start) in
  let escape () =
    match String.index_opt "\"\\/bfnrt" (peek ()) with
    | Some k -> incr at; Char.code "\"\\/\b\012\n\r\t".[k]
    | None ->
        if not (one_of "u") then fail ();
        for _ = 1 to 4 do if not (one_of "0123456789abcdefABCDEF") then fail () done;
        int_of_string ("0x" ^ since (!at - 4))
  in
  let string () =
    let spelt = Buffer.create 16 in
    let rec add code =
      if code > 0xffff then (add (0xd800 + ((code - 0x10000) lsr 10)); add (0xdc00 + (code land 0x3ff)))
      else if code < 32 || code > 126 || code = 34 || code = 92 then Printf.bprintf spelt "\\u%04x" code
      else Buffer.add_char spelt (Char.chr code)
    in
    expect '"';
    while not (take (Char.equal '"')) do
      match peek () with
      | '\\' -> incr at; add (escape ())
      | ' ' .. '\127' as c -> incr at; add (Char.code c)
      | _ -> (
          match code_point text !at with
          | Some (code, length) when code > 127 -> at := !at + length; add code
          | _ -> fail ())
    done;
    Buffer.contents spelt
  in
  let until closing element =
    let rec more found = if sign ',' then more (element () :: found) else (expect closing; List.rev found) in
    if sign closing then [] else more [ element () ]
  in
  let word spelling meaning = String.iter (fun c -> if not (take (Char.equal c)) then fail ()) spelling; meaning in
  let rec value depth =
    if depth > 100 then reject "lists or objects are nested deeper than in any certificate";
    skip_blanks ();
    match peek () with
    | '"' -> String (string ())
    | '[' -> incr at; List (until ']' (fun () -> value (depth + 1)))
    | '{' ->
        incr at;
        let pairs = until '}' (fun () -> let key = string () in expect ':'; (key, value (depth + 1))) in
        refuse_repeats (List.sort String.compare (List.rev_map fst pairs));
        Object pairs
    | 't' -> word "true" (Bool true)
    | 'f' -> word "false" (Bool false)
    | 'n' -> word "null" Null
    | _ ->
        let start = !at in
        ignore (one_of "-");
        if not (one_of "0") then digits ();
        if one_of "." then digits ();
        if one_of "eE" then (ignore (one_of "+-"); digits ());
        Number (since start)
  in
  let document = value 0 in
  skip_blanks ();
  if !at < String.length text then fail () else document
