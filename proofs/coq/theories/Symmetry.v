(* Theorems 9 and 3, by one mechanism: draw uniformly among the assignments of the largest Borda welfare. *)
From Fairlot Require Export Sample.

Section Symmetry.
Variables (R : realFieldType) (agent item : finType).
Implicit Types (I J : instance agent item) (s : {perm agent}) (A B : bundles agent item)
  (p q : bundles agent item -> R).

(* Agent i of J is agent s i of I. *)
Definition alike I J s := [/\ forall i e, top (place J i) e = top (place I (s i)) e,
  forall i, allowed J i = allowed I (s i), supply J = supply I & pools J = pools I].
Definition shuffled s A : bundles agent item := [ffun i => A (s i)].

Lemma alike_back I J s : alike I J s -> alike J I s^-1.
Proof. by case=> tops families *; split=> // [i e|i]; rewrite ?tops ?families permKV. Qed.

Lemma shuffledK s : cancel (shuffled s) (shuffled s^-1).
Proof. by move=> A; apply/ffunP => i; rewrite !ffunE permKV. Qed.

Lemma shuffled_assignment I J s A : alike I J s -> assignment I A -> assignment J (shuffled s A).
Proof.
case=> _ families supplies same /and3P[/forallP ok /forallP once pooled].
have sum (f : {set item} -> nat) : (\sum_i f (shuffled s A i) = \sum_i f (A i))%N.
  by rewrite [RHS](reindex_inj (@perm_inj _ s)); apply: eq_bigr => i _; rewrite ffunE.
apply/and3P; split; [apply/forallP => i | apply/forallP => e |]; first by rewrite ffunE families.
  by rewrite supplies (sum (fun X => e \in X)).
