(* Clearing times exist: spare supply pulls an item's closing time later, and excess demand pulls it earlier. *)
From Fairlot Require Export Existence FixedPoint PlanLimits.

Section Clearing.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item) (K : nat).
Hypothesis agents : forall i, has_quota I i \/ hereditary (allowed I i) /\ injective (place I i).
Implicit Types (b : item -> R) (y : agent * {set item} -> R).

(* A response to the times b gives each agent a mixture of bundles whose row is a plan. *)
Let bundles_of y i X := y (i, X).
Let row y i := row_of (bundles_of y i).
Let planned b y := forall i, mixture (fun X => X \in allowed I i) (bundles_of y i) /\
  plan b (allowed I i) (place I i) (row y i).

(* The comparisons on which that depends: of chances with their limits, of amounts with times, and of two times. *)
Notation comparison := (agent * option {set item} + agent * {set item} * option item + item * item)%type.
Let limit (c : comparison) b := match c with
  | inl (inl (_, c)) => chance_limit R c | inl (inr (_, _, o)) => oapp b 0 o | inr (e, f) => b e - b f end.
Let load (c : comparison) y := match c with
  | inl (inl (i, c)) => chance c (bundles_of y i) | inl (inr (i, U, _)) => mass (row y i) U | inr _ => 0 end.

Let responds b : exists2 y, planned b y & in_box 1 y.
Proof.
have /fin_all_exists2[p mp plans] i :
    exists2 p, mixture (fun X => X \in allowed I i) p & plan b (allowed I i) (place I i) (row_of p).
  have [|x px] := @plan_exists R _ (allowed I i) (place I i) b.
    by case: (agents i) => [[listed [k ->]]|[[]]] //; rewrite inE sub0set cards0.
  by have [p mp E] := px.1.1; exists p => //; apply: eq_plan px.
exists (fun c => p c.1 c.2) => [i|[i X]]; first by split; [apply: mp | apply: plans].
by have [p0 p1 _] := mp i; rewrite p0 /= mulr1n -p1 (@term_le _ _ xpredT).
Qed.

Let closed b y b' y' : planned b y ->
  (forall c, follows 0 (limit c b - load c y) (limit c b' - load c y')) -> planned b' y'.
Proof.
move=> py signs i; have [mp px] := py i; have mp' := chances_closed mp (fun c => signs (inl (inl (i, c)))).
split; first by apply: mixture_sub mp' _; case: mp.
apply: plan_closed mp mp' _ (fun U o => follows_le (signs (inl (inr (i, U, o))))) px => e f.
by have [] := follows_le (signs (inr (e, f))); rewrite /= !subr_le0.
Qed.

Let convex b y : in_box K b -> (forall c, (exists2 y', planned b y' & load c y' <= load c y) /\
  exists2 y', planned b y' & load c y <= load c y') -> planned b y.
Proof.
move=> box between i; have mp : mixture (fun X => X \in allowed I i) (bundles_of y i).
  apply: chances_convex => c; have [[lo /(_ i)[ml _] le] [hi /(_ i)[mh _] ge]] := between (inl (inl (i, c))).
  by split; [exists (bundles_of lo i) | exists (bundles_of hi i)].
have rows U : (exists2 x, plan b (allowed I i) (place I i) x & mass x U <= mass (row y i) U) /\
    exists2 x, plan b (allowed I i) (place I i) x & mass (row y i) U <= mass x U.
  have [[lo /(_ i)[_ pl] le] [hi /(_ i)[_ ph] ge]] := between (inl (inr (i, U, None))).
  by split; [exists (row lo i) | exists (row hi i)].
split=> //; case: (agents i) => [[listed [k E]]|[_]]; last exact: strict_plan_between.
by apply: (quota_plan_between rows E) => [e|]; [case/andP: (box e) | exists (bundles_of y i)].
Qed.

Lemma times_clear : (forall i X, X \in allowed I i -> #|X| <= K)%N -> exists b x, clearing I (K%:R : R) b x.
Proof.
move=> sizes; have [||e|b _|b y b' y' _ _||b [y [box py later earlier]]] :=
  @kakutani R _ _ _ K planned limit load (fun e y => (supply I e)%:R - \sum_i row y i e).
- by case=> [[[i c]|[[i U] [e|]]]|[e f]]; rewrite /limit /chance_limit /=; affine.
- by case=> [[[i [X|]]|[[i U] o]]|c]; rewrite /load /chance /mass /row /row_of /mean /chi /bundles_of; affine.
- by rewrite /row /row_of /mean /chi /bundles_of; affine.
- exact: responds.
- exact: closed.
- exact: convex.
have supplied e : \sum_i row y i e <= (supply I e)%:R.
  case: (ltrP 0 (b e)) => [/later|shut]; first by rewrite subr_ge0.
  apply: le_trans (ler0n _ _); rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => i _; have [_ [/fitsP[_ on_time] _]] := py i.
  by rewrite oppr_ge0 -(mass1 (row y i)) (le_trans (on_time _)) // max_le // => f /set1P->.
exists b, (row y); split=> // [i X /sizes|i|e /earlier]; [by rewrite ler_nat | exact: (py i).2 |].
by rewrite subr_le0 => sold; apply/eqP; rewrite eq_le supplied.
Qed.
End Clearing.

Theorem clearing_times_holds : clearing_times.
Proof. by move=> R agent item I K; apply: times_clear. Qed.

Theorem fair_under_quotas_holds : fair_under_quotas.
Proof.
move=> R agent item I none quotas.
have [b [x clears]] := @clearing_times_holds R _ _ I #|item| (fun i => or_introl (quotas i)) (fun i X _ => max_card _).
by have [[p lp E] good] := theorem_a_holds none quotas clears; exists p; apply: good.
Qed.

(* Two agents share two items. One is indifferent and may take both, and the other may take one. *)
Definition tied : instance _ _ :=
  Instance (fun i e : bool => i && e : nat) (fun i => quota setT (2 - i)) (fun=> 1%N) [::].

Lemma tied_quotas i : has_quota tied i.
Proof. by exists setT, (2 - i)%N. Qed.

Example clearing_times_example (R : realFieldType) : exists b x, clearing tied (2%:R : R) b x.
Proof.
apply: clearing_times_holds => [i|i X _]; first by left; apply: tied_quotas.
by rewrite -card_bool max_card.
Qed.

Example fair_under_quotas_example (R : realFieldType) : exists p : _ -> R, fair tied p.
Proof. exact: fair_under_quotas_holds tied_quotas. Qed.
