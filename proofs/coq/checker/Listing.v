(* The polytope over a list of assignments, in which every other assignment is dominated. *)
From Fairlot Require Import Lotteries.
From Fairlot Require Export Trades.
Import Order.TTheory.
Local Open Scope Z_scope.

Section Listing.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Notation given := (agent -> seq item).
Implicit Types (i j : agent) (e : item) (g : given) (b : seq item).

Definition in_top i e b := let a := who i in [seq f <- b | (place_for a f <= place_for a e)%nat].
Definition count_in i e b := Z.of_nat (size (in_top i e b)).
Definition all_counts g := flatten [seq [seq count_in i e (g i) | e <- every m] | i <- every n].
Definition exceeds (more less : seq Z) := all2 Z.leb less more && ~~ all2 Z.leb more less.

Definition no_repeats b := eqn (size (distinct b)) (size b).
Definition taken g e := sum (fun i => only (among (g i) e) 1) (every n).
Definition is_admissible (L : seq (limit m)) g :=
  all (fun i => no_repeats (g i) && acceptable c (who i) i (g i)) (every n) && within_limits L (taken g).
Definition same_bundles g g' := all (fun i => all (among (g i)) (g' i) && all (among (g' i)) (g i)) (every n).

(* Most assignments are dominated because someone could take one more item. That is tried first. *)
Definition wasteful L g :=
  let free := [seq e <- every m | taken g e <? Z.of_N (seats c e)] in
  has (fun i => has (fun e => let more j := if eqn j i then e :: g i else g j in
    [&& ~~ among (g i) e, allows (rules (who i)) (e :: g i),
      is_admissible L more & exceeds (all_counts more) (all_counts g)]) free) (every n).

Definition complete (listed : seq given) := let L := limits c in let counted := map all_counts listed in
  all (is_admissible L) listed && all_assignments c who (fun g =>
    [|| wasteful L g, has (same_bundles g) listed | let mine := all_counts g in has (exceeds^~ mine) counted]).

(* The size of some allowed part of b, which is in fact a largest one. *)
Definition largest_part i b := let F := rules (who i) in
  heaviest (fun part => only [&& no_repeats part,
    all (among b) part & allows F part] (Z.of_nat (size part))) (parts F [::] b).

Definition over_listed (listed : seq given) : polytope n m :=
  let V := size listed in let numbered := zip (iota 0 V) listed in
  let form_of (f : given -> Z) := [seq (x.1, f x.2) | x <- numbered] in
  Polytope V (not_negative V ++ [:: (form_of (fun=> 1), 1); (form_of (fun=> -1), -1)]) [:: V; V.+1]
    (fun i e => form_of (fun g => count_in i e (g i)))
    (fun i j e => Some (form_of (fun g => count_in i e (g i) - largest_part i (in_top i e (g j))))).

Hypothesis portrayed : forall i, portrays c (who i) i.

Definition as_sets g : bundles agent item := [ffun i => [set e in g i]].

Lemma no_repeatsE b : no_repeats b = uniq b.
Proof. by rewrite /no_repeats distinctE eqnE eqn_leq size_undup leqNgt ltn_size_undup negbK. Qed.

Lemma is_admissibleP g : is_admissible (limits c) g -> spells g (as_sets g) /\ admissible c (as_sets g).
Proof.
case/andP=> /everyP fine limited; have once i : uniq (g i) by rewrite -no_repeatsE; case/andP: (fine i).
split=> [i|]; first by rewrite ffunE.
rewrite admissibleE; apply/andP; split.
  by apply/forallP => i; rewrite ffunE -(acceptableE (portrayed i)) //; case/andP: (fine i).
by rewrite -(@eq_within_limits _ _ (taken g)) // => e; apply: sum_eq => i _; rewrite amongE ffunE inE.
Qed.

Lemma in_topE i e b : [set f in in_top i e b] = [set f in b] :&: top (place I i) e.
Proof. by apply/setP => f; rewrite !inE mem_filter !(placeE (portrayed i)) andbC. Qed.

Lemma count_inE g A i e : spells g A -> count_in i e (g i) = Z.of_nat #|A i :&: top (place I i) e|.
Proof. by case/(_ i) => once <-; rewrite -in_topE cardsE (card_uniqP (filter_uniq _ once)). Qed.

Lemma largest_part_le i b : largest_part i b <= Z.of_nat (rank (allowed I i) [set f in b]).
Proof.
rewrite /largest_part; elim: (parts _ _ _) => [|part s IH]; first exact: Nat2Z.is_nonneg.
apply: Z.max_lub IH; rewrite no_repeatsE; case: and3P => [[once /allP sub]|_]; last exact: Nat2Z.is_nonneg.
rewrite (allowsE (rules_describe (portrayed i))) // -(card_uniqP once) -cardsE => ok;
  apply/inj_le/ssrnat.leP/rank_ge => //.
by apply/subsetP => f /[!inE]/sub; rewrite amongE.
Qed.

Variables (R : realFieldType) (p : bundles agent item -> R).
Hypotheses (is_feasible : feasible c p) (is_efficient : sd_efficient c p).
Local Open Scope ring_scope.

Lemma dominated_undrawn g A g' : spells g A -> is_admissible (limits c) g' -> exceeds (all_counts g') (all_counts g) ->
  p A = 0.
Proof.
move=> spelt /is_admissibleP[]; move: (as_sets g') => B spelt' ok.
have compare h h' : all2 Z.leb (all_counts h) (all_counts h') =
    all (fun i => all (fun e => Z.leb (count_in i e (h i)) (count_in i e (h' i))) (every m)) (every n).
  by rewrite /all_counts; elim: (every n) => //= i s <-; elim: {1 3 5}(every m) => //= e t ->; rewrite andbA.
rewrite /exceeds !compare => /andP[/everyP no_loss /allPn[j _ /allPn[e _ gain]]]; apply/eqP; apply: contraT => drawn.
have [p0 _ _] := is_feasible; pose swap X := if X == A then B else X; exfalso.
have step i f : Z.leb (Z.of_nat #|A i :&: top (place I i) f|) (Z.of_nat #|B i :&: top (place I i) f|).
  by rewrite -(count_inE _ _ spelt) -(count_inE _ _ spelt'); move: f; apply/everyP.
have le i f X : p X * #|X i :&: top (place I i) f|%:R <= p X * #|swap X i :&: top (place I i) f|%:R.
  by rewrite ler_wpmul2l // /swap; case: eqP => // ->; rewrite -!whole_nat whole_le.
apply: (@is_efficient (image_of swap p)); first by apply: image_mixture is_feasible _ => X; rewrite /swap; case: ifP.
exists j; split=> [|i f _]; last by rewrite !ownE mean_image; apply: ler_sum => X _.
exists e; rewrite !ownE mean_image; apply: (@sum_lt _ _ _ _ _ A) => //.
rewrite ltr_pmul2l ?lt_def ?drawn ?p0 // -lt_def /swap eqxx -!whole_nat whole_lt Z.ltb_antisym.
by rewrite -(count_inE _ _ spelt) -(count_inE _ _ spelt').
Qed.

Lemma drawn_listed listed A : complete listed -> p A != 0 -> A \in map as_sets listed.
Proof.
case/andP=> /all_In fine checked drawn; have [_ _ /(_ A drawn) ok] := is_feasible.
have [g spelt /or3P[]] := all_assignmentsP portrayed checked ok.
- by case/hasP=> i _ /hasP[e _ /and4P[_ _ ok' more]]; rewrite (dominated_undrawn spelt ok' more) eqxx in drawn.
- case/has_In=> g' inside /everyP same; apply/mem_In/List.in_map_iff; exists g'; split=> //.
  apply/ffunP => i; rewrite ffunE -(spelt i).2; apply/setP => e; rewrite !inE; have /andP[/allP a /allP b] := same i.
  by apply/idP/idP => [/a|/b]; rewrite amongE.
by rewrite /= has_map => /has_In[g' /fine ok' more]; rewrite (dominated_undrawn spelt ok' more) eqxx in drawn.
Qed.

Lemma listed_represent listed : complete listed -> exists x, represents c (over_listed listed) p x.
Proof.
move=> checked; have /andP[/all_In fine _] := checked; pose V := size listed;
  pose nth_given v := nth (fun=> [::]) listed v.
have ok (v : 'I_V) : spells (nth_given v) (as_sets (nth_given v)) /\ admissible c (as_sets (nth_given v)).
  apply/is_admissibleP/fine; case: v; rewrite /V /nth_given /=.
  by elim: (listed) => // g s IH [|v] /=; [left | right; apply: IH].
have form (f : given -> Z) (z : nat -> R) :
    evaluate [seq (x.1, f x.2) | x <- zip (iota 0 V) listed] z =
      mean (fun v : 'I_V => z v) (fun v => whole (f (nth_given v))).
  rewrite /evaluate big_map (big_nth (0%nat, fun=> [::])) size_zip size_iota minnn big_mkord; apply: eq_bigr => v _.
  by rewrite nth_zip ?size_iota // nth_iota // mulrC.
pose x v := \sum_(A | index A (map as_sets listed) == v) p A.
have means (f : bundles agent item -> R) : mean (fun v : 'I_V => x v) (fun v => f (as_sets (nth_given v))) = mean p f.
  rewrite /mean; under eq_bigr do rewrite mulr_suml big_mkcond; rewrite exchange_big; apply: eq_bigr => A _.
  case: (eqVneq (p A) 0) => [->|/(drawn_listed checked) inside]; first by rewrite mul0r big1 // => v _;
    rewrite mul0r if_same.
  have small : (index A (map as_sets listed) < V)%nat by rewrite /V -(size_map as_sets) index_mem.
  rewrite -big_mkcond (big_pred1 (Ordinal small)) => [|v]; last by rewrite eq_sym.
  by rewrite /nth_given -(nth_map _ A) // nth_index.
have total a z : room ([seq (x.1, a) | x <- zip (iota 0 V) listed], a) z = (1 - \sum_(v < V) z v) * whole a :> R.
  by rewrite /room (form (fun=> a)) /mean -mulr_suml mulrBl mul1r.
have one : \sum_(v < V) x v = 1.
  by have := means (fun=> 1); rewrite (mean_const 1 is_feasible) /mean -mulr_suml mulr1.
have [p0 _ _] := is_feasible; exists x; split=> [w|k|i e|i j e _ [<-]|z point].
- rewrite mem_cat !inE => /or3P[|/eqP->|/eqP->]; rewrite ?total ?one ?subrr ?mul0r //.
  by move: w; apply/not_negativeP => v _; apply: sumr_ge0.
- rewrite !inE nth_cat size_map size_iota => /orP[]/eqP->; rewrite ltnNge ?leqnn ?leqnSn ?subnn ?subSnn /=;
    by rewrite total one subrr mul0r.
- rewrite (form (fun g => count_in i e (g i))) ownE -means; apply: eq_mean => v.
  by rewrite (count_inE _ _ (ok v).1) whole_nat.
- rewrite (form (fun g => Z.sub (count_in i e (g i)) (largest_part i (in_top i e (g j))))) ownE /coveted -!means -sumrB.
  apply: ler_sum => v _; rewrite -mulrBr ler_wpmul2l ?sumr_ge0 // wholeB (count_inE _ _ (ok v).1) whole_nat ler_sub //.
  by rewrite -whole_nat whole_le ffunE -in_topE; apply/Z.leb_le/largest_part_le.
have /not_negativeP z0 : forall w, w \in not_negative V -> 0 <= room w z by move=> w inside; apply: point;
  rewrite mem_cat inside.
exists (image_of (fun v : 'I_V => as_sets (nth_given v)) (fun v => z v)) => [|i e]; last first.
  rewrite ownE mean_image (form (fun g => count_in i e (g i))); apply: eq_mean => v.
  by rewrite (count_inE _ _ (ok v).1) whole_nat.
apply: (@image_mixture _ _ _ _ _ xpredT) => [|v _]; last by case: (ok v).
split=> // [v|]; first exact: z0.
have both a : a \in [:: Zpos xH; Zneg xH] -> 0 <= (1 - \sum_(v < V) z v) * whole a.
  by rewrite -total !inE => /orP[]/eqP->; apply: point; rewrite mem_cat !inE eqxx !orbT.
move: (both (Zpos xH) isT) (both (Zneg xH) isT);
  rewrite (wholeN _ 1) mulrN1 mulr1 oppr_ge0 subr_ge0 subr_le0 => up down.
by apply/eqP; rewrite eq_le up.
Qed.
End Listing.
