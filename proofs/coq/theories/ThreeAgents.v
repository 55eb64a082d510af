(* Theorem 5, by the certificate's rule for a refutation over marginals. *)
From Fairlot Require Export Written Trees.

Section Tree.
Let i1 := @Ordinal 3 0 isT. Let i2 := @Ordinal 3 1 isT. Let i3 := @Ordinal 3 2 isT.
Let a := @Ordinal 5 0 isT. Let b := @Ordinal 5 1 isT. Let c := @Ordinal 5 2 isT.
Let d := @Ordinal 5 3 isT. Let e := @Ordinal 5 4 isT.

Lemma three_agents i : i \in [:: i1; i2; i3].
Proof. by case: i; do 3!case=> //. Qed.
Lemma five_items f : f \in [:: a; b; c; d; e].
Proof. by case: f; do 5!case=> //. Qed.

Definition table_5 := @Tabulated _ _ of_theorem_5 _ _ (fun _ _ => true) (fun f => (f : nat) \in [:: 0; 1; 2]%N)
  three_agents five_items isT erefl.

Lemma tree_5 (R : realFieldType) : closes R table_5 [::] [::].
Proof.
trade [:: (i1, d)] [::] [:: inl (copy i1 d); inl (stock d)].
- leaf [:: (i2, i1, d, 1)]%N [:: (stock d, 1); (copy i1 d, - 2%:R)].
trade [:: (i1, a)] [:: (i1, b)] [:: inl (copy i1 a); inr (i1, b); inl (stock a)].
- leaf [:: (i3, i1, a, 1)]%N [:: (stock a, 1); (copy i1 a, - 2%:R)].
- trade [:: (i2, b)] [::] [:: inl (cap i2); inl (stock b); inl (copy i2 b)].
  + leaf [:: (i1, i2, b, 4); (i1, i2, c, 2); (i2, i1, d, 6); (i2, i3, a, 2); (i3, i1, a, 3); (i3, i2, c, 2)]%N
      [:: (cap i2, - 6%:R); (stock a, 3%:R); (stock c, 2%:R)].
  + leaf [:: (i1, i2, b, 2); (i1, i3, b, 2); (i2, i1, d, 2); (i3, i1, a, 1); (i3, i1, d, 2)]%N
      [:: (stock a, 1); (stock b, - 2%:R)].
  leaf [:: (i1, i2, b, 2); (i2, i1, d, 2); (i3, i1, a, 1)]%N [:: (stock a, 1); (copy i2 b, - 2%:R)].
trade [:: (i2, b)] [::] [:: inl (copy i2 b); inl (cap i2); inl (stock b)].
- leaf [:: (i1, i2, b, 2); (i2, i1, d, 1); (i2, i3, d, 1); (i3, i1, d, 1)]%N
    [:: (stock a, 1); (stock b, 2%:R); (copy i2 b, - 4%:R)].
- trade [:: (i1, a); (i2, b)] [:: (i1, b); (i2, a)] [:: inr (i2, a)].
  trade [:: (i1, c); (i1, d); (i3, a); (i3, e)] [:: (i1, a); (i1, e); (i3, c); (i3, d)]
    [:: inl (copy i1 c); inl (copy i3 a); inl (copy i3 e); inr (i1, a); inr (i3, c); inr (i3, d); inr (i1, e)].
  + leaf [:: (i1, i2, b, 1); (i2, i1, d, 1)]%N [:: (cap i1, 1); (cap i2, -1); (stock c, 1); (copy i1 c, - 2%:R)].
  + leaf [:: (i1, i3, a, 2); (i2, i1, d, 1)]%N [:: (stock a, 2%:R); (stock d, 1); (copy i3 a, - 4%:R)].
  + leaf [:: (i1, i2, b, 1); (i2, i3, a, 2); (i3, i1, d, 1); (i3, i2, d, 1)]%N
      [:: (stock b, 1); (stock e, 2%:R); (copy i3 e, - 4%:R)].
  + leaf [:: (i1, i3, a, 2); (i2, i1, d, 1)]%N [:: (stock a, - 2%:R); (stock d, 1)].
  + leaf [:: (i1, i2, b, 2); (i2, i1, d, 1); (i2, i3, a, 4); (i2, i3, d, 1); (i3, i1, d, 1); (i3, i2, c, 4)]%N
      [:: (cap i2, - 4%:R); (stock a, 1); (stock b, 2%:R)].
  + leaf [:: (i1, i2, b, 4); (i2, i1, d, 1); (i2, i3, a, 8); (i3, i1, d, 6); (i3, i2, c, 8)]%N
      [:: (cap i2, - 8%:R); (cap i3, 8%:R); (stock a, - 2%:R); (stock b, 4%:R); (stock d, - 3%:R)].
  trade [:: (i1, d); (i3, a); (i3, e)] [:: (i1, a); (i3, c); (i3, d)] [:: inl (stock e)].
  leaf [:: (i1, i2, b, 1); (i1, i2, e, 4); (i2, i1, d, 3); (i2, i3, a, 2); (i3, i1, d, 2)]%N
    [:: (cap i1, 4%:R); (cap i2, - 4%:R); (stock b, 1); (stock e, - 2%:R)].
trade [:: (i1, a); (i2, b)] [:: (i1, b); (i2, a)] [:: inr (i2, a)].
trade [:: (i2, c)] [::] [:: inl (copy i2 c); inl (stock c)].
- leaf [:: (i2, i3, a, 1); (i3, i2, c, 1)]%N [:: (stock c, 1); (copy i2 c, - 2%:R)].
trade [:: (i3, e)] [::] [:: inl (copy i3 e); inl (stock e)].
- leaf [:: (i1, i2, b, 1); (i2, i3, a, 2); (i3, i1, d, 1); (i3, i2, d, 1)]%N
    [:: (stock b, 1); (stock e, 2%:R); (copy i3 e, - 4%:R)].
trade [:: (i1, c); (i1, d); (i3, a); (i3, e)] [:: (i1, a); (i1, e); (i3, c); (i3, d)]
  [:: inl (copy i1 c); inl (copy i3 a); inr (i1, a); inr (i1, e); inr (i3, c); inr (i3, d)].
- leaf [:: (i1, i2, b, 1); (i1, i3, b, 1); (i2, i1, c, 1); (i3, i1, c, 1)]%N
    [:: (stock c, 1); (stock e, 1); (copy i1 c, - 3%:R)].
- leaf [:: (i1, i3, a, 2); (i2, i1, d, 1)]%N [:: (stock a, 2%:R); (stock d, 1); (copy i3 a, - 4%:R)].
- leaf [:: (i1, i3, a, 2); (i2, i1, d, 1)]%N [:: (stock a, - 2%:R); (stock d, 1)].
- leaf [:: (i1, i2, e, 2); (i1, i3, e, 2); (i2, i1, d, 3)]%N
    [:: (cap i1, 6%:R); (stock a, - 2%:R); (stock b, - 2%:R); (stock c, - 2%:R); (stock d, 1); (stock e, - 2%:R)].
- leaf [:: (i1, i2, b, 1); (i1, i3, b, 1); (i2, i3, a, 3); (i3, i1, c, 2); (i3, i2, c, 2)]%N
    [:: (stock c, - 2%:R); (stock e, 1)].
leaf [:: (i1, i2, b, 4); (i2, i1, d, 1); (i2, i3, a, 8); (i3, i1, d, 6); (i3, i2, c, 8)]%N
  [:: (cap i1, 8%:R); (cap i3, 16%:R); (stock a, - 10%:R); (stock b, - 4%:R); (stock c, - 8%:R); (stock d, - 3%:R)].
Qed.
End Tree.

Theorem theorem_5_holds : theorem_5.
Proof.
move=> R I; have rule i : allowed I i = bundles_under 5 (Caps [:: ([:: 0; 1; 2], 1)]%N) by case: i; do 3!case=> //.
split; [apply: written_in_paper; computes | apply: written_matroids; computes | by move=> i j; rewrite !rule |].
apply: marginals_rule_holds (tree_5 R) => // [i X|]; last exact: one_cap_nested.
by rewrite rule inE (_ : X \subset _) //; apply/subsetP => e; rewrite inE.
Qed.

Example theorem_5_example (R : realFieldType) : ~ exists p : _ -> R, fair of_theorem_5 p.
Proof. by have [] := theorem_5_holds R. Qed.
