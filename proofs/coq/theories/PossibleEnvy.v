(* Some efficient lottery is possible-envy-free. This is Cole and Tao's theorem for Borda utilities: weigh the agents
   so that a lottery of maximal welfare has no envy. *)
From Fairlot Require Export Existence Weights Sample.

(* If everyone in a set points at someone in it, then some of them can all trade along their arrows. *)
Lemma trading_cycle (T : finType) (arrow : rel T) (S : {set T}) : S != set0 ->
  {in S, forall i, exists2 j, j \in S & arrow i j} ->
  exists (C : {set T}) s,
    [/\ C != set0, injective s, {in C, forall i, arrow i (s i)} & forall i, i \notin C -> s i = i].
Proof.
move=> some points; have /fin_all_exists[next ok] i : exists j, i \in S -> (j \in S) && arrow i j.
  by case: (boolP (i \in S)) => [/points[j jS ij]|_]; [exists j; rewrite jS | exists i].
pose trap (C : {set T}) := [&& C != set0, C \subset S & next @: C \subset C].
have [|C /and3P[C0 CS kept] least] := @arg_minnP _ S trap (fun C => #|C|).
  by rewrite /trap some subxx; apply/subsetP => _ /imsetP[i /ok/andP[+ _] ->].
have /imset_injP once : #|next @: C| == #|C|.
  by rewrite eqn_leq leq_imset_card least // /trap imset_eq0 C0 (subset_trans kept) // imsetS.
have stays i : i \in C -> next i \in C by move=> iC; apply/(subsetP kept)/imset_f.
exists C, (fun i => if i \in C then next i else i); split=> // [i j|i iC|i /negbTE->//].
  by case: ifP => iC; case: ifP => jC // E; [apply: once | rewrite -E stays in jC | rewrite E stays in iC].
by rewrite iC; case/andP: (ok i (subsetP CS i iC)).
Qed.

Section Borda.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item).
Hypothesis closed : forall i, hereditary (allowed I i).
Implicit Types (A : bundles agent item) (w : agent * agent -> R).

