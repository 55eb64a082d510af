(* Section 3: Proposition 2, the choice function, Lemmas 1 and 2, and Proposition 3. *)
From Fairlot Require Export Matroids.

Section CappedRank.
Variables (R : realFieldType) (item : finType) (F : {set {set item}}) (x : item -> R).
Implicit Types X Y : {set item}.

Lemma mass_rest (y : item -> R) X Y : Y \subset X -> mass y (X :\: Y) = mass y X - mass y Y.
Proof. by move/setIidPr=> E; rewrite (massID y X Y) E; ring. Qed.

Lemma rank0 : rank F set0 = 0%N.
Proof. by apply/eqP; rewrite -leqn0 -(cards0 item) rank_le_card. Qed.

Lemma capped_le X Y : Y \subset X -> capped_rank F x X <= (rank F Y)%:R + mass x (X :\: Y).
Proof.
move=> YX; rewrite /capped_rank; elim: (index_enum _) (mem_index_enum Y) => // Z r IH; rewrite inE big_cons.
by case/predU1P=> [<-|/IH le]; [rewrite YX le_minl lexx | case: ifP; rewrite // le_minl le orbT].
Qed.

Lemma capped_attained X : exists2 Y : {set item}, Y \subset X & capped_rank F x X = (rank F Y)%:R + mass x (X :\: Y).
Proof.
rewrite /capped_rank; elim/big_rec: _ => [|Y m YX IH]; first by exists set0; rewrite ?sub0set // rank0 setD0 add0r.
by rewrite minEle; case: ifP => // _; exists Y.
Qed.
End CappedRank.

Theorem proposition_2_holds : proposition_2.
Proof.
move=> R item F x mat x0; split; first split.
- by have [Y] := capped_attained F x set0; rewrite subset0 => /eqP-> ->; rewrite rank0 setD0 mass0 addr0.
- move=> X X' XX'; have [Y _ ->] := capped_attained F x X'; apply: le_trans (capped_le F x (subsetIl X Y)) _.
  by rewrite ler_add ?ler_nat ?rank_mono ?subsetIr // mass_sub // setDIr setDv set0U setSD.
- move=> X X'; have [Y YX ->] := capped_attained F x X; have [Y' YX' ->] := capped_attained F x X'.
  apply: le_trans (ler_add (capped_le F x (setUSS YX YX')) (capped_le F x (setISS YX YX'))) _.
  rewrite !mass_rest ?setUSS ?setISS //.
  have equal (a b : R) : a = b -> a <= b by move->.
  by rearrange (ler_add (rank_submodular R mat Y Y')
    (ler_add (equal _ _ (mass_modular x X X')) (equal _ _ (esym (mass_modular x Y Y'))))).
move=> y; split=> [[cy yx]|[y0 le]].
  split=> [|X]; first exact: conv_ge0 cy.
  have [Y /setIidPr YX ->] := capped_attained F x X.
  by rewrite (massID y X Y) YX ler_add ?(conv_rank mat.1) ?mass_le.
split=> [|e].
  apply/rank_polytope_holds => //; split=> // X; apply: le_trans (le X) _.
  by have := capped_le F x (subxx X); rewrite setDv mass0 addr0.
by have := le_trans (le _) (capped_le F x (sub0set [set e])); rewrite rank0 setD0 add0r !mass1.
Qed.

Section Greedy.
Variables (R : realFieldType) (item : finType) (place : item -> nat) (r : {set item} -> R).
Hypotheses (strict : injective place) (poly : polymatroid r).
Definition greedy e := r (top place e) - r (ahead place e).

Lemma greedy_top e : mass greedy (top place e) = r (top place e).
Proof.
elim/(@by_place _ place): e => e IH; rewrite (massD1 _ (top_self place e)) top_strict //.
suff -> : mass greedy (ahead place e) = r (ahead place e) by rewrite subrK.
case: (@upper_set _ place (ahead place e)) => [f g|->|[f + ->]]; last by rewrite inE => /IH.
  by rewrite !inE => fe /leq_ltn_trans; apply.
by rewrite mass0; case: poly.
Qed.

Lemma greedy_within : within r greedy.
Proof.
have [r0 mono sub] := poly; split=> [e|X]; first by rewrite subr_ge0 mono // -top_strict // subsetDl.
have [n] := ubnP #|X|; elim: n X => // n IH X; case: (set_0Vmem X) => [->|[e0 e0X]]; first by rewrite mass0 r0.
case: (@arg_maxnP _ e0 (fun e => e \in X) place e0X) => e eX last; rewrite (cardsD1 e) eX (massD1 _ eX) => /IH le.
have XU : X \subset top place e by apply/subsetP => f /last; rewrite inE.
have := sub X (ahead place e); rewrite -top_strict // setIDA (setIidPl XU).
have -> : X :|: top place e :\ e = top place e.
  by apply/eqP; rewrite eqEsubset subUset XU subsetDl /= -{1}(setD1K (top_self place e)) setSU // sub1set.
by rewrite top_strict // addrC => step; rewrite addrC addrA ler_subl_addr (le_trans _ step) ?ler_add2r.
Qed.
End Greedy.

Section ChoiceFunction.
Variables (R : realFieldType) (item : finType) (F : {set {set item}}) (place : item -> nat) (x : item -> R).
Hypotheses (mat : matroid F) (strict : injective place) (x0 : nonnegative x).
Definition pick_from := greedy place (capped_rank F x).

Lemma pick_conv_below : conv_below F x pick_from.
Proof. by have [poly described] := proposition_2_holds mat x0; apply/described/greedy_within. Qed.

Lemma pick_dominates y : conv_below F x y -> sd place pick_from y.
Proof. by have [poly described] := proposition_2_holds mat x0; case/described=> _ le e; rewrite greedy_top. Qed.

Lemma pick_chosen : chosen F place x pick_from.
Proof. by split=> [|z /pick_dominates/(sd_not_lex strict)//]; apply: pick_conv_below. Qed.
End ChoiceFunction.

Theorem lemma_1_holds : lemma_1.
Proof.
move=> R item F place x mat strict x0; split=> [|best y [inside most] /(pick_dominates mat strict x0) le e].
  by exists (pick_from F place x); apply: pick_chosen.
case: (sd_lex strict (pick_dominates mat strict x0 inside)) => [E|/most[]]; last exact: pick_conv_below.
by rewrite -(eq_mass (in1W E)).
Qed.

Theorem lemma_2_holds : lemma_2.
Proof.
move=> R item F place x y Fx Fy mat strict yx cx [[cy Fyy] _].
have Fyx : below Fy x by move=> e; apply: le_trans (yx e).
have x0 : nonnegative x by move=> e; apply: le_trans (conv_ge0 cy e) _.
exact: (lemma_1_holds mat strict x0).2.
Qed.

Theorem proposition_3_holds : proposition_3.
Proof.
move=> R agent item I p [strict closed _ _] mat lp best; apply: envy_free_rows => // i j y inside e.
have x0 := marginals_ge0 j lp.
exact: le_trans (pick_dominates (mat i) (strict i) x0 inside e) (best _ _ _ (pick_chosen (mat i) (strict i) x0) e).
Qed.

Example proposition_2_example (R : realFieldType) : polymatroid (capped_rank one_each (fun=> one_half R)).
Proof. by have [] := @proposition_2_holds R _ _ (fun=> one_half R) sample_matroid (fun=> ltW (one_half_gt0 R)). Qed.

Example lemma_1_example (R : realFieldType) : exists best, chosen one_each nat_of_bool (fun=> 1 : R) best.
Proof. by have [] := lemma_1_holds sample_matroid sample_strict (fun=> @ler01 R). Qed.

Example lemma_2_example (R : realFieldType) : exists2 Fx, chosen one_each nat_of_bool (fun=> 1) Fx &
  exists2 Fy, chosen one_each nat_of_bool (fun=> one_half R) Fy & sd nat_of_bool Fx Fy.
Proof.
have [Fx cx] := lemma_1_example R.
have [[Fy cy] _] := lemma_1_holds sample_matroid sample_strict (fun=> ltW (one_half_gt0 R)).
by exists Fx => //; exists Fy => //; apply: lemma_2_holds sample_matroid sample_strict _ cx cy => e;
  case/andP: (half_chance R).
Qed.

Example proposition_3_example (R : realFieldType) : envy_free sample (coin R).
Proof.
apply: proposition_3_holds sample_in_paper (fun=> sample_matroid) (coin_lottery R) _ => i j y [[_ yj] _] e.
by apply: mass_le => f _; rewrite coin_halves -(coin_halves R j f).
Qed.
