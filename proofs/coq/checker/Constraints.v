(* The six kinds of constraint, as a test of bundles and as upper bounds on the weight of a bundle that passes. *)
From Fairlot Require Export Forests Trimming.

Section Constraints.
Variable m : nat.
Notation item := 'I_m.
Notation offers := (seq (item * Z)).
Implicit Types (X Y : {set item}) (b : seq item) (L : offers) (P Q : {set item} -> bool).

(* `sane` is false if a cost or a budget is negative. The bounds need a list of distinct items, heaviest first. *)
Record family := Family { sane : bool; allows : seq item -> bool; chain : seq (cap m); bounds : seq (offers -> Z) }.

Definition both (F G : family) := Family (sane F && sane G) (fun b => allows F b && allows G b)
  (foldr (@insert m) (chain G) (chain F)) (bounds F ++ bounds G).
Definition tested (test : seq item -> bool) := Family true test [::] [::].
Definition of_caps (caps : seq (cap m)) := foldr (@insert m) [::] caps.
Definition heaviest T (f : T -> Z) s := foldr (fun x => Z.max (f x)) 0 s.

Definition cap_family (scope : item -> bool) most :=
  Family true (fun b => Z.of_nat (count scope b) <=? most) [:: cap_on scope (every m) most] [::].

(* Any rate of exchange p / q between cost and weight gives a bound. The best is that of the first item, by weight
   for cost, that no longer fits. *)
Fixpoint critical (cost : item -> Z) room L :=
  if L isn't (e, w) :: rest then (0, 1) else if cost e <=? room then critical cost (room - cost e) rest else (w,
    cost e).
Definition knapsack (cost : item -> Z) room L :=
  let rate := critical cost room (sort (fun x y => y.2 * cost x.1 <=? x.2 * cost y.1) L) in
  let p := Z.max 0 rate.1 in let q := Z.max 1 rate.2 in
  (p * room + sum (fun x => Z.max 0 (q * x.2 - p * cost x.1)) L) / q.
Definition budget_family (cost : item -> fraction) most :=
  let unit := common (most :: map cost (every m)) in
  let costs := tabulate 0 (fun e => over unit (cost e)) (every m) in let room := over unit most in
  Family ((0 <=? room) && all (fun e : item => 0 <=? get costs e) (every m))
    (fun b => sum (fun e : item => get costs e) b <=? room) [::] [:: knapsack (fun e => get costs e) room].

(* A set of items that all conflict is a cap of 1. How the sets are found needs no proof. *)
Fixpoint join (clash : item -> item -> bool) e (cliques : seq (seq item)) :=
  if cliques isn't q :: rest then [:: [:: e]] else if all (clash e) q then (e :: q) :: rest else q :: join clash e rest.
Definition conflicts_family (paired : item -> item -> bool) :=
  let clash (e f : item) := [|| eqn e f, paired e f | paired f e] in
  let cliques := [seq q <- foldr (join clash) [::] (every m) | (1 < size q)%nat && allrel clash q q] in
  Family true (fun b => allrel (fun e f => ~~ paired e f) b b) (of_caps [seq Capped (among q) q 1 | q <- cliques]) [::].

Definition sets_family (maximal : seq (item -> bool)) :=
  Family true (fun b => nilp b || has (fun listed => all listed b) maximal) [::]
    [:: fun L => heaviest (fun listed : item -> bool => sum (fun x => only (listed x.1) x.2) L) maximal].

Definition linear_family d (vector : item -> option (seq Z)) :=
  let vectors := tabulate None vector (every m) in let part := independent_part d (fun e : item => get vectors e) in
  Family true (fun b => sum id (part b) =? Z.of_nat (size b)) [::]
    [:: fun L => sum (fun x => x.1.2 * x.2) (zip L (part (unzip1 L)))].
