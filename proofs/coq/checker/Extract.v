(* Writes the checker as the OCaml file proved.ml. The lines of this file are trusted, not proved.

   Z, N and positive become Zarith's integers. nat becomes OCaml's int, which is safe because the program uses nat only
   for positions and lengths of lists, and for pairs of an agent and an item. *)
From Coq Require Import ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From Fairlot Require Import Checker.

Extract Inlined Constant eqn => "Stdlib.Int.equal".
Extract Inlined Constant leq => "(fun (a : int) b -> a <= b)".
Extract Inlined Constant odd => "(fun a -> a land 1 = 1)".
Extract Inlined Constant half => "(fun a -> a / 2)".
Extract Inlined Constant BinInt.Z.of_nat => "Big_int_Z.big_int_of_int".
Extract Inlined Constant BinInt.Z.gcd => "Big_int_Z.gcd_big_int".

Check (erefl : sval proved_checker_holds = Program check tickets draw).
Extraction "proved.ml" check tickets draw.
