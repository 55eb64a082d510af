(* A sum of squared means has a least value over mixtures, in any ordered field and so without compactness.
   Hence the convex programme of Theorem 9 has an optimum. *)
From Fairlot Require Export Constructions Symmetry.

Section Nearest.
Variables (R : realFieldType) (T K : finType) (f : K -> T -> R).
Implicit Types (p q r b : T -> R) (S : {set T}).

Let product p q := \sum_k mean p (f k) * mean q (f k).
Let slope p t := \sum_k mean p (f k) * f k t.
Let plus p a q t := p t + a * q t.

Let mean_plus p a q g : mean (plus p a q) g = mean p g + a * mean q g.
Proof. by rewrite /mean mulr_sumr -big_split; apply: eq_bigr => t _; rewrite /plus /=; ring. Qed.
Let sum_plus p a q : \sum_t plus p a q t = \sum_t p t + a * \sum_t q t.
Proof. by rewrite big_split mulr_sumr. Qed.
Let slope_plus p a q t : slope (plus p a q) t = slope p t + a * slope q t.
Proof. by rewrite /slope mulr_sumr -big_split; apply: eq_bigr => k _; rewrite mean_plus /=; ring. Qed.
Let productE p q : product p q = mean q (slope p).
Proof. by rewrite -mean_sum; apply: eq_bigr => k _; rewrite mean_scale. Qed.
Let product_level p q c : (forall t, q t != 0 -> slope p t = c) -> product p q = (\sum_t q t) * c.
Proof.
move=> level; rewrite productE mulr_suml; apply: eq_bigr => t _.
by case: (eqVneq (q t) 0) => [->|/level->]; rewrite ?mul0r.
Qed.

