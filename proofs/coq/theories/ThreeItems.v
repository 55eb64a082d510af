(* An instance with ties, supplies and a short list that meets the hypotheses of marginals_rule, with a whole refutation
   tree: the corpus case three-items.json. *)
From Fairlot Require Export Trees.

Notation three := (option bool).
Notation a := None.
Notation b := (Some false).
Notation c := (Some true).
Notation ann := None (only parsing).
Notation bo := (Some false) (only parsing).
Notation cy := (Some true) (only parsing).

(* Ann ranks b first and ties a with c. Bo ranks c, b, a. Cy ranks b, c. Nobody may hold both a and b. *)
Definition tier (i e : three) : nat :=
  match i, e with ann, b | bo, c | cy, b => 0 | bo, a | cy, a => 2 | _, _ => 1 end.
Definition accepts (i e : three) := (i, e) != (cy, a).
Definition seats (e : three) := if e is a then 2%N else 1%N.
Definition three_items := Instance tier
  (fun i => [set X : {set three} | X \subset [set e | accepts i e] & #|X :&: [set e | e != c]| <= 1]%N) seats [::].

Lemma all_three (e : three) : e \in [:: a; b; c].
Proof. by case: e => [[]|]. Qed.

Definition table_3 := @Tabulated _ _ three_items _ _ accepts (fun e => e != c) all_three all_three isT erefl.

Lemma whole_tree (R : realFieldType) : closes R table_3 [::] [::].
Proof.
pose around mu : seq (three * three * three * nat) :=
  [:: (cy, ann, c, 2); (ann, cy, b, mu); (ann, bo, a, 2); (bo, cy, b, 2)]%N.
trade [:: (bo, c)] [::] [:: inl (copy bo c); inl (stock c)].
  leaf [:: (ann, cy, b, 1); (cy, bo, c, 2)]%N [:: (stock b, 1); (stock c, 2%:R); (copy bo c, - 4%:R)].
trade [:: (bo, c); (cy, b)] [:: (cy, c)] [:: inr (cy, c); inl (copy cy b); inl (cap cy); inl (stock b)].
- leaf [:: (cy, ann, c, 2); (ann, cy, b, 3); (cy, bo, c, 2)]%N [:: (stock b, 1); (stock c, - 2%:R)].
- leaf [:: (ann, cy, b, 1%N)] [:: (stock b, 1); (copy cy b, - 2%:R)].
- leaf [:: (ann, cy, b, 1%N)] [:: (stock b, 1); (cap cy, - 2%:R)].
trade [:: (bo, c); (cy, b)] [:: (bo, b); (cy, c)] [:: inr (bo, b)].
trade [:: (bo, a)] [::] [:: inl (cap bo); inl (copy bo a); inl (stock a)].
- leaf (around 1%N) [:: (stock b, -1); (cap ann, 2%:R); (cap bo, - 2%:R)].
- leaf (around 1%N) [:: (stock b, -1); (cap ann, 2%:R); (copy bo a, - 2%:R)].
leaf (around 2%N) [:: (stock b, - 2%:R); (cap ann, 4%:R); (stock a, - 2%:R)].
Qed.

Example marginals_rule_example (R : realFieldType) : ~ exists p : _ -> R, fair three_items p.
Proof. by apply: marginals_rule_holds (whole_tree R) => // [i X|]; [rewrite inE /= andbT | apply: one_cap_nested]. Qed.
