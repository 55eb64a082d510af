(* Lower bounds on the least of finitely many numbers. *)
From Fairlot Require Export Sums.

Lemma le_least (R : realFieldType) (T : Type) (ts : seq T) (P : pred T) (f : T -> R) c d :
  (d <= \big[Num.min/c]_(t <- ts | P t) f t) = (d <= c) && all (fun t => P t ==> (d <= f t)) ts.
Proof.
elim: ts => [|t ts IH]; rewrite ?big_nil ?andbT // big_cons /=.
by case: (P t); rewrite //= le_minr IH andbCA.
Qed.

Lemma le_leastP (R : realFieldType) (T : finType) (P : pred T) (f : T -> R) c d :
  reflect (d <= c /\ forall t, P t -> d <= f t) (d <= \big[Num.min/c]_(t | P t) f t).
Proof.
rewrite le_least; apply: (iffP andP) => -[dc le]; split=> //; last by apply/allP => t _; apply/implyP/le.
by move=> t; apply/implyP/(allP le)/mem_index_enum.
Qed.
