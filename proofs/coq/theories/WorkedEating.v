(* Example 3. Both ways of eating are run on a table of rationals. *)
From Fairlot Require Export Written Least.

Section Tables.
Variables (R : realFieldType) (n m : nat) (rankings : seq (seq nat)) (rules : seq constraint).
Let I := written n m rankings rules.
Implicit Types (x : 'I_n -> 'I_m -> R) (t : seq (seq rat)).

Definition cell t (i e : nat) := nth 0 (nth [::] t i) e.
Definition tabulate (f : nat -> nat -> rat) := [seq [seq f i e | e <- iota 0 m] | i <- iota 0 n].
Definition shows x t := forall i e, x i e = ratr (cell t i e).
Definition add_up k (f : nat -> rat) := foldr +%R 0 (map f (iota 0 k)).

Lemma cell_tabulate f (i : 'I_n) (e : 'I_m) : cell (tabulate f) i e = f i e.
Proof. by rewrite /cell !(nth_map 0%N) ?nth_iota ?size_iota. Qed.

Lemma add_upE k (f : 'I_k -> R) (g : nat -> rat) : (forall i, f i = ratr (g i)) -> \sum_i f i = ratr (add_up k g).
Proof.
by move=> E; rewrite /add_up foldrE big_map -[k in iota 0 k]subn0 big_mkord rmorph_sum; apply: eq_bigr => i _; apply: E.
Qed.

Lemma ratr_min a b : ratr (Num.min a b) = Num.min (ratr a) (ratr b) :> R.
Proof. by rewrite !minEle ler_rat; case: ifP. Qed.

Lemma least_of (T : finType) (P : pred T) (f : T -> R) c (values : seq rat) :
  (forall k, P k -> exists2 v, v \in values & f k = ratr v) -> {in values, forall v, exists2 k, P k & f k = ratr v} ->
  \big[Num.min/ratr c]_(k | P k) f k = ratr (foldr Num.min c values).
Proof.
move=> listed attained; rewrite foldrE (big_morph _ ratr_min erefl); apply/eqP; rewrite eq_le; apply/andP; split.
  set least := \big[_/_]_(k | _) _; have /le_leastP[le_c le] := lexx least.
  by rewrite le_least le_c; apply/allP => v /attained[k /le + <-].
set least := \big[_/_]_(v <- _) _; have := lexx least; rewrite le_least => /andP[le_c /allP le].
by apply/le_leastP; split=> // k /listed[v /le + ->].
Qed.

Definition room' t (i e : nat) := foldr Num.min (1 - cell t i e)
  [seq (rank' m (rule_of rules i) (among s))%:R - add_up m (fun f => if among s f then cell t i f else 0)
  | s <- subsets m & among s e].
Definition left' t (e : nat) := 1 - add_up n (cell t ^~ e).

Lemma roomE x t i e : shows x t -> room_for I x i e = ratr (room' t i e).
Proof.
move=> xt; have gap s : (rank (allowed I i) (bundle m s))%:R - mass (x i) (bundle m s) =
    ratr ((rank' m (rule_of rules i) (among s))%:R - add_up m (fun f => if among s f then cell t i f else 0)).
  rewrite rmorphB /= ratr_nat (rankE' _ (codes_bundle _)) /mass big_mkcond; congr (_ - _); apply: add_upE => f.
  by rewrite codes_bundle; case: ifP; rewrite ?rmorph0.
rewrite /room_for (_ : 1 - _ = ratr (1 - cell t i e)); last by rewrite rmorphB rmorph1 xt.
apply: least_of => [X|v /mapP[s]]; last by rewrite mem_filter => /andP[es _] ->; exists (bundle m s); rewrite ?inE.
have [s listed ->] := listed_set X; rewrite inE gap => es; eexists; last by [].
by apply/mapP; exists s; rewrite // mem_filter listed andbT.
Qed.

Lemma leftE x t e : shows x t -> left_of x e = ratr (left' t e).
Proof. by move=> xt; rewrite rmorphB rmorph1; congr (_ - _); apply: add_upE. Qed.

Definition can_eat' t := let rooms := tabulate (room' t) in fun i e : nat => (0 < cell rooms i e) && (0 < left' t e).

Lemma can_eatE x t i e : shows x t -> can_eat I x i e = can_eat' t i e.
Proof. by move=> xt; rewrite /can_eat /can_eat' cell_tabulate (roomE _ _ xt) (leftE _ xt) !ltr0q. Qed.

Lemma nothing_to_eat x t : shows x t -> (let can := can_eat' t in every n (fun i => every m (fun e => ~~ can i e))) ->
  forall i e, ~~ can_eat I x i e.
Proof. by move=> xt /every2P full i e; rewrite (can_eatE _ _ xt). Qed.

Definition eat' (eats : nat -> nat -> bool) t :=
  let time := foldr Num.min 1 [seq Num.min (room' t k.1 k.2) (left' t k.2 / (card' n (eats ^~ k.2))%:R)
    | k <- [seq (i, e) | i <- iota 0 n, e <- iota 0 m] & eats k.1 k.2] in
  tabulate (fun i e => cell t i e + time * (eats i e)%:R).

Lemma eat_shows (eats : 'I_n -> 'I_m -> bool) (eats' : nat -> nat -> bool) x t : (forall i e, eats i e = eats' i e) ->
  shows x t -> shows (eat I eats x) (eat' eats' t).
Proof.
move=> same xt i e; rewrite /eat /eat' cell_tabulate rmorphD rmorphM /= ratr_nat xt same; congr (_ + _ * _).
have bound j f : Num.min (room_for I x j f) (left_of x f / #|[set l | eats l f]|%:R) =
    ratr (Num.min (room' t j f) (left' t f / (card' n (eats' ^~ f))%:R)).
  rewrite ratr_min fmorph_div /= ratr_nat (roomE _ _ xt) (leftE _ xt) (@cardE' _ _ (eats' ^~ f)) // => l.
  by rewrite inE.
rewrite -[X in \big[_/X]_(k | _) _](ratr_nat R 1); apply: least_of => [[j f] /=|v /mapP[k]].
  rewrite same bound => jf; eexists; last by [].
  by apply/mapP; exists (j : nat, f : nat); rewrite // mem_filter jf allpairs_f // mem_iota /=.
rewrite mem_filter => /andP[+ /allpairsP[[j f] []]]; rewrite !mem_iota /= => + jn fm E; rewrite E => jf ->.
by exists (Ordinal jn, Ordinal fm); rewrite ?bound ?same.
Qed.

Definition serial_phase' t := let can := can_eat' t in
  eat' (fun i e => can i e && every m (fun f => (place' rankings i f < place' rankings i e)%N ==> ~~ can i f)) t.
Definition inner_pass' (e : nat) t := let can := can_eat' t in eat' (fun i f => (f == e) && can i e) t.

Lemma nothing_shows : shows (fun _ _ => 0) [::].
Proof. by move=> i e; rewrite /cell !nth_nil rmorph0. Qed.

Lemma phases_show k : shows (iter k (serial_phase I) (fun _ _ => 0)) (iter k serial_phase' [::]).
Proof.
elim: k => [|k xt]; first exact: nothing_shows.
rewrite !iterS; apply: eat_shows (xt) => i e; rewrite (can_eatE _ _ xt); congr (_ && _).
by apply/forallP/everyP => ok f; have := ok f; rewrite (can_eatE _ _ xt).
Qed.

Lemma rounds_show : shows (eat_in_order I (enum 'I_m)) (foldl (fun t e => iter n (inner_pass' e) t) [::] (iota 0 m)).
Proof.
rewrite -val_enum_ord /eat_in_order card_ord; elim/last_ind: (enum 'I_m) => [|order e IH]; first exact: nothing_shows.
rewrite map_rcons !foldl_rcons; move: (foldl _ _ order) (foldl _ _ (map _ _)) IH => x t start.
suff passes k : shows (iter k (inner_pass I e) x) (iter k (inner_pass' e) t) by [].
by elim: k => // k xt; rewrite !iterS; apply: eat_shows (xt) => i f; rewrite (can_eatE _ _ xt).
Qed.

Lemma shows_halves x t rows : shows x t ->
  t == tabulate (fun i e => (entry rows i e)%:R / 2%:R) -> x =2 halves R rows.
Proof. by move=> xt /eqP same i e; rewrite xt same cell_tabulate -ratr_fraction. Qed.
End Tables.

Theorem example_3_holds : example_3.
Proof.
move=> R I eaten; have shown : shows eaten _ := phases_show R _ _ 4.
have printed : eaten =2 halves R [:: [:: 1; 1; 2; 0; 0]; [:: 1; 1; 0; 2; 2]]%N by apply: shows_halves shown _; computes.
split=> [|i e|||]; last by apply: shows_halves (rounds_show R _ _) _; computes.
- by split; [apply: written_in_paper | apply: written_matroids]; computes.
- by apply: nothing_to_eat shown _ i e; computes.
- exact: printed.
split=> [|p lp E].
  exists (evenly R [:: [:: [:: 0; 2]; [:: 1; 3; 4]]; [:: [:: 1; 2]; [:: 0; 3; 4]]]%N) => [|i e].
    by apply: evenly_lottery; computes.
  by rewrite printed; apply: evenly_halves; computes.
have -> : coveted I p ord0 ord_max ord_max = mass (marginals p ord_max) (top (place I ord0) ord_max).
  rewrite mass_marginals; apply: mean_eq lp _ => A /listed_assignment[row + ->]; rewrite keptE heldE => listed.
  by congr _%:R; apply/eqP; move: row listed; apply/allP; computes.
rewrite /own !(eq_mass (fun e _ => etrans (E _ e) (printed _ e))) !(mass_fractions _ _ _ (codes_top _ _ _ _)).
by rewrite ltr_pmul2r ?invr_gt0 ?ltr0n // ltr_nat.
Qed.

Example example_3_example (R : realFieldType) : ~ exists p : _ -> R,
  [/\ lottery of_example_3 p, marginals p =2 iter 4 (serial_phase of_example_3) (fun _ _ => 0)
    & envy_free of_example_3 p].
Proof.
have [_ _ _ [_ envy] _] := example_3_holds R.
by case=> p [/envy + + /(_ ord0 ord_max ord_max)] => /[apply]; rewrite ltNge => /negP.
Qed.