Definition integers d (v : 'I_d -> fraction) :=
  let unit := common (map v (every d)) in [seq over unit (v k) | k <- every d].

Definition family_of (rule : constraint m) := match rule with
  | Cap scope most => cap_family scope (Z.of_N most)
  | Budget cost most => budget_family cost most
  | Conflicts paired => conflicts_family paired
  | Sets maximal => sets_family maximal
  | Graphic V edge => linear_family V (fun e => omap (@incidence V) (edge e))
  | Linear d vector => linear_family d (fun e => omap (@integers d) (vector e))
  end.
Definition narrow (F : family) (rules : seq (constraint m)) := foldr (fun rule => both (family_of rule)) F rules.

(** What it means for a family to describe the bundles that satisfy P *)

Definition gain X L := sum (fun x => only (x.1 \in X) x.2) L.
Definition ranked L := [&& uniq (unzip1 L), sorted (fun x y => y.2 <=? x.2) L & all (fun x => 0 <=? x.2) L].
Definition implied P (c : cap m) :=
  well_made c /\ forall X, P X -> sum (fun e => only (scope c e) (only (e \in X) 1)) (every m) <= most c.

Record describes P F : Prop := Describes {
  allows_nothing : P set0;
  allows_part : forall X Y, X \subset Y -> P Y -> P X;
  allowsE : forall b, uniq b -> allows F b = P [set e in b];
  chain_nested : pairwise (@encloses m) (chain F);
  chain_implied : forall c, In c (chain F) -> implied P c;
  bounds_hold : forall bound, In bound (bounds F) -> forall L X, ranked L -> P X -> gain X L <= bound L }.

Lemma eq_describes P Q F : P =1 Q -> describes P F -> describes Q F.
Proof.
move=> E [? part test ? caps bound]; split=> [|X Y|b||c /caps[? fits]|g /bound le L X]; rewrite -?E; auto;
  first exact: part.
by split=> // X; rewrite -E; apply: fits.
Qed.

Lemma inserted (caps old : seq (cap m)) : pairwise (@encloses m) old ->
  pairwise (@encloses m) (foldr (@insert m) old caps) /\ forall c, In c (foldr (@insert m) old caps) ->
    In c caps \/ In c old.
Proof.
move=> nested; elim: caps => /= [|c caps [/insert_nested ? IH]]; first by split; auto.
by split=> // d inside; case: (In_insert inside) => [|/IH[]]; auto.
Qed.

Lemma both_describes P Q F G : describes P F -> describes Q G -> describes (fun X => P X && Q X) (both F G).
Proof.
case=> P0 Ppart Ptest _ Pcaps Pbounds [Q0 Qpart Qtest /(inserted (chain F))[nested from] Qcaps Qbounds].
split=> //= [|X Y sub /andP[/(Ppart _ _ sub)-> /(Qpart _ _ sub)]|b ub|c|g]; rewrite ?P0 ?Ptest ?Qtest //.
  by case/from=> [/Pcaps|/Qcaps] [made fits]; split=> // X /andP[? ?]; apply: fits.
by case/(List.in_app_or (bounds F)) => [/Pbounds|/Qbounds] le L X ok /andP[? ?]; apply: le.
Qed.

Lemma forall_in_seq (S : pred item) b : [forall e in [set e in b], S e] = all S b.
Proof. by apply/forall_inP/allP => ok e; [move=> eb; apply: ok; rewrite inE | rewrite inE => /ok]. Qed.

Lemma forall_in_sub (S : pred item) X Y : X \subset Y -> [forall e in Y, S e] -> [forall e in X, S e].
Proof. by move=> /subsetP sub /forall_inP ok; apply/forall_inP => e /sub/ok. Qed.

Lemma within_describes (S : pred item) : describes (fun X => [forall e in X, S e]) (tested (all S)).
Proof.
by split=> // [|X Y|b _]; [apply/forall_inP => e; rewrite inE | apply: forall_in_sub | rewrite forall_in_seq].
Qed.

Lemma card_within (S : pred item) X : Z.of_nat #|[set e in X | S e]| =
  sum (fun e => only (S e) (only (e \in X) 1)) (every m).
Proof. by rewrite sum_card; apply: sum_eq => e _; rewrite inE; case: (S e); case: (e \in X). Qed.

Lemma cap_describes scope most : describes (respects^~ (Cap scope most)) (cap_family scope (Z.of_N most)).
Proof.
split=> //= [|X Y /subsetP sub|b ub|c [<-|//]].
- by rewrite setIdE set0I cards0.
- by apply/leq_trans/subset_leq_card/subsetP => e; rewrite !inE => /andP[/sub->].
- rewrite -size_filter -(card_uniqP (filter_uniq _ ub)) (@eq_card _ _ (mem [set e in [set e in b] | scope e])) => [|e].
    by move: #|_| => k; lia.
  by rewrite !inE mem_filter andbC.
split=> [|X]; first by split=> /= [|e se]; [lia | rewrite mem_filter se mem_every].
by rewrite /= -card_within; move: #|_| => k; lia.
Qed.

Lemma knapsack_bound (cost : item -> Z) room L X : (forall e, 0 <= cost e) -> uniq (unzip1 L) ->
  sum (fun e => only (e \in X) (cost e)) (every m) <= room -> gain X L <= knapsack cost room L.
Proof.
rewrite /knapsack => cost0 once fits; move: (critical _ _ _) => rate.
have : 0 <= Z.max 0 rate.1 /\ 0 < Z.max 1 rate.2 by lia.
move: (Z.max 0 _) (Z.max 1 _) => p q [p0 q0]; apply: Z.div_le_lower_bound => //.
have spent : sum (fun x => only (x.1 \in X) (cost x.1)) L <= room.
  apply: le_via fits; rewrite -(sum_map (fun e => only (e \in X) (cost e)) fst) sum_every //.
  by apply: sum_le => e _; have := cost0 e; case: (e \in X); case: (e \in _) => /=; lia.
apply: le_via (Z.add_le_mono _ _ _ _ (Z.mul_le_mono_nonneg_l _ _ _ p0 spent) (Z.le_refl _)).
by rewrite -!sum_scale -sum_add; apply: sum_le => x _; case: (_ \in X) => /=; lia.
Qed.

Lemma budget_describes cost most : sane (budget_family cost most) ->
  describes (respects^~ (Budget cost most)) (budget_family cost most).
Proof.
rewrite /budget_family; set unit := common _; set costs := tabulate _ _ _; case/andP=> room0 /everyP cost0.
have E X : (sum (fun e => only (e \in X) (get costs e)) (every m) <=? over unit most) = respects X (Budget cost most).
  have in_rat (x y : Z) : (x <=? y) = (whole x <= whole y :> rat)%R by rewrite whole_le.
  rewrite in_rat whole_every whole_over; last by left.
  rewrite /respects -[RHS](ler_pmul2l (common_gt0 _ (most :: map cost (every m)))) mulr_sumr [in RHS]big_mkcond.
  congr (_ <= _)%R; apply: eq_bigr => e _; case: (e \in X) => //=; rewrite get_every whole_over //.
  by right; apply/List.in_map/in_every.
apply: eq_describes E _; split=> //= [|X Y /subsetP sub|b ub|g [<-|//] L X /andP[once _] fits].
- by rewrite sum_zero // => e _; rewrite inE.
- move/Z.leb_le => fits; apply/Z.leb_le/(le_via _ fits)/sum_le => e _; have := cost0 e.
  by case: (boolP (e \in X)) => [/sub->|_]; case: (e \in Y) => /=; lia.
- by rewrite sum_every //; congr Z.leb; apply: sum_eq => e _; rewrite inE.
by apply: knapsack_bound => // [e|]; apply/Z.leb_le; [apply: cost0 | apply: fits].
Qed.

Lemma conflicts_describes paired : describes (respects^~ (Conflicts paired)) (conflicts_family paired).
Proof.
rewrite /conflicts_family; set caps := map _ _; have [nested from] := @inserted caps [::] isT.
split=> //= [|X Y sub /(forall_in_sub sub)/forall_inP free|b _|c /from[|//]].
- by apply/forall_inP => e; rewrite inE.
- by apply/forall_inP => e /free; apply: forall_in_sub.
- by rewrite forall_in_seq; apply: eq_all => e; rewrite forall_in_seq.
case/List.in_map_iff=> q [<- /mem_In]; rewrite mem_filter => /andP[/andP[_ /allrelP clique] _].
split=> [|X /forall_inP free]; first by split=> //= e; rewrite amongE.
rewrite /= -card_within; apply/(inj_le _ 1)/ssrnat.leP/card_le1_eqP => e f;
  rewrite !inE !amongE => /andP[eX eq] /andP[fX fq].
have := clique f e fq eq; rewrite (negbTE (forall_inP (free e eX) f fX)) (negbTE (forall_inP (free f fX) e eX)) !orbF.
by move/(@eqP _ f e).
Qed.

Lemma heaviest_ge T (f : T -> Z) s x : In x s -> f x <= heaviest f s.
Proof. by elim: s => //= y s IH [->|/IH]; lia. Qed.
Lemma heaviest_ge0 T (f : T -> Z) s : 0 <= heaviest f s.
Proof. by elim: s => //= y s; lia. Qed.

Lemma sets_describes maximal : describes (respects^~ (Sets maximal)) (sets_family maximal).
Proof.
split=> //= [|X Y sub /orP[/eqP Y0|inside]|b _|g [<-|//] L X /and3P[_ _ /all_In w0]
  /orP[/eqP->|/has_In[listed inside ok]]].
