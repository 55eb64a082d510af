(* The paper's conjecture, and the theorem on two kinds of agent. The steps are those of docs/two-rankings.md. *)
From Fairlot Require Export Existence Weights Symmetry Matroids.

Section Shuffling.
Variables (R : realFieldType) (agent item : finType) (kind : agent -> bool).
Implicit Types (A : bundles agent item) (s : {perm agent}) (g : bundles agent item -> R).

Definition keeps_kinds s := [forall i, kind (s i) == kind i].

Lemma keeps_kindsE s i : keeps_kinds s -> kind (s i) = kind i.
Proof. by move/forallP/(_ i)/eqP. Qed.

Lemma keeps_kinds_swap i j : kind i = kind j -> keeps_kinds (tperm i j).
Proof. by move=> E; apply/forallP => k; case: tpermP => [->|->|]; rewrite ?E. Qed.

Lemma keeps_kindsM s t : keeps_kinds s -> keeps_kinds (s * t)%g = keeps_kinds t.
Proof.
move=> ks; apply/forallP/forallP => kt i; last by rewrite permM (eqP (kt _)) keeps_kindsE.
by have := kt (s^-1 i)%g; rewrite permM -(keeps_kindsE (s^-1 i)%g ks) permKV.
Qed.

(* Draw from p, and then shuffle the bundles uniformly within each kind. *)
Lemma shuffle_within_kinds (P : pred (bundles agent item)) (p : _ -> R) : mixture P p ->
  (forall s A, keeps_kinds s -> P A -> P (shuffled s A)) -> exists q, [/\ mixture P q,
    forall s g, keeps_kinds s -> mean q (fun A => g (shuffled s A)) = mean q g &
    forall g, (forall s A, keeps_kinds s -> g (shuffled s A) = g A) -> mean q g = mean p g].
Proof.
move=> mp stable; pose u s : R := (\sum_t (keeps_kinds t)%:R)^-1 * (keeps_kinds s)%:R.
have some : 0 < \sum_t (keeps_kinds t)%:R :> R.
  apply: lt_le_trans (@term_le _ _ xpredT _ 1%g (fun t _ => ler0n R _) isT); rewrite ltr0n lt0b.
  by apply/forallP => i; rewrite perm1.
have mu : mixture keeps_kinds u.
  split=> [s||s]; [by rewrite mulr_ge0 ?ler0n // invr_ge0 ltW | by rewrite -mulr_sumr mulVf ?gt_eqF |].
  by rewrite /u; case: (keeps_kinds s); rewrite ?mulr0 ?eqxx.
pose q := image_of (fun c => shuffled c.1 c.2) (fun c => u c.1 * p c.2).
have means g : mean q g = mean u (fun s => mean p (fun A => g (shuffled s A))).
  rewrite mean_image /mean; under [RHS]eq_bigr do rewrite mulr_sumr.
  by rewrite pair_bigA; apply: eq_bigr => c _; rewrite [RHS]mulrA.
exists q; split=> [|s g ks|g same]; rewrite ?means.
- apply: (@image_mixture _ _ _ _ _ (fun c => keeps_kinds c.1 && P c.2)) => [|c /andP[]]; last exact: stable.
  have [[u0 u1 us] [p0 p1 ps]] := (mu, mp); split=> [c||c]; first exact: mulr_ge0.
    by rewrite -(pair_bigA _ (fun s A => u s * p A)) /=; under eq_bigr do rewrite -mulr_sumr p1 mulr1.
  by rewrite mulf_eq0 => /norP[/us-> /ps].
- rewrite [RHS](reindex_inj (mulgI s)); apply: eq_bigr => t _; rewrite /u keeps_kindsM //; congr (_ * _).
  by apply: eq_mean => A; congr g; apply/ffunP => i; rewrite !ffunE permM.
by rewrite -[RHS](mean_const _ mu); apply: (mean_eq mu) => s ks; apply: eq_mean => A; apply: same.
Qed.
End Shuffling.

Section TwoKinds.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item) (kind : agent -> bool).
Hypotheses (closed : forall i, hereditary (allowed I i)) (kinds : two_kinds I kind).
Hypothesis parts : forall i j X, kind i != kind j -> X \in allowed I j -> has_best_part I i X.
Implicit Types (A : bundles agent item) (w : bool * item -> R) (s : {perm agent}).
Notation U i := (top (place I i)).

(* The weight of a kind's top set is 1 + w, and its envy is the sum over all pairs of agents across the kinds. *)
Let weight w i e := 1 + w (kind i, e).
Let score A w := \sum_i \sum_e weight w i e * #|A i :&: U i e|%:R.
Let envy i j e A : R := (rank (allowed I i) (A j :&: U i e))%:R - #|A i :&: U i e|%:R.
Let kind_envy (k : bool * item) A := \sum_(i | kind i == k.1) \sum_(j | kind j != k.1) envy i j k.2 A.
Let best := best_for (assignment I) score.

Let same_tops i j e : kind i = kind j -> U i e = U j e.
Proof. by case/kinds=> E _; apply/setP => f; rewrite !inE !E. Qed.

Let mean_envy p i j e : mean p (envy i j e) = coveted I p i j e - own I p i e.
Proof. by rewrite ownE -sumrB; apply: eq_bigr => A _; rewrite mulrBr. Qed.

(* Step 1 *)
Let best_efficient w (p : _ -> R) : nonnegative w -> mixture (best w) p -> efficient I p.
Proof.
move=> w0 mp; pose u i := utility_of (place I i) (weight w i).
have positive i e : 0 < weight w i e by rewrite ltr_paddr ?ltr01.
have scoreE A : value u A = score A w.
  apply: eq_bigr => i _; rewrite /mass exchange_big; apply: eq_bigr => e _.
  by rewrite -mulr_sumr -/(mass _ _) mass_chi setIC.
apply: (@welfare_efficient _ _ _ _ u) => [i|A ok]; first by apply: utility_consistent => e; [apply: ltW | exists e].
by rewrite welfareE (mean_lb mp) // => B /andP[_ /forall_inP most]; rewrite !scoreE most.
Qed.

(* Step 2 *)
Let swap_loses w A i j : best w A -> kind i != kind j ->
  \sum_e weight w i e * envy i j e A + \sum_e weight w j e * envy j i e A <= 0.
Proof.
case/andP=> ok /forall_inP most ij; have ne : i != j by apply: contraNneq ij => ->.
have [Y [YA Yi bestY]] := parts ij (held j ok).
have [|Z [ZA Zj bestZ]] := @parts j i _ _ (held i ok); first by rewrite eq_sym.
pose B : bundles agent item := [ffun k => if k == i then Y else if k == j then Z else A k].
have /most : assignment I B.
  apply: (reassigned ok (@perm_inj _ (tperm i j))) => k; rewrite ffunE.
    by case: eqP => [->//|_]; case: eqP => [->//|_]; apply: held.
  case: (eqVneq k i) => [->|ki]; first by rewrite tpermL.
  by case: (eqVneq k j) => [->|kj]; rewrite ?tpermR // tpermD 1?eq_sym.
rewrite -[_ <= score A w]subr_le0 /score -sumrB (sum_of_two ne) => [|k /negbTE ki /negbTE kj]; last first.
  by rewrite ffunE ki kj subrr.
rewrite !ffunE !eqxx [j == i]eq_sym (negbTE ne) -!sumrB.
by under eq_bigr do rewrite -mulrBr bestY; under [X in _ + X]eq_bigr do rewrite -mulrBr bestZ.
Qed.

Let weighted_envy w A : best w A -> \sum_k (1 + w k) * kind_envy k A <= 0.
Proof.
have byKind c : \sum_e (1 + w (c, e)) * kind_envy (c, e) A =
    \sum_(i | kind i == c) \sum_(j | kind j == ~~ c) \sum_e weight w i e * envy i j e A.
  under eq_bigr do rewrite mulr_sumr /=.
  rewrite exchange_big; apply: eq_bigr => i /= /eqP ic; under eq_bigr do rewrite mulr_sumr.
  by rewrite exchange_big /weight ic; apply: eq_bigl => j; case: (kind j); case: (c).
move=> bA; rewrite (eq_bigr (fun k => (1 + w (k.1, k.2)) * kind_envy (k.1, k.2) A)) => [|[]//].
rewrite -(pair_bigA _ (fun c e => (1 + w (c, e)) * kind_envy (c, e) A)) big_bool /= !byKind.
rewrite [X in _ + X]exchange_big -big_split /= -oppr_ge0 -sumrN; apply: sumr_ge0 => i /eqP ki.
by rewrite -big_split -sumrN; apply: sumr_ge0 => j /eqP kj; rewrite oppr_ge0 swap_loses // ki kj.
Qed.

(* Steps 3 to 5 *)
Let no_envy_between_kinds : exists w p, [/\ nonnegative w, mixture (best w) p & forall k, mean p (kind_envy k) <= 0].
Proof.
have wholes k A : whole (kind_envy k A) by rewrite /kind_envy /envy; whole.
apply: (envy_free_weights (nothing_assignment closed)) => // [A|N]; first by rewrite /score /weight; affine.
have [|B bound] := @whole_bounded R _ (fun A => \sum_k kind_envy k A); first by move=> A; apply: whole_sum.
exists (N * B)%N => w p w0 mp envied k; apply: le_trans (@term_le _ _ xpredT w k (fun k _ => w0 k) isT) _.
apply: (@le_trans _ _ (N%:R * \sum_k w k * mean p (kind_envy k))).
  rewrite mulr_sumr; apply: ler_sum => l _; have := w0 l; rewrite le0r => /predU1P[->|/envied le].
    by rewrite mul0r mulr0.
  by rewrite mulrCA ler_pemulr.
rewrite natrM ler_wpmul2l ?ler0n //; under eq_bigr do rewrite mean_scale.
rewrite mean_sum (mean_ub mp) // => A /weighted_envy; under eq_bigr do rewrite mulrDl mul1r.
by rewrite big_split /= -ler_subr_addl sub0r => /le_trans; apply; case/ler_normlP: (bound A).
Qed.

(* Step 6 *)
Let shuffled_envy s i j e A : keeps_kinds kind s -> envy i j e (shuffled s A) = envy (s i) (s j) e A.
Proof. by move/(keeps_kindsE i)=> E; rewrite /envy !ffunE (same_tops e E) (kinds E).2. Qed.

Let shuffled_best w s A : keeps_kinds kind s -> best w A -> best w (shuffled s A).
Proof.
move=> ks /andP[ok most]; have E i := keeps_kindsE i ks; apply/andP; split.
  apply: (reassigned ok (@perm_inj _ s)) => i; rewrite ffunE //.
  by rewrite -(kinds (E i)).2 held.
suff -> : score (shuffled s A) w = score A w by [].
rewrite [RHS](reindex_inj (@perm_inj _ s)); apply: eq_bigr => i _; apply: eq_bigr => e _.
by rewrite ffunE /weight E (same_tops e (E i)).
Qed.

Lemma two_kinds_fair : exists p : _ -> R, fair I p.
Proof.
have [w [p [w0 mp calm]]] := no_envy_between_kinds.
have [q [mq symmetric unchanged]] := shuffle_within_kinds mp (@shuffled_best w).
have lq : lottery I q by apply: mixture_sub mq _ => A /andP[].
exists q; split=> // [|i j e]; first exact: best_efficient mq.
case: (eqVneq (kind i) (kind j)) => [same|ij].
  apply: le_trans (coveted_le _ _ _ lq) _; rewrite ownE mass_marginals.
  rewrite -(symmetric _ _ (keeps_kinds_swap same)) (mean_le lq) // => A _.
  by rewrite ffunE tpermR.
have alike i' j' : kind i' == kind i -> kind j' != kind i -> mean q (envy i' j' e) = mean q (envy i j e).
  move=> /eqP/esym ii' j'i; have jj' : kind j = kind j' by move: ij j'i; do 3!case: (kind _).
  have ks : keeps_kinds kind (tperm i i' * tperm j j')%g by rewrite keeps_kindsM keeps_kinds_swap.
  have apart k l : kind k != kind l -> k != l by apply: contraNneq => ->.
  rewrite -[RHS](symmetric _ _ ks); apply: eq_mean => A; rewrite shuffled_envy // !permM tpermL.
  by rewrite (@tpermD _ i i' j) ?tpermL ?tpermD // apart // -?ii' // eq_sym.
have := calm (kind i, e); rewrite -unchanged => [|s A ks]; last first.
  rewrite [RHS](reindex_inj (@perm_inj _ s)); apply: eq_big => [k|k _]; first by rewrite /= keeps_kindsE.
  rewrite [RHS](reindex_inj (@perm_inj _ s)); apply: eq_big => [l|l _]; first by rewrite /= keeps_kindsE.
  exact: shuffled_envy.
apply: contraTT; rewrite -!ltNge -subr_gt0 -mean_envy => envious; rewrite -mean_sum /=.
have each k l : kind k == kind i -> kind l != kind i -> 0 <= mean q (envy k l e) by move=> *; rewrite alike // ltW.
rewrite (bigD1 i) //= -mean_sum (bigD1 j) 1?eq_sym //= -addrA ltr_paddr // addr_ge0 //.
  by apply: sumr_ge0 => l /andP[+ _]; apply: each.
by apply: sumr_ge0 => k /andP[ki _]; rewrite -mean_sum; apply: sumr_ge0 => l; apply: each.
Qed.
End TwoKinds.

Theorem two_rankings_holds : two_rankings.
Proof. by move=> R agent item I kind; apply: two_kinds_fair. Qed.

Theorem two_rankings_one_constraint_holds : two_rankings_one_constraint.
Proof.
move=> R agent item I kind F [F0 Fsub] lists kinds.
apply: (two_rankings_holds R _ kinds) => [i|i j X _]; have [listed Fi] := lists i.
  rewrite Fi; split=> [|X Y XY]; rewrite !inE ?F0 ?sub0set // => /andP[YF Yl].
  by rewrite (Fsub X Y) // (subset_trans XY).
have [? ->] := lists j; case/setIP=> XF _.
have ok (Y : {set item}) : Y \subset X :&: listed -> Y \in allowed I i.
  by case/subsetIP=> YX Yl; rewrite Fi !inE (Fsub Y X).
exists (X :&: listed); split=> [||e]; [exact: subsetIl | exact: ok |].
apply/eqP; rewrite eqn_leq rank_ge ?ok ?subsetIl ?setSI ?subsetIl //=.
apply/bigmax_leqP => Y; rewrite Fi !inE subsetI => /and3P[/andP[_ Yl] YX YU].
by rewrite subset_leq_card // !subsetI YX Yl.
Qed.

(* The greedy choice: extend a basis of each top set to one of the next. *)
Lemma greedy_part (agent item : finType) (I : instance agent item) i X : matroid (allowed I i) -> has_best_part I i X.
Proof.
set F := allowed I i => mat; pose upto n := X :&: [set e | place I i e < n]%N.
have grows m n : (m <= n)%N -> upto m \subset upto n.
  by move=> mn; apply/setIS/subsetP => e; rewrite !inE => /leq_trans; apply.
have chain n : exists Y : {set item}, [/\ Y \subset upto n, Y \in F
    & forall m, (m <= n)%N -> (rank F (upto m) <= #|Y :&: upto m|)%N].
  elim: n => [|n [Y [sub YF large]]].
    have [Y /and3P[YF sub /eqP size]] := basis mat.1 (upto 0%N).
    by exists Y; split=> // -[]// _; rewrite (setIidPl sub) size.
  have [Z [ZF YZ subZ size]] := extend_to_basis mat YF (subset_trans sub (grows _ _ (leqnSn n))).
  exists Z; split=> // m; rewrite leq_eqVlt => /predU1P[->|/large/leq_trans]; first by rewrite (setIidPl subZ) size.
  by apply; apply/subset_leq_card/setSI.
have [Y [/subsetIP[YX _] YF large]] := chain (\max_e place I i e).+1; exists Y; split=> // e.
apply/eqP; rewrite eqn_leq rank_ge ?setSI ?(allowed_part mat.1) //=.
by have := large (place I i e).+1 (leq_bigmax e); rewrite /upto setIA (setIidPl YX).
Qed.

Theorem two_rankings_matroids_holds : two_rankings_matroids.
Proof.
move=> R agent item I kind mat kinds.
by apply: (two_rankings_holds R _ kinds) => [i|i j X _ _]; [apply: (mat i).1 | apply: greedy_part].
Qed.

Theorem conjecture_holds : conjecture.
Proof.
move=> R agent item I [_ closed _ _] /eqP pair family.
have /cards2P[a [b [ab all]]] : #|[set: agent]| == 2%N by rewrite cardsT.
apply: (@two_rankings_one_constraint_holds R _ _ I (pred1 a) _ (closed a)) => [i|i j].
  by exists setT; rewrite powersetT setIT.
have := in_setT i; have := in_setT j; rewrite all => /set2P[]-> /set2P[]-> //=;
  by rewrite eqxx eq_sym (negbTE ab).
Qed.

(* Two agents with opposite rankings, who may take one item each. *)
Definition opposed : instance _ _ := Instance (fun i e : bool => i (+) e : nat) (fun=> one_each) (fun=> 1%N) [::].

Lemma opposed_kinds : two_kinds opposed id.
Proof. by move=> i j /= ->. Qed.

Example conjecture_example (R : realFieldType) : exists p : _ -> R, fair opposed p.
Proof.
apply: conjecture_holds; rewrite ?card_bool //; split=> // i; last exact: sample_matroid.1.
by case: i; do 2!case.
Qed.

Example two_rankings_example (R : realFieldType) : exists p : _ -> R, fair opposed p.
Proof.
apply: (two_rankings_holds R _ opposed_kinds) => [i|i j X _ _]; first exact: sample_matroid.1.
exact/greedy_part/sample_matroid.
Qed.

Example two_rankings_one_constraint_example (R : realFieldType) : exists p : _ -> R, fair opposed p.
Proof.
apply: (two_rankings_one_constraint_holds R sample_matroid.1 _ opposed_kinds) => i.
by exists setT; rewrite powersetT setIT.
Qed.

Example two_rankings_matroids_example (R : realFieldType) : exists p : _ -> R, fair opposed p.
Proof. by apply: (two_rankings_matroids_holds R _ opposed_kinds) => i; apply: sample_matroid. Qed.