by rewrite same; apply: sub_all pooled => c; rewrite (sum (fun X => #|X :&: c.1|)).
Qed.

Let score I := value (fun i => borda R (place I i)).
Definition optimal I A := assignment I A && [forall B, assignment I B ==> (score I B <= score I A)].
Definition uniform_optimum I A : R := (\sum_B (optimal I B)%:R)^-1 * (optimal I A)%:R.

Lemma shuffled_optimal I J s A : alike I J s -> optimal I A -> optimal J (shuffled s A).
Proof.
have scores I' J' s' B : alike I' J' s' -> score J' (shuffled s' B) = score I' B.
  case=> tops _ _ _; rewrite [RHS](reindex_inj (@perm_inj _ s')); apply: eq_bigr => i _; rewrite ffunE.
  by apply: eq_mass => e _; apply: eq_bigr => f _; rewrite tops.
move=> IJ /andP[ok /forall_inP most]; rewrite /optimal (shuffled_assignment IJ) //; apply/forall_inP => B okB.
by rewrite (scores _ _ _ _ IJ) -(scores _ _ _ B (alike_back IJ)) most //; apply: shuffled_assignment (alike_back IJ) _.
Qed.

Lemma uniform_anonymous I J s i : alike I J s -> marginals (uniform_optimum J) i =1 marginals (uniform_optimum I) (s i).
Proof.
move=> IJ e; have same A : optimal J (shuffled s A) = optimal I A.
  by apply/idP/idP => [/(shuffled_optimal (alike_back IJ))|/(shuffled_optimal IJ)//]; rewrite shuffledK.
have shuffle := reindex_inj (can_inj (shuffledK s)).
rewrite /marginals /mean /uniform_optimum shuffle; apply: eq_bigr => A _ /=; rewrite same ffunE shuffle /=.
by under eq_bigr do rewrite same.
Qed.

Lemma uniform_efficient I : (forall i, hereditary (allowed I i)) ->
  lottery I (uniform_optimum I) /\ efficient I (uniform_optimum I).
Proof.
move=> closed; have [A ok most] := largest (score I) (nothing_assignment closed).
have some : 0 < \sum_B (optimal I B)%:R :> R.
  apply: lt_le_trans (@term_le _ _ xpredT _ A _ _) => [|B _|//]; rewrite ?ler0n // ltr0n lt0b /optimal ok.
  exact/forall_inP.
have mixed : mixture (optimal I) (uniform_optimum I).
  split=> [B||B]; [by rewrite mulr_ge0 ?ler0n // invr_ge0 ltW | by rewrite -mulr_sumr mulVf ?gt_eqF |].
  by rewrite /uniform_optimum; case: (optimal I B); rewrite ?mulr0 ?eqxx.
split; first by apply: mixture_sub mixed _ => B /andP[].
apply: (welfare_efficient (fun i => borda_consistent R (place I i))) => B okB.
by rewrite welfareE (mean_lb mixed) // => C /andP[_ /forall_inP]; apply.
Qed.

Lemma shuffled_lottery I J s p : alike I J s -> lottery I p ->
  exists q, [/\ lottery J q, forall i, marginals q i =1 marginals p (s i) & shortfall J q = shortfall I p].
Proof.
move=> IJ lp; pose q := image_of (shuffled s) p.
have E i : marginals q i =1 marginals p (s i) by move=> e; rewrite /marginals mean_image; apply: eq_mean => A;
  rewrite ffunE.
exists q; split=> //; first by apply: image_mixture lp _ => A; apply: shuffled_assignment.
rewrite [RHS](reindex_inj (@perm_inj _ s)); apply: eq_bigr => i _; apply: eq_bigr => e _.
by case: IJ => -> *; congr (_ ^+ 2); apply: eq_mass => f _; rewrite E.
Qed.

Let missing I p (k : agent * item) := mass (fun=> 1) (top (place I k.1) k.2) - own I p k.1 k.2.
Let shortfallE I p : shortfall I p = \sum_k missing I p k ^+ 2.
Proof. by rewrite /shortfall pair_bigA; apply: eq_bigr => k _; rewrite massB. Qed.

Lemma least_efficient I p : least_shortfall I p -> efficient I p.
Proof.
case=> lp least q lq [le [i [e lt]]]; have := least q lq; apply/negP; rewrite -ltNge !shortfallE.
have missing0 r k : lottery I r -> missing I r k \is Num.nneg.
  by move=> lr; rewrite nnegrE subr_ge0 mass_le // => f _; apply: conv_le1 (marginals_conv _ lr).
apply: (@sum_lt _ _ _ _ _ (i, e)) => // [k _|]; first by rewrite ler_sqr ?missing0 // ler_add2l ler_opp2.
by rewrite ltr_sqr ?missing0 // ltr_add2l ltr_opp2.
Qed.

(* Strict convexity: a coin toss between two optima with different counts would do better. *)
Lemma least_unique I p q i e : least_shortfall I p -> lottery I q -> shortfall I q <= shortfall I p ->
  own I p i e = own I q i e.
Proof.
case=> lp least lq qp; have mid := least _ (blend_mixture (half_chance R) lp lq).
pose gap k := ((own I p k.1 k.2 - own I q k.1 k.2) / 2%:R) ^+ 2.
have : 2%:R * (shortfall I (blend 2%:R^-1 p q) + \sum_k gap k) = shortfall I p + shortfall I q.
  rewrite !shortfallE -!big_split mulr_sumr; apply: eq_bigr => k _ /=.
  by rewrite /gap /missing !ownE mean_coin; move: (mean p _) (mean q _) (mass _ _) => *; field.
move=> E; rewrite -(ler_add2l (shortfall I p)) -E in qp.
have : 2%:R * (\sum_k gap k) <= 0 by rearrange (ler_add qp (ler_add mid mid)).
rewrite pmulr_rle0 ?ltr0n // => /(le_trans (@term_le _ _ xpredT gap (i, e) (fun k _ => sqr_ge0 _) isT)) le.
have : gap (i, e) == 0 by rewrite eq_le le sqr_ge0.
by rewrite sqrf_eq0 mulf_eq0 invr_eq0 pnatr_eq0 orbF subr_eq0 => /eqP.
Qed.
End Symmetry.

Theorem theorem_9_holds : theorem_9.
Proof.
move=> R agent item; exists (@uniform_optimum R _ _) => I [_ /(uniform_efficient R)[lp eff] _ _].
by split=> // s i; apply: uniform_anonymous.
Qed.

Theorem convex_program_holds : convex_program.
Proof.
move=> R agent item I p [strict _ _ _] least; split=> [|s q i least' e]; first exact: least_efficient.
have IJ : alike I (renamed I s) s by [].
have [p' [lp' <- pp']] := shuffled_lottery IJ least.1;
  have [q' [lq' _ qq']] := shuffled_lottery (alike_back IJ) least'.1.
have le : shortfall (renamed I s) p' <= shortfall (renamed I s) q by rewrite pp' -qq' least.2.
by apply: (sd_antisym (strict (s i))) => f; have := least_unique i f least' lp' le; rewrite /own /= => ->.
Qed.

Theorem theorem_3_holds : theorem_3.
Proof.
move=> R agent item I [_ closed _ _] family ranking; have [lp eff] := uniform_efficient R closed.
exists (uniform_optimum R I); split=> // i j e; apply: le_trans (coveted_le _ _ _ lp) _; apply: mass_le => f _.
rewrite (@uniform_anonymous _ _ _ I I (tperm j i)) ?tpermL //; split=> // k g.
by apply/setP => h; rewrite !inE !(ranking k (tperm j i k)).
Qed.

Example theorem_3_example (R : realFieldType) : exists p : _ -> R, fair sample p.
Proof. exact: theorem_3_holds sample_in_paper _ _. Qed.

Example theorem_9_example (R : realFieldType) : exists2 p : _ -> R, lottery sample p & efficient sample p.
Proof.
by have [mechanism /(_ _ sample_in_paper)[lp eff _]] := theorem_9_holds R two two; exists (mechanism sample).
Qed.

Example convex_program_example (R : realFieldType) : efficient sample (coin R).
Proof.
apply: (convex_program_holds sample_in_paper _).1; split=> [|q lq]; first exact: (coin_lottery R).
rewrite /shortfall !big_bool /= !mass_two !coin_halves /chi !inE /= !mul0r !mul1r !add0r.
have := marginals_supplied false lq; rewrite big_bool /=.
have := one_in_all (marginals_conv true lq); have := one_in_all (marginals_conv false lq).
move: (marginals q) => x; move: (x true true) (x true false) (x false true) (x false false) => a b c d cd ab bd.
have squares := addr_ge0 (addr_ge0 (sqr_ge0 (1 - a - b)) (sqr_ge0 (1 - c - d)))
  (addr_ge0 (sqr_ge0 (one_half R - b)) (sqr_ge0 (one_half R - d))).
by apply: (le_by (ler_add (ler_add squares bd) (ler_add (ler_add ab ab) (ler_add cd cd)))); rewrite /one_half; field.
Qed.
