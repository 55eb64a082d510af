(* How an agent's plans depend on the closing times: she has one, limits of plans are plans, and so are mixtures. *)
From Fairlot Require Export QuotaPlans Farkas.

Section Plans.
Variables (R : realFieldType) (item : finType) (F : {set {set item}}) (place : item -> nat).
Implicit Types (b x y z : item -> R) (p q : {set item} -> R) (S : {set item}).

Definition row_of p e := mean p (chi^~ e).
Definition deadline b S := \big[Num.max/0]_(e in S) b e.

Lemma deadline_ge b S e : e \in S -> b e <= deadline b S.
Proof. exact: (@max_ge _ _ (fun e => e \in S)). Qed.

Lemma deadline_attained b S : exists2 o, deadline b S = oapp b 0 o & forall b', oapp b' 0 o <= deadline b' S.
Proof.
rewrite {1}/deadline; elim/big_rec: _ => [|e t eS IH]; first by exists None => // b'; apply: max_ge0.
by rewrite maxEle; case: ifP => // _; exists (Some e) => // b'; apply: deadline_ge.
Qed.

(* The sets that close by a time jump as b moves, but these limits do not. *)
Lemma fitsP b x : fits b F x <-> conv F x /\ forall S, mass x S <= deadline b S.
Proof.
split=> -[cx le]; split=> //.
  move=> S; apply: le_trans (le _ (max_ge0 _ _)); apply/(mass_sub (conv_ge0 cx))/subsetP => e eS.
  by rewrite inE deadline_ge.
by move=> t t0; apply: le_trans (le _) (max_le t0 _) => e; rewrite inE.
Qed.

Lemma eq_plan b x y : x =1 y -> plan b F place x -> plan b F place y.
Proof.
move=> E [[cx on_time] most]; split=> [|e z fz same]; last by rewrite -E most // => f fe /(same f fe)->.
by split=> [|t /on_time]; [apply: eq_conv cx | rewrite (eq_mass (in1W E))].
Qed.

(* The order in which she turns to the items, as a ranking. *)
Definition turn b e := #|[set f | sooner b place f e]|.

Lemma sooner_turn b e f : sooner b place e f = (turn b e < turn b f)%N.
Proof.
have via g h k : sooner b place g k -> sooner b place g h || sooner b place h k.
  rewrite /sooner; case: (ltngtP (place g) (place h)) => [//|hg|->] /=.
    by case/orP=> [/(ltn_trans hg)->|/andP[/eqP<- _]]; rewrite ?hg.
  case/orP=> [->|/andP[-> kg]]; rewrite ?orbT //=.
  by case: (ltrP (b h) (b g)) => // /(lt_le_trans kg)->; rewrite orbT.
have asym g h : sooner b place g h -> ~~ sooner b place h g.
  by rewrite /sooner; case: ltngtP => //= _ /ltW; rewrite leNgt.
have fewer g h : ~~ sooner b place h g -> [set k | sooner b place k g] \subset [set k | sooner b place k h].
  by move/negbTE=> hg; apply/subsetP => k; rewrite !inE => /(via _ h); rewrite hg orbF.
apply/idP/idP => [ef|]; last by apply: contraTT => /fewer/subset_leq_card; rewrite -leqNgt.
by apply/proper_card/properP; split; [apply/fewer/asym | exists e; rewrite inE // /sooner ltnn ltxx andbF].
Qed.

(* Without losing any of the items D, she can take a largest amount of e. *)
Lemma take_most b x (D : {set item}) e : fits b F x -> exists y, [/\ fits b F y, {in D, forall f, x f <= y f}
  & forall z, fits b F z -> {in D, forall f, x f <= z f} -> z e <= y e].
Proof.
pose amount (c : {set item} + item) X : R := match c with inl U => -1 * #|X :&: U|%:R | inr f => chi D f * chi X f end.
pose least (c : {set item} + item) := match c with inl U => -1 * deadline b U | inr f => chi D f * x f end.
have meetsP q z : z =1 row_of q -> (forall c, least c <= mean q (amount c)) <->
    (forall S, mass z S <= deadline b S) /\ {in D, forall f, x f <= z f}.
  move=> E; have timeE S : (least (inl S) <= mean q (amount (inl S))) = (mass z S <= deadline b S).
    by rewrite -mean_scale /= !mulN1r ler_opp2 (eq_mass (in1W E)) (mass_mean q id).
  have keepE f : (least (inr f) <= mean q (amount (inr f))) = (f \in D) ==> (x f <= z f).
    by rewrite -mean_scale /= E /chi; case: (f \in D); rewrite ?mul1r ?mul0r ?lexx.
  split=> [le|[on_time keeps] [S|f]]; rewrite ?timeE ?keepE //; last exact/implyP/keeps.
  by split=> [S|f]; [rewrite -timeE | apply/implyP; rewrite -keepE].
case/fitsP=> -[p mp xp] on_time.
have [|q [mq /(meetsP _ _ (frefl _))[timely keeps]] most] :=
  @best_mixture _ _ _ (fun X => X \in F) amount least (chi^~ e) p.
  by split=> //; apply/(meetsP _ _ xp); split.
exists (row_of q); split=> // [|z /fitsP[[r mr zr] le] kept]; first by apply/fitsP; split=> //; exists q.
by rewrite zr most //; split=> //; apply/(meetsP _ _ zr).
Qed.

Lemma plan_exists b : set0 \in F -> exists x, plan b F place x.
Proof.
move=> F0; suff /(_ setT)[x fx most] (D : {set item}) : exists2 x, fits b F x & forall e z, e \in D -> fits b F z ->
    {in D, forall f, f != e -> ~~ sooner b place e f -> x f <= z f} -> z e <= x e.
  by exists x; split=> // e z fz same; apply: most => // f _ fe /(same f fe)->.
have [n] := ubnP #|D|; elim: n D => // n IH D; case: (set_0Vmem D) => [-> _|[e0 e0D]].
  exists (chi set0) => [|e z]; last by rewrite inE.
  split=> [|t t0]; last by rewrite mass_chi set0I cards0.
  by exists (certain set0) => [|e]; [apply: certain_mixture | rewrite mean_certain].
case: (@arg_maxnP _ e0 (fun e => e \in D) (turn b) e0D) => e eD last; rewrite (cardsD1 e) eD => /IH[x fx most].
have [y [fy keeps best]] := take_most (D :\ e) e fx; exists y => // g z gD fz.
case: (eqVneq g e) => [->|ge] more.
  apply: best => // f /[dup]/keeps/le_trans le /setD1P[fe fD]; apply/le/more => //.
  by rewrite sooner_turn -leqNgt; apply: last.
have gD' : g \in D :\ e by rewrite !inE ge.
apply: le_trans (keeps g gD'); apply: most => // f /[dup]/keeps/le_trans le /setD1P[_ fD] fg early.
exact/le/more.
Qed.

(* New times and a new row that keep every tight limit tight are again a plan. Any gain on the new row would, scaled
   down, be a gain on the old. *)
Lemma plan_closed b b' p p' : mixture (fun X => X \in F) p -> mixture (fun X => p X != 0) p' ->
  (forall e f, b e <= b f -> b' e <= b' f) ->
  (forall S o, (oapp b 0 o <= mass (row_of p) S -> oapp b' 0 o <= mass (row_of p') S) /\
               (mass (row_of p) S <= oapp b 0 o -> mass (row_of p') S <= oapp b' 0 o)) ->
  plan b F place (row_of p) -> plan b' F place (row_of p').
Proof.
move=> [p0 p1 pF] mp' order signs [/fitsP[_ on_time] most]; split=> [|e z /fitsP[[r [r0 r1 rF] zr] timely] same].
  apply/fitsP; split=> [|S]; first by exists p' => //; apply: mixture_sub mp' _.
  by have [o E le] := deadline_attained b S; apply: le_trans (le b'); apply: (signs S o).2; rewrite -E.
pose d f := z f - row_of p' f; have [p'0 p'1 inside] := mp'.
have [eps /andP[eps0 _] small] := small_step
  (fun c : {set item} + {set item} => match c with inl X => p X | inr U => deadline b U - mass (row_of p) U end)
  (fun c => match c with inl X => p' X | inr U => mass d U end).
rewrite -subr_le0 -(pmulr_rle0 _ eps0) -(ger_addl (row_of p e)).
apply: (most e (fun f => row_of p f + eps * d f)) => [|f fe early]; last first.
  rewrite /d same ?subrr ?mulr0 ?addr0 //; apply: contra early; rewrite /sooner !ltNge.
  by case/orP=> [->//|/andP[-> /(contra (order e f))->]]; rewrite orbT.
apply/fitsP; split=> [|S].
  have unused X : p X = 0 -> p' X = 0 by move=> E; apply/eqP/contraT => /inside; rewrite E eqxx.
  exists (fun X => p X + eps * (r X - p' X)) => [|f]; last first.
    by rewrite /d zr /row_of /mean -sumrB mulr_sumr -big_split; apply: eq_bigr => X _ /=; ring.
  split=> [X||X].
  - rewrite mulrBr addrCA addr_ge0 ?mulr_ge0 ?(ltW eps0) // subr_ge0.
    by have := p0 X; rewrite le0r => /predU1P[E|/(small (inl X))//]; rewrite unused // E mulr0.
  - by rewrite big_split /= -mulr_sumr sumrB p1 r1 p'1 subrr mulr0 addr0.
  case: (eqVneq (p X) 0) => [E|/pF//]; case: (eqVneq (r X) 0) => [->|/rF//].
  by rewrite E unused // subrr mulr0 addr0 eqxx.
rewrite mass_move; case: (ltrP (mass (row_of p) S) (deadline b S)) => [room|tight].
  by rewrite -ler_subr_addl (small (inr S)) // subr_gt0.
apply: le_trans (on_time S); rewrite ger_addl pmulr_rle0 // massB subr_le0 (le_trans (timely S)) //.
by have [o -> le] := deadline_attained b' S; apply/(signs S o).1/(le_trans (le b)).
Qed.

Section Between.
Variables (b x : item -> R).
Hypothesis between : forall S,
  (exists2 y, plan b F place y & mass y S <= mass x S) /\ exists2 y, plan b F place y & mass x S <= mass y S.

(* Without ties there is only one plan. *)
Lemma strict_plan_between : injective place -> plan b F place x.
Proof.
move=> strict; have [[y py _] _] := between set0; apply: eq_plan (py) => e.
have unique z : plan b F place z -> z =1 y.
  move=> pz; case: (first_difference place z y) => // -[f]; rewrite neq_lt => /orP[] lt same.
    by case: (plan_lex strict pz py.1); exists f => // g /same.
  by case: (plan_lex strict py pz.1); exists f.
have [[lo /unique Elo +] [hi /unique Ehi]] := between [set e].
by rewrite !mass1 Elo Ehi => le ge; apply/eqP; rewrite eq_le le.
Qed.

(* Under a quota, every plan has the most that fits of the items up to each turn. *)
Lemma quota_plan_between listed k : F = quota listed k -> nonnegative b -> conv F x -> plan b F place x.
Proof.
move=> EF b0 cx; split=> [|e z fz same].
  by split=> // t t0; have [_ [y [[_ /(_ t t0) on_time] _] /le_trans]] := between (closed_by b t); apply.
have [[y [fy most] le] _] := between (top (turn b) e).
have py : plan b F (turn b) y.
  split=> // f w fw agrees; apply: most => // g gf early; apply: agrees => //; apply: contra early.
  case/orP=> [|/andP[/eqP tie gf']]; first by rewrite sooner_turn.
  have := sooner_turn b f g; have := sooner_turn b g f; rewrite tie ltnn /sooner gf'.
  by case: ltngtP.
rewrite EF in py fz; have := le_trans (plan_dominates b0 py fz e) le.
rewrite !(massD1 _ (top_self _ e)) (@eq_mass _ _ z x) ?ler_add2r // => f; rewrite !inE => /andP[fe early].
by rewrite same // sooner_turn -leqNgt.
Qed.
End Between.
End Plans.
