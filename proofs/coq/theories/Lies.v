(* No fair mechanism is weakly strategy-proof. Let agent `true` rank a, b, c and agent `false` rank b, c, a. By
   reporting b, a, c the first would get (1, 1/2, 0), and so she must get that anyway. Then the second gets (0, 1/2, 1),
   and by the same lie would get (0, 1, 1/2). *)
From Fairlot Require Export Examples OneCap.

Section Lies.
Variable R : realFieldType.
Let a := @Ordinal 3 0 isT. Let b := @Ordinal 3 1 isT. Let c := @Ordinal 3 2 isT.
Let half : R := 2%:R^-1.

Lemma three_items (P : 'I_3 -> Prop) : P a -> P b -> P c -> forall e, P e.
Proof. by move=> Pa Pb Pc [[|[|[|//]]] lt]; rewrite (bool_irrelevance lt isT). Qed.

Lemma mass_top (x : 'I_3 -> R) place e : mass x (top place e) =
  (place a <= place e)%N%:R * x a + (place b <= place e)%N%:R * x b + (place c <= place e)%N%:R * x c.
Proof.
rewrite massE (perm_big [:: a; b; c]); first by rewrite !big_cons big_nil /chi !inE /= addr0 addrA.
by apply: uniq_perm (index_enum_uniq _) _ _ => // f; rewrite mem_index_enum; elim/three_items: f.
Qed.

Definition unconstrained (places : bool -> 'I_3 -> nat) := Instance places (fun=> setT) (fun=> 1%N) [::].

Section Fair.
Variables (places : bool -> 'I_3 -> nat) (p : bundles bool 'I_3 -> R).
Hypothesis fair_p : fair (unconstrained places) p.
Notation x := (marginals p true).

Let no_cap : one_of_at_most (unconstrained places) set0.
Proof. by split=> // i X; rewrite setI0 cards0 inE. Qed.

Lemma the_rest e : marginals p false e = 1 - x e.
Proof.
have [lp eff _] := fair_p; have := nothing_left no_cap lp eff (i := true) (e := e).
by rewrite inE big_bool => <- //=; rewrite addrC addKr.
Qed.

Lemma chances e : 0 <= x e /\ x e <= 1.
Proof. by have [/(marginals_conv true) cx _ _] := fair_p; rewrite (conv_ge0 cx) (conv_le1 _ cx). Qed.

Lemma content_with i e : mass (marginals p (~~ i)) (top (places i) e) <= mass (marginals p i) (top (places i) e).
Proof. by have [lp _ /(_ i (~~ i) e)] := fair_p; rewrite coveted_same //; apply: (capped_matroids no_cap i).1. Qed.

Lemma no_swap e f : (places true e < places true f)%N -> (places false f < places false e)%N -> x f = 0 \/ x e = 1.
Proof.
move=> ef fe; have [lp eff _] := fair_p; have [[+ _] [_ +]] := (chances f, chances e).
rewrite le0r le_eqVlt => /predU1P[|held]; first by left.
case/predU1P=> [|lacked]; first by right.
case: (no_cycle no_cap lp eff (set21 e f)) => _ /set2P[]->; [exists true, f | exists false, e];
  by rewrite !inE eqxx ?orbT ?the_rest ?subr_gt0.
Qed.
End Fair.

Let ranked (ranking : seq 'I_3) e := index e ranking.
Let abc := ranked [:: a; b; c]. Let bca := ranked [:: b; c; a]. Let bac := ranked [:: b; a; c].
Let truth := unconstrained (fun i => if i then abc else bca).

Let squeeze (u v : R) : u <= v -> v <= u -> u = v.
Proof. by move=> uv vu; apply/eqP; rewrite eq_le uv. Qed.
Let doubled (u v : R) : 2%:R * u <= 2%:R * v -> u <= v.
Proof. by rewrite ler_pmul2l ?ltr0n. Qed.
(* The goal follows from agent i's lack of envy at item e. *)
Let by_envy places p i e (u v : R) : fair (unconstrained places) p -> let x := marginals p true in
  let lead f := (places i f <= places i e)%N%:R * (if i then x f - half else half - x f) in
  v - u = lead a + lead b + lead c -> u <= v.
Proof.
move=> fp x lead E; rewrite -subr_ge0 E; apply/doubled/(le_by (content_with fp i e)).
by rewrite !mass_top /lead /half /x; case: (i); rewrite /= !(the_rest fp); field.
Qed.
Ltac envy fp i e := by apply: (by_envy (i := i) (e := e) fp); rewrite /= /half; field.

Notation x p := (marginals p true).

Lemma first_lie p : fair (misreported truth true bac) p -> [/\ x p a = 1, x p b = half & x p c = 0].
Proof.
move=> fp; have xb : x p b = half by apply: squeeze; [envy fp false b | envy fp true b].
have : x p a + x p b + x p c = 1 + half by apply: squeeze; [envy fp false a | envy fp true c].
rewrite xb addrAC => /addIr sum; have [] // := no_swap fp (e := a) (f := c) => E; move: sum; rewrite E.
  by rewrite addr0.
by move/(canRL (addKr _)); rewrite addNr.
Qed.

Lemma second_lie p : fair (misreported truth false bac) p -> [/\ x p a = 1, x p b = 0 & x p c = half].
Proof.
move=> fp; have sum : x p a + x p b = 1 by apply: squeeze; [envy fp false a | envy fp true b].
have : x p a + x p b + x p c = 1 + half by apply: squeeze; [envy fp false c | envy fp true c].
rewrite sum => /addrI xc; have [] // := no_swap fp (e := a) (f := b) => E; move: sum; rewrite E.
  by rewrite addr0.
by move/(canRL (addKr _)); rewrite addNr.
Qed.

Lemma some_lie_pays (returns : _ -> (bundles bool 'I_3 -> R) -> Prop) :
  ~ forall I, as_in_paper I -> (forall i, allowed I i = setT) ->
    (exists2 p, returns I p & fair I p) /\ weakly_strategy_proof returns I.
Proof.
have paper places : (forall i, injective (places i)) -> as_in_paper (unconstrained places).
  by split=> // i; split=> *; rewrite inE.
move=> mechanism; have works places strict := mechanism _ (paper places strict) (fun=> erefl).
have strict : [/\ injective abc, injective bca & injective bac] by split; do 2!elim/three_items.
have [s1 s2 lie] := strict; have [|[p returned fp] proof] := works (place truth); first by case.
have [|[q1 returned1 fq1] _] := works (place (misreported truth true bac)); first by case.
have [|[q2 returned2 fq2] _] := works (place (misreported truth false bac)); first by case.
have [[a1 b1 c1] [a2 b2 c2]] := (first_lie fq1, second_lie fq2).
have same : marginals q1 true =1 marginals p true.
  apply: proof lie returned returned1 _ => e; rewrite !mass_top a1 b1 c1.
  have total : x p a + x p b + x p c <= 1 + half by envy fp false a.
  elim/three_items: e => /=;
    [rearrange (chances fp a).2 | rearrange (ler_add total (chances fp c).1) | rearrange total].
have : marginals q2 false =1 marginals p false.
  apply: proof lie returned returned2 _ => e; rewrite !mass_top !(the_rest fp) !(the_rest fq2) -!same a1 b1 c1 a2 b2 c2.
  by elim/three_items: e => /=;
    [rearrange (lexx half) | rearrange (ltW (one_half_gt0 R) : 0 <= half) | rearrange (lexx half)].
move/(_ b); rewrite (the_rest fp) (the_rest fq2) -same b1 b2 => /addrI/oppr_inj/eqP.
by rewrite lt_eqF // one_half_gt0.
Qed.
End Lies.

Theorem no_truthful_mechanism_holds : no_truthful_mechanism.
Proof. exact: some_lie_pays. Qed.

(* So the mechanism that may return any fair lottery fails somewhere. *)
Example no_truthful_mechanism_example (R : realFieldType) :
  ~ forall I, as_in_paper I -> (forall i, allowed I i = setT) ->
    (exists p : bundles bool 'I_3 -> R, fair I p) /\ weakly_strategy_proof (@fair R _ _) I.
Proof.
move=> works; apply: (@no_truthful_mechanism_holds R (@fair R _ _)) => I paper free.
by have [[p fp] proof] := works I paper free; split=> //; exists p.
Qed.
