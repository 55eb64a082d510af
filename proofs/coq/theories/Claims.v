(* The certificate's rules for welfare bounds, feasibility, efficiency and envy are sound. *)
From Fairlot Require Export Certificate Sample.
From mathcomp Require Import zify.

Section Bounds.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item) (u : agent -> item -> int) (B : int).
Implicit Type A : bundles agent item.
Let whole A := \sum_i \sum_(e in A i) u i e.

Let wholeE A : (whole A)%:~R = value (fun i e => (u i e)%:~R : R) A.
Proof. by rewrite rmorph_sum; apply: eq_bigr => i _; rewrite rmorph_sum. Qed.

Lemma tree_sound branch A : tree_bound R I u B branch -> assignment I A ->
  (forall i e gets, (i, e, gets) \in branch -> (e \in A i) = gets) -> whole A <= B.
Proof.
move=> + ok; elim=> {branch} [branch i e _ yes _ no|branch price tolls surplus price0 pooled best small] obeyed.
  by case gets: (e \in A i); [apply: yes | apply: no] => j f g /predU1P[[-> -> ->]|/obeyed].
suff: whole A < B + 1 by lia.
rewrite -(ltr_int R) wholeE; apply: le_lt_trans small; rewrite -ler_subl_addl.
apply: le_trans (ler_sum _ (fun i _ => best i _ (held i ok) (obeyed i))).
under [X in _ <= X]eq_bigr do rewrite !massB.
rewrite !sumrB -addrA -opprD ler_add2l ler_opp2 ler_add //.
  under eq_bigr do rewrite massE.
  by rewrite exchange_big ler_sum // => e _; rewrite -mulr_suml mulrC ler_wpmul2l ?supplied.
under eq_bigr do rewrite /mass exchange_big.
rewrite exchange_big /= big_seq [X in _ <= X]big_seq; apply: ler_sum => t /pooled[pool t0].
under eq_bigr do rewrite -mulr_sumr -/(mass _ _) mass_chi setIC.
by rewrite -mulr_sumr ler_wpmul2l // -natr_sum ler_nat; case/and3P: ok => _ _ /allP; apply.
Qed.

