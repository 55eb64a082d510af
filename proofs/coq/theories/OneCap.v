(* Instances in which everybody may hold at most one item of a set C and any others: which marginals there are, and
   which trades an efficient lottery does not leave open. *)
From Fairlot Require Export Matroids.

Lemma positive_term (R : realFieldType) (T : finType) (P : pred T) (f : T -> R) :
  0 < \sum_(t | P t) f t -> exists2 t, P t & 0 < f t.
Proof.
move=> positive; apply/exists_inP; apply: contraTT positive => /exists_inPn none.
by rewrite -leNgt -oppr_ge0 -sumrN sumr_ge0 // => t /none; rewrite oppr_ge0 leNgt.
Qed.

Section OneCap.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item) (C : {set item}).

Definition one_of_at_most :=
  [/\ forall i X, (X \in allowed I i) = (#|X :&: C| <= 1)%N, forall e, supply I e = 1%N & pools I = [::]].
Hypothesis capped : one_of_at_most.

Lemma capped_matroids : matroids I.
Proof.
move=> i; have [rule _ _] := capped; split.
  by split=> [|X Y XY]; rewrite !rule ?set0I ?cards0 //; apply/leq_trans/subset_leq_card/setSI.
move=> X Y; rewrite !rule => okX okY more; case: (boolP (Y :\: C \subset X)) => [free|/subsetPn[e /setDP[eY eC] eX]].
  have fewer : (#|X :&: C| < #|Y :&: C|)%N.
    move: more; rewrite -(cardsID C X) -(cardsID C Y); apply: contraTT; rewrite -!leqNgt => le.
    by rewrite leq_add // subset_leq_card // subsetD free -setI_eq0 setIDAC setD_eq0 subsetIr.
  have /[!(ltnS, leqn0)]/eqP/cards0_eq none := leq_trans fewer okY.
  have /card_gt0P[e /setIP[eY eC]] := leq_ltn_trans (leq0n _) fewer; exists e.
    by rewrite inE eY andbT; apply/negP => eX; have := in_set0 e; rewrite -none inE eX eC.
  by rewrite rule setIUl none setU0 -(cards1 e) subset_leq_card ?subsetIl.
exists e; first by rewrite inE eX.
by rewrite rule setIUl (@disjoint_setI0 _ [set e]) ?disjoints1 // set0U.
Qed.

Definition fits (x : agent -> item -> R) :=
  [/\ forall i, nonnegative (x i), forall i, mass (x i) C <= 1 & forall e, \sum_i x i e <= 1].

Lemma marginals_fit p : lottery I p -> fits (marginals p).
Proof.
have [rule once _] := capped; move=> lp; split=> [i|i|e]; first exact: marginals_ge0 lp.
  by apply: conv_mass (marginals_conv i lp) _ => X; rewrite rule lern1.
by have := marginals_supplied e lp; rewrite once.
Qed.

Lemma fitting_lottery x : fits x -> exists2 p, lottery I p & marginals p =2 x.
Proof.
have [rule once none] := capped; case=> x0 cap supplied.
apply: matroid_lottery capped_matroids none _ _ => [i|e]; last by rewrite once.
split=> // X; have free : mass (x i) (X :\: C) <= #|X :\: C|%:R.
  rewrite -sumr_const; apply: ler_sum => e _; apply: le_trans (supplied e).
  by apply: (@term_le _ _ xpredT (x^~ e)) => // j _; apply: x0.
have outside : (X :\: C) :&: C = set0 by apply/setP => e; rewrite !inE; case: (e \in C); rewrite ?andbF.
rewrite (massID _ X C); case: (set_0Vmem (X :&: C)) => [->|[e /setIP[eX eC]]].
  by rewrite mass0 add0r (le_trans free) // ler_nat rank_ge ?subsetDl // rule outside cards0.
apply: le_trans (ler_add (le_trans (mass_sub (x0 i) (subsetIr X C)) (cap i)) free) _.
have -> : 1 + #|X :\: C|%:R = #|e |: X :\: C|%:R :> R by rewrite cardsU1 inE eC natrD.
rewrite ler_nat rank_ge ?subUset ?sub1set ?eX ?subsetDl //.
by rewrite rule setIUl outside setU0 -(cards1 e) subset_leq_card ?subsetIl.
Qed.

Variable p : bundles agent item -> R.
Hypotheses (lp : lottery I p) (eff : efficient I p).
Let x := marginals p.

Lemma no_trade (d : agent -> item -> R) : (forall i e, 0 < - d i e -> 0 < x i e) ->
  (forall i, 0 < mass (d i) C -> mass (x i) C < 1) -> (forall e, 0 < \sum_i d i e -> \sum_i x i e < 1) ->
  (forall i e, 0 <= mass (d i) (top (place I i) e)) -> forall i e, ~ 0 < mass (d i) (top (place I i) e).
Proof.
move=> held room left no_loss i0 e0 gain; have [x0 cap supplied] := marginals_fit lp.
pose gap k := match k with inl (inl (i, e)) => x i e | inl (inr i) => 1 - mass (x i) C | inr e => 1 - \sum_i x i e end.
pose rate k := match k with inl (inl (i, e)) => - d i e | inl (inr i) => mass (d i) C | inr e => \sum_i d i e end.
have [eps /andP[eps0 _] small] := small_step gap rate.
have within k : eps * rate k <= gap k.
  case: (ltrP 0 (rate k)) => pushed; [apply: small | apply: (@le_trans _ _ 0); first by rewrite pmulr_rle0].
    by case: k pushed => [[[i e] /held|i /room]|e /left]; rewrite //= subr_gt0.
  by case: k {pushed} => [[[i e]|i]|e]; rewrite /= ?subr_ge0 ?x0.
have [|q lq E] := @fitting_lottery (fun i e => x i e + eps * d i e).
  split=> [i e|i|e]; first by have /= le := within (inl (inl (i, e))); rearrange le.
    by rewrite mass_move -ler_subr_addl (within (inl (inr i))).
  by rewrite big_split -mulr_sumr -ler_subr_addl (within (inr e)).
have moved i e : own I q i e = own I p i e + eps * mass (d i) (top (place I i) e).
  by rewrite -mass_move; apply: eq_mass => f _.
apply: (eff lq); split=> [i e|]; first by rewrite moved ler_addl mulr_ge0 ?(ltW eps0).
by exists i0, e0; rewrite moved ltr_addl mulr_gt0.
Qed.

Lemma nothing_left i e : (e \in C -> mass (x i) C < 1) -> \sum_j x j e = 1.
Proof.
move=> room; have [_ _ /(_ e)] := marginals_fit lp; rewrite le_eqVlt => /predU1P[//|left].
pose d j f : R := (j == i)%:R * certain e f.
have massd j X : mass (d j) X = (j == i)%:R * chi X e by rewrite -mass_certain mulr_sumr.
case: (@no_trade d _ _ _ _ i e) => [j f|j|f|j f|]; rewrite ?massd ?mulr_ge0 ?ler0n //.
- by rewrite oppr_gt0 ltNge mulr_ge0 ?ler0n.
- by rewrite -natrM ltr0n mulnb lt0b => /andP[/eqP->].
- by rewrite sum_at ltr0n lt0b => /eqP->.
by rewrite eqxx /chi top_self mulr1 ltr01.
Qed.

(* If every item of W has a taker who would give another item of W for it, then some of these trades form a cycle. *)
Lemma no_cycle (W : {set item}) e0 : e0 \in W -> ~ {in W, forall e, exists i f,
  [/\ f \in W, 0 < x i f, (place I i e < place I i f)%N & e \in C -> mass (x i) C < 1]}.
Proof.
move=> e0W wanted; have /fin_all_exists[k trades] e : exists k : agent * item, e \in W ->
    [/\ k.2 \in W, 0 < x k.1 k.2, (place I k.1 e < place I k.1 k.2)%N & e \in C -> mass (x k.1) C < 1].
  case: (boolP (e \in W)) => [/wanted[i [f ok]]|_]; first by exists (i, f).
  by have [i _] := wanted e0 e0W; exists (i, e).
pose next e := (k e).2; pose closed (V : {set item}) := [&& V != set0, V \subset W & next @: V \subset V].
have [|V /and3P[nonempty /subsetP VW inside] least] := @arg_minnP _ W closed (fun V => #|V|).
  rewrite /closed subxx; apply/andP; split; first by apply/set0Pn; exists e0.
  by apply/subsetP => _ /imsetP[e /trades[? _ _ _] ->].
have /eqP onto : next @: V == V.
  rewrite eqEcard inside least // /closed imset_eq0 nonempty imsetS // andbT.
  by apply/subsetP => e /(subsetP inside)/VW.
have /imset_injP one_one : #|next @: V| == #|V| by rewrite onto.
pose d i f : R := \sum_(e in V | (k e).1 == i) (certain e f - certain (next e) f).
have massd i X : mass (d i) X = \sum_(e in V | (k e).1 == i) (chi X e - chi X (next e)).
  by rewrite /mass exchange_big; apply: eq_bigr => e _; rewrite sumrB -!/(mass _ _) !mass_certain.
have better i g e : (e \in V) && ((k e).1 == i) ->
    0 <= chi (top (place I i) g) e - chi (top (place I i) g) (next e) :> R.
  case/andP=> /VW/trades[_ _ /ltnW le _] /eqP<-; rewrite subr_ge0 ler_nat !inE.
  by case: (leqP _ (place I _ g)) => // /(leq_trans le)->.
have /set0Pn[e1 e1V] := nonempty; apply: (@no_trade d _ _ _ _ (k e1).1 e1) => [i f|i|f|i g|].
- rewrite -sumrN => /positive_term[e /andP[/VW/trades[_ held _ _] /eqP<-]]; rewrite opprB subr_gt0 ltr_nat.
  by case: (eqVneq f (next e)) => [->|].
- rewrite massd => /positive_term[e /andP[/VW/trades[_ _ _ room] /eqP<-]]; rewrite subr_gt0 ltr_nat.
  by case: (e \in C) room => // /(_ isT).
- rewrite -(partition_big (fun e => (k e).1) xpredT) //= sumrB.
  by rewrite -(big_imset (fun e => certain e f) one_one) /= onto subrr ltxx.
- by rewrite massd; apply/sumr_ge0/better.
rewrite massd; apply: lt_le_trans (@term_le _ _ _ _ e1 (better _ _) _); last by rewrite e1V eqxx.
by have [_ _ lt _] := trades e1 (VW _ e1V); rewrite /chi !inE leqnn leqNgt lt subr0 ltr01.
Qed.
End OneCap.
