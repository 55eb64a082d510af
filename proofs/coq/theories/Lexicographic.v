(* Two constructions from lexicographically maximum sets: Theorem 3's rotation, and appendix B's dictatorship. *)
From Fairlot Require Export Constructions Sample.

Section Maximum.
Variables (R : realFieldType) (item : finType) (place : item -> nat).
Hypothesis strict : injective place.
Implicit Types X Y : {set item}.
Notation larger Y X := (lex_larger place (chi Y) (chi X : _ -> R)).

Lemma chi_inj X Y : (chi X : _ -> R) =1 chi Y -> X = Y.
Proof. by move=> E; apply/setP => e; have /eqP := E e; rewrite eqr_nat; do 2!case: (_ \in _). Qed.

(* Settle the places one at a time. *)
Lemma lex_best (T : finType) (P : pred T) (B : T -> {set item}) t0 : P t0 ->
  exists2 t, P t & forall s, P s -> ~ larger (B s) (B t).
Proof.
move=> P0; suff /(_ (\max_e place e).+1)[t Pt best] k : exists2 t, P t & forall s e, P s -> (place e < k)%N ->
    (forall f, (place f < place e)%N -> chi (B s) f = chi (B t) f :> R) -> chi (B s) e <= chi (B t) e :> R.
  by exists t => // s Ps [e + same]; rewrite ltNge best // ltnS leq_bigmax.
elim: k => [|k [t Pt best]]; first by exists t0.
case: (pickP (fun e => place e == k)) => [e /eqP ek|none]; last first.
  by exists t => // s e Ps; rewrite ltnS leq_eqVlt none; apply: best.
pose level s := P s && [forall f, (place f < k)%N ==> (chi (B s) f == chi (B t) f :> R)].
have [|r /andP[Pr /forall_inP rt] most] := @largest R _ level (fun s => chi (B s) e) t.
  by rewrite /level Pt; apply/forall_inP.
exists r => // s f Ps; rewrite ltnS leq_eqVlt => /orP[|fk same].
  rewrite -ek => /eqP/strict-> same; apply: most; rewrite /level Ps.
  by apply/forall_inP => g gk; rewrite same ?rt ?ek.
by rewrite (eqP (rt f fk)) best // => g gf; rewrite same //; apply/eqP/rt/(ltn_trans gf).
Qed.

