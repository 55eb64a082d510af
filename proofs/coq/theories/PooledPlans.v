(* Theorem A of planned eating with nested pools: clearing plans are a lottery's marginals, and it is fair. *)
From Fairlot Require Export Existence PlanLimits.

Lemma nested_singletons (T : finType) (most : T -> nat) (L : seq (limit T)) :
  nested L -> nested ([seq ([set e], most e) | e : T] ++ L).
Proof.
move=> nest c c'; rewrite !mem_cat => /orP[/imageP[e _ ->] _|cL /orP[/imageP[e _ ->]|]]; last exact: nest.
  by rewrite /= sub1set disjoints1; case: (e \in c'.1); rewrite ?orbT.
by rewrite /= sub1set disjoint_sym disjoints1 orbN orbT.
Qed.

(* A union of nested sets is a disjoint union of the largest among them. *)
Lemma nested_union (R : realFieldType) (T : finType) (L : seq (limit T)) (d : T -> R) (X : {set T}) : nested L ->
  (forall e, e \in X -> exists2 c, c \in L & [/\ e \in c.1, c.1 \subset X & 0 <= mass d c.1]) -> 0 <= mass d X.
Proof.
move=> nest; have [n] := ubnP #|X|; elim: n X => // n IH X size covered.
case: (set_0Vmem X) => [->|[e /[dup] eX /covered[c0 c0L [ec0 c0X gain0]]]]; first by rewrite mass0.
pose part (C : {set T}) := [&& C \in unzip1 L, e \in C, C \subset X & 0 <= mass d C].
have [|_ /and4P[/mapP[c cL ->] ec cX gain] most] := @arg_maxnP _ c0.1 part (fun C => #|C|).
  by rewrite /part map_f ?ec0 ?c0X.
rewrite (massID d X c.1) (setIidPr cX) addr_ge0 //; apply: IH => [|f /setDP[/covered[c' c'L [fc' c'X gain']] fc]].
  rewrite -ltnS (leq_trans _ size) // ltnS; apply/proper_card/properP; split; first exact: subsetDl.
  by exists e; rewrite // inE ec.
exists c' => //; split; rewrite // subsetD c'X; case/or3P: (nest _ _ c'L cL) => [/subsetP/(_ f fc')|sub|//].
  by rewrite (negbTE fc).
have /eqP E : c.1 == c'.1 by rewrite eqEcard sub; apply: most; rewrite /part map_f ?(subsetP sub) ?c'X.
by rewrite E fc' in fc.
Qed.

Section Pools.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item).
Hypotheses (nest : nested (pools I)) (quotas : forall i, has_quota I i).
Let nested_resources : nested (resources I) := nested_singletons (most := supply I) nest.

Lemma assignment_resources (A : bundles agent item) : assignment I A =
  [forall i, A i \in allowed I i] && all (fun c => \sum_i #|A i :&: c.1| <= c.2)%N (resources I).
Proof.
have single e : (\sum_i #|A i :&: [set e]| = \sum_i (e \in A i))%N.
  apply: eq_bigr => i _; case: (boolP (e \in A i)) => [|eA]; first by rewrite -sub1set => /setIidPr->; rewrite cards1.
  by rewrite setIC disjoint_setI0 ?cards0 ?disjoints1.
rewrite /assignment all_cat; congr [&& _, _ & _].
apply/forallP/allP => [once _ /imageP[e _ ->]|once e]; first by rewrite /= single.
by rewrite -single; apply: (once (_, _)); apply/imageP; exists e.
Qed.

(* The agents' quotas are one nested family of limits, and the resources are another. *)
Lemma quota_lottery (x : agent -> item -> R) : (forall i, conv (allowed I i) (x i)) ->
  (forall c, c \in resources I -> \sum_i mass (x i) c.1 <= c.2%:R) -> exists2 p, lottery I p & marginals p =2 x.
Proof.
move=> rows supplied; have /fin_all_exists[listed /fin_all_exists[k E]] := quotas.
have {}rows i := (conv_quota (listed i) (k i) (x i)).1 (eq_ind _ (conv^~ (x i)) (rows i) _ (E i)).
pose L1 := [seq ([set c], c.2 \in listed c.1 : nat) | c : agent * item]
  ++ [seq (setX [set i] [set: item], k i) | i : agent].
pose L2 := [seq (setX [set: agent] c.1, c.2) | c <- resources I].
have column (y : agent * item -> R) X : mass y (setX setT X) = \sum_i mass (fun e => y (i, e)) X.
  by rewrite mass_grid; apply: eq_bigl => i; rewrite inE.
apply: (@rounded_lottery _ _ _ I L1 L2 (fun c => x c.1 c.2)).
- apply/nested_uncrossable/nested_singletons => _ _ /imageP[i _ ->] /imageP[j _ ->] /=.
  case: (eqVneq i j) => [->|ne]; first by rewrite subxx.
  by apply/or3P/Or33/pred0P => -[l e]; rewrite /= !inE /= !andbT; case: eqP => // ->; apply: negbTE.
- apply: nested_uncrossable => _ _ /mapP[c cL ->] /mapP[c' c'L ->] /=.
  case/or3P: (nested_resources cL c'L) => [sub|sub|apart]; rewrite ?(setXS (subxx _) sub) ?orbT //.
  by apply/or3P/Or33/pred0P => -[l e]; rewrite /= !inE; apply: (pred0P apart).
- rewrite /obeys all_cat; apply/andP; split; apply/allP => _ /imageP[c _ ->] /=.
    by rewrite mass1; case: (rows c.1) => _ /(_ c.2).
  by rewrite mass_grid big_set1; case: (rows c).
- by apply/allP => _ /mapP[c /supplied le ->]; rewrite column.
- by case=> i e /=; have [-> /(_ e)/le_trans-> //] := rows i; apply: chi_le1.
move=> X; rewrite {1}/obeys all_cat => /andP[/allP lists /allP sizes] /allP shared.
have count i Y : mass (fun e => chi X (i, e)) Y = #|bundles_of X i :&: Y|%:R :> R.
  by rewrite -mass_chi; apply: eq_mass => e _; rewrite chi_bundles.
rewrite assignment_resources; apply/andP; split; [apply/forallP => i | apply/allP => c cL].
  rewrite E inE; apply/andP; split.
    apply/subsetP => e; rewrite ffunE inE => ie; have := lists _ (codom_f _ (i, e)).
    by rewrite /= mass1 /chi ie ler_nat lt0b.
  by have := sizes _ (codom_f _ i); rewrite /= mass_grid big_set1 count setIT ler_nat.
have := shared _ (map_f _ cL); rewrite /= column; under eq_bigr do rewrite count.
by rewrite -natr_sum ler_nat.
Qed.

Variables (K : R) (b : item -> R) (x : agent -> item -> R).
Hypothesis clears : clearing_pools I K b x.

(* What has closed by a time before K is sold out. So at the prices K - b no lottery costs more than the plans. *)
Lemma none_costs_more q : lottery I q -> \sum_i dot (fun e => K - b e) (fun e => marginals q i e - x i e) <= 0.
Proof.
have [_ times _ _ sold] := clears; move=> lq; pose d e := \sum_i (x i e - marginals q i e).
have bK e : b e <= K by case/andP: (times e).
pose order := turn (fun=> 0%N) (fun e => - b e).
have orderE e f : (order e <= order f)%N = (b e <= b f) by rewrite leqNgt -sooner_turn /sooner /= ltr_opp2 -leNgt.
suff : 0 <= dot (fun e => K - b e) (fun e => chi [set f | b f < K] e * d e).
  rewrite -oppr_le0 exchange_big -sumrN; apply: le_trans; apply: ler_sum => e _ /=.
  rewrite -mulr_sumr /chi inE; have := bK e; rewrite le_eqVlt => /predU1P[->|->]; first by rewrite subrr !mul0r oppr0.
  by rewrite mul1r -mulrN /d !sumrB opprB.
apply: (@by_parts _ _ order) => [e|e f|g]; rewrite ?orderE ?subr_ge0 ?ler_add2l ?ler_opp2 //.
have -> : mass (fun e => chi [set f | b f < K] e * d e) (top order g) = mass d (top order g :&: [set f | b f < K]).
  by rewrite !massE; apply: eq_bigr => e _; rewrite mulrA -natrM mulnb -in_setI.
apply: (nested_union nested_resources) => e; rewrite !inE orderE => /andP[eg /[dup] early /sold[c cL [ec shut out]]].
exists c => //; split=> //.
  by apply/subsetP => f /(subsetP shut); rewrite !inE orderE => fe; rewrite (le_trans fe) ?(le_lt_trans fe).
rewrite /mass exchange_big; under eq_bigr do rewrite -/(mass _ _) massB mass_marginals.
rewrite sumrB out subr_ge0 mean_sum (mean_ub lq) // => A; rewrite assignment_resources -natr_sum ler_nat.
by case/andP=> _ /allP; apply.
Qed.

Lemma pooled_plans_fair p : lottery I p -> marginals p =2 x -> fair I p.
Proof.
have [sizes times plans _ _] := clears; move=> lp E.
have [b0 bK] : nonnegative b /\ forall e, b e <= K by split=> e; case/andP: (times e).
have ownE i e : own I p i e = mass (x i) (top (place I i) e) by apply: eq_mass => f _.
split=> // [q lq [le [i0 [g lt]]]|].
  have costs i : exists2 eps, 0 < eps &
      eps * (own I q i g - own I p i g) <= dot (fun e => K - b e) (fun e => marginals q i e - x i e).
    have [listed [k Fi]] := quotas i; move: (plans i) (sizes i) (marginals_conv i lq); rewrite Fi ownE => px size cy.
    by apply: (better_costs b0 px bK size g cy) => e; rewrite -ownE le.
  have := none_costs_more lq; rewrite leNgt (bigD1 i0) //= => /negP[]; apply: ltr_paddr.
    apply: sumr_ge0 => i _; have [eps /ltW eps0] := costs i.
    by apply: le_trans; rewrite mulr_ge0 ?subr_ge0.
  by have [eps eps0] := costs i0; apply: lt_le_trans; rewrite mulr_gt0 ?subr_gt0.
apply: (envy_free_rows _ lp) => [i|i j y [cy yj] e]; have [listed [k Fi]] := quotas i.
  by rewrite Fi; apply: (quota_matroid _ _).1.
have fy : fits b (allowed I i) y by apply: fits_below (plans j).1 _; split=> // f; rewrite -E.
by move: (plans i) fy; rewrite -/(own I p i e) ownE Fi => px /(plan_dominates b0 px).
Qed.
End Pools.

Theorem theorem_a_pools_holds : theorem_a_pools.
Proof.
move=> R agent item I K b x nest quotas clears; split; last exact: pooled_plans_fair clears.
by have [_ _ plans supplied _] := clears; apply: quota_lottery => // i; apply: (plans i).1.1.
Qed.
