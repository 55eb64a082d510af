(* Efficiency. For each priority the evidence has utilities under which no assignment has more welfare than the
   lottery expects. *)
From Fairlot Require Import Lotteries.
From Fairlot Require Export Replay.
From mathcomp Require Import ring.
Import Order.TTheory.
Local Open Scope Z_scope.

Section Welfare.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Notation branch := (seq (agent * item * bool)).
Implicit Types (i : agent) (e : item) (A : bundles agent item) (u : agent -> item -> Z).

(* A leaf has a price for each limit and a bonus for each agent, all multiplied by `scale`. *)
Inductive bound_tree :=
| Split (i : agent) (e : item) (gets lacks : bound_tree)
| Prices (scale : Z) (prices bonuses : seq Z).
(* Each agent's utilities are listed by tier. Without a tree the checker looks at every assignment. *)
Record level := Level { lowest : Z; tier_utilities : seq (seq Z); bound_proof : option bound_tree }.

Definition answered (path : branch) i gets :=
  [seq x.1.2 | x : agent * item * bool <- path & eqn x.1.1 i && eqb x.2 gets].

Definition best_surplus path i (surplus : item -> Z) :=
  let forced := distinct (answered path i true) in let banned := answered path i false in
  sum surplus forced + best_addition (rules (who i)) forced [seq (e, surplus e)
    | e <- listed (who i) & ~~ among banned e].

Definition full_prices (priced : seq (limit m * Z)) :=
  foldr (fun x => add_to (items x.1) (sign x.1 * x.2)) (Constant 0) priced.

Definition leaf_within u most path scale prices bonuses :=
  let priced := zip (limits c) prices in let price := full_prices priced in let bonus := positions 0 bonuses in
  [&& 0 <? scale, all (fun x => 0 <=? x.2) priced,
      all (fun i => (0 <=? get bonus i) && allows (rules (who i)) (distinct (answered path i true))) (every n) &
      sum (fun x => x.2 * bound x.1) priced + sum (fun i =>
        best_surplus path i (fun e => scale * u i e + get bonus i - get price e) - get bonus i * Z.of_N (minimum c i))
          (every n)
      <? scale * (most + 1)].

Fixpoint tree_within u most path tree := match tree with
  | Split i e gets lacks => tree_within u most ((i, e, true) :: path) gets &&
    tree_within u most ((i, e, false) :: path) lacks
  | Prices scale prices bonuses => leaf_within u most path scale prices bonuses
  end.

Definition welfare_within u most (proof : option bound_tree) :=
  if proof is Some tree then tree_within u most [::] tree
  else all_assignments c who (fun given => sum (fun i => sum (u i) (given i)) (every n) <=? most).

Definition level_proved D (s : agent -> share m) (l : level) :=
  let counted i := lowest l <=? priority c i in let written := positions [::] (tier_utilities l) in
  let tables := tabulate (Constant 0) (fun i => positions 0 (if counted i then get written i else [::])) (every n) in
  let u i e := get (get tables i) (place_for (who i) e) in
  all (fun i => ~~ counted i || eqn (size (get written i)) (depth (who i)) &&
    sorted Z.gtb (rcons (get written i) 0)) (every n) &&
  welfare_within u (sum (fun i => sum (fun x => u i x.1 * x.2) (row (s i))) (every n) / D) (bound_proof l).

Definition efficient_by D s (levels : seq level) :=
  all (fun i => has (fun l => lowest l =? priority c i) levels) (every n) && all (level_proved D s) levels.

Hypothesis portrayed : forall i, portrays c (who i) i.

Definition total_utility u A := sum (fun i => sum (fun e => only (e \in A i) (u i e)) (every m)) (every n).
Let follows A (path : branch) := forall x, x \in path -> (x.1.2 \in A x.1.1) = x.2.

Lemma best_surplus_bound A path i surplus : follows A path -> A i \in allowed I i ->
  sum (fun e => only (e \in A i) (surplus e)) (every m) <= best_surplus path i surplus.
Proof.
move=> obeyed ok; have said gets e : e \in answered path i gets -> (e \in A i) = gets.
  by case/mapP=> x; rewrite mem_filter => /andP[/andP[/(@eqP _ x.1.1 i)<- /(@eqP _ x.2 gets)<-] /obeyed + ->].
rewrite /best_surplus distinctE; set forced := undup _; set offers := map _ _.
have sub : {subset forced <= A i} by move=> e; rewrite mem_undup => /said.
have once : uniq (unzip1 offers) by rewrite /unzip1 -map_comp map_id (listedE (portrayed i)) !filter_uniq ?uniq_every.
have /(Z.add_le_mono_l _ _ (sum surplus forced)) := best_addition_bound (rules_describe (portrayed i)) (undup_uniq _)
  once ok sub.
apply: le_via; rewrite (@sum_every _ _ forced) ?undup_uniq // sum_map (listedE (portrayed i)) !sum_filter -sum_add.
apply: sum_le => e _; rewrite amongE -/forced; cbn [fst snd];
  case: (boolP (e \in A i)) => [eA|/(contra (sub e))/negbTE->].
  by rewrite (allowed_lists ok eA) (contraTN (fun H => negbT (said false e H)) eA); case: (e \in forced) => /=; lia.
by case: (lists _ _ _); case: (~~ _).
Qed.

Lemma full_pricesE (priced : seq (limit m * Z)) (used : item -> Z) : (forall x, In x priced -> uniq (items x.1)) ->
  sum (fun e => get (full_prices priced) e * used e) (every m) =
    sum (fun x => x.2 * (sign x.1 * sum used (items x.1))) priced.
Proof.
elim: priced => [_|x priced IH once] /=; first by rewrite sum_zero.
rewrite -IH => [|y ?]; last by apply: once; right.
have ux := once x (or_introl erefl); rewrite (@sum_every _ used _ ux) -!sum_scale -sum_add.
by apply: sum_eq => e _; rewrite get_add_to //; case: (e \in _) => /=; lia.
Qed.

Lemma In_zip S T (x : S * T) s t : In x (zip s t) -> In x.1 s.
Proof. by elim: s t => [|a s IH] [|b t] //= [<-|/IH]; auto. Qed.

Lemma leaf_bound u most path scale prices bonuses A : leaf_within u most path scale prices bonuses ->
  admissible c A -> follows A path -> total_utility u A <= most.
Proof.
rewrite /leaf_within admissibleE; set priced := zip _ _; set bonus := positions _ _.
case/and4P=> scale0 /all_In prices0 /everyP bonus0 small /andP[/forallP ok /all_In limited] obeyed.
have spent : sum (fun e => get (full_prices priced) e * usage A e) (every m) <= sum (fun x => x.2 * bound x.1) priced.
  rewrite full_pricesE => [|x inside]; last exact: limits_uniq (In_zip inside).
  by apply: sum_le => x inside; apply: Z.mul_le_mono_nonneg_l; apply/Z.leb_le;
    [apply: prices0 | apply/limited/In_zip/inside].
move: small; set surplus := sum _ (every n).
suff: scale * total_utility u A - sum (fun e => get (full_prices priced) e * usage A e) (every m) <= surplus.
  by move: spent (total_utility u A) surplus; move: (sum _ _) (sum _ _) => *; nia.
rewrite (@sum_eq _ _ (fun e => sum (fun i => get (full_prices priced) e * only (e \in A i) 1) (every n))) => [|e _];
  last by rewrite sum_scale.
rewrite (sum_swap _ (every m)) -sum_scale -sum_sub; apply: sum_le => i _; have /andP[okA enough] := ok i.
apply: (le_via _ (proj1 (Z.sub_le_mono_r _ _ _) (best_surplus_bound obeyed okA))).
have : get bonus i * Z.of_N (minimum c i) <= get bonus i * Z.of_nat #|A i|.
  by case/andP: (bonus0 i) enough => + _; move: #|_| (get _ _) => *; nia.
rewrite sum_card -sum_scale -sum_scale -sum_sub => le; apply: (le_via _ (proj1 (Z.sub_le_mono_l _ _ _) le)).
by rewrite -sum_sub; apply: sum_le => e _; case: (e \in A i) => /=; lia.
Qed.

Lemma welfare_bound u most proof A : welfare_within u most proof -> admissible c A -> total_utility u A <= most.
Proof.
case: proof => [tree|] /= + ok; last first.
  case/(all_assignmentsP portrayed)/(_ ok) => given spelt /Z.leb_le; apply: le_via; apply: sum_le => i _.
  by have [once <-] := spelt i; rewrite (@sum_every _ _ _ once); apply: sum_le => e _; rewrite inE; apply: Z.le_refl.
have : follows A [::] by [].
elim: tree [::] => [i e gets IHgets lacks IHlacks|scale prices bonuses] path obeyed /=; last by move/leaf_bound; apply.
by case/andP; case eA: (e \in A i) => left right; [apply: IHgets left | apply: IHlacks right] => x /predU1P[->|/obeyed].
Qed.

Variables (R : realFieldType) (s : agent -> share m).
Hypothesis summarised : summarises c R s.
Notation p := (lottery_of R c).
Local Open Scope ring_scope.

Lemma marginals_unlisted (q : _ -> R) i e : feasible c q -> ~~ lists c i e -> marginals q i e = 0.
Proof.
move=> fq out; rewrite -(mean_const 0 fq); apply: mean_eq fq _ => A /andP[/(Lotteries.held i) ok _].
by rewrite /chi (contraNF (allowed_lists ok) out).
Qed.

(* Whole utilities that fall from tier to tier reward a gain in any top set. *)
Lemma falling_rewards i (us : seq Z) (d : item -> R) : size us = size (ranking c i) -> sorted Z.gtb (rcons us Z0) ->
  (forall e, ~~ lists c i e -> d e = 0) -> (forall e, 0 <= mass d (top (place I i) e)) ->
  forall g, mass d (top (place I i) g) <= dot (fun e => whole (nth Z0 us (place I i e))) d.
Proof.
move=> sized falling unlisted gains g; pose S k := (k <= place I i g)%nat && (k < size us)%nat.
have fall j k : (j < k)%nat -> (j < size us)%nat -> Z.lt (nth Z0 us k) (nth Z0 us j).
  move=> jk small; have trans : transitive Z.gtb by move=> ? ? ?; lia.
  have := sorted_ltn_nth trans Z0 falling j (minn k (size us)); rewrite !inE size_rcons !nth_rcons_default.
  have -> : nth Z0 us (minn k (size us)) = nth Z0 us k by case: leqP => // /ltnW?; rewrite !nth_default.
  by move: (nth _ _ _) (nth _ _ _) (size us) small => *; lia.
pose v k := Z.sub (nth Z0 us k) (only (S k) (Zpos xH)).
have mono j k : (j <= k)%nat -> Z.le (v k) (v j).
  rewrite leq_eqVlt => /predU1P[->|jk]; first lia.
  rewrite /v /S; case: (ltnP j (size us)) => [/(fall _ _ jk)|big]; first by do 2!case: (_ && _) => /=; lia.
  by have big' := leq_trans big (ltnW jk); rewrite !nth_default // ltnNge big' !andbF.
have -> : dot (fun e => whole (nth Z0 us (place I i e))) d =
  dot (fun e => whole (v (place I i e))) d + mass d (top (place I i) g).
  rewrite massE -big_split; apply: eq_bigr => e _;
    rewrite wholeB whole_only mulr1 /chi inE /S sized -has_find -/(lists c i e).
  by case: (boolP (lists c i e)) => [_|/unlisted->]; rewrite ?andbT /=; ring.
rewrite ler_addr; apply: by_parts gains => [e|e f /mono]; rewrite ?whole_ge0 ?whole_le; last lia.
have /mono := leq_maxl (place I i e) (size us); rewrite {1}/v /S nth_default ?leq_maxr // ltnNge leq_maxr andbF.
by move/Z.leb_le.
Qed.

Lemma efficient_sound levels : efficient_by (tickets c) s levels -> sd_efficient c p.
Proof.
case/andP=> /everyP covered /all_In proved q fq [j [[g gain] no_loss]]; have fp := is_feasible summarised.
have /has_In[l /proved + /Z.eqb_eq at_j] := covered j; rewrite /level_proved at_j -!/(not_above c j _).
set written := positions _ _; set tables := tabulate _ _ _; set u := fun i e => get (get tables i) _.
case/andP=> /everyP shaped /welfare_bound bounded; pose uR i e : R := whole (u i e).
have : welfare uR q <= welfare uR p.
  rewrite welfareE; apply: mean_ub fq _ => A /bounded le;
    rewrite -(ler_pmul2l (common_gt0 _ (unzip1 (entries c)))) -/(tickets c).
  have -> : value uR A = whole (total_utility u A).
    rewrite whole_every; apply: eq_bigr => i _; rewrite whole_every /mass big_mkcond.
    by apply: eq_bigr => e _; case: (e \in A i).
  have -> : whole (tickets c) * welfare uR p =
    whole (sum (fun i => sum (fun x => Z.mul (u i x.1) x.2) (row (s i))) (every n)).
    rewrite whole_every mulr_sumr; apply: eq_bigr => i _; rewrite (sum_row summarised) => [|e /=]; last lia.
    by rewrite whole_every mulr_sumr; apply: eq_bigr => e _; rewrite wholeM (odds_marginals summarised) mulrCA.
  have D0 := tickets_gt0 c; rewrite -wholeM whole_le; apply/Z.leb_le.
  by apply: (le_via _ (Z.mul_div_le _ _ D0)); apply: Z.mul_le_mono_nonneg_l le; lia.
have rewarded i : not_above c j i -> forall e,
  own I q i e - own I p i e <= dot (uR i) (marginals q i) - dot (uR i) (marginals p i).
  move=> counted e; have := shaped i; rewrite [Z.leb _ _]counted (depthE (portrayed i)) => /andP[/eqnP sized falling].
  rewrite -dotB -massB; apply: le_trans (falling_rewards sized falling _ _ e) _ => [f out|f|].
  - by rewrite !marginals_unlisted ?subrr.
  - by rewrite massB subr_ge0 no_loss.
  by apply: ler_sum => f _; rewrite /uR /u get_every [Z.leb _ _]counted get_positions (placeE (portrayed i)).
apply/negP; rewrite -ltNge; apply: (@sum_lt _ _ _ _ _ j) => // [i _|].
  case: (boolP (not_above c j i)) => [counted|/negbTE uncounted].
    by rewrite -subr_ge0; apply: le_trans (rewarded i counted g); rewrite subr_ge0 no_loss.
  by apply: ler_sum => e _; rewrite /uR /u get_every [Z.leb _ _]uncounted /= !mul0r.
by rewrite -subr_gt0; apply: lt_le_trans (rewarded j (Z.leb_refl _) g); rewrite subr_gt0.
Qed.
End Welfare.
