(* Algorithm 1: its inner loop ends, and what it returns is fair. *)
From Fairlot Require Export Constructions Choice Least.

Theorem eating_room_holds : eating_room.
Proof.
move=> R agent item I x i e d /(_ i) mat cx d0; have [x0 ranked] := (rank_polytope_holds _ mat).1 cx.
have massE X : mass (fun f => x i f + d * (f == e)%:R) X = mass (x i) X + d * chi X e by rewrite mass_move mass_certain.
split=> [more|/le_leastP[_ fits]].
  apply/le_leastP; split=> [|X eX]; first by have := conv_le1 e more; rewrite eqxx mulr1 ler_subr_addl.
  by have := conv_rank mat.1 X more; rewrite massE /chi eX mulr1 ler_subr_addl.
apply/rank_polytope_holds => //; split=> [f|X]; first by rewrite addr_ge0 ?mulr_ge0 ?ler0n.
by rewrite massE /chi; case: (boolP (e \in X)) => [/fits|_]; rewrite ?mulr0 ?addr0 // mulr1 ler_subr_addl.
Qed.

Section Algorithm.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item).
Hypothesis mat : matroids I.
Implicit Types x y : agent -> item -> R.

Definition feasible x := (forall i, conv (allowed I i) (x i)) /\ forall e, 0 <= left_of x e.
Definition eaters x e := [set i | can_eat I x i e].
(* Whoever has room for more of e has eaten as much of it as anybody. *)
Definition level x e := forall i j, 0 < room_for I x i e -> x j e <= x i e.

Section Pass.
Variables (x : agent -> item -> R) (e : item).
Hypothesis fx : feasible x.
Let y := inner_pass I e x.

