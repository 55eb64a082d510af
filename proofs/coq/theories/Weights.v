(* Weights for which a lottery of maximal welfare has no envy. Each envy raises its own weight until it is gone. *)
From Fairlot Require Export FixedPoint Lotteries.

Section Weights.
Variables (R : realFieldType) (T K : finType) (P : pred T) (start : T).
Variables (score : T -> (K -> R) -> R) (envy : K -> T -> R).
Hypotheses (started : P start) (score_affine : forall t, affine (score t)) (envy_whole : forall k t, whole (envy k t)).
Implicit Types (w : K -> R) (p : T -> R).

Definition best_for w t := P t && [forall s, P s ==> (score s w <= score t w)].

Let envy_affine k : affine (fun p => mean p (envy k)).
Proof. by rewrite /mean; affine. Qed.

(* A weight is positive only where N times the envy is at least 1, and below the cap only where that is at most 1. *)
Lemma capped_weights (N M : nat) : exists w p, [/\ in_box M w, mixture (best_for w) p,
  forall k, 0 < w k -> 1 <= N%:R * mean p (envy k) & forall k, w k < M%:R -> N%:R * mean p (envy k) <= 1].
Proof.
pose limit (c : option T + T * T) w := match c with inl c => chance_limit R c | inr (s, t) => score s w - score t w end.
pose load (c : option T + T * T) p := if c is inl c then chance c p else 0.
have [||k|w _|w p w' p' _ _ mp signs|w p _ between|w [p [box mp up down]]] :=
  @kakutani R K T _ M (fun w => mixture (best_for w)) limit load (fun k p => N%:R * mean p (envy k) - 1).
- by case=> [c|[s t]]; rewrite /limit /chance_limit; affine; apply: score_affine.
- by case=> [[t|]|c]; rewrite /load /chance; affine.
- by affine; apply: envy_affine.
- have [t Pt most] := largest (score^~ w) started; exists (certain t) => [|s]; last by rewrite ler0n ler_nat leq_b1.
  by apply: certain_mixture; rewrite /best_for Pt; apply/forall_inP.
- apply: mixture_sub (chances_closed mp (fun c => signs (inl c))) _ => t.
  case: mp => _ _ /[apply] /andP[Pt /forall_inP most]; rewrite /best_for Pt; apply/forall_inP => s /most le.
  by rewrite -subr_le0 (follows_le (signs (inr (s, t)))).1 //= subr_le0.
- exact: chances_convex (fun c => between (inl c)).
by exists w, p; split=> // k; [move/up; rewrite subr_ge0 | move/down; rewrite subr_le0].
Qed.

(* If for each N such weights stay below some cap, then all envy can be removed exactly. *)
Theorem envy_free_weights :
  (forall N : nat, exists M : nat, forall w p, nonnegative w -> mixture (best_for w) p ->
    (forall k, 0 < w k -> 1 <= N%:R * mean p (envy k)) -> forall k, w k <= M%:R) ->
  exists w p, [/\ nonnegative w, mixture (best_for w) p & forall k, mean p (envy k) <= 0].
Proof.
move=> capped.
pose form (c : option T + K) p := match c with
  | inl None => \sum_t p t - 1 | inl (Some t) => p t | inr k => mean p (envy k) end.
have [|N snapped] := @snap R _ _ form; first by case=> [[t|]|k]; rewrite /form //; affine.
have [M cap] := capped N.+1; have [w [p [box mp up down]]] := capped_weights N.+1 M.+1.
have w0 : nonnegative w by move=> k; case/andP: (box k).
have [q signs] := snapped p; have [p0 p1 best] := mp; set eps := _^-1 in signs.
have eps0 : 0 <= eps by rewrite invr_ge0 ler0n.
have zero c : form c p = 0 -> form c q = 0.
  by move=> E; have [le ge] := signs c; apply/eqP; rewrite eq_le le ?ge // E ?oppr_le0.
exists w, q; split=> // [|k]; last first.
  apply: (signs (inr k)).1; rewrite /= -[eps]mulr1 ler_pdivl_mull ?ltr0Sn // down //.
  by apply: le_lt_trans (cap w p w0 mp up k) _; rewrite ltr_nat.
split=> [t||t used].
- by apply: (signs (inl (Some t))).2; apply: le_trans (p0 t); rewrite oppr_le0.
- by apply/subr0_eq/(zero (inl None)); rewrite /= p1 subrr.
by apply: best; apply: contraNneq used => /(zero (inl (Some t)))/eqP.
Qed.
End Weights.

(* Agent i takes an allowed part of the bundle of agent s i. *)
Lemma reassigned (agent item : finType) (I : instance agent item) (A B : bundles agent item) (s : agent -> agent) :
  assignment I A -> injective s -> (forall i, B i \in allowed I i) -> (forall i, B i \subset A (s i)) -> assignment I B.
Proof.
case/and3P=> _ /forallP once pooled inj /forallP ok part; rewrite /assignment ok /=; apply/andP; split.
  apply/forallP => e; apply: leq_trans (once e); rewrite [X in (_ <= X)%N](reindex_inj inj) leq_sum // => i _.
  by case: (boolP (e \in B i)) => // /(subsetP (part i))->.
apply: sub_all pooled => c; apply: leq_trans; rewrite [X in (_ <= X)%N](reindex_inj inj) leq_sum // => i _.
exact/subset_leq_card/setSI.
Qed.

Lemma sum_of_two (R : realFieldType) (T : finType) (f : T -> R) i j : i != j ->
  (forall k, k != i -> k != j -> f k = 0) -> \sum_k f k = f i + f j.
Proof.
by move=> ij zero; rewrite (bigD1 i) //= (bigD1 j) 1?eq_sym //= big1 ?addr0 // => k /andP[]; apply: zero.
Qed.