(* An agent's weight is 1 and the sum of what her envies add. *)
Let u i := borda R (place I i).
Let weight w i := 1 + \sum_j w (i, j).
Let score A w := \sum_i weight w i * mass (u i) (A i).
Let envy (k : agent * agent) A := worth (allowed I k.1) (u k.1) (A k.2) - worth (allowed I k.1) (u k.1) (A k.1).
Let best := best_for (assignment I) score.

Let u0 i : nonnegative (u i).
Proof. by move=> e; apply/ltW/(borda_consistent R (place I i)).1. Qed.

Let mass_whole i X : whole (mass (u i) X).
Proof. by rewrite /mass /u /borda /utility_of /chi; whole. Qed.

Let envy_whole k A : whole (envy k A).
Proof.
have worths i X : whole (worth (allowed I i) (u i) X).
  by have [Y /and3P[_ _ /eqP<-]] := best_part (closed i) (u i) X.
exact/wholeD/wholeN.
Qed.

Let no_self_envy p i : mean p (envy (i, i)) = 0.
Proof. by apply: big1 => A _; rewrite /envy subrr mulr0. Qed.

(* Passing the bundles round cannot raise a maximal welfare. *)
Let passing_loses w p s : mixture (best w) p -> injective s -> \sum_i weight w i * mean p (envy (i, s i)) <= 0.
Proof.
move=> mp inj; under eq_bigr do rewrite mean_scale.
rewrite mean_sum (mean_ub mp) // => A /andP[ok /forall_inP most].
have [Y parts] := fin_all_exists (fun i => best_part (closed i) (u i) (A (s i))).
have /most : assignment I [ffun i => Y i] by apply: (reassigned ok inj) => i; rewrite ffunE; case/and3P: (parts i).
rewrite -subr_le0 /score -sumrB; apply: le_trans; apply: ler_sum => i _; case/and3P: (parts i) => _ _ /eqP worthY.
by rewrite ffunE -mulrBr worthY /envy /= (worth_allowed (u0 i) (held i ok)).
Qed.

Section Bound.
Variables (N B : nat) (w : agent * agent -> R) (p : bundles agent item -> R).
Hypotheses (w0 : nonnegative w) (mp : mixture (best w) p) (bound : forall k A, `|envy k A| <= B%:R).
Hypothesis envied : forall k, 0 < w k -> 1 <= N%:R * mean p (envy k).

Let positive i : 0 < weight w i.
Proof. by rewrite ltr_paddr ?ltr01 ?sumr_ge0. Qed.

Let envious k : 0 < w k -> 0 < mean p (envy k).
Proof. by move/envied/(lt_le_trans ltr01); apply: contraTT; rewrite -!leNgt; apply/mulr_ge0_le0/ler0n. Qed.

(* Nobody envies an agent of a much smaller weight, or they would swap. *)
Let envied_heavy i j : 0 < w (i, j) -> weight w i <= (N * B)%:R * weight w j.
Proof.
move=> ij; have ne : i != j by apply: contraTneq (envious ij) => ->; rewrite no_self_envy ltxx.
have := passing_loses mp (@perm_inj _ (tperm i j)).
rewrite (sum_of_two ne) ?tpermL ?tpermR => [swap|k ki kj]; last first.
  by rewrite tpermD 1?eq_sym // no_self_envy mulr0.
have lo : - B%:R <= mean p (envy (j, i)).
  by apply: (mean_lb mp) => A _; case/ler_normlP: (bound (j, i) A); rewrite ler_oppl.
have := ler_wpmul2l (ler0n R N) (ler_add swap (ler_wpmul2l (ltW (positive j)) lo)).
move/(ler_add (ler_wpmul2l (ltW (positive i)) (envied ij))); rewrite natrM.
by move: (weight w i) (weight w j) (mean p _) (mean p _) => a b c d le; rearrange le.
Qed.

Let someone_calm (S : {set agent}) : S != set0 -> exists2 i, i \in S & {in S, forall j, ~~ (0 < w (i, j))}.
Proof.
move=> some; case: (boolP [exists i in S, [forall j in S, ~~ (0 < w (i, j))]]) => [/exists_inP[i iS /forall_inP]|].
  by exists i.
move/exists_inPn=> none; have [i /none/forall_inPn[j jS /negPn]|C [s [/set0Pn[i iC] inj arrows rest]]] :=
  @trading_cycle _ (fun i j => 0 < w (i, j)) S some; first by exists j.
have gains k : k \in C -> 0 < weight w k * mean p (envy (k, s k)) by move/arrows/envious; apply: mulr_gt0.
have := passing_loses mp inj; rewrite leNgt => /negP[]; apply: lt_le_trans (gains i iC) _.
apply: (@term_le _ _ xpredT (fun k => weight w k * mean p (envy (k, s k)))) => // k _.
by case: (boolP (k \in C)) => [/gains/ltW|/rest->] //; rewrite no_self_envy mulr0.
Qed.

(* Envy has no cycle, so each chain of it ends at an agent of weight 1. *)
Lemma weights_bounded k : w k <= ((N * B).+1 ^ #|agent|)%:R.
Proof.
pose heavy n := [set i | ((N * B).+1 ^ n)%:R < weight w i].
have fewer n : heavy n != set0 -> (#|heavy n.+1| < #|heavy n|)%N.
  case/someone_calm=> i hi calm; apply/proper_card/properP; split.
    by apply/subsetP => j; rewrite !inE; apply: le_lt_trans; rewrite ler_nat leq_pexp2l.
  exists i; rewrite // inE -leNgt; case: (pickP (fun j => 0 < w (i, j))) => [j ij|none].
    apply: le_trans (envied_heavy ij) _; rewrite expnS [X in _ <= X]natrM.
    rewrite ler_pmul ?ler0n ?ler_nat ?(ltW (positive j)) //.
    by apply: contraTT ij; rewrite -ltNge => hj; apply: calm; rewrite inE.
  rewrite /weight big1 ?addr0 ?ler1n ?expn_gt0 // => j _.
  by have := w0 (i, j); rewrite le0r none orbF => /eqP.
have size n : k.1 \in heavy n -> (#|heavy n| + n <= #|agent|)%N.
  elim: n => [_|n IH]; first by rewrite addn0 max_card.
  rewrite inE => lt; have hk : k.1 \in heavy n by rewrite inE (le_lt_trans _ lt) // ler_nat leq_pexp2l.
  by apply: leq_trans (IH hk); rewrite addnS ltn_add2r fewer //; apply/set0Pn; exists k.1.
apply: (@le_trans _ _ (weight w k.1)).
  by case: (k) => i j; rewrite ler_paddl ?ler01 // (@term_le _ _ xpredT (fun j => w (i, j))).
rewrite leNgt; apply/negP => lt; have hk : k.1 \in heavy #|agent| by rewrite inE.
by have := size _ hk; rewrite (cardsD1 k.1) hk -addnA add1n ltnNge leq_addl.
Qed.
End Bound.

Lemma borda_envy_free :
  exists p : _ -> R, [/\ lottery I p, efficient I p & forall i, content I p i (borda R (place I i))].
Proof.
have [A|N|w [p [w0 mp calm]]] := @envy_free_weights R _ _ _ _ score envy (nothing_assignment closed) _ envy_whole.
- by rewrite /score /weight; affine; apply: mass_whole.
- have [B bound] := whole_bounded (fun c : _ * _ => envy_whole c.1 c.2).
  by exists ((N * B).+1 ^ #|agent|)%N => w p w0 mp; apply: weights_bounded => // k A; apply: (bound (k, A)).
have positive i : 0 < weight w i by rewrite ltr_paddr ?ltr01 ?sumr_ge0.
exists p; split=> [||i j]; first by apply: mixture_sub mp _ => A /andP[].
  pose v i e := weight w i * u i e; have scoreE A : value v A = score A w by apply: eq_bigr => i _; rewrite mulr_sumr.
  apply: (@welfare_efficient _ _ _ _ v) => [i|A ok].
    have [gt0 order] := borda_consistent R (place I i).
    by split=> [e|e f]; rewrite /v ?mulr_gt0 ?ltr_pmul2l ?gt0 ?order.
  by rewrite welfareE (mean_lb mp) // => C /andP[_ /forall_inP most]; rewrite !scoreE most.
by rewrite -subr_le0 -sumrB; under eq_bigr do rewrite -mulrBr; apply: (calm (i, j)).
Qed.
End Borda.

Theorem efficient_possible_envy_free_holds : efficient_possible_envy_free.
Proof.
move=> R agent item I /(borda_envy_free R)[p [lp eff calm]]; exists p; split=> // i.
by exists (borda R (place I i)); first exact: borda_consistent.
Qed.

Example efficient_possible_envy_free_example (R : realFieldType) :
  exists p : _ -> R, [/\ lottery sample p, efficient sample p & possible_envy_free sample p].
Proof. by apply: efficient_possible_envy_free_holds => i; apply: sample_matroid.1. Qed.