- by rewrite eqxx.
- by rewrite -subset0 -Y0 sub.
- by apply/orP; right; apply: sub_has inside => listed; apply: forall_in_sub.
- congr orb; last by apply: eq_has => listed; rewrite forall_in_seq.
  by case: b => [|e b]; apply/esym; [apply/eqP/setP => e | apply/set0Pn; exists e]; rewrite !inE ?eqxx.
- by rewrite /gain sum_zero => [|x _]; [apply: heaviest_ge0 | rewrite inE].
apply: (le_via _ (heaviest_ge inside)); apply: sum_le => x /w0.
case: x => e w /=; case: (boolP (e \in X)) => [/(forall_inP ok)->|_] /=; first lia.
by case: (listed e) => /=; lia.
Qed.

Lemma linear_describes d vector : describes (fun X => independent d vector (enum X)) (linear_family d vector).
Proof.
rewrite /linear_family; set vectors := tabulate _ _ _.
have E b : independent_part d (fun e : item => get vectors e) b = independent_part d vector b.
  by congr pivots; apply: eq_map => e; rewrite get_every.
split=> //= [|X Y|b ub|g [<-|//] L X /and3P[once falling /all_In w0] ok]; rewrite ?E.
- by rewrite enum_set0; apply: nil_free.
- exact: independent_sub.
- by rewrite independentE independent_set.
have sized L' : size (independent_part d vector (unzip1 L')) = size L' by rewrite size_pivots !size_map.
have keys L' f : sum f L' = sum (fun x => f x.1) (zip L' (independent_part d vector (unzip1 L'))).
  by rewrite -(sum_map f fst) -/(unzip1 (zip _ _)) unzip1_zip ?sized.