Lemma lex_total X Y : ~ larger X Y -> ~ larger Y X -> X = Y.
Proof.
case: (first_difference place (chi X : _ -> R) (chi Y)) => [/chi_inj//|[e + same] XY YX].
by rewrite neq_lt => /orP[] lt; [case: YX | case: XY]; exists e => // f /same.
Qed.

Lemma steep_below (T : finType) (B : T -> {set item}) X :
  exists2 u : item -> R, consistent place u & forall t, ~ larger (B t) X -> mass u (B t) <= mass u X.
Proof.
have [u cu le] := steep strict (chi X : _ -> R) (fun t => chi (B t)).
have dotE Y : dot u (chi Y) = mass u Y by rewrite massE; apply: eq_bigr => e _; rewrite mulrC.
by exists u => // t /le; rewrite !dotE.
Qed.

(* A mixture of sets that are no larger than X dominates X only if each of them is X. *)
Lemma lex_undominated (T : finType) (p : T -> R) (B : T -> {set item}) X P : mixture P p ->
  (forall t, p t != 0 -> ~ larger (B t) X) -> sd place (fun e => mean p (fun t => chi (B t) e)) (chi X) ->
  forall t, p t != 0 -> B t = X.
Proof.
move=> /mixture_on_support mp smaller dom.
suff same e t : p t != 0 -> chi (B t) e = chi X e :> R by move=> t pt; apply/chi_inj => e; apply: same.
elim/(@by_place _ place): e t => e IH t; apply: (mean_squeeze (f := fun t => chi (B t) e) mp) => [s ps|].
  by rewrite leNgt; apply/negP => lt; apply: (smaller s ps); exists e => // f /IH; apply.
rewrite -subr_ge0 -(@lead_at _ _ _ strict (fun e => mean p (fun t => chi (B t) e))) ?subr_ge0 // => f /IH same.
by rewrite (mean_eq mp same) (mean_const _ mp).
Qed.
End Maximum.

Lemma held_once (agent item : finType) (I : instance agent item) A e i j :
  as_in_paper I -> assignment I A -> e \in A i -> e \in A j -> i = j.
Proof.
case=> _ _ once _ /and3P[_ /forallP/(_ e) + _] ei ej; case: (eqVneq j i) => // ji.
by rewrite once (bigD1 i) // (bigD1 j) //= ei ej.
Qed.

Section Rotation.
Variables (R : realFieldType) (n : nat) (item : finType).
Implicit Type A : bundles 'I_n.+1 item.

Let moved (i k : 'I_n.+1) : 'I_n.+1 := inord ((i + k) %% n.+1).
Let movedC i k : moved i k = moved k i.
Proof. by rewrite /moved addnC. Qed.
Let moved_inj i : injective (moved i).
Proof.
move=> k l /(congr1 (@nat_of_ord _))/eqP; rewrite !inordK ?ltn_pmod // eqn_modDl !modn_small //.
by move/eqP/val_inj.
Qed.

Lemma rotated_lottery (I : instance _ item) A : as_in_paper I -> one_family I -> assignment I A ->
  lottery I (rotated A : _ -> R).
Proof.
case=> _ _ _ none family ok; apply: (@image_mixture _ _ _ _ _ xpredT) => [|k _].
  by split=> // [k|]; rewrite ?invr_ge0 ?ler0n // sumr_const card_ord -[LHS]mulr_natr mulVf ?pnatr_eq0.
apply: paper_assignment => // [i|e]; first by rewrite ffunE (family i (moved i k)) held.
case/and3P: ok => _ /forallP/(_ e) + _; apply/leq_trans/eq_leq.
by rewrite [RHS](reindex_inj (@moved_inj k)); apply: eq_bigr => i _; rewrite ffunE movedC.
Qed.

Lemma rotated_marginals A i e : marginals (rotated A) i e = n.+1%:R^-1 * \sum_j chi (A j) e :> R.
Proof.
rewrite /marginals (mean_image (shifted A)) mulr_sumr [RHS](reindex_inj (@moved_inj i)).
by apply: eq_bigr => k _; rewrite ffunE.
Qed.
End Rotation.

Theorem rotation_holds : rotation.
Proof.
move=> R n item I paper family ranking best; have [/(_ ord0) strict closed _ _] := paper; split.
  have [A ok most] := lex_best R strict (@handed_out _ _) (nothing_assignment closed).
  by exists A; split=> //; split=> [|_ [B /most + ->]] //; exists A.
move=> A [ok [_ most]]; have lp := rotated_lottery R paper family ok; split=> // [|i j e]; last first.
  by apply: le_trans (coveted_le _ _ _ lp) (mass_le _) => f _; rewrite !rotated_marginals.
have out B e : assignment I B -> \sum_i chi (B i) e = chi (handed_out B) e :> R.
  rewrite /chi => okB; case: bigcupP => [[i _ ei]|none].
    rewrite (bigD1 i) //= ei big1 ?addr0 // => j; case: (boolP (e \in B j)) => // /(held_once paper okB ei)->.
    by rewrite eqxx.
  by rewrite big1 // => i _; case: (boolP (e \in B i)) => // ei; case: none; exists i.
have [u [u0 order] steep] := steep_below R strict (@handed_out _ _ : bundles 'I_n.+1 item -> _) (handed_out A).
apply: (@welfare_efficient _ _ _ _ (fun=> u)) => [i|B okB]; first by split=> // e f; rewrite order !(ranking i ord0).
have -> : value (fun=> u) B = mass u (handed_out B).
  rewrite /value massE; under eq_bigr do rewrite massE.
  by rewrite exchange_big; apply: eq_bigr => e _; rewrite -mulr_suml out.
apply: le_trans (steep B _) _; first by apply: most; exists B.
rewrite /welfare exchange_big massE; apply: ler_sum => e _; under eq_bigr do rewrite rotated_marginals out //.
by rewrite sumr_const card_ord -[_ *+ n.+1]mulr_natl [u e * _]mulrC -!mulrA mulVKf ?pnatr_eq0.
Qed.

Section Dictatorship.
Variables (R : realFieldType) (agent item : finType) (turn : agent -> nat).
Hypothesis one_by_one : injective turn.
Implicit Types (I : instance agent item) (A B : bundles agent item).

Definition in_reach I A i (X : {set item}) := X \in allowed I i /\ forall j, (turn j < turn i)%N -> [disjoint X & A j].
Definition dictates I A i := lex_maximum R (place I i) (in_reach I A i) (A i).

Lemma same_reach I A B i X : (forall j, (turn j < turn i)%N -> A j = B j) -> in_reach I A i X -> in_reach I B i X.
Proof. by move=> same [XF apart]; split=> // j ji; rewrite -same ?apart. Qed.

Lemma dictators_choose I : as_in_paper I -> exists A, forall i, dictates I A i.
Proof.
case=> strict closed _ _.
suff /(_ (\max_i turn i).+1)[A chosen] k : exists A, forall i, (turn i < k)%N -> dictates I A i.
  by exists A => i; apply: chosen; rewrite ltnS leq_bigmax.
elim: k => [|k [A chosen]]; first by exists [ffun=> set0].
case: (pickP (fun i => turn i == k)) => [i /eqP ik|none]; last first.
  by exists A => i; rewrite ltnS leq_eqVlt none; apply: chosen.
pose free (X : {set item}) := (X \in allowed I i) && [forall j, (turn j < turn i)%N ==> [disjoint X & A j]].
have freeP X : reflect (in_reach I A i X) (free X) by apply: (iffP andP) => -[XF /forall_inP].
have [|X /freeP reached most] := @lex_best R _ _ (strict i) _ free id set0.
  by apply/freeP; split=> [|j _]; rewrite ?(closed i).1 // -setI_eq0 set0I.
pose B := [ffun j => if j == i then X else A j]; exists B => j; rewrite ltnS -ik => ji.
have same l : (turn l < turn j)%N -> A l = B l by rewrite ffunE; case: eqP => // ->; rewrite ltnNge ji.
have [inside best] : lex_maximum R (place I j) (in_reach I A j) (B j).
  rewrite ffunE; case: (eqVneq j i) => [->|ne]; first by split=> // Y /freeP/most.
  by apply: chosen; rewrite -ik ltn_neqAle ji (inj_eq one_by_one) ne.
by split=> [|Y reach]; [apply: same_reach inside | apply/best/(same_reach _ reach) => l /same].
Qed.

Lemma dictated_assignment I A : as_in_paper I -> (forall i, dictates I A i) -> assignment I A.
Proof.
case=> _ _ once none chosen; apply: paper_assignment => // [i|e]; first exact: (chosen i).1.1.
rewrite once; case: (pickP (fun i => e \in A i)) => [i ei|nobody]; last by rewrite big1 // => i _; rewrite nobody.
rewrite (bigD1 i) //= big1 ?addn0 ?leq_b1 // => j; rewrite -(inj_eq one_by_one) neq_ltn.
by case/orP=> [/(chosen i).1.2/disjointFr|/(chosen j).1.2/disjointFl]->.
Qed.

Lemma dictated_efficient I A : as_in_paper I -> (forall i, dictates I A i) -> efficient I (certain A : _ -> R).
Proof.
move=> paper chosen q lq [le [i0 [e0]]]; have [strict _ _ _] := paper; have [_ _ ok] := lq.
suff same i B : q B != 0 -> B i = A i.
  rewrite !ownE mean_certain (mean_eq (mixture_on_support lq) (g := fun=> #|A i0 :&: top (place I i0) e0|%:R)).
    by rewrite (mean_const _ lq) ltxx.
  by move=> B /same->.
elim/(@by_place _ turn): i B => i IH; apply: (lex_undominated (strict i) (B := fun B => B i) lq) => [B qB|e].
  apply: (chosen i).2; split=> [|j ji]; first exact/held/ok.
  rewrite -(IH j ji B qB); apply/pred0P => e; apply/andP => -[ei /(held_once paper (ok B qB) ei) ij].
  by rewrite ij ltnn in ji.
by have := le i e; rewrite ownE mean_certain mass_chi.
Qed.

(* A lie changes nothing for earlier dictators, so the liar chooses from the same bundles. *)
Lemma dictated_truthful I : as_in_paper I -> weakly_strategy_proof (@dictatorship R _ _ turn) I.
Proof.
case=> strict _ _ _ i lie _ _ _ [A -> truthful] [B -> lied] gain.
have earlier j : (turn j < turn i)%N -> B j = A j.
  elim/(@by_place _ turn): j => j IH ji; have same l (lj : (turn l < turn j)%N) := IH l lj (ltn_trans lj ji).
  have [] := lied j; rewrite /= ifN_eq -?(inj_eq one_by_one) ?neq_ltn ?ji // => reach best.
  apply: (@lex_total R _ (place I j)); first exact/(truthful j).2/(same_reach same).
  by apply/best/(same_reach _ (truthful j).1) => l /same.
case: (sd_lex (strict i) gain) => // -[e]; rewrite /marginals !mean_certain => lt same.
case: ((truthful i).2 (B i)); first exact: (same_reach earlier (lied i).1).
by exists e => // f /same; rewrite !mean_certain.
Qed.
End Dictatorship.

Theorem appendix_b_holds : appendix_b.
Proof.
move=> R agent item I turn paper one_by_one; have [_ closed _ _] := paper; split.
- move=> _ ->; have lp := certain_mixture R (nothing_assignment closed); split=> // i j e.
  by apply: le_trans (coveted_le _ _ _ lp) _; rewrite /own !mass_marginals !mean_certain !ffunE.
- by move=> i lie _ _ _ -> ->.
- by have [A chosen] := dictators_choose R one_by_one paper; exists (certain A), A.
- move=> _ [A -> chosen]; split; last exact: (dictated_efficient paper chosen).
  exact/certain_mixture/(dictated_assignment one_by_one paper chosen).
exact: dictated_truthful.
Qed.

Example rotation_example (R : realFieldType) :
  exists A, fair (Instance (fun _ : 'I_3 => nat_of_bool) (fun=> one_each) (fun=> 1%N) [::]) (rotated A : _ -> R).
Proof.
set I := Instance _ _ _ _; have [||| [A best] /(_ A best)] := @rotation_holds R _ _ I => //; last by exists A.
by split=> // i; [apply: sample_strict | apply: sample_matroid.1].
Qed.

Example appendix_b_example (R : realFieldType) :
  exists2 p : _ -> R, dictatorship nat_of_bool sample p & efficient sample p.
Proof. by have [_ _ [p chosen] /(_ p chosen)[]] := appendix_b_holds R sample_in_paper sample_strict; exists p. Qed.
