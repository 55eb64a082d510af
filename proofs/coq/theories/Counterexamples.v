(* Theorem 4, by the certificate's rule for a refutation over assignments, and Propositions 4 and 5. *)
From Fairlot Require Export Written OverAssignments.

Section Theorem4.
Variable R : realFieldType.
Let I := of_theorem_4.
(* Agent 1 takes an allowed bundle, and agent 2 takes the rest. *)
Let full := [seq [:: X; [seq e <- iota 0 4 | e \notin X]]
  | X <- [:: [::]; [:: 0]; [:: 1]; [:: 2]; [:: 3]; [:: 2; 3]]]%N.
Let listed (v : 'I_6) : bundles 'I_2 'I_4 := given (nth [::] full v).

Lemma none_fair_in_4 : ~ exists p : _ -> R, fair I p.
Proof.
apply: (@assignments_rule_holds R _ _ _ I listed) => [v|A /listed_assignment[row]|].
- by rewrite validE; move: v; apply/(everyP 6 (fun v => valid _ _ _ (nth [::] full v))); computes.
- pose covered row := any_of 6 (fun v => (nth [::] full v == row) ||
    dominates' 2 4 (nseq 2 (iota 0 4)) [:: nth [::] full v] [:: row]).
  move=> /(allP (_ : all covered _))-/(_ _)/any_ofP[|v /orP[/eqP<-|better] ->].
  + by computes.
  + by exists v; left.
  have same r i e : own I (evenly R [:: r]) i e = own I (certain (given r)) i e.
    by rewrite !ownE; apply: eq_bigr => B _; rewrite /evenly big_seq1 invr1 mul1r.
  have [le [i [e lt]]] : dominates I (evenly R _) (evenly R _) := evenly_dominates _ R better.
  exists v; right; split=> [j f|]; last exists i, e; rewrite -!same.
    exact: le.
  exact: lt.
pose b := @Ordinal 4 1 isT.
apply: (@Leaf _ _ _ _ _ _ _ [:: (ord0, ord_max, ord_max, 1); (ord0, ord_max, b, 2%:R)] [:: (setT, 1%N, -1)]).
- by move=> m /[!inE]/orP[]/eqP->; rewrite ?ler0n ?ler01.
- by move=> y /[!inE]/eqP->; apply: Or33.
- move=> v _; rewrite !big_cons !big_nil /chi inE; cbn [fst snd lead_form over_assignments].
  rewrite !heldE !keptE; set own_d := held' _ _ _ _ _ _; set own_b := held' _ _ _ _ _ _.
  set other_d := kept' _ _ _ _ _ _ _; set other_b := kept' _ _ _ _ _ _ _.
  have : (own_d + 2 * own_b + 1 <= other_d + 2 * other_b)%N by case: v @own_d @own_b @other_d @other_b; do 6!case=> //.
  by rewrite -(ler_nat R) !natrD; move: own_d own_b other_d other_b => ? ? ? ? /= le; rearrange le.
by apply: Or31; rewrite big_seq1 mulr1 ltrN10.
Qed.
End Theorem4.

Theorem theorem_4_holds : theorem_4.
Proof.
move=> R I; split; [apply: written_in_paper; computes | | exact: none_fair_in_4].
by case=> -[|[|//]] ? [[|[|//]] ?].
Qed.

(* Under 4, 2, 1 she must expect 4, and under 4, 3, 2 she must expect 5. No bundle is worth 9 under their sum. *)
Theorem proposition_4_holds : proposition_4.
Proof.
move=> R I; split=> [|[p lp best]]; first by apply: written_in_paper; computes.
have one_agent (f : 'I_1 -> R) : \sum_i f i = f ord0 by rewrite big_ord_recl big_ord0 addr0.
have at_least u row k : utilities I (whole R u) -> assignment I (given row) -> value' 1 3 u row = k ->
    k%:R <= welfare (whole R u) p.
  move=> cu ok <-; rewrite -valueE' -(mean_certain _ (value _)) -welfareE /welfare !one_agent leNgt; apply/negP => lt.
  by apply: (best _ _ cu (certain_mixture R ok)); split=> [i|]; [rewrite (ord1 i) ltW | exists ord0].
have first : 4%:R <= welfare (whole R (entry [:: [:: 4; 2; 1]]%N)) p.
  by apply: (at_least _ [:: [:: 0]]%N); [apply: whole_utilities | rewrite validE |]; computes.
have second : 5%:R <= welfare (whole R (entry [:: [:: 4; 3; 2]]%N)) p.
  by apply: (at_least _ [:: [:: 1; 2]]%N); [apply: whole_utilities | rewrite validE |]; computes.
have : welfare (whole R (entry [:: [:: 8; 5; 3]]%N)) p <= 8%:R by apply: welfare_at_most lp _; computes.
move=> /(ler_add (ler_add first second)); rewrite /welfare !big_ord_recl !big_ord0 /whole /entry /= => le.
by suff : 1 <= 0 :> R; [rewrite ler10 | rearrange le].
Qed.

(* Each agent could have half of everything, which is worth 3 to her under 3, 2, 1. No assignment is worth 6. *)
Theorem proposition_5_holds : proposition_5.
Proof.
move=> R I; split=> [|[p lp share]]; first by apply: written_in_paper; computes.
pose u := entry [:: [:: 1; 3; 2]; [:: 2; 3; 1]]%N.
have cu : utilities I (whole R u) by apply: whole_utilities; computes.
pose halved := [:: [:: [:: 0; 1]; [::]]; [:: [:: 2]; [::]]]%N.
pose halved' := [:: [:: [::]; [:: 0]]; [:: [::]; [:: 1; 2]]]%N.
have half i : sd (place I i) (marginals p i) (fun=> 2%:R^-1).
  pose q : bundles 'I_2 'I_3 -> R := evenly R (nth [::] [:: halved; halved'] i).
  have E : marginals q i =1 (fun=> 2%:R^-1).
    move=> e; rewrite evenly_marginals -[RHS]mul1r (ratr_fraction R 1); congr ratr; apply/eqP.
    by case: i {q} e => -[|[|//]] ? [[|[|[|//]]] ?]; computes.
  move=> e; rewrite -(eq_mass (in1W E)); apply: share => [|f]; last by rewrite E card_ord.
  by apply: evenly_lottery; case: i {q E} => -[|[|//]] ?; computes.
have : welfare (whole R u) p <= 5%:R by apply: welfare_at_most lp _; computes.
move=> /(le_trans (ler_sum _ (fun i _ => sd_dot (cu i) (half i)))).
rewrite /dot !big_ord_recl !big_ord0 /whole /u /entry /= => le.
by suff : 1 <= 0 :> R; [rewrite ler10 | apply: (le_by le); field].
Qed.

Example theorem_4_example (R : realFieldType) : ~ exists p : _ -> R, fair of_theorem_4 p.
Proof. by have [] := theorem_4_holds R. Qed.

Example proposition_4_example (R : realFieldType) :
  ~ necessarily_efficient of_proposition_4 (evenly R [:: [:: [:: 0%N]]]).
Proof.
move=> best; case: (proposition_4_holds R) => _ []; exists (evenly R [:: [:: [:: 0%N]]]) => //.
by apply: evenly_lottery; computes.
Qed.

Example proposition_5_example (R : realFieldType) :
  ~ exists2 p : _ -> R, lottery of_proposition_5 p & proportional of_proposition_5 p.
Proof. by have [] := proposition_5_holds R. Qed.