rewrite /gain keys (@sum_eq _ _ (fun x => x.1.2 * only (x.1.1 \in X) 1)) => [|x _]; last by case: (_ \in X) => /=; lia.
apply: (@prefixes_weighted _ (fun x => x.1.2)) => [|[x a] inside|t].
- by move: falling; rewrite -{1}(@unzip1_zip _ _ L (independent_part d vector (unzip1 L))) ?sized // sorted_map.
- apply/Z.leb_le/w0; rewrite -(@unzip1_zip _ _ L (independent_part d vector (unzip1 L))) ?sized //.
  exact: (List.in_map fst _ _ inside).
have -> : take t (zip L (independent_part d vector (unzip1 L))) =
  zip (take t L) (independent_part d vector (unzip1 (take t L))).
  rewrite /independent_part /unzip1 !map_take -take_pivots.
  by elim: (L) (pivots _ _ _) t => [|x s IH] [|y s'] [|t] //=; rewrite IH.
rewrite -(keys _ (fun x => only (x.1 \in X) 1)) -(sum_map id snd) -/(unzip2 _) unzip2_zip ?sized //.
rewrite -(sum_map (fun e => only (e \in X) 1) fst) sum_count -size_filter -/(unzip1 _).
apply: (le_via _ (@independent_part_filter _ d vector (fun e => e \in X) _)); apply/Z.eq_le_incl/esym/Z.eqb_eq.
rewrite independentE -independent_set ?filter_uniq /unzip1 ?map_take ?take_uniq //; apply: independent_sub ok.
by apply/subsetP => e; rewrite inE mem_filter => /andP[].
Qed.

Lemma family_describes rule : sane (family_of rule) -> describes (respects^~ rule) (family_of rule).
Proof.
case: rule => [scope most _|cost most|paired _|maximal _|V edge _|d vector _]; cbn [family_of].
- exact: cap_describes.
- exact: budget_describes.
- exact: conflicts_describes.
- exact: sets_describes.
- by apply: eq_describes (linear_describes _ _) => X; rewrite forest_independent.
apply: eq_describes (linear_describes _ _) => X; rewrite /independent.
have -> : pmap (fun e => omap (@integers d) (vector e)) (enum X) = map (@integers d) (pmap vector (enum X)).
  by elim: (enum X) => //= e s ->; case: (vector e).
rewrite -map_comp; apply: free_scaled => v; exists (whole (common (map v (every d))));
  first by rewrite gt_eqF ?common_gt0.
apply/rowP => k; rewrite !mxE (nth_map k) ?nth_every ?size_every // whole_over //.
exact/List.in_map/in_every.
Qed.

Lemma narrow_describes P F rules : (sane F -> describes P F) -> sane (narrow F rules) ->
  describes (fun X => P X && all (respects X) rules) (narrow F rules).
Proof.
move=> base; elim: rules => [/base|rule rules IH /andP[/family_describes first /IH rest]].
  by apply: eq_describes => X; rewrite andbT.
by apply: eq_describes (both_describes first rest) => X; rewrite andbCA.
Qed.
End Constraints.
