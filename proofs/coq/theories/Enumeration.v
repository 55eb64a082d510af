(* Theorem 8: Algorithm 2 finds a fair lottery if there is one. *)
From Fairlot Require Export Constructions Efficiency Rounding.

(* Carathéodory's theorem. While the support is too large, some direction within it keeps the total and every mean. *)
Lemma caratheodory (R : realFieldType) (T : finType) (fs : seq (T -> R)) (p : T -> R) : mixture xpredT p ->
  exists q, [/\ mixture (fun t => p t != 0) q, (#|[set t | q t != 0%R]| <= size fs + 1)%N
    & all (fun f => mean q f == mean p f) fs].
Proof.
have [n] := ubnP #|[set t | p t != 0]|; elim: n p => // n IH p; set S := [set t | _] => size_S mp.
case: (leqP #|S| (size fs + 1)) => [few|many].
  by exists p; split=> //; [apply: mixture_on_support mp | elim: (fs) => //= f s ->; rewrite eqxx].
have [|d [[t0 moves] outside /= /andP[/eqP total kept]]] := @null_vector R _ S ((fun=> 1) :: fs).
  by rewrite /= -addn1.
have {}total : \sum_t d t = 0 by rewrite -[RHS]total; apply: eq_bigr => t _; rewrite mul1r.
have [t1 dt1] : exists t, 0 < d t.
  apply/existsP; apply: contraR moves; rewrite negb_exists => /forallP none.
  by rewrite (@sum_squeeze _ _ d (fun=> 0)) ?total ?big1 // => t; rewrite leNgt.
have [t dt least] := @smallest _ _ (fun t => 0 < d t) (fun t => p t / d t) _ dt1.
have [p0 p1 _] := mp; pose r s := p s - p t / d t * d s.
have inside s : r s != 0 -> p s != 0.
  by apply: contraNN => /eqP ps; rewrite /r (outside s) ?inE ps ?eqxx // mulr0 subrr.
have [||q [mq few same]] := IH r.
- rewrite -ltnS; apply: leq_trans size_S; rewrite ltnS; apply/proper_card/properP; split.
    by apply/subsetP => s /[!inE]/inside.
  exists t; first by apply: contraTT dt => /outside->; rewrite ltxx.
  by rewrite inE /r divfK ?subrr ?eqxx // gt_eqF.
- split=> // [s|]; last by rewrite sumrB -mulr_sumr total mulr0 subr0.
  rewrite subr_ge0; case: (ltrP 0 (d s)) => ds; first by rewrite -ler_pdivl_mulr ?least.
  by apply: le_trans (p0 s); rewrite mulr_ge0_le0 ?divr_ge0 ?(ltW dt).
exists q; split=> //; first exact: mixture_sub mq _.
elim: (fs) kept same => //= f s IHs /andP[/eqP zero /IHs rest] /andP[/eqP-> /rest->].
rewrite andbT -[mean p f]subr0 -(mulr0 (p t / d t)) -zero mulr_sumr -sumrB.
by apply/eqP/eq_bigr => k _; rewrite /r; set c := p t / d t; ring.
Qed.

Section Enumeration.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item).
Implicit Types (S : {set bundles agent item}) (p q : bundles agent item -> R).

Lemma uniform_mixture S : S != set0 -> mixture (fun A => A \in S) (uniform_on S : _ -> R).
Proof.
rewrite -card_gt0 lt0n => some; split=> [A||A]; first by rewrite mulr_ge0 ?invr_ge0 ?ler0n.
  by rewrite -mulr_sumr -massT mass_chi setIT mulVf ?pnatr_eq0.
by apply: contraR => /negbTE out; rewrite /uniform_on /chi out mulr0.
Qed.

Lemma passes_efficient S : @passes_8 R _ _ I S <-> efficient I (uniform_on S : _ -> R).
Proof.
split=> [zero q lq [le [i [e lt]]]|eff p s lp s0 gains].
  pose s j f := own I q j f - own I (uniform_on S) j f; have s0 j f : 0 <= s j f by rewrite subr_ge0.
  have /(_ _)/eqP := zero q s lq s0; rewrite pair_bigA gt_eqF => [/(_ _)/negP[]// j f|]; first by rewrite subrr.
  by apply: lt_le_trans (@term_le _ _ xpredT _ (i, e) _ _); rewrite ?subr_gt0.
apply: big1 => i _; apply: big1 => e _; apply/eqP; rewrite eq_le s0 andbT leNgt; apply/negP => gain.
apply: (eff p lp); split=> [j f|]; first by rearrange (ler_add (gains j f) (s0 j f)).
by exists i, e; rearrange (ltr_le_add gain (gains i e)).
Qed.

Lemma returned_fair most p : may_return I most p -> fair I p.
Proof.
case=> S [ok _ /passes_efficient eff [mp free]]; have lp : lottery I p := mixture_sub mp ok.
have [[A pA] [_ _ inside]] := (mixture_support mp, mp); have some : S != set0 by apply/set0Pn; exists A; apply: inside.
split=> //; apply: lemma_4_holds (mixture_sub (uniform_mixture some) ok) lp _ eff => B /eqP.
by rewrite mulf_eq0 invr_eq0 !pnatr_eq0 cards_eq0 (negbTE some) eqb0 => /(contraNeq (inside B)).
Qed.

(* It is enough to keep the means of some counts that decide envy. *)
Lemma small_support (K : finType) (used : {set K}) (f : K -> _ -> R) p : fair I p ->
  (forall q, lottery I q -> {in used, forall k, mean q (f k) = mean p (f k)} -> envy_free I q) ->
  exists q, may_return I (#|used| + 1) q.
Proof.
case=> lp eff _ decides; have [_ _ ok] := lp.
have [|q [mq]] := @caratheodory _ _ [seq f k | k in used] p; first exact: mixture_sub lp _.
rewrite size_image all_map; set S := [set A | _] => few /allP same; have [q0 q1 inside] := mq.
have drawn A : A \in S -> p A != 0 by rewrite inE => /inside.
have some : S != set0 by have [A qA] := mixture_support mq; apply/set0Pn; exists A; rewrite inE.
exists q, S; split=> // [A /drawn/ok//||].
  apply/passes_efficient; apply: lemma_4_holds lp _ _ eff => [|A /eqP pA].
    by apply: mixture_sub (uniform_mixture some) _ => A /drawn/ok.
  by rewrite /uniform_on /chi (contraTF (drawn A)) ?negbK ?mulr0.
split; first by split=> // A; rewrite inE.
by apply: decides (mixture_sub mq ok) _ => k ku; apply/eqP/same; rewrite mem_enum.
Qed.
End Enumeration.

Theorem theorem_8_holds : theorem_8.
Proof.
move=> R agent item I [_ closed _ _] n m; split=> [most p /returned_fair//|[p fp]]; have [lp _ free] := fp; split.
  rewrite -card_prod -cardsT => family.
  apply: (small_support (f := fun k A => chi (A k.1) k.2) fp) => q lq same i j e.
  have E k X : mass (marginals q k) X = mass (marginals p k) X by apply: eq_mass => f _; apply: (same (k, f)).
  by have := free i j e; rewrite !coveted_same // /own !E.
pose pairs := [set k : agent * agent | k.1 != k.2].
have -> : (n * (n - 1) * m)%N = #|setX pairs [set: item]|.
  rewrite cardsX cardsT -sum1dep_card -(pair_big_dep xpredT (fun i j => i != j) (fun _ _ => 1%N)) /=.
  congr (_ * _)%N; rewrite -sum_nat_const; apply: eq_bigr => i _.
  by rewrite subn1 -(cardC1 i) -sum1_card; apply: eq_bigl => j; rewrite eq_sym.
pose lead (k : agent * agent * item) (A : bundles agent item) : R := let U := top (place I k.1.1) k.2 in
  #|A k.1.1 :&: U|%:R - (rank (allowed I k.1.1) (A k.1.2 :&: U))%:R.
have leadE q i j e : own I q i e - coveted I q i j e = mean q (lead (i, j, e)).
  by rewrite ownE -sumrB; apply: eq_bigr => A _; rewrite -mulrBr.
apply: (small_support (f := lead) fp) => q lq same i j e; case: (eqVneq i j) => [<-|ne]; first exact: coveted_le.
by rewrite -subr_ge0 leadE same -?leadE ?subr_ge0 // !inE ne.
Qed.

Example theorem_8_example (R : realFieldType) : exists p : _ -> R, may_return sample 5 p.
Proof.
have [_ [|/(_ (fun _ _ => erefl))]] := theorem_8_holds R sample_in_paper; last by rewrite card_bool.
exists (coin R); split=> [||i j e]; first exact: coin_lottery.
  apply: (@welfare_efficient _ _ _ _ (fun=> borda R nat_of_bool)) => [i|A ok]; first exact: borda_consistent.
  rewrite /value /welfare; under eq_bigr do rewrite massE.
  rewrite exchange_big [X in _ <= X]exchange_big; apply: ler_sum => e _.
  rewrite -mulr_suml -mulr_sumr mulrC ler_pmul2l ?(borda_consistent R _).1 //.
  by apply: le_trans (supplied R e ok) _; rewrite big_bool /= !coin_halves two_halves.
by apply: le_trans (coveted_le _ _ _ (coin_lottery R)) (mass_le _) => f _; rewrite !coin_halves.
Qed.