Lemma enumerated_sound A : enumerated_bound I u B -> assignment I A -> whole A <= B.
Proof.
move=> bound ok; pose above C := assignment I C && [forall i, A i \subset C i].
have [|C /andP[okC /forallP AC] most] := @arg_maxnP _ A above (fun C : bundles agent item => \sum_i #|C i|)%N.
  by rewrite /above ok; apply/forallP.
apply: le_trans (bound C okC _) => [|i e eC].
  apply: ler_sum => i _; rewrite -!/(mass _ _) [X in _ <= X](big_setID (A i)) /= (setIidPr (AC i)).
  by rewrite ler_paddr ?sumr_ge0 ?ler_sum // => e _; rewrite le_maxr lexx ?orbT.
apply/negP; set D := [ffun j => _] => okD; have /most : above D.
  by rewrite /above okD; apply/forallP => j; rewrite ffunE; case: eqP => [->|]; rewrite // subsetU // AC orbT.
rewrite /= (bigD1 i) // [X in (_ <= X)%N](bigD1 i) //= ffunE eqxx cardsU1 eC.
by rewrite (eq_bigr (fun j => #|C j|)) ?add1n ?addSn ?ltnn // => j /negbTE ji; rewrite ffunE ji.
Qed.

Lemma bound_sound A : welfare_bound R I u B -> assignment I A -> value (fun i e => (u i e)%:~R : R) A <= B%:~R.
Proof. by rewrite -wholeE ler_int => -[/tree_sound tree ok|/enumerated_sound]; [apply: tree | apply]. Qed.
End Bounds.

Theorem feasible_rule_holds : feasible_rule.
Proof.
move=> R agent item I entries ok one; pose p A := \sum_(c <- entries) c.1 * certain c.2 A.
have means g : mean p g = \sum_(c <- entries) c.1 * g c.2.
  rewrite /mean; under eq_bigr do rewrite mulr_suml.
  rewrite exchange_big; apply: eq_bigr => c _; rewrite -(mean_certain c.2 g) mulr_sumr.
  by apply: eq_bigr => A _; rewrite mulrA.
exists p => //; split=> [A||A].
- by rewrite /p big_seq sumr_ge0 // => c /ok[c0 _]; rewrite mulr_ge0 ?ler0n.
- by have := means (fun=> 1); rewrite /mean -!mulr_suml !mulr1 one.
apply: contraR => bad; rewrite /p big_seq big1 // => c /ok[_]; rewrite /certain.
by case: eqP bad => [-> /negbTE->|]; rewrite ?mulr0.
Qed.

Theorem infeasible_rule_holds : infeasible_rule.
Proof.
move=> R agent item I u B x bound + [p lp E]; under eq_bigr do under eq_bigr do rewrite -E.
by rewrite -/(welfare (fun i e => (u i e)%:~R) p) welfareE ltNge (mean_ub lp) // => A; apply: bound_sound.
Qed.

Theorem efficient_rule_holds : efficient_rule.
Proof.
move=> R agent item I w B p u positive bound reached.
apply: (@welfare_efficient _ _ _ _ (fun i e => (u i e)%:~R)) => [i|A /(bound_sound bound)/le_trans]; last exact.
have E e : (u i e)%:~R = utility_of (place I i) (fun f => (w i f)%:R : R) e.
  by rewrite -pmulrn natr_sum big_mkcond; apply: eq_bigr => f _; rewrite /chi; case: ifP; rewrite ?mulr1 ?mulr0.
have [e|e|u0 order] := @utility_consistent R _ (place I i) (fun f => (w i f)%:R); first exact: ler0n.
  by have [f tie w0] := positive i e; exists f; rewrite ?ltr0n.
by split=> [e|e f]; rewrite !E.
Qed.

Theorem envy_rule_holds : envy_rule.
Proof.
move=> R agent item I p i j e closed lp U; split=> [X|]; last split=> [|caps most implied bound].
- apply: le_trans (coveted_le _ _ _ lp) _; rewrite (massID _ U X) ler_add //.
    exact: mass_sub (marginals_ge0 j lp) (subsetIr _ _).
  by rewrite mass_marginals (mean_ub lp) // => A _; rewrite ler_nat subset_leq_card ?subsetIr.
- apply: (mean_ub lp) => A _; rewrite ler_nat; apply/bigmax_leqP => Y /andP[okY _].
  by rewrite rank_ge ?subsetT.
have [y [cy yj] ->] := coveted_row j e closed lp; apply: bound (conv_ge0 cy) yj _.
by apply/allP => c cap; apply: conv_mass cy _ => X /implied/allP/(_ c cap); rewrite mass_chi.
Qed.

Lemma sample_bound (R : realFieldType) (u : two -> two -> int) (price : two -> nat) : (forall i e, u i e = price e) ->
  welfare_bound R sample u (price true + price false)%N.
Proof.
move=> E; left; apply: (@Prices _ _ _ _ _ _ _ (fun e => (price e)%:R) [::] (fun=> 0)) => [e|//|i X _ _|].
- exact: ler0n.
- by rewrite /mass big1 // => e _; rewrite E big_nil subr0 subrr.
by rewrite big_nil big1_eq big_bool /= !addr0 !mulr1 -natrD -PoszD -pmulrn ltr_nat addn1.
Qed.

Example feasible_rule_example (R : realFieldType) : exists p : _ -> R, lottery sample p.
Proof.
have [c||p lp _] := @feasible_rule_holds R _ _ sample [:: (1, toss true)]; rewrite ?big_seq1 //; last by exists p.
by rewrite inE => /eqP->; rewrite toss_assignment ler01.
Qed.

Example infeasible_rule_example (R : realFieldType) :
  ~ exists2 p : _ -> R, lottery sample p & marginals p =2 (fun _ _ => 1).
Proof.
by apply: infeasible_rule_holds (@sample_bound R (fun _ _ => 1) (fun=> 1%N) _) _; rewrite // !big_bool /=;
  rearrange (ltr0Sn R 1).
Qed.

Example efficient_rule_example (R : realFieldType) : efficient sample (coin R).
Proof.
have sizes (e : two) : (\sum_(f | e \in top nat_of_bool f) 1 = 2 - e)%N by rewrite big_mkcond big_bool !inE; case: e.
apply: (@efficient_rule_holds _ _ _ sample (fun _ _ => 1%N) 3) => [i e||]; first by exists e.
  by apply: (@sample_bound R _ (fun e => 2 - e)%N) => i e; rewrite sizes.
rewrite /welfare; under eq_bigr do under eq_bigr do rewrite coin_halves sizes.
by rewrite !big_bool /= -!pmulrn !subn1 subn0 /=; apply: (le_by (lexx 0)); rewrite /one_half; field.
Qed.

Example envy_rule_example (R : realFieldType) i j e : coveted sample (coin R) i j e <= (rank one_each setT)%:R.
Proof. exact: (envy_rule_holds (I := sample) j e sample_matroid.1 (coin_lottery R)).2.1. Qed.
