(* Finite sums, extrema and mixtures over an ordered field. *)
From Fairlot Require Export Paper Compatibility.
From mathcomp Require Export ring.

Lemma le_by (R : realFieldType) (a b c d : R) : c <= d -> b - a = d - c -> a <= b.
Proof. by move=> cd E; rewrite -subr_ge0 E subr_ge0. Qed.
Lemma lt_by (R : realFieldType) (a b c d : R) : c < d -> b - a = d - c -> a < b.
Proof. by move=> cd E; rewrite -subr_gt0 E subr_gt0. Qed.
(* The goal is the inequality H, rearranged. Debian's algebra-tactics has no lra. *)
Ltac rearrange H := first [apply: (le_by H) | apply: (lt_by H)]; ring.

Section Extrema.
Variables (R : realFieldType) (T : finType).
Implicit Types (P : pred T) (f g : T -> R).

Lemma largest P f t : P t -> exists2 s, P s & forall t, P t -> f t <= f s.
Proof. by move=> Pt; case: (arg_maxP f Pt) => s; exists s. Qed.

Lemma smallest P f t : P t -> exists2 s, P s & forall t, P t -> f s <= f t.
Proof. by move=> Pt; case: (arg_minP f Pt) => s; exists s. Qed.

Lemma max_ge P f t : P t -> f t <= \big[Num.max/0]_(s | P s) f s.
Proof.
move=> Pt; elim: (index_enum T) (mem_index_enum t) => // s r IH; rewrite inE big_cons.
by case/predU1P=> [<-|/IH le]; [rewrite Pt le_maxr lexx | case: ifP; rewrite // le_maxr le orbT].
Qed.

Lemma max_ge0 P f : 0 <= \big[Num.max/0]_(s | P s) f s.
Proof. by elim/big_rec: _ => // s m _ le; rewrite le_maxr le orbT. Qed.

Lemma max_le P f b : 0 <= b -> (forall t, P t -> f t <= b) -> \big[Num.max/0]_(s | P s) f s <= b.
Proof. by move=> b0 fb; elim/big_rec: _ => // s m /fb le mb; rewrite le_maxl le. Qed.

Lemma term_le P f t : (forall s, P s -> 0 <= f s) -> P t -> f t <= \sum_(s | P s) f s.
Proof. by move=> f0 Pt; rewrite (bigD1 t) //= ler_addl sumr_ge0 // => s /andP[/f0]. Qed.

Lemma sum_lt P f g t : (forall s, P s -> f s <= g s) -> P t -> f t < g t -> \sum_(s | P s) f s < \sum_(s | P s) g s.
Proof.
by move=> le Pt lt; rewrite (bigD1 t) // [X in _ < X](bigD1 t) //= ltr_le_add // ler_sum // => s /andP[/le].
Qed.

Lemma sum_squeeze f g : (forall t, f t <= g t) -> \sum_t g t <= \sum_t f t -> f =1 g.
Proof.
move=> le ge t; apply/eqP; rewrite eq_le le leNgt /=; apply: contraTN ge => lt.
by rewrite -ltNge (@sum_lt _ _ _ t).
Qed.

Lemma sum_at t f : \sum_s (s == t)%:R * f s = f t.
Proof. by rewrite (bigD1 t) //= eqxx mul1r big1 ?addr0 // => s /negbTE->; rewrite mul0r. Qed.

(* One step is small enough for finitely many positive gaps. *)
Lemma small_step (gap rate : T -> R) : exists2 eps, 0 < eps < 1 & forall t, 0 < gap t -> eps * rate t <= gap t.
Proof.
pose m := \big[Num.max/0]_(t | 0 < gap t) (rate t / gap t).
have m1 : 1 < m + 2%:R by rewrite ltr_paddl ?max_ge0 // ltr1n.
have m0 := lt_trans ltr01 m1; exists (m + 2%:R)^-1; first by rewrite invr_gt0 m0 invf_lt1.
move=> t g0; rewrite ler_pdivr_mull // -ler_pdivr_mulr // ler_paddr //.
exact: (@max_ge (fun t => 0 < gap t) (fun t => rate t / gap t)).
Qed.
End Extrema.

Section Mixtures.
Variables (R : realFieldType) (T : finType).
Implicit Types (P : pred T) (p q f g : T -> R).

Lemma mean_le P p f g : mixture P p -> (forall t, P t -> f t <= g t) -> mean p f <= mean p g.
Proof.
case=> p0 _ sup le; apply: ler_sum => t _.
by case: (eqVneq (p t) 0) => [->|/sup/le]; [rewrite !mul0r | apply: ler_wpmul2l].
Qed.

Lemma mean_eq P p f g : mixture P p -> (forall t, P t -> f t = g t) -> mean p f = mean p g.
Proof. by move=> mp E; apply/eqP; rewrite eq_le !(mean_le mp) // => t /E->. Qed.

Lemma eq_mean p f g : f =1 g -> mean p f = mean p g.
Proof. by move=> E; apply: eq_bigr => t _; rewrite E. Qed.

Lemma mean_const P p c : mixture P p -> mean p (fun=> c) = c.
Proof. by case=> _ p1 _; rewrite /mean -mulr_suml p1 mul1r. Qed.

Lemma mean_ub P p f c : mixture P p -> (forall t, P t -> f t <= c) -> mean p f <= c.
Proof. by move=> mp le; rewrite -(mean_const c mp) (mean_le mp). Qed.

Lemma mean_lb P p f c : mixture P p -> (forall t, P t -> c <= f t) -> c <= mean p f.
Proof. by move=> mp le; rewrite -(mean_const c mp) (mean_le mp). Qed.

Lemma mean_squeeze P p f c t : mixture P p -> (forall t, P t -> f t <= c) -> c <= mean p f -> p t != 0 -> f t = c.
Proof.
move=> mp le ge pt; have [p0 _ sup] := mp; apply: (mulfI pt).
apply: (@sum_squeeze _ _ (fun t => p t * f t) (fun t => p t * c)); last by rewrite -/(mean p _) (mean_const c mp).
by move=> s; case: (eqVneq (p s) 0) => [->|/sup/le]; [rewrite !mul0r | apply: ler_wpmul2l].
Qed.

Lemma mean_sum (K : finType) (Q : pred K) p (f : K -> T -> R) :
  \sum_(k | Q k) mean p (f k) = mean p (fun t => \sum_(k | Q k) f k t).
Proof. by rewrite exchange_big; apply: eq_bigr => t _; rewrite mulr_sumr. Qed.

Lemma mean_scale p c f : c * mean p f = mean p (fun t => c * f t).
Proof. by rewrite mulr_sumr; apply: eq_bigr => t _; rewrite mulrCA. Qed.

Lemma mean_certain t f : mean (certain t) f = f t.
Proof. exact: sum_at. Qed.

Lemma certain_mixture P t : P t -> mixture P (certain t : _ -> R).
Proof.
move=> Pt; split=> [s||s]; rewrite /certain ?ler0n //; last by case: (eqVneq s t) => [->|]; rewrite ?eqxx.
by rewrite -[RHS](sum_at t (fun=> 1)); apply: eq_bigr => s _; rewrite mulr1.
Qed.

Lemma mixture_support P p : mixture P p -> exists t, p t != 0.
Proof.
case=> _ p1 _; apply/existsP; apply: contraT; rewrite negb_exists => /forallP none.
by move: (oner_neq0 R); rewrite -p1 big1 ?eqxx // => t _; apply/eqP/negPn.
Qed.

Lemma mixture_sub P (Q : pred T) p : mixture P p -> (forall t, P t -> Q t) -> mixture Q p.
Proof. by case=> p0 p1 sup PQ; split=> // t /sup/PQ. Qed.

Lemma mixture_on_support P p : mixture P p -> mixture (fun t => p t != 0) p.
Proof. by case. Qed.

Definition blend (a : R) p q t := a * p t + (1 - a) * q t.

Lemma mean_blend a p q f : mean (blend a p q) f = a * mean p f + (1 - a) * mean q f.
Proof. by rewrite /mean !mulr_sumr -big_split; apply: eq_bigr => t _; rewrite /blend /=; ring. Qed.

Lemma blend_mixture P a p q : 0 <= a <= 1 -> mixture P p -> mixture P q -> mixture P (blend a p q).
Proof.
case/andP=> a0 a1 [p0 p1 ps] [q0 q1 qs]; split=> [t||t]; rewrite /blend.
- by rewrite addr_ge0 ?mulr_ge0 ?subr_ge0.
- by rewrite big_split /= -!mulr_sumr p1 q1; ring.
case: (eqVneq (p t) 0) => [->|/ps//]; case: (eqVneq (q t) 0) => [->|/qs//].
by rewrite !mulr0 addr0 eqxx.
Qed.

Lemma half_chance : 0 <= (2%:R^-1 : R) <= 1.
Proof. by rewrite invr_ge0 ler0n invf_le1 ?ler1n ?ltr0n. Qed.

Lemma mean_coin p q f : mean (blend 2%:R^-1 p q) f = (mean p f + mean q f) / 2%:R.
Proof. by rewrite mean_blend; field. Qed.
End Mixtures.

Section Images.
Variables (R : realFieldType) (T S : finType) (h : T -> S) (p : T -> R).
Definition image_of s := \sum_(t | h t == s) p t.

Lemma mean_image f : mean image_of f = mean p (fun t => f (h t)).
Proof.
rewrite [RHS](partition_big h predT) //; apply: eq_bigr => s _.
by rewrite mulr_suml; apply: eq_bigr => t /eqP->.
Qed.

Lemma image_mixture (P : pred T) (Q : pred S) : mixture P p -> (forall t, P t -> Q (h t)) -> mixture Q image_of.
Proof.
case=> p0 p1 sup PQ; split=> [s||s]; [exact: sumr_ge0 | by rewrite -p1 [RHS](partition_big h predT) |].
apply: contraR => nQ; apply/eqP/big1 => t /eqP ht; apply/eqP; apply: contraR nQ.
by move/sup/PQ; rewrite ht.
Qed.
End Images.

Section Mass.
Variables (R : realFieldType) (T : finType).
Implicit Types (x y : T -> R) (X Y : {set T}).

Lemma mass0 x : mass x set0 = 0.
Proof. exact: big_set0. Qed.
Lemma mass1 x e : mass x [set e] = x e.
Proof. exact: big_set1. Qed.
Lemma massT x : mass x setT = \sum_e x e.
Proof. by apply: eq_bigl => e; rewrite inE. Qed.
Lemma eq_mass x y X : {in X, x =1 y} -> mass x X = mass y X.
Proof. exact: eq_bigr. Qed.
Lemma mass_le x y X : {in X, forall e, x e <= y e} -> mass x X <= mass y X.
Proof. exact: ler_sum. Qed.
Lemma mass_ge0 x X : nonnegative x -> 0 <= mass x X.
Proof. by move=> x0; apply: sumr_ge0. Qed.
Lemma massID x X Y : mass x X = mass x (X :&: Y) + mass x (X :\: Y).
Proof. exact: big_setID. Qed.
Lemma massD1 x X e : e \in X -> mass x X = x e + mass x (X :\ e).
Proof. exact: big_setD1. Qed.
Lemma massB x y X : mass (fun e => x e - y e) X = mass x X - mass y X.
Proof. exact: sumrB. Qed.

Lemma massE x X : mass x X = \sum_e chi X e * x e.
Proof. by rewrite /mass big_mkcond; apply: eq_bigr => e _; rewrite /chi; case: ifP; rewrite ?mul1r ?mul0r. Qed.

Lemma mass_move x d a X : mass (fun e => x e + a * d e) X = mass x X + a * mass d X.
Proof. by rewrite /mass big_split mulr_sumr. Qed.

Lemma mass_sub x X Y : nonnegative x -> X \subset Y -> mass x X <= mass x Y.
Proof. by move=> x0 /setIidPr E; rewrite (massID x Y X) E ler_addl mass_ge0. Qed.

Lemma mass_modular x X Y : mass x (X :|: Y) + mass x (X :&: Y) = mass x X + mass x Y.
Proof.
rewrite !massE -!big_split; apply: eq_bigr => e _; rewrite /chi !inE.
by case: (e \in X); case: (e \in Y); rewrite //= addrC.
Qed.

Lemma mass_chi X Y : mass (chi X) Y = #|X :&: Y|%:R :> R.
Proof.
rewrite -sum1_card natr_sum -/(mass _ _) !massE; apply: eq_bigr => e _; rewrite /chi inE.
by case: (e \in X); case: (e \in Y); rewrite /= ?mulr0 ?mul0r.
Qed.

Lemma mass_certain (e : T) X : mass (certain e) X = chi X e :> R.
Proof. by rewrite massE -[RHS](sum_at e); apply: eq_bigr => f _; rewrite mulrC. Qed.

Lemma chi_le X Y e : X \subset Y -> chi X e <= chi Y e :> R.
Proof. by move/subsetP/(_ e); rewrite /chi; case: (e \in X) => [->|]; rewrite ?ler0n. Qed.
Lemma chi_ge0 X e : 0 <= chi X e :> R.
Proof. exact: ler0n. Qed.
Lemma chi_le1 X e : chi X e <= 1 :> R.
Proof. by rewrite lern1 leq_b1. Qed.
End Mass.
