(* Envy. An agent's own count changes only at the items that she may get, so it is enough to look at the largest top set
   before each such item, and at her whole list. A cutoff k stands for the items of her first k tiers. Cheap upper
   bounds on what she could keep of another's bundle come first, and the exact sum last. *)
From Fairlot Require Import Lotteries.
From Fairlot Require Export Replay.
Import Order.TTheory.
Local Open Scope Z_scope.

Section Envy.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m) (D : Z) (s : 'I_n -> share m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Implicit Types (i j : agent) (e : item) (a : person m) (k : nat).

Definition before a k e := (place_for a e < k)%nat.
Definition placed a (row : seq (item * Z)) := [seq (x.1, place_for a x.1, x.2) | x <- row].
Definition amount k (L : seq (item * nat * Z)) := sum (fun o => only (o.1.2 < k)%nat o.2) L.

(* Her cutoffs, each with her own count. *)
Definition cutoffs i := let mine := placed (who i) (row (s i)) in
  [seq (k, amount k mine) | k <- depth (who i) :: [seq o.1.2 | o <- mine]].

Definition ones (b : seq item) := [seq (e, 1) | e <- b].

(* Each item of `order` with the most that any of these agents has of it and of the items after it. *)
Fixpoint peaks (peers : seq (share m)) (order : seq item) : seq (item * Z) * seq (share m * Z) :=
  if order isn't e :: rest then ([::], [seq (x, 0) | x <- peers]) else
  let: (later, totals) := peaks peers rest in let totals := [seq (x.1, x.2 + odds x.1 e) | x <- totals] in
  ((e, heaviest snd totals) :: later, totals).

(* No one has more of a set than all of its first few items, and the peak from its next item on. *)
Fixpoint under_peaks (U : item -> bool) room (order : seq (item * Z)) :=
  if order isn't (e, peak) :: rest then true else
  if U e then (peak <=? room) || (D <=? room) && under_peaks U (room - D) rest else under_peaks U room rest.

Definition kept (most : seq (item * Z) -> Z) a k j :=
  sum (fun x => x.2 * most (ones (filter (before a k) x.1))) (held (s j)).

Definition spares (excused : nat -> bool) a (doubts : seq (nat * Z)) j :=
  let theirs := placed a (row (s j)) in
  let doubts := [seq x <- doubts | (x.2 <? amount x.1 theirs) && ~~ excused x.1] in
  nilp doubts ||
  let capped := trims D (chain (rules a)) (sort (fun x y => x.1.2 <= y.1.2)%nat theirs) in
  all (fun x => [|| amount x.1 capped <=? x.2, kept (relaxed (rules a)) a x.1 j <=? x.2
    | kept (best_addition (rules a) [::]) a x.1 j <=? x.2]) doubts.

Definition content_among excused (peers : seq agent) order i :=
  let a := who i in let quota := D * relaxed (rules a) (ones (listed a)) in
  let doubts := [seq x <- cutoffs i | ~~ ((quota <=? x.2) || under_peaks (before a x.1) x.2 order)] in
  nilp doubts || all (fun j => spares (excused i j) a doubts j) peers.

(* Any order of the items is sound. Planned lotteries need no look at any pair if the cheapest come first, and of
   those the ones that run out last. *)
Definition by_lateness (prices : seq Z) :=
  let price := positions 0 prices in
  let finish := foldr (fun i t => let mine := placed (who i) (row (s i)) in
    foldr (fun (o : item * nat * Z) t => put t o.1.1 (Z.max (get t o.1.1) (amount o.1.2.+1 mine))) t mine)
    (Constant 0) (every n) in
  let later (e f : item) := get finish f <=? get finish e in
  sort (fun e f : item => (get price e <? get price f) || (get price e =? get price f) && later e f) (every m).

Definition priorities :=
  foldr (fun i seen => if has (Z.eqb (priority c i)) seen then seen else priority c i :: seen) [::] (every n).

Definition no_envy_unless (excused : agent -> agent -> nat -> bool) (prices : seq Z) :=
  let items := by_lateness prices in
  all (fun level => let peers := [seq j <- every n | priority c j <=? level] in
    let order := (peaks (map s peers) items).1 in
    all (fun i => ~~ (priority c i =? level) || content_among excused peers order i) (every n)) priorities.

Variable R : realFieldType.
Hypotheses (portrayed : forall i, portrays c (who i) i) (summarised : summarises c R s) (DE : D = tickets c).
Notation p := (lottery_of R c).

Definition first_tiers i k := [set e | before (who i) k e].
Definition holding i k j := sum (fun e => only (before (who i) k e) (odds (s j) e)) (every m).
Let usable i k j := over_history (fun X => Z.of_nat (rank (allowed I i) (X :&: first_tiers i k))) (held (s j)).

Lemma amount_placed i k j : amount k (placed (who i) (row (s j))) = holding i k j.
Proof. by rewrite /amount sum_map (sum_row summarised) // => e /=; case: (_ < k)%nat. Qed.

Lemma rank_basis i (X : {set item}) : exists Y, [&& Y \in allowed I i, Y \subset X & #|Y| == rank (allowed I i) X].
Proof. by case: (rules_describe (portrayed i)) => *; apply: basis. Qed.

Lemma history_le j most f : (forall x, 0 < x.2 -> uniq x.1 -> f x <= x.2 * most) -> sum f (held (s j)) <= D * most.
Proof.
move=> le; rewrite DE -(held_total summarised j) Z.mul_comm -sum_scale;
  apply: sum_le => x /(held_fine summarised)[? ? _].
by rewrite Z.mul_comm; apply: le.
Qed.

(* What she keeps of the other's bundles, item by item. *)
Lemma usable_items i k j : exists z : item -> Z, [/\ usable i k j = sum z (every m),
  forall e, 0 <= z e <= only (before (who i) k e) (odds (s j) e) &
  forall cap, In cap (chain (rules (who i))) -> sum (fun e => only (scope cap e) (z e)) (every m) <= D * most cap].
Proof.
pose Y X := xchoose (rank_basis i (X :&: first_tiers i k));
  have fine X := and3P (xchooseP (rank_basis i (X :&: first_tiers i k))).
exists (fun e => over_history (fun X => only (e \in Y X) 1) (held (s j))); split=> [|e|cap].
- rewrite /over_history sum_swap; apply: sum_eq => x _; rewrite sum_scale -sum_card.
  by case: (fine [set e in x.1]) => _ _ /eqP->.
- split; first by apply: sum_ge0 => x /(held_fine summarised)[? _ _]; case: (e \in _) => /=; lia.
  have sub X : e \in Y X -> (e \in X) && before (who i) k e by case: (fine X) => _ /subsetP/(_ e); rewrite !inE.
  case: (before _ _ _) sub => sub; rewrite /= ?(oddsE summarised);
    [apply: sum_le | apply/Z.eq_le_incl/sum_zero] => x /(held_fine summarised)[? _ _];
    by have := sub [set e in x.1]; case: (e \in Y _); case: (e \in _) => /=; lia.
case/(chain_implied (rules_describe (portrayed i))) => _ fits.
rewrite (@sum_eq _ _ (fun e => sum (fun x => x.2 * only (scope cap e) (only (e \in Y [set e in x.1]) 1)) (held (s j))))
  => [|e _].
  rewrite sum_swap; apply: history_le => x; rewrite sum_scale => pos _.
  by apply: Z.mul_le_mono_nonneg_l; [apply: Z.lt_le_incl | apply: fits; case: (fine [set e in x.1])].
by case: (scope cap e) => //=; rewrite sum_zero // => x _; lia.
Qed.

Lemma usable_holding i k j : usable i k j <= holding i k j.
Proof. by have [z [-> within _]] := usable_items i k j; apply: sum_le => e _; case: (within e). Qed.

Lemma usable_capped i k j :
  usable i k j <=
  amount k (trims D (chain (rules (who i))) (sort (fun x y => x.1.2 <= y.1.2)%nat (placed (who i) (row (s j))))).
Proof.
have [z [-> within fits]] := usable_items i k j; have described := rules_describe (portrayed i); set L := sort _ _.
have perm : perm_eq L (placed (who i) (row (s j))) by rewrite perm_sort.
pose w (place : nat) := only (place < k)%nat 1.
rewrite /amount (@sum_eq _ _ (fun o => w o.1.2 * o.2) (trims _ _ _)) => [|o _]; last first.
  by case: o => [[e place] x]; rewrite /w; cbn [fst snd]; case: (_ < k)%nat; rewrite /only; lia.
apply: (le_via _ (@trims_weighted _ _ D _ L z w _ (chain_nested described) _ _ _ _ _)).
- rewrite (sum_perm _ perm) (rowE summarised) !sum_map sum_filter; apply: sum_le => e _; have := within e;
    rewrite /w /before /=.
  by case: (_ < k)%nat; case: Z.eqb_spec; rewrite /only /negb; move: (z e) (odds _ _) => ? ?; lia.
- by have := tickets_gt0 c; lia.
- by move=> cap inside; split; [case: (chain_implied described inside) | apply: fits].
- by move=> e; case: (within e).
- move=> o /mem_In; rewrite (perm_mem perm) (rowE summarised) => /mapP[_ /mapP[e _ ->] ->] /=.
  by have := within e; have := odds_range summarised j e; rewrite /w /before; case: (_ < k)%nat => /=; lia.
- rewrite (perm_uniq (perm_map _ (perm_map _ perm))) (rowE summarised) -!map_comp map_id.
  by rewrite filter_uniq ?uniq_every.
rewrite sorted_map; apply: sub_sorted (sort_sorted _ _) => [x y /=|x y]; last exact: leq_total.
by rewrite /w; move: x.1.2 y.1.2 => a b; case: (ltnP a k); case: (ltnP b k); rewrite /only; lia.
Qed.

(* A bound on the size of an allowed bundle within a list of distinct items. *)
Let sizes i (most : seq (item * Z) -> Z) := forall b X, uniq b -> X \in allowed I i -> gain X (ones b) <= most (ones b).

Lemma relaxed_sizes i : sizes i (relaxed (rules (who i))).
Proof.
move=> b X ub; apply: (relaxed_bound (rules_describe (portrayed i))).
rewrite /ranked /unzip1 -map_comp map_id ub all_map all_predT andbT /=.
by case: b {ub} => //= e b; elim: b e => //=.
Qed.

Lemma best_sizes i : sizes i (best_addition (rules (who i)) [::]).
Proof.
move=> b X ub ok; apply: (le_via _ (best_addition_bound (rules_describe (portrayed i)) _ _ ok _)) => //.
  by apply: sum_le => x _; rewrite andbT; apply: Z.le_refl.
by rewrite /unzip1 -map_comp map_id.
Qed.

Lemma rank_sizes i most (X : {set item}) b : sizes i most -> uniq b -> {in X, forall e, lists c i e -> e \in b} ->
  Z.of_nat (rank (allowed I i) X) <= most (ones b).
Proof.
move=> bounded ub inside; have [Y /and3P[ok /subsetP sub /eqP<-]] := rank_basis i X.
apply: (le_via _ (bounded b Y ub ok)); rewrite sum_card /gain sum_map (sum_every _ ub); apply: sum_le => e _ /=.
by case: (boolP (e \in Y)) => [eY|_]; [rewrite (inside e (sub e eY) (allowed_lists ok eY)) | case: (e \in b)].
Qed.

Lemma usable_kept i most k j : sizes i most -> usable i k j <= kept most (who i) k j.
Proof.
move=> bounded; apply: sum_le => x /(held_fine summarised)[pos once _].
apply: Z.mul_le_mono_nonneg_l; first exact: Z.lt_le_incl.
by apply: rank_sizes; rewrite ?filter_uniq // => e; rewrite !inE mem_filter andbC.
Qed.

Lemma usable_quota i k j : usable i k j <= D * relaxed (rules (who i)) (ones (listed (who i))).
Proof.
apply: history_le => x pos _; apply: Z.mul_le_mono_nonneg_l; first exact: Z.lt_le_incl.
apply: (rank_sizes (@relaxed_sizes i)); rewrite (listedE (portrayed i)).
  by rewrite filter_uniq ?uniq_every.
by move=> e _ listed; rewrite mem_filter listed mem_every.
Qed.

Lemma peaks_bound peers order U j room : In (s j) peers -> 0 <= room -> under_peaks U room (peaks peers order).1 ->
  sum (fun e => only (U e) (odds (s j) e)) order <= room.
Proof.
move=> peer; have totals items : In (s j, sum (odds (s j)) items) (peaks peers items).2.
  elim: items => [|e items] /=; first exact: (List.in_map (fun x => (x, 0))).
  by case: peaks => later totals /= /(List.in_map (fun x => (x.1, x.2 + odds x.1 e))); rewrite Z.add_comm.
elim: order room => // e order IH room room0; have /(@heaviest_ge _ snd) := totals (e :: order).
have : sum (fun e => only (U e) (odds (s j) e)) order <= sum (odds (s j)) order.
  by apply: sum_le => f _; have := odds_range summarised j f; case: (U f) => /=; lia.
have := odds_range summarised j e; rewrite -DE /=; case: peaks IH => later ? /= IH;
  move: (heaviest _ _) => peak range le top.
case: (U e) => /=; last exact: IH.
by case/orP=> [|/andP[? /IH]]; lia.
Qed.

Lemma no_envy_usable excused prices i j k own : no_envy_unless excused prices -> not_above c j i ->
  In (k, own) (cutoffs i) ->
  excused i j k \/ usable i k j <= own.
Proof.
move=> /all_In/(_ (priority c i)) + peer cut; have listed : In (priority c i) priorities.
  rewrite /priorities; elim: (every n) (in_every i) => //= h rest IH [->|/IH]; case: has_In => //=; auto.
  by case=> x ? /Z.eqb_eq->.
move=> /(_ listed)/everyP/(_ i); rewrite Z.eqb_refl /content_among; set peers := filter _ (every n).
set doubts := filter _ _.
have {}peer : In j peers by apply/mem_In; rewrite mem_filter mem_every andbT.
case: (boolP ((k, own) \in doubts)) => [doubted|+ _]; last first.
  rewrite mem_filter (introT (mem_In _ _) cut) andbT negbK => /orP[/Z.leb_le|]; right;
    first exact: (le_via (@usable_quota i k j)).
  apply: (le_via (@usable_holding i k j)); rewrite /holding -(@sum_perm _ _ (by_lateness prices)) ?perm_sort //.
  apply: (peaks_bound (List.in_map s _ _ peer)) => //; move/mem_In/mapP: cut => [k' _ [_ ->]].
  by rewrite amount_placed; apply: sum_ge0 => e _; have := odds_range summarised i e; case: before => /=; lia.
case/orP=> [//|/orP[/nilP none|/all_In/(_ j peer)]]; first by rewrite none in doubted.
rewrite /spares; set open := filter _ doubts; case: (boolP ((k, own) \in open)) => [still|+ _]; last first.
  rewrite mem_filter doubted andbT negb_and negbK amount_placed => /orP[/= le|]; [right | by left].
  by have := @usable_holding i k j; lia.
case/orP=> [/nilP none|/allP/(_ _ still)/or3P[]/Z.leb_le le]; first by rewrite none in still.
- by right; apply: (le_via (@usable_capped i k j)).
- by right; apply: (le_via (usable_kept (@relaxed_sizes i))) le.
by right; apply: (le_via (usable_kept (@best_sizes i))) le.
Qed.

(* The cutoff for a top set: it has the set's listed items, and no other item that she may get. *)
Lemma cutoff_for i e : exists k, [/\ In (k, holding i k i) (cutoffs i),
  forall f, f \in top (place I i) e -> lists c i f -> before (who i) k f &
  forall f, odds (s i) f <> 0 -> before (who i) k f = (f \in top (place I i) e)].
Proof.
have listedE f : lists c i f = (place I i f < depth (who i))%nat.
  by rewrite -(on_listE (portrayed i)) -(placeE (portrayed i)).
have supported f : odds (s i) f <> 0 -> lists c i f by apply: contra_notT => /(odds_unlisted summarised).
pose worse f := ~~ (odds (s i) f =? 0) && (place I i e < place I i f)%nat.
have cut k : k = depth (who i) \/ (exists2 f, worse f & k = place I i f) -> In (k, holding i k i) (cutoffs i).
  move=> E; apply/mem_In/mapP; exists k; last by rewrite amount_placed.
  case: E => [->|[f /andP[some _] ->]]; apply/predU1P; [by left | right].
  rewrite (rowE summarised) -!map_comp -(placeE (portrayed i)); apply/mapP; exists f => //.
  by rewrite mem_filter some mem_every.
case: (pickP worse) => [f0 some|none].
  case: (arg_minnP (place I i) some) => g wg least; exists (place I i g).
  split=> [|f|f nonzero]; rewrite /before ?(placeE (portrayed i)) ?inE; first by apply: cut; right; exists g.
    by case/andP: wg => _; move: (place I i) => ? *; lia.
  by move: (least f) wg; rewrite /worse; move: (place I i) => ?; lia.
exists (depth (who i)); split=> [|f _|f nonzero]; rewrite /before ?(placeE (portrayed i)) -?listedE ?inE //;
  first by apply: cut; left.
by rewrite supported //; move: (none f); rewrite /worse; move: (place I i) => ?; lia.
Qed.

Lemma holding_own i e k : (forall f, odds (s i) f <> 0 -> before (who i) k f = (f \in top (place I i) e)) ->
  whole (holding i k i) = (whole (tickets c) * own I p i e)%R.
Proof.
move=> same; rewrite -(mass_odds summarised); congr whole; apply: sum_eq => f _.
by case: (Z.eq_dec (odds (s i) f) 0) => [->|/same->] //; case: before; case: (f \in _).
Qed.

Lemma envy_excused excused prices i j e : no_envy_unless excused prices -> envies c p i j e ->
  exists2 k, excused i j k & forall f, odds (s i) f <> 0 -> before (who i) k f = (f \in top (place I i) e).
Proof.
move=> checked [peer envy]; have [k [cut inside same]] := cutoff_for i e.
case: (no_envy_usable checked peer cut) => [|/Z.leb_le]; first by exists k.
rewrite -(whole_le R) (holding_own same) (held_mean summarised) ler_pmul2l ?common_gt0 // => le.
move: envy; rewrite ltNge (le_trans _ le) //; apply: mean_le (is_feasible summarised) _ => A _;
  rewrite whole_nat ler_nat.
apply/bigmax_leqP => Y /andP[ok /subsetP sub]; apply: rank_ge => //; apply/subsetP => f fY;
  have /setIP[fA top] := sub f fY.
by rewrite !inE fA inside // (allowed_lists ok).
Qed.

Lemma envy_free_sound prices : no_envy_unless (fun _ _ _ => false) prices -> sd_envy_free c p.
Proof. by move=> checked i j e /(envy_excused checked)[]. Qed.
End Envy.
