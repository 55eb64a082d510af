(* LP (5) has an optimum, and every optimum is fair. *)
From Fairlot Require Export Constructions TwoAgents.

Theorem program_5_holds : program_5.
Proof.
move=> R agent item I w paper pair mat cw; have [strict _ _ _] := paper.
have half0 : nonnegative (fun _ : item => 2%:R^-1 : R) by move=> e; rewrite invr_ge0 ler0n.
pose share i := pick_from (allowed I i) (place I i) (fun=> 2%:R^-1 : R).
have picks i := pick_chosen (mat i) (strict i) half0.
have solvesE (p : _ -> R) : solves_5 I p <-> lottery I p /\ forall i, sd (place I i) (marginals p i) (share i).
  split=> -[lp above]; split=> // i; first exact/above/picks.
  by move=> y [inside _] e; apply: le_trans (above i e); apply: pick_dominates.
split=> [|p [/solvesE[lp above] best]].
  have [start [[ls _ _] proportional]] := theorem_1_holds R paper pair mat.
  pose count (k : agent * item) (A : bundles agent item) : R := #|A k.1 :&: top (place I k.1) k.2|%:R.
  have [|p [lp above] best] :=
    @best_mixture _ _ _ (assignment I) count (fun k => mass (share k.1) (top (place I k.1) k.2)) (value w) start.
    split=> // -[i e]; have [[inside small] _] := picks i; have [q lq E] := alone paper inside.
    by rewrite -mass_marginals -(eq_mass (in1W E)); apply: proportional => // f; rewrite E pair.
  exists p; split=> [|q /solvesE[lq ge]].
    by apply/solvesE; split=> // i e; rewrite mass_marginals (above (i, e)).
  by rewrite !welfareE best //; split=> // k; rewrite -mass_marginals ge.
have shares : proportional I p.
  move=> i q lq; rewrite pair => small e; apply: le_trans (above i e).
  by apply: pick_dominates => //; split=> //; apply: marginals_conv.
split=> //; split=> // [q lq better|]; last exact: lemma_3_holds.
have := dominates_welfare cw better; rewrite ltNge best //.
by apply/solvesE; split=> // i e; apply: le_trans (above i e) (better.1 i e).
Qed.

Example program_5_example (R : realFieldType) :
  exists2 p, maximises (solves_5 sample) (fun=> borda R nat_of_bool) p & fair sample p.
Proof.
have [[p best] /(_ p best)[]] :=
  program_5_holds sample_in_paper card_bool (fun=> sample_matroid) (fun=> borda_consistent R _).
by exists p.
Qed.
