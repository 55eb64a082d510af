(* Clearing times exist: what is left of a resource pulls its closing time later, and excess demand pulls it earlier. *)
From Fairlot Require Export FixedPoint PooledPlans.

Section Clearing.
Variables (R : realFieldType) (agent item : finType) (I : instance agent item) (K : nat).
Hypothesis planning : can_plan I K.
Notation resource := (seq_sub (resources I)).
Implicit Types (t : resource -> R) (y : agent * {set item} -> R) (r : resource).

(* Each resource has a time, and an item closes at the earliest among those that hold it. *)
Let members r := (ssval r).1.
Let supplied e : ([set e], supply I e) \in resources I.
Proof. by rewrite mem_cat (codom_f (fun e => ([set e], supply I e))). Qed.
Let closes t e := \big[Num.min/t (SeqSub (supplied e))]_(r | e \in members r) t r.

Let closes_le t e r : e \in members r -> closes t e <= t r.
Proof.
move=> er; rewrite /closes; elim: (index_enum _) (mem_index_enum r) => // s l IH; rewrite inE big_cons.
by case/predU1P=> [<-|/IH le]; [rewrite er le_minl lexx | case: ifP; rewrite // le_minl le orbT].
Qed.

Let closes_at t e : exists2 r, e \in members r & closes t e = t r.
Proof.
rewrite /closes; elim/big_rec: _ => [|r m er IH]; first by exists (SeqSub (supplied e)); rewrite // inE.
by rewrite minEle; case: ifP => // _; exists r.
Qed.

Let closes_box t : in_box K t -> in_box K (closes t).
Proof. by move=> box e; have [r _ ->] := closes_at t e. Qed.

(* A response to the times gives each agent a mixture of bundles whose row is a plan. *)
Let choice y i X := y (i, X).
Let row y i := row_of (choice y i).
Let planned t y := forall i, mixture (fun X => X \in allowed I i) (choice y i) /\
  plan (closes t) (allowed I i) (place I i) (row y i).

(* The comparisons on which that depends: of chances with their limits, of amounts with times, and of two times. *)
Notation comparison := (agent * option {set item} + agent * {set item} * option resource + resource * resource)%type.
Let bound (c : comparison) t := match c with
  | inl (inl (_, c)) => chance_limit R c | inl (inr (_, _, o)) => oapp t 0 o | inr (r, s) => t r - t s end.
Let load (c : comparison) y := match c with
  | inl (inl (i, c)) => chance c (choice y i) | inl (inr (i, U, _)) => mass (row y i) U | inr _ => 0 end.

Let responds t : exists2 y, planned t y & in_box 1 y.
Proof.
have /fin_all_exists2[p mp plans] i :
    exists2 p, mixture (fun X => X \in allowed I i) p & plan (closes t) (allowed I i) (place I i) (row_of p).
  have [|x px] := @plan_exists R _ (allowed I i) (place I i) (closes t).
    by case: (planning i).1 => [[listed [k ->]]|[[]]] //; rewrite inE sub0set cards0.
  by have [p mp E] := px.1.1; exists p => //; apply: eq_plan px.
exists (fun c => p c.1 c.2) => [i|[i X]]; first by split; [apply: mp | apply: plans].
by have [p0 p1 _] := mp i; rewrite p0 /= mulr1n -p1 (@term_le _ _ xpredT).
Qed.

Let closed t y t' y' : planned t y ->
  (forall c, follows 0 (bound c t - load c y) (bound c t' - load c y')) -> planned t' y'.
Proof.
move=> py signs i; have [mp px] := py i; have mp' := chances_closed mp (fun c => signs (inl (inl (i, c)))).
have order r s : t r <= t s -> t' r <= t' s by have [] := follows_le (signs (inr (r, s))); rewrite /= !subr_le0.
have same e : exists r, closes t e = t r /\ closes t' e = t' r.
  have [r er E] := closes_at t e; exists r; split=> //; apply/eqP; rewrite eq_le closes_le //=.
  by have [s es ->] := closes_at t' e; rewrite order // -E closes_le.
split; first by apply: mixture_sub mp' _; case: mp.
apply: plan_closed mp mp' _ _ px => [e f|U [e|] /=].
- by have [[r [-> ->]] [s [-> ->]]] := (same e, same f); apply: order.
- by have [r [-> ->]] := same e; apply: follows_le (signs (inl (inr (i, U, Some r)))).
exact: follows_le (signs (inl (inr (i, U, None)))).
Qed.

Let convex t y : in_box K t -> (forall c, (exists2 y', planned t y' & load c y' <= load c y) /\
  exists2 y', planned t y' & load c y <= load c y') -> planned t y.
Proof.
move=> /closes_box; rewrite {3}/planned; set b := closes t => box between i.
have mp : mixture (fun X => X \in allowed I i) (choice y i).
  apply: chances_convex => c; have [[lo /(_ i)[ml _] le] [hi /(_ i)[mh _] ge]] := between (inl (inl (i, c))).
  by split; [exists (choice lo i) | exists (choice hi i)].
have rows U : (exists2 x, plan b (allowed I i) (place I i) x & mass x U <= mass (row y i) U) /\
    exists2 x, plan b (allowed I i) (place I i) x & mass (row y i) U <= mass x U.
  have [[lo /(_ i)[_ pl] le] [hi /(_ i)[_ ph] ge]] := between (inl (inr (i, U, None))).
  by split; [exists (row lo i) | exists (row hi i)].
split=> //; case: (planning i).1 => [[listed [k E]]|[_]]; last exact: strict_plan_between.
by apply: (quota_plan_between rows E) => [e|]; [case/andP: (box e) | exists (choice y i)].
Qed.

Lemma times_clear : exists b x, clearing_pools I (K%:R : R) b x.
Proof.
have [||r|t _|t y t' y' _ _||t [y [box py later earlier]]] :=
  @kakutani R _ _ _ K planned bound load (fun r y => (ssval r).2%:R - \sum_i mass (row y i) (members r)).
- by case=> [[[i c]|[[i U] [r|]]]|[r s]]; rewrite /bound /chance_limit /=; affine.
- by case=> [[[i [X|]]|[[i U] o]]|c]; rewrite /load /chance /mass /row /row_of /mean /chi /choice; affine.
- by rewrite /mass /row /row_of /mean /chi /choice; affine.
- exact: responds.
- exact: closed.
- exact: convex.
have within r : \sum_i mass (row y i) (members r) <= (ssval r).2%:R.
  case: (ltrP 0 (t r)) => [/later|shut]; first by rewrite subr_ge0.
  apply: le_trans (ler0n _ _); rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => i _; have [_ [/fitsP[_ on_time] _]] := py i.
  by rewrite oppr_ge0 (le_trans (on_time _)) // max_le // => e /(closes_le t)/le_trans; apply.
exists (closes t), (row y); split=> [i X /(planning i).2||i|c cL|e]; rewrite ?ler_nat //.
- exact: closes_box.
- exact: (py i).2.
- exact: (within (SeqSub cL)).
have [r er ->] := closes_at t e; move/earlier; rewrite subr_le0 => sold; exists (ssval r); first exact: ssvalP.
by split=> //; [apply/subsetP => f fr; rewrite inE closes_le | apply/eqP; rewrite eq_le within].
Qed.
End Clearing.

Theorem clearing_times_pools_holds : clearing_times_pools.
Proof. by move=> R agent item I K; apply: times_clear. Qed.

Theorem clearing_times_holds : clearing_times.
Proof.
move=> R agent item I K planning.
have [b [x [sizes times plans]]] :=
  @clearing_times_pools_holds R _ _ (Instance (place I) (allowed I) (supply I) [::]) K planning.
have demand e : \sum_i mass (x i) [set e] = \sum_i x i e by apply: eq_bigr => i _; rewrite mass1.
rewrite /resources cats0 => supplied sold; exists b, x; split=> // e.
  by rewrite -demand; apply: (supplied _ (codom_f _ e)).
by case/sold=> _ /imageP[f _ ->] [/set1P-> _]; rewrite demand.
Qed.

Lemma quotas_can_plan (agent item : finType) (I : instance agent item) :
  (forall i, has_quota I i) -> can_plan I #|item|.
Proof. by move=> quotas i; split=> [|X _]; [left | apply: max_card]. Qed.

Theorem fair_under_quotas_holds : fair_under_quotas.
Proof.
move=> R agent item I nest quotas; have [b [x clears]] := clearing_times_pools_holds R (quotas_can_plan quotas).
by have [[p lp E] good] := theorem_a_pools_holds nest quotas clears; exists p; apply: good.
Qed.

(* One agent is indifferent between two items and may take both, and the other may take one. Each item has two copies,
   and a pool allows two in all. *)
Definition tied : instance _ _ :=
  Instance (fun i e : bool => i && e : nat) (fun i => quota setT (2 - i)) (fun=> 2%N) [:: (setT, 2%N)].

Lemma tied_quotas i : has_quota tied i.
Proof. by exists setT, (2 - i)%N. Qed.

Lemma tied_nested : nested (pools tied).
Proof. by move=> c c' _; rewrite inE => /eqP->; rewrite subsetT. Qed.

Example clearing_times_example (R : realFieldType) : exists (K : R) b x, clearing tied K b x.
Proof. by eexists; apply: clearing_times_holds (quotas_can_plan tied_quotas). Qed.

Example clearing_times_pools_example (R : realFieldType) : exists (K : R) b x, clearing_pools tied K b x.
Proof. by eexists; apply: clearing_times_pools_holds (quotas_can_plan tied_quotas). Qed.

Example theorem_a_pools_example (R : realFieldType) : exists p : _ -> R, fair tied p.
Proof.
have [K [b [x clears]]] := clearing_times_pools_example R.
by have [[p lp E] good] := theorem_a_pools_holds tied_nested tied_quotas clears; exists p; apply: good.
Qed.

Example fair_under_quotas_example (R : realFieldType) : exists p : _ -> R, fair tied p.
Proof. exact: fair_under_quotas_holds tied_nested tied_quotas. Qed.
