(* The whole checker, and its theorem. *)
From Fairlot Require Export Draw Welfare Guarantees Listing Shares.
Local Open Scope Z_scope.

Inductive space n m := OverMarginals | OverAssignments of seq (seq ('I_n * seq 'I_m)).

(* `item_prices` only suggests an order of the items for the bound on envy. *)
Record evidence n m := Evidence {
  levels : seq (level n m);
  item_prices : seq Z;
  disproof : option (space n m * refutation n m) }.

Definition check n m (c : certificate n m) (given : evidence n m) : property -> bool :=
  let everyone := people c in let who (i : 'I_n) := get everyone i in let D := tickets c in
  let well_formed := all (fun i => sane (rules (who i))) (every n) in
  let replayed := if well_formed then shares c who else None in
  let of_lottery test := if replayed is Some t then test (fun i : 'I_n => get t i) else false in
  fun claim => well_formed && match claim with
  | Feasible => of_lottery (fun=> true)
  | SdEfficient => of_lottery (fun s => efficient_by c who D s (levels given))
  | SdEnvyFree => of_lottery (fun s => no_envy_unless c who D s (fun _ _ _ => false) (item_prices given))
  | NoWorseOff => of_lottery (all_above_baseline c who D)
  | NoJustifiedEnvy => of_lottery (fun s => all_envy_excused c who D s (item_prices given))
  | NoneExists => match disproof given with
    | Some (OverMarginals, tree) => marginals_suffice c who && refutes c (over_shares c who) tree
    | Some (OverAssignments written, tree) =>
        let tables := map (foldr (fun (x : 'I_n * _) t => put t x.1 x.2) (Constant [::])) written in
        let listed := map (fun t (i : 'I_n) => get t i) tables in
        complete c who listed && refutes c (over_listed who listed) tree
    | None => false
    end
  end.

Definition checker := Program check tickets draw.

Lemma checker_sound : sound checker.
Proof.
move=> R n m c given; rewrite /= /check; case: everyP => [well_formed|_] //=.
have portrayed i := people_portray (well_formed i); have summarised := shares_summarise R portrayed.
split; last by case: shares summarised => // t /(_ t erefl)/draw_fair.
case; try case: shares summarised => // t /(_ t erefl) summarised;
  try (move=> ok; split; first exact: is_feasible summarised).
- by move=> _; apply: is_feasible summarised.
- exact: (efficient_sound portrayed summarised ok).
- exact: (envy_free_sound portrayed summarised erefl ok).
- exact: (no_worse_off_sound portrayed summarised erefl ok).
- exact: (no_justified_envy_sound portrayed summarised erefl ok).
case: (disproof given) => // -[[|written] tree] /andP[ok refuted] [p [fp efficient envy_free]].
  by have [x at_x] := shares_represent portrayed ok fp; apply: (refutes_sound at_x efficient envy_free refuted).
by have [x at_x] := listed_represent portrayed fp efficient ok; apply: (refutes_sound at_x efficient envy_free refuted).
Qed.

Theorem proved_checker_holds : proved_checker.
Proof. exact: (exist _ checker checker_sound). Defined.

(* Two agents want the one item, and a coin decides. The checker accepts that, and proves no more than is true. *)
Definition coin : certificate 2 1 :=
  let half := Fraction 1 2 in let first : 'I_2 := ord0 in let second : 'I_2 := ord_max in
  Certificate (fun=> Npos 1) [::] [::] [::] (fun=> [:: [:: ord0]]) (fun=> [::]) (fun=> N0) (fun=> 0)
    [:: (half, [:: (first, [:: ord0])]); (half, [:: (first, [::]); (second, [:: ord0])])] (fun _ _ => Fraction 2 3).
Definition coin_evidence : evidence 2 1 :=
  Evidence [:: Level 0 [:: [:: 1]; [:: 1]] (Some (Prices 2 1 1 [:: 1] [::]))] [::] None.

Example proved_checker_example (R : realFieldType) : sval proved_checker_holds = Program check tickets draw /\
  holds R coin SdEfficient /\ holds R coin SdEnvyFree /\ check coin coin_evidence NoWorseOff = false.
Proof.
have [proved _] := svalP proved_checker_holds R _ _ coin coin_evidence.
by split=> //; split; [apply: proved | split; first apply: proved]; vm_compute.
Qed.
