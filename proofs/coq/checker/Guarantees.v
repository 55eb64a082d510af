(* The two promises: no one is worse off than under the baseline, and no envy is justified. *)
From Fairlot Require Import Lotteries.
From Fairlot Require Export Coveting.
Import Order.TTheory.
Local Open Scope Z_scope.

Section Guarantees.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m) (D : Z) (s : 'I_n -> share m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Implicit Types (i j : agent) (e f : item).

Definition above_baseline i :=
  let a := who i in let unit := common (map (baseline c i) (listed a)) in
  let promised := placed a [seq (e, over unit (baseline c i e)) | e <- listed a] in
  all (fun o => 0 <=? o.2) promised && all (fun x => D * amount x.1 promised <=? unit * x.2) (cutoffs who s i).
Definition all_above_baseline := all above_baseline (every n).

Definition quotas_only := all (fun i =>
  all (fun rule => if rule is Cap scope _ then all scope (listed (who i)) else false) (constraints c i)) (every n).

Definition expected i := sum snd (row (s i)).
Definition exceeded (floor : (item -> bool) * N) :=
  D * Z.of_N floor.2 <? sum (fun i => sum (fun x => only (floor.1 x.1) x.2) (row (s i))) (every n).

Definition all_envy_excused prices :=
  let binding := [seq floor <- floor_list c | ~~ exceeded floor] in
  let spare := tabulate false (fun e => ~~ has (fun floor => floor.1 e) binding) (every m) in
  let can_give := tabulate false (fun j => D * Z.of_N (minimum c j) <? expected j) (every n) in
  let has_room := tabulate false (fun i =>
    all (fun rule => if rule is Cap _ most then expected i <? D * Z.of_N most else true) (constraints c i)) (every n) in
  let cannot_make_way i j k := let worse := [seq x.1 | x <- row (s i) & ~~ before (who i) k x.1] in
    ~~ (has (fun f => on_list (who j) f && (odds (s j) f <? D)) worse ||
        get can_give j && (get has_room i || has (fun f => get spare f) worse)) in
  quotas_only && no_envy_unless c who D s cannot_make_way prices.

Variable R : realFieldType.
Hypotheses (portrayed : forall i, portrays c (who i) i) (summarised : summarises c R s) (DE : D = tickets c).
Notation p := (lottery_of R c).
Local Open Scope ring_scope.

Let D0 : 0 < whole D :> R. Proof. by rewrite DE common_gt0. Qed.

Lemma no_worse_off_sound : all_above_baseline -> no_worse_off c p.
Proof.
move=> /everyP checked i e; have [k [cut inside same]] := cutoff_for portrayed summarised i e.
case/andP: (checked i) => /all_In pos /all_In/(_ _ cut);
  rewrite -(whole_le R) !wholeM (holding_own summarised same) -DE.
rewrite [X in _ <= X]mulrCA ler_pmul2l // => enough.
rewrite -(ler_pmul2l (common_gt0 _ (map (baseline c i) (listed (who i))))); apply: le_trans enough.
rewrite /amount !sum_map [X in sum _ X](listedE (portrayed i)) sum_filter whole_every mulr_sumr big_mkcond;
  apply: ler_sum => f _; cbn [fst snd].
case: (boolP (lists c i f)) => [listed|]; rewrite ?andbF // andbT -/(before _ _ _).
have {}inlist : In f (Prepared.listed (who i)) by apply/mem_In;
  rewrite (listedE (portrayed i)) mem_filter listed mem_every.
case: ifP => [/inside->|_] //; first by rewrite /only whole_over //; apply: List.in_map.
case: before => //; rewrite whole_ge0; apply: (pos (f, place_for (who i) f, _)).
by rewrite /placed -map_comp; apply: (List.in_map _ _ _ inlist).
Qed.

Let expectedE i : whole (expected i) = whole D * expects p i.
Proof.
rewrite /expected (sum_row summarised) // whole_every mulr_sumr DE.
by apply: eq_bigr => e _; apply: odds_marginals.
Qed.

Let exceededE floor : exceeded floor = ((floor.2 : nat)%:R < \sum_(f | floor.1 f) \sum_i marginals p i f).
Proof.
rewrite /exceeded -(whole_lt R) wholeM whole_N -[RHS](ltr_pmul2l D0) exchange_big whole_every mulr_sumr; congr (_ < _).
apply: eq_bigr => i _; rewrite (sum_row summarised) => [|e]; last by case: (floor.1 _).
rewrite whole_every mulr_sumr [RHS]big_mkcond DE; apply: eq_bigr => e _ /=.
by case: (floor.1 e) => //; apply: odds_marginals.
Qed.

Lemma no_justified_envy_sound prices : all_envy_excused prices -> no_justified_envy c p.
Proof.
case/andP=> /everyP quotas checked; split=> [i|i j e].
  apply: sub_all (quotas i) => -[] // scope _ /allP inside; apply/forall_inP => e listed.
  by apply: inside; rewrite (listedE (portrayed i)) mem_filter mem_every andbT.
case/(envy_excused portrayed summarised DE checked) => k + same; apply: contra; rewrite !get_every.
set worse := map _ _; have worseE f : (f \notin top (place I i) e) && (0 < marginals p i f) -> f \in worse.
  rewrite -(pmulr_rgt0 _ D0) DE -(odds_marginals summarised) whole_gt0 => /andP[out pos].
  apply/mapP; exists (f, odds (s i) f) => //; rewrite mem_filter /= same ?out ?(rowE summarised); last lia.
  by apply: (map_f (fun e => (e, _))); rewrite mem_filter mem_every; lia.
case/orP=> [/existsP[f /and3P[/worseE wf listed unsure]]|/andP[gives room]]; apply/orP; [left | right].
  apply/hasP; exists f; rewrite // (on_listE (portrayed j)) listed -(whole_lt R) (odds_marginals summarised) -DE.
  by rewrite gtr_pmulr.
rewrite -(whole_lt R) wholeM whole_N expectedE ltr_pmul2l // gives; apply/orP.
case/orP: room => [below|/existsP[f /andP[/worseE wf /all_In spare]]]; [left | right].
  by apply: sub_all below => -[] // _ most; rewrite -(whole_lt R) wholeM whole_N expectedE ltr_pmul2l.
apply/hasP; exists f; rewrite // get_every -all_predC all_filter; apply/all_In => floor /spare.
by rewrite /= exceededE implybNN.
Qed.
End Guarantees.
