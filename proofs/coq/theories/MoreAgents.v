(* Theorem 5 for every n. In a fair lottery the first three agents would hold exactly a to e and o6, and their
   shares of a to e would be fair in Theorem 5's instance. *)
From Fairlot Require Export ThreeAgents OneCap.

Lemma mass_sides (R : realFieldType) (S T : finType) (z : S + T -> R) X :
  mass z X = mass (z \o inl) (inl @^-1: X) + mass (z \o inr) (inr @^-1: X).
Proof. by rewrite /mass big_sumType; congr (_ + _); apply: eq_bigl => e; rewrite inE. Qed.

Lemma capped_5 : one_of_at_most of_theorem_5 capped_in_theorem_5.
Proof. by split=> // i X; case: i => -[|[|[|//]]] ?; rewrite inE /= andbT. Qed.

Lemma places_below_5 i e : (place of_theorem_5 i e < 5)%N.
Proof. by case: i e => -[|[|[|//]]] ? [[|[|[|[|[|//]]]]] ?]. Qed.

Section Widened.
Variables (R : realFieldType) (later : finType).
Notation item := ('I_5 + option (later * bool))%type.
Variable places : 'I_3 + later -> item -> nat.
Let I := widened places.
Let C : {set item} := inl @: capped_in_theorem_5.

Lemma capped_widened : one_of_at_most I C.
Proof. by split=> // i X; rewrite inE. Qed.

Hypothesis printed : as_printed places.
Variable p : bundles ('I_3 + later)%type item -> R.
Hypothesis fair_p : fair I p.
Let x := marginals p.
Let lp : lottery I p. Proof. by case: fair_p. Qed.
Let eff : efficient I p. Proof. by case: fair_p. Qed.
Let x0 i e : 0 <= x i e. Proof. exact: marginals_ge0 lp e. Qed.
Let supplied e : \sum_i x i e <= 1. Proof. by case: (marginals_fit capped_widened lp). Qed.
Let shared (X : {set item}) := \sum_i mass (x (inl i)) X.
(* The six items that the first three agents rank highest. *)
Let six := [set e : item | if e is inr (Some _) then false else true].

Lemma no_envy i j e : mass (x j) (top (places i) e) <= mass (x i) (top (places i) e).
Proof. by have [_ _ /(_ i j e)] := fair_p; rewrite coveted_same //; apply: (capped_matroids capped_widened i).1. Qed.

Lemma one_copy i j e : i != j -> x i e + x j e <= 1.
Proof.
move=> ij; apply: le_trans (supplied e); rewrite (bigD1 j) //= addrC ler_add2l.
by apply: (@term_le _ _ (fun i => i != j) (x^~ e)).
Qed.

Lemma taken_by_three (X : {set item}) e :
  #|X|%:R <= shared X -> e \in X -> \sum_i x i e = 1 /\ forall j, x (inr j) e = 0.
Proof.
have split_sum f : \sum_i x (inl i) f + \sum_j x (inr j) f <= 1 by have := supplied f; rewrite big_sumType.
move=> all_of eX; have full : 1 <= \sum_i x (inl i) e.
  apply: contraTT all_of; rewrite -!ltNge => less; rewrite /shared exchange_big -sumr_const.
  apply: (@sum_lt _ _ _ _ _ e) => // f _.
  by apply: le_trans (split_sum f); rewrite ler_addl sumr_ge0.
have none : \sum_j x (inr j) e = 0.
  by apply/eqP; rewrite eq_le sumr_ge0 // andbT; rearrange (ler_add full (split_sum e)).
split=> [|j]; last exact: (psumr_eq0P _ none).
by apply/eqP; rewrite eq_le supplied big_sumType /= none addr0.
Qed.

(* One of the three has room for any item that they do not hold in full. *)
Lemma roomy : exists s, forall e, e \in C ->
  mass (x (inl s)) C < 1 \/ \sum_i x i e = 1 /\ forall j, x (inr j) e = 0.
Proof.
case: (pickP (fun s => mass (x (inl s)) C < 1)) => [s room|full]; first by exists s; left.
exists ord0 => e eC; right; apply: taken_by_three eC.
rewrite card_imset ?(cardE' (codes_bundle _)); last by move=> f g [].
by rewrite -[card' _ _](card_ord 3) -sumr_const; apply: ler_sum => i _; rewrite leNgt full.
Qed.

Lemma two_each i : mass (x i) setT = 2%:R.
Proof.
have all_out e : \sum_j x j e = 1.
  have [s room] := roomy; case: (boolP (e \in C)) => [/room[lt|[]//]|/negbTE out];
  by apply: (nothing_left capped_widened lp eff (i := inl s)); rewrite ?out.
have most j k : mass (x k) setT <= mass (x j) setT.
  have [e _ worst] := @arg_maxnP _ (inr None) xpredT (places j) isT.
  by have := no_envy j k e; rewrite (_ : top _ _ = setT) //; apply/setP => f; rewrite !inE; apply: worst.
have : \sum_j mass (x j) setT = \sum_(e : item) 1.
  by rewrite exchange_big; apply: eq_big => e; rewrite ?inE.
rewrite (eq_bigr (fun=> mass (x i) setT)) => [|j _]; last by apply/eqP; rewrite eq_le !most.
rewrite !sumr_const !card_sum card_option card_prod card_bool !card_ord -[LHS]mulr_natr => E.
apply: (@mulIf _ (3 + #|later|)%:R); first by rewrite pnatr_eq0.
by rewrite E -natrM mulnDr [(2 * #|_|)%N]mulnC.
Qed.

Lemma top_six i : top (places (inl i)) (inr None) = six.
Proof.
have [five sixth others _ _] := printed; apply/setP => -[e|[o|]]; rewrite !inE sixth //.
  by rewrite five ltnW ?places_below_5.
by rewrite leqNgt others.
Qed.

(* An item is out of place if a later agent lacks some of her own two, or holds some of the six. *)
Lemma someone_within_six : exists s, mass (x (inl s)) (~: six) <= 0.
Proof.
have [s room] := roomy; exists s; rewrite leNgt; apply/negP => /positive_term[f0 /[!in_setC] outside held].
have [_ _ _ favourite others] := printed.
pose W := [set e | if e is inr (Some (j, _)) then x (inr j) e < 1 else [exists j, 0 < x (inr j) e]].
have lacks i j b : i != inr j -> 0 < x i (inr (Some (j, b))) -> inr (Some (j, b)) \in W.
  by move=> /(one_copy (inr (Some (j, b)))) le lt; rewrite inE; apply: lt_le_trans le; rewrite ltr_addr.
have f0W : f0 \in W by move: outside held; rewrite inE; case: f0 => [|[[j b]|]] // _; apply: lacks.
apply: (no_cycle capped_widened lp eff f0W) => e; case: (boolP (e \in six)) => [inside eW|].
  exists (inl s), f0; split=> // [|/room[//|[_ none]]].
    by move: inside outside; rewrite -(top_six s) !inE -ltnNge; apply: leq_ltn_trans.
  by move: inside eW; rewrite !inE; case: e none => [e|[o|]] // none _ /existsP[j]; rewrite none ltxx.
rewrite !inE; case: e => [|[[j b]|]] // _ short; pose hers (b : bool) : item := inr (Some (j, b)).
have /positive_term[f /[!inE]/and3P[f1 f2 _] holds] : 0 < mass (x (inr j)) (setT :\ hers b :\ hers (~~ b)).
  have := two_each (inr j); rewrite (@massD1 _ _ _ _ (hers b)) ?inE // (@massD1 _ _ _ _ (hers (~~ b))).
    move/(canRL (addKr _))/(canRL (addKr _))->.
    rewrite addrA -opprD addrC subr_gt0; apply: ler_lt_add short.
    exact: conv_le1 (marginals_conv (inr j) lp).
  by rewrite !inE andbT; apply/eqP => -[]; case: (b).
have other c : f <> hers c by apply/eqP; case: (b) c f1 f2 => -[].
exists (inr j), f; split=> // [||/imsetP[]//]; last by rewrite /= favourite (leq_ltn_trans (leq_b1 b)) ?others.
case: f {f1 f2} holds other => [f|[[l c]|]] holds other; try by rewrite inE; apply/existsP; exists j.
by apply: lacks holds; apply/eqP => -[jl]; apply: (other c); rewrite -jl.
Qed.

Lemma later_hold_none j e : x (inr j) (inl e) = 0.
Proof.
have [s none] := someone_within_six; have size_six : #|six| = 6%N.
  rewrite -sum1_card big_sumType /=; under eq_bigl do rewrite inE.
  by rewrite sum1_card card_ord (big_pred1 None) // => -[o|]; rewrite inE.
have [||_ //] := @taken_by_three six (inl e); last by rewrite inE.
apply: (@le_trans _ _ (\sum_(i < 3) 2%:R)); first by rewrite size_six sumr_const card_ord -mulrnA.
apply: ler_sum => i _; have := no_envy (inl i) (inl s) (inr None); rewrite top_six; apply: le_trans.
by rewrite -(two_each (inl s)) (massID _ setT six) setTI setTD ger_addl.
Qed.

Lemma fair_for_three : exists q : _ -> R, fair of_theorem_5 q.
Proof.
have [five sixth others _ _] := printed; have [_ cap _] := marginals_fit capped_widened lp.
have inner (z : item -> R) (X : {set 'I_5}) : mass z (inl @: X) = mass (z \o inl) X.
  by apply: big_imset => e f _ _ [].
have tops i e : top (places (inl i)) (inl e) = inl @: top (place of_theorem_5 i) e.
  apply/setP => -[f|o]; first by rewrite mem_imset ?inE ?five // => g h [].
  rewrite inE five leqNgt (leq_trans (places_below_5 i e)); first by apply/esym/imsetP => -[].
  by case: o => [o|]; rewrite ?sixth // ltnW.
have [|q lq E] := fitting_lottery capped_5 (x := fun i e => x (inl i) (inl e)).
  split=> [i e|i|e] //; first by have := cap (inl i); rewrite inner.
  by have := supplied (inl e); rewrite big_sumType /= [X in _ + X]big1 ?addr0 // => j _; apply: later_hold_none.
have massE' i X : mass (marginals q i) X = mass (x (inl i)) (inl @: X).
  by rewrite inner; apply: eq_mass => e _; apply: E.
exists q; split=> // [r lr [le [i0 [e0 lt]]]|i j e]; last first.
  by apply: le_trans (coveted_le _ _ _ lq) _; rewrite /own !massE' -tops no_envy.
have [r0 r_cap r_supplied] := marginals_fit capped_5 lr.
pose z i (e : item) := if (i, e) is (inl k, inl f) then marginals r k f else x i e.
have [|r' lr' E'] := fitting_lottery capped_widened (x := z).
  split=> [[i|j] [e|o]|[i|j]|[e|o]]; rewrite /z ?r0 ?(cap (inr j)) //; first by rewrite inner r_cap.
    by rewrite big_sumType /= [X in _ + X]big1 ?addr0 // => j _; apply: later_hold_none.
  by apply: le_trans (supplied (inr o)); apply: ler_sum => -[].
have ownE' i e : own I r' i e = mass (z i) (top (places i) e) := eq_mass (in1W (E' i)).
apply: (eff lr'); split=> [[i|j] e|]; rewrite ?ownE' //; last first.
  by exists (inl i0), (inl e0); rewrite ownE' /own tops -/x -massE' inner.
rewrite /own !mass_sides ler_add2r -subr_ge0 -massB; apply: (@upper_mass _ _ (place of_theorem_5 i)) => [f|f g].
  by rewrite massB subr_ge0 -inner -massE'; apply: le.
by rewrite !inE /= !five => + gf; apply: leq_trans.
Qed.
End Widened.

Theorem theorem_5_family_holds : theorem_5_family.
Proof.
move=> R later; split=> [|places printed]; last first.
  split=> [|[p /(fair_for_three printed)]]; first exact: capped_matroids (capped_widened places).
  by have [] := theorem_5_holds R.
pose favourite j (e : 'I_5 + option (later * bool)) :=
  if e is inr (Some (l, b)) then (if l == j then Some b else None) else None.
have favouriteP j e b : favourite j e = Some b -> e = inr (Some (j, b)).
  by case: e => [|[[l c]|]] //=; case: eqP => // -> [->].
pose places i (e : 'I_5 + option (later * bool)) := match i, e with
  | inl k, inl f => place of_theorem_5 k f | inl _, inr None => 5 | inl _, inr (Some o) => 6 + enum_rank o
  | inr j, _ => if favourite j e is Some b then nat_of_bool b else 2 + enum_rank e end%N.
exists places.
  split=> // [j b|j e other]; first by rewrite /= eqxx.
  by rewrite /=; case E: (favourite j e) => [b|] //; case: (other b); apply: favouriteP.
split=> // [[i|j] e f|i]; last exact: (capped_matroids (capped_widened places) i).1.
  have [[/(_ i) strict _ _ _] _ _ _] := theorem_5_holds R; have small := places_below_5 i.
  case: e f => [e|[o|]] [f|[o'|]]; cbn [place widened places] => // same;
    try by [have := small e; rewrite same | have := small f; rewrite -same].
    by rewrite (strict _ _ same).
  by rewrite (enum_rank_inj (val_inj (addnI same))).
rewrite /=; case Ee: (favourite j e) => [b|]; case Ef: (favourite j f) => [c|]; try by [case: (b) | case: (c)].
  by rewrite (favouriteP _ _ _ Ee) (favouriteP _ _ _ Ef); case: (b) (c) => -[].
by move/addnI/val_inj/enum_rank_inj.
Qed.

Example theorem_5_family_example (R : realFieldType) : exists2 places : 'I_3 + two -> _,
  as_in_paper (widened places) & ~ exists p : _ -> R, fair (widened places) p.
Proof. by have [[places printed paper] /(_ _ printed)[]] := theorem_5_family_holds R two; exists places. Qed.
