(* Examples 1 and 2, footnote 2, the worked choice of section 3, and the optimum of LP (4). *)
From Fairlot Require Export Written Claims.

Section Checks.
Variables (R : realFieldType) (n m : nat) (rankings : seq (seq nat)) (rules : seq constraint).
Let I := written n m rankings rules.

(* The certificate's rule for efficiency, with a weight on each top set and the bound by enumeration. *)
Lemma best_draws (weights : seq (seq nat)) most draws (p : bundles 'I_n 'I_m -> R) :
  let u i e := sum_to m (fun f => top' rankings i f e * entry weights i f)%N in
  mixture (fun A => A \in map given draws) p ->
  [&& every n (fun i => every m (fun e => 0 < entry weights i e)), all (fun row => most <= value' n m u row) draws
    & all (fun row => value' n m u row <= most) (assignments n m rules)]%N -> efficient I p.
Proof.
move=> u mp /and3P[/every2P positive /allP attains /allP bounded].
have uE (i : 'I_n) e : (\sum_(f | e \in top (place I i) f) entry weights i f)%N = u i e.
  by rewrite big_mkcond; apply: sum_toE => f; rewrite codes_top; case: top'; rewrite ?mul1n.
apply: (@efficient_rule_holds R _ _ I (fun i e => entry weights i e) most) => [i e||]; first by exists e.
  right=> A /listed_assignment[row /bounded + ->] _; rewrite -lez_nat -[Posz (value' _ _ _ _)]natz.
  rewrite /value' -(sum_toE (fun _ => erefl)) natr_sum; apply/le_trans/ler_sum => i _.
  rewrite -(sum_toE (fun _ => erefl)) natr_sum big_mkcond; apply: ler_sum => e _.
  by rewrite codes_given uE max_l // natz; case: holds; rewrite ?mul1n.
rewrite welfareE (mean_lb mp) // => _ /mapP[row /attains + ->]; rewrite -(ler_nat R) -valueE' => /le_trans; apply.
by apply: ler_sum => i _; apply: mass_le => e _; rewrite uE.
Qed.

(* y is the choice from x if each of its entries meets x, or fills the rank of a set that has no worse item. *)
Lemma chosen_fractions i d xs ys : (0 < d)%N -> hereditary (allowed I i) ->
  conv_below (allowed I i) (fractions R d xs) (fractions R d ys) ->
  every m (fun e => (nth 0 xs e <= nth 0 ys e) || has (fun s => [&& among s e, subset' m (among s) (top' rankings i e)
    & rank' m (rule_of rules i) (among s) * d <= sum_to m (fun f => among s f * nth 0 ys f)]) (subsets m))%N ->
  injective (place I i) -> chosen (allowed I i) (place I i) (fractions R d xs) (fractions R d ys).
Proof.
rewrite -(ltr0n R) => d0 closed inside /everyP stops strict; split=> // z [cz zx] [e more same].
case/orP: (stops e) => [|/hasP[s _ /and3P[es]]].
  by have := lt_le_trans more (zx e); rewrite ltr_pmul2r ?invr_gt0 // ltr_nat ltnNge => /negP.
have E := @codes_bundle m s; rewrite -(subsetE' E (codes_top rankings rules i e)) -(rankE' _ E) => /subsetP sub.
rewrite -(ler_nat R) natrM -ler_pdivl_mulr // -(mass_fractions _ _ _ E) => /(le_trans (conv_rank closed _ cz)).
apply/negP; rewrite -ltNge; apply: (@sum_lt _ _ _ _ _ e); rewrite ?E // => f /sub; rewrite inE leq_eqVlt.
by case/orP=> [/eqP/strict->|/same->//]; apply: ltW.
Qed.

Lemma below_fractions (i : 'I_n) draws d xs ys : [&& (draws != [::]) && all (valid n m rules) draws,
    every m (fun e => mean' draws (fun row => holds row i e) == (nth 0%N ys e)%:R / d%:R)
    & every m (fun e => nth 0 ys e <= nth 0 xs e)%N] -> conv_below (allowed I i) (fractions R d xs) (fractions R d ys).
Proof.
case/and3P=> /(evenly_lottery rankings R) lp /(evenly_fractions R) E /everyP le.
by split=> [|e]; [apply: eq_conv E (marginals_conv i lp) | rewrite ler_wpmul2r ?invr_ge0 ?ler0n ?ler_nat].
Qed.
End Checks.

Theorem example_1_holds : example_1.
Proof.
move=> R I p q; pose ones := nseq 4 1%N; pose tens := nseq 4 10%N.
have drawn draws A : draws != [::] -> evenly R draws A != 0 -> A \in (map given draws : seq (bundles 'I_2 'I_4)).
  by case/(evenly_mixture 2 4 R) => _ _; apply.
split; split.
- by apply: written_in_paper; computes.
- by apply: written_matroids; computes.
- by apply: evenly_lottery; computes.
- by apply: evenly_lottery; computes.
- move=> A /drawn-/(_ isT) inside.
  by apply: (@best_draws _ _ _ _ _ [:: ones; ones] 10 p_of_example_1); [apply: certain_mixture | computes].
- move=> A /drawn-/(_ isT)/mapP[row /[!inE]/orP[]/eqP E ->].
    apply: (@best_draws _ _ _ _ _ [:: tens; ones] 72 [:: row]); first exact/certain_mixture/mem_head.
    by rewrite E; computes.
  apply: (@best_draws _ _ _ _ _ [:: ones; tens] 72 [:: row]); first exact/certain_mixture/mem_head.
  by rewrite E; computes.
- by apply: evenly_halves; computes.
- by apply: evenly_halves; computes.
- by apply: evenly_dominates; computes.
by apply: (@best_draws _ _ _ _ _ [:: ones; ones] 10 p_of_example_1); [apply: evenly_mixture | computes].
Qed.

Theorem example_2_holds : example_2.
Proof.
move=> R I p q; split=> [||i e|i j e|].
- by apply: written_in_paper; computes.
- by split; apply: evenly_lottery; computes.
- by rewrite !(@evenly_halves _ _ _ _ [:: [:: 1; 0]; [:: 1; 1]]%N); [|computes..].
- rewrite /own evenly_mass evenly_coveted ler_rat.
  by case: i j e => -[|[|//]] ? [[|[|//]] ?] [[|[|//]] ?]; computes.
rewrite /own evenly_mass evenly_coveted -[_^-1]mul1r (ratr_fraction R 1).
by split; last apply: etrans (ratr_nat R 1); congr ratr; apply/eqP; computes.
Qed.

Theorem footnote_2_holds : footnote_2.
Proof.
move=> R F ranking x best y.
have [strict closed _ _] : as_in_paper of_proposition_4 by apply: written_in_paper; computes.
split; [exact: closed | | by apply: (@below_fractions _ _ _ _ _ _ [:: [:: [:: 1; 2]]]%N); computes |].
  apply: chosen_fractions; [by [] | exact: closed | | computes | exact: strict].
  by apply: (@below_fractions _ _ _ _ _ _ [:: [:: [:: 0]]]%N); computes.
by move/(_ ord_max); rewrite !(mass_fractions _ _ _ (codes_top _ _ _ _)) !divr1 ler_nat.
Qed.

Theorem choice_function_holds : choice_function.
Proof.
move=> R I; have [strict closed _ _] : as_in_paper I by apply: written_in_paper; computes.
split; first by apply: written_matroids; computes.
apply: chosen_fractions; [by [] | exact: closed | | computes | exact: strict].
pose draws := [:: [:: 0; 1]; [:: 0; 1]; [:: 1; 2]; [:: 1; 2]; [:: 2; 3]]%N.
by apply: (@below_fractions _ _ _ _ _ _ [seq [:: X] | X <- draws]); computes.
Qed.

(* No assignment is worth more than 6, once we add how many items agent 2 has beyond agent 1. *)
Theorem program_4_holds : program_4.
Proof.
move=> R I x y solves_4 w; pose u := entry [:: [:: 1; 2; 3]; [:: 2; 3; 1]]%N.
have weights p : welfare w p = mean p (value (whole R u)).
  rewrite -welfareE; apply: eq_bigr => i _; apply: eq_bigr => e _; congr (_%:R * _).
  rewrite (@cardE' _ _ (fun f => place I i e <= index f (nth [::] [:: [:: 2; 1; 0]; [:: 1; 0; 2]] i))%N) => [|f].
    by case: i e => -[|[|//]] ? [[|[|[|//]]] ?].
  by rewrite inE.
split; [split; [apply: written_in_paper | apply: written_matroids] | | apply: evenly_lottery | apply: evenly_dominates];
  [computes | computes | | computes | computes].
split=> [|q [lq /(_ ord_max ord0 ord_max)]].
  split=> [|i j e]; first by apply: evenly_lottery; computes.
  by rewrite !evenly_mass ler_rat; case: i j e => -[|[|//]] ? [[|[|//]] ?] [[|[|[|//]]] ?]; computes.
rewrite !mass_marginals !weights (mean_evenly _ (valueE' _ _ R u)) (_ : mean' _ _ = 6%:R); last by apply/eqP; computes.
rewrite ratr_nat -subr_ge0 => content; apply: le_trans (ler_paddr content (lexx _)) _.
have linear f g h : mean q f + (mean q g - mean q h) = mean q (fun A => f A + (g A - h A)).
  by rewrite -sumrB -big_split; apply: eq_bigr => A _; rewrite mulrDr mulrBr.
rewrite linear.
apply: (mean_ub lq) => A /listed_assignment[row + ->]; rewrite valueE' !heldE addrA ler_subl_addr -!natrD ler_nat.
by move: row; apply/allP; computes.
Qed.

Example example_1_example (R : realFieldType) : ~ efficient of_example_1 (evenly R q_of_example_1).
Proof. by have [_ [lp _] _ _ [better _]] := example_1_holds R; move/(_ _ lp). Qed.

Example example_2_example (R : realFieldType) : ~ envy_free of_example_2 (evenly R q_of_example_2).
Proof.
have [_ _ _ _ [hers theirs]] := example_2_holds R.
by move/(_ ord0 ord_max ord_max); rewrite hers theirs invf_ge1 ?ltr0n // lern1.
Qed.

Example footnote_2_example (R : realFieldType) : exists x best : _ -> R,
  chosen (allowed of_proposition_4 ord0) (place of_proposition_4 ord0) x best.
Proof. by have [_ chosen _ _] := footnote_2_holds R; do 2!eexists; apply: chosen. Qed.

Example choice_function_example (R : realFieldType) : conv (allowed of_choice ord0) (fractions R 10 [:: 4; 8; 6; 2]%N).
Proof. by have [_ [[]]] := choice_function_holds R. Qed.

Example program_4_example (R : realFieldType) : ~ efficient of_program_4 (evenly R x_of_program_4).
Proof. by have [_ _ ly better] := program_4_holds R; move/(_ _ ly). Qed.