Lemma pass_time : exists t, [/\ 0 <= t, forall i f, y i f = x i f + t * (can_eat I x i e)%:R * (f == e)%:R,
  forall i, can_eat I x i e -> t <= room_for I x i e /\ t * #|eaters x e|%:R <= left_of x e
  & eaters x e != set0 -> exists2 i, can_eat I x i e & t = room_for I x i e \/ t * #|eaters x e|%:R = left_of x e].
Proof.
rewrite /y /inner_pass /eat; set t := \big[_/_]_(k | _) _; exists t.
have same : [set j | (e == e) && can_eat I x j e] = eaters x e by apply/setP => j; rewrite !inE eqxx.
have some i : can_eat I x i e -> 0 < #|eaters x e|%:R :> R.
  by move=> eats; rewrite ltr0n; apply/card_gt0P; exists i; rewrite inE.
have bounds i : can_eat I x i e -> t <= room_for I x i e /\ t * #|eaters x e|%:R <= left_of x e.
  move=> eats; have /le_leastP[_ /(_ (i, e))] := lexx t.
  by rewrite /= same eqxx le_minr ler_pdivl_mulr ?(some i) // => /(_ eats)/andP.
split=> // [|i f|/set0Pn[i /[!inE] eats]].
- apply/le_leastP; split=> [|[i _] /= /andP[/eqP-> /andP[room left]]]; first exact: ler01.
  by rewrite le_minr (ltW room) divr_ge0 ?ler0n ?(ltW left).
- by case: (f == e); rewrite ?mulr0 ?mulr1.
have : t = 1 \/ exists2 j, can_eat I x j e & t = room_for I x j e \/ t * #|eaters x e|%:R = left_of x e.
  rewrite /t; elim/big_rec: _ => [|[j _] m /= /andP[/eqP-> ej] IH]; first by left.
  rewrite minEle; case: ifP => // _; right; exists j => //; rewrite same minEle; case: ifP => _; first by left.
  by right; rewrite divfK // gt_eqF ?(some i).
case=> // t1; exists i => //; left; apply/eqP; rewrite eq_le (bounds i eats).1 t1.
have /le_leastP[+ _] := lexx (room_for I x i e); move/le_trans; apply.
by rewrite ger_addl oppr_le0 (conv_ge0 (fx.1 i)).
Qed.

Lemma pass_keeps : [/\ feasible y, forall i f, f != e -> y i f = x i f, level x e -> level y e
  & (#|eaters y e| <= #|eaters x e|.-1)%N].
Proof.
have [t [t0 yE bounds attained]] := pass_time; pose d i := t * (can_eat I x i e)%:R.
have roomE i : room_for I y i e = room_for I x i e - d i.
  rewrite /room_for (big_morph (fun a => a - d i) (op1 := Num.min) (id1 := 1 - y i e)) => [|a b|].
  - apply: eq_bigr => X eX; rewrite (eq_mass (in1W (yE i))) mass_move mass_certain /chi eX /d /=; ring.
  - by rewrite !minEle ler_add2r; case: ifP.
  by rewrite yE eqxx /d /=; ring.
have leftE f : left_of y f = left_of x f - t * #|eaters x e|%:R * (f == e)%:R.
  rewrite /left_of; under eq_bigr do rewrite yE.
  rewrite big_split /= -mulr_suml -mulr_sumr opprD addrA -[eaters x e]setIT -mass_chi massT.
  by under [in RHS]eq_bigr do []; congr (_ - _ * _ * _); apply: eq_bigr => i _; rewrite /chi inE.
have d0 i : 0 <= d i by rewrite mulr_ge0 ?ler0n.
have had_room i : 0 < room_for I y i e -> 0 < room_for I x i e.
  by move/lt_le_trans; apply; rewrite roomE ger_addl oppr_le0.
have fewer : eaters y e \subset eaters x e.
  apply/subsetP => i; rewrite !inE /can_eat => /andP[/had_room-> /lt_le_trans]; apply.
  by rewrite leftE ger_addl oppr_le0 !mulr_ge0 ?ler0n.
split=> [|i f /negbTE fe|even i j /had_room room|].
- split=> [i|f].
    apply: eq_conv (fsym (yE i)) _; case: (boolP (can_eat I x i e)) => [/bounds[fits _]|_].
      by rewrite mulr1; apply/eating_room_holds => //; apply: fx.1.
    by apply: eq_conv (fx.1 i) => f; rewrite mulr0 mul0r addr0.
  rewrite leftE subr_ge0; case: eqP => [->|_]; rewrite ?mulr0 ?fx.2 // mulr1.
  by case: (set_0Vmem (eaters x e)) => [->|[i /[!inE]/bounds[]//]]; rewrite cards0 mulr0 fx.2.
- by rewrite yE fe mulr0 addr0.
- rewrite !yE ler_add ?even // eqxx !mulr1 ler_wpmul2l // ler_nat /can_eat room.
  by case: (0 < room_for I x j e).
case: (eqVneq (eaters x e) set0) => [none|/attained[i eats stops]].
  by move: fewer; rewrite none subset0 => /eqP->; rewrite cards0.
suff /proper_card : eaters y e \proper eaters x e by case: #|eaters x e|.
apply/properP; split=> //; exists i; rewrite inE // /can_eat roomE leftE /d eats eqxx !mulr1.
by case: stops => <-; rewrite subrr ltxx ?andbF.
Qed.
End Pass.

Lemma loop_keeps x e k : feasible x -> level x e -> let y := iter k (inner_pass I e) x in
  [/\ feasible y, forall i f, f != e -> y i f = x i f, level y e & (#|eaters y e| <= #|agent| - k)%N].
Proof.
move=> fx even; elim: k => [|k [fy same level_y few]] /=; first by rewrite subn0 max_card.
have [fz same' level_z fewer] := pass_keeps e fy; split=> // [i f fe||]; [by rewrite same' ?same | exact: level_z |].
by apply: leq_trans fewer _; rewrite subnS -!subn1 leq_sub2r.
Qed.

(* If i could hold more of e beside what she has of better items, then e is gone and nobody has more of it. *)
Definition settled x e := forall i z, conv (allowed I i) z ->
  (forall f, (place I i f < place I i e)%N -> z f = x i f) -> x i e < z e -> left_of x e = 0 /\ forall j, x j e <= x i e.

Lemma rounds order : (forall i, sorted ltn (map (place I i) order)) -> let x := @eat_in_order R _ _ I order in
  [/\ feasible x, forall i e, e \notin order -> x i e = 0, {in order, forall e, settled x e}
    & forall i before e, order = rcons before e -> ~~ can_eat I x i e].
Proof.
elim/last_ind: order => [_|order e IH ranked] /=.
  split=> // [|i []] //; split=> [i|e]; last by rewrite /left_of big1 // subr0 ler01.
  by exists (certain set0) => [|e]; [apply/certain_mixture/(mat i).1.1 | rewrite mean_certain /chi inE].
have earlier i : all (fun f => place I i f < place I i e)%N order /\ sorted ltn (map (place I i) order).
  have := ranked i; rewrite map_rcons !(sorted_pairwise ltn_trans) pairwise_rcons all_map.
  by case/andP.
have [fx zero done _] := IH (fun i => (earlier i).2); rewrite /eat_in_order foldl_rcons -/(eat_in_order I order).
have before i f : f \in order -> (place I i f < place I i e)%N := allP (earlier i).1 f.
have fresh i : eat_in_order I order i e = 0 :> R by apply/zero/negP => /(before i); rewrite ltnn.
have [i j _|] := @loop_keeps _ e #|agent| fx; first by rewrite !fresh.
rewrite subnn leqn0 cards_eq0; set y := iter _ _ _ => fy same even /eqP/setP full.
have {}full i : ~~ can_eat I y i e by have := full i; rewrite !inE => ->.
split=> // [i f|f|i s f /rcons_inj[_ <-]//]; rewrite mem_rcons inE.
  by rewrite negb_or => /andP[/same-> /zero].
case/predU1P=> [{f}->|fo] i z cz agree more; last first.
  have other g : (place I i g <= place I i f)%N -> g != e by apply: contraTneq => ->; rewrite -ltnNge before.
  have [g gf||gone most] := done f fo i z cz; [by rewrite agree // same // other // ltnW | by rewrite -same ?other |].
  by split=> [|j]; [rewrite /left_of; under eq_bigr do rewrite same ?other // | rewrite !same ?other].
have room : 0 < room_for I y i e.
  rewrite -subr_gt0 in more; apply: lt_le_trans (more) _; apply/eating_room_holds; rewrite ?ltW //; first exact: fy.1.
  apply: (conv_lower (mat i).1 cz) => f; first by rewrite addr_ge0 ?(conv_ge0 (fy.1 i)) // mulr_ge0 ?ler0n ?ltW.
  case: (eqVneq f e) => [->|fe]; first by rewrite mulr1 addrC subrK.
  rewrite mulr0 addr0; case: (boolP (f \in order)) => [/(before i)/agree->//|out].
  by rewrite same // zero // (conv_ge0 cz).
split=> [|j]; last exact: even.
by apply/eqP; rewrite eq_le fy.2 andbT leNgt; have := full i; rewrite /can_eat room.
Qed.
End Algorithm.

Theorem algorithm_1_holds : algorithm_1.
Proof.
move=> R agent item I order [strict closed once none] mat everything ranked run.
have listed e : e \in order by rewrite (perm_mem everything) mem_enum.
have [[rows left] _ /(_ _ (listed _)) done _] := rounds R mat ranked; rewrite -/run in rows left done.
split=> [before e after i E||p lp E].
- have [j|_ _ _ /(_ i before e erefl)//] := @rounds R _ _ _ mat (rcons before e).
  by have := ranked j; rewrite E -cat_rcons map_cat; apply/subseq_sorted/prefix_subseq/ltn_trans.
- by apply/equation_3_holds => //; split=> // e; rewrite once -subr_ge0 left.
set x := run order in rows left done E *; have ownE i e : own I p i e = mass (x i) (top (place I i) e).
  exact: eq_mass (in1W (E i)).
split=> // [q lq [le [i0 [e0 lt]]]|].
  have ahead i f e : (place I i f < place I i e)%N -> (index f order < index e order)%N.
    apply: contraTT; rewrite -!leqNgt; have := ranked i; rewrite sorted_map => /(sub_sorted (fun a b => @ltnW _ _)).
    by move=> rising; apply: (sorted_leq_index _ _ rising) => // b a c; apply: leq_trans.
  suff equal e i : x i e = marginals q i e by move: lt; rewrite ownE /own (eq_mass (in1W (equal^~ i0))) ltxx.
  elim/(@by_place _ (index^~ order)): e i => e IH.
  have agree i f : (place I i f < place I i e)%N -> marginals q i f = x i f by move/ahead/IH->.
  have more i : x i e <= marginals q i e by rewrite -subr_ge0 -(lead_at (strict i) (agree i)) subr_ge0 -ownE le.
  move=> i; have := more i; rewrite le_eqVlt => /predU1P[//|].
  case/(done e i _ (marginals_conv i lq) (agree i)) => /subr0_eq gone _; apply: sum_squeeze more _ i.
  by rewrite -gone; have := marginals_supplied e lq; rewrite once.
(* Her row is her choice from the larger of her own and the other's. *)
apply: envy_free_rows => // i j y [cy yj] e; rewrite -/(own I p i e) ownE; pose t f := Num.max (x i f) (x j f).
have t0 : nonnegative t by move=> f; rewrite le_maxr (conv_ge0 (rows i)).
apply: (lemma_1_holds (mat i) (strict i) t0).2; last by split=> // f; rewrite le_maxr -(E j) yj orbT.
split=> [|z [cz zt] [f more agree]]; first by split=> // f; rewrite le_maxr lexx.
have [_ /(_ j) most] := done f i z cz agree more.
by have := lt_le_trans more (zt f); rewrite lt_maxr ltxx ltNge most.
Qed.

Example eating_room_example (R : realFieldType) : 0 <= room_for sample (marginals (coin R)) true true.
Proof.
have row := marginals_conv true (coin_lottery R).
apply/(eating_room_holds (I := sample) true (fun=> sample_matroid) row (lexx 0)).
by apply: eq_conv row => e; rewrite mul0r addr0.
Qed.

Example algorithm_1_example (R : realFieldType) :
  exists2 p : _ -> R, marginals p =2 eat_in_order sample [:: false; true] & fair sample p.
Proof.
have [||_ [p lp E] /(_ p lp E)] := @algorithm_1_holds R _ _ _ [:: false; true] sample_in_paper (fun=> sample_matroid).
- by apply: uniq_perm (enum_uniq _) _ => // e; rewrite mem_enum; case: e.
- by [].
by exists p.
Qed.