(* Gram and Schmidt's step: moving weight among t0 and the members of s can make their slopes equal. *)
Lemma levelled t0 (s : seq T) b : exists r, [/\ \sum_t r t = \sum_t b t,
  forall t, t \notin t0 :: s -> r t = b t & {in t0 :: s, forall t, slope r t = slope r t0}].
Proof.
elim: s b => [|t s IH] b; first by exists b; split=> // t /[!inE]/eqP->.
have [r [total fixed level]] := IH b; have [d [total_d fixed_d level_d]] := IH (plus (certain t) (-1) (certain t0)).
have sum1 (u : T) : \sum_v certain u v = 1 :> R by case: (@certain_mixture R T xpredT u).
rewrite sum_plus !sum1 mulr1 subrr in total_d.
have memE u : (u \in [:: t0, t & s]) = (u == t) || (u \in t0 :: s) by rewrite !inE orbCA.
have d_out u : u \notin [:: t0, t & s] -> d u = 0.
  rewrite memE negb_or => /andP[/negbTE ut out]; rewrite fixed_d // /plus /certain ut.
  by move: out; rewrite inE negb_or => /andP[/negbTE-> _]; rewrite mulr0 addr0.
pose gap p := slope p t - slope p t0.
suff [a closes] : exists a, gap r + a * gap d = 0.
  exists (plus r a d); split=> [|u out|u]; first by rewrite sum_plus total_d mulr0 addr0.
    by rewrite /plus d_out // mulr0 addr0 fixed //; apply: contra out; rewrite memE orbC => ->.
  rewrite memE !slope_plus => /orP[/eqP->|us]; last by rewrite level // level_d.
  by apply/subr0_eq; rewrite -closes /gap; ring.
case: (eqVneq (gap d) 0) => [flat|steep]; last by exists (- gap r / gap d); rewrite divfK ?subrr.
exists 0; rewrite mul0r addr0; case: (boolP (t \in t0 :: s)) => [/level E|new]; first by rewrite /gap E subrr.
have against p : {in t0 :: s, forall u, slope p u = slope p t0} -> product p d = gap p.
  move=> even; have dt : d t = 1.
    rewrite fixed_d // /plus /certain eqxx; move: new; rewrite inE negb_or => /andP[/negbTE-> _].
    by rewrite mulr0 addr0.
  rewrite productE -[LHS]subr0 -(mul0r (slope p t0)) -total_d mulr_suml -sumrB (bigD1 t) //= dt !mul1r.
  rewrite big1 ?addr0 // => u /negbTE ut; case: (boolP (u \in t0 :: s)) => [/even->|out]; first exact: subrr.
  by rewrite d_out ?memE ?ut // !mul0r subrr.
rewrite -against //; apply: big1 => k _; move: flat; rewrite -against // => /psumr_eq0P zero.
by have /(_ _)/eqP := zero (fun k _ => sqr_ge0 _) k; rewrite mulf_eq0 orbb => /(_ isT)/eqP->; rewrite mulr0.
Qed.

(* The cost falls along the way to such an r. So either r is a mixture, or the least cost is on a smaller face. *)
Lemma least_on_face S : S != set0 ->
  exists2 p, mixture (fun t => t \in S) p & forall q, mixture (fun t => t \in S) q -> product p p <= product q q.
Proof.
have [n] := ubnP #|S|; elim: n S => // n IH S size_S /set0Pn[t0 t0S].
have [r [total fixed level]] := levelled t0 (enum S) (certain t0).
have [_ + _] := @certain_mixture R _ xpredT t0 isT; rewrite -total => {}total.
have r_in t : r t != 0 -> t \in S.
  apply: contraR => out; have /negbTE ne : t != t0 by apply: contraNneq out => ->.
  by rewrite fixed /certain ?inE ne // mem_enum.
pose toward q a := blend a r q.
have falls q a : mixture (fun t => t \in S) q -> 0 <= a <= 1 -> product (toward q a) (toward q a) <= product q q.
  case=> _ q1 q_in /andP[a0 a1]; have even t : t \in S -> slope r t = slope r t0.
    by move=> tS; apply: level; rewrite inE mem_enum tS orbT.
  have rq : product r q = product r r.
    by rewrite !(@product_level r _ (slope r t0)) ?q1 ?total // => t; [move/r_in | move/q_in]; apply: even.
  have apart : 0 <= a * (1 + (1 - a)) * \sum_k (mean q (f k) - mean r (f k)) ^+ 2.
    apply: mulr_ge0; last by apply: sumr_ge0 => k _; apply: sqr_ge0.
    by rewrite mulr_ge0 // addr_ge0 ?ler01 // subr_ge0.
  have zero : (a + a) * (product r q - product r r) = 0 by rewrite rq subrr mulr0.
  apply: (le_by apart); rewrite subr0; apply: etrans (addr0 _); rewrite -[X in _ = _ + X]zero /product.
  by rewrite -!sumrB !mulr_sumr -big_split; apply: eq_bigr => k _; rewrite mean_blend /=; ring.
have ends q : product (toward q 1) (toward q 1) = product r r.
  by apply: eq_bigr => k _; rewrite mean_blend subrr mul0r addr0 mul1r.
case: (pickP (fun t => r t < 0)) => [t1 negative|positive]; last first.
  exists r => [|q mq]; first by split=> // t; rewrite leNgt positive.
  by rewrite -(ends q) falls // lexx ler01.
have faces (s : seq T) : exists2 p, mixture (fun t => t \in S) p &
    forall t q, t \in s -> t \in S -> mixture (fun u => u \in S :\ t) q -> product p p <= product q q.
  elim: s => [|t s [p mp best]]; first by exists (certain t0); first exact: certain_mixture.
  case: (boolP ((t \in S) && (S :\ t != set0))) => [/andP[tS some]|none]; last first.
    exists p => // u q /predU1P[-> tS mq|]; last exact: best.
    have [[v qv] [_ _ q_in]] := (mixture_support mq, mq).
    by case/negP: none; rewrite tS; apply/set0Pn; exists v; apply: q_in.
  have [|p' mp' best'] := IH _ _ some; first by rewrite (cardsD1 t) tS in size_S.
  case: (lerP (product p p) (product p' p')) => [le|/ltW le].
    by exists p => // u q /predU1P[-> _ /best'|]; [apply: le_trans | apply: best].
  exists p' => [|u q /predU1P[-> _ /best'//|us uS /(best _ _ us uS)]]; last exact: le_trans.
  by apply: mixture_sub mp' _ => u /setD1P[].
have [p mp best] := faces (enum T); exists p => // q mq; have [q0 q1 q_in] := mq.
have [t rt first] := @smallest _ _ (fun t => r t < 0) (fun t => q t / (q t - r t)) _ negative.
have gap u : r u < 0 -> 0 < q u - r u by rewrite subr_gt0 => /lt_le_trans; apply.
set a := q t / _ in first; have a0 : 0 <= a by rewrite divr_ge0 // ltW ?gap.
have a1 : a <= 1 by rewrite ler_pdivr_mulr ?gap // mul1r ler_addl oppr_ge0 ltW.
apply: le_trans (falls q a mq _); last by rewrite a0.
apply: (best t); rewrite ?mem_enum ?r_in ?lt_eqF //; rewrite /toward /blend; split=> [u||u].
- case: (ltrP (r u) 0) => ru; last by rewrite addr_ge0 ?(mulr_ge0 a0) // mulr_ge0 ?subr_ge0.
  by have := first u ru; rewrite ler_pdivl_mulr ?gap // => le; rearrange le.
- by rewrite big_split /= -!mulr_sumr total q1; ring.
rewrite !inE; case: (eqVneq u t) => [->|_] /=; first by case/eqP; rewrite /a; field; rewrite gt_eqF ?gap.
case: (eqVneq (r u) 0) => [->|/r_in//]; case: (eqVneq (q u) 0) => [->|/q_in//].
by rewrite !mulr0 addr0 eqxx.
Qed.
End Nearest.

Theorem convex_optimum_holds : convex_optimum.
Proof.
move=> R agent item I [strict closed _ _]; split=> [|p q least [lq /(_ p least.1) le] i]; last first.
  by apply: (sd_antisym (strict i)) => e; have := least_unique i e least lq le; rewrite /own => ->.
pose missed (k : agent * item) (A : bundles agent item) : R :=
  mass (fun f => 1 - chi (A k.1) f) (top (place I k.1) k.2).
have shortfallE p : lottery I p -> shortfall I p = \sum_k mean p (missed k) * mean p (missed k).
  move=> lp; rewrite /shortfall pair_bigA; apply: eq_bigr => k _; rewrite -expr2 -mean_sum; congr (_ ^+ 2).
  by apply: eq_bigr => f _; rewrite -{1}(mean_const 1 lp) -sumrB; apply: eq_bigr => A _; rewrite mulrBr.
have [|p mp least] := @least_on_face _ _ _ missed [set A | assignment I A].
  by apply/set0Pn; exists [ffun=> set0]; rewrite inE nothing_assignment.
have lp : lottery I p by apply: mixture_sub mp _ => A; rewrite inE.
exists p; split=> // q lq; rewrite !shortfallE //; apply: least.
by apply: mixture_sub lq _ => A; rewrite inE.
Qed.

Example convex_optimum_example (R : realFieldType) : exists p : _ -> R, least_shortfall sample p.
Proof. by have [] := convex_optimum_holds R sample_in_paper. Qed.
