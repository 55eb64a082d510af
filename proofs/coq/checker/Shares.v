(* The polytope of marginals, for nested caps and nested pools and floors. The share of agent i in item e is the
   variable with the number i m + e. *)
From Fairlot Require Import Lotteries Flows.
From Fairlot Require Export Trades.
Import Order.TTheory.
Local Open Scope Z_scope.

Section Shares.
Variables (n m : nat) (c : certificate n m) (who : 'I_n -> person m).
Notation agent := 'I_n.
Notation item := 'I_m.
Notation I := (instance_of c).
Implicit Types (i j : agent) (e f : item) (l : limit m).

Definition share_number i e := (i * m + e)%nat.
Definition shares_form a (agents : seq agent) (items : seq item) : form :=
  flatten [seq [seq (share_number i e, a) | e <- items & on_list (who i) e] | i <- agents].

Definition cap_of (rule : constraint m) := if rule is Cap scope most then Some (scope, most) else None.
Definition caps_of i := pmap cap_of (constraints c i).

(* Her rows: one copy of each item that she lists, her minimum, and her caps. *)
Definition own_limits i := [seq Limit [:: e] 1 (only (on_list (who i) e) 1) | e <- every m]
  ++ Limit (every m) (-1) (- Z.of_N (minimum c i)) :: [seq Limit (filter x.1 (every m)) 1 (Z.of_N x.2)
    | x <- caps_of i].

Definition all_nest (L : seq (limit m)) := let sets := [seq s <- map (@items m) L | (1 < size s)%nat] in
  allrel (fun s t => [|| all (among t) s, all (among s) t | ~~ has (among t) s]) sets sets.
Definition marginals_suffice := all_nest (limits c) &&
  all (fun i => all (fun rule => isSome (cap_of rule)) (constraints c i) && all_nest (own_limits i)) (every n).

(* Each of her caps is one of the other's, or weaker. *)
Definition no_stricter i j := all (fun x : (item -> bool) * N => has (fun y : (item -> bool) * N =>
  (Z.of_N y.2 <=? Z.of_N x.2) && all (fun e => ~~ x.1 e || y.1 e) (every m)) (caps_of j)) (caps_of i).
Definition top_items i e := let a := who i in [seq f <- listed a | (place_for a f <= place_for a e)%nat].

Definition wall_of agents l : wall := (shares_form (sign l) agents (items l), bound l).
Definition over_shares : polytope n m := Polytope (n * m)
  (not_negative (n * m) ++ map (wall_of (every n)) (limits c) ++ flatten [seq map (wall_of [:: i]) (own_limits i)
    | i <- every n])
  [::] (fun i e => shares_form 1 [:: i] (top_items i e))
  (fun i j e => if ~~ no_stricter i j then None else
     let U := [seq f <- top_items i e | allows (rules (who i)) [:: f]] in
       Some (shares_form 1 [:: i] U ++ shares_form (-1) [:: j] U)).

Hypotheses (portrayed : forall i, portrays c (who i) i) (suffice : marginals_suffice).

Let allowedE i (X : {set item}) : (X \in allowed I i) =
  [forall e in X, lists c i e] && all (fun x : _ * N => #|[set e in X | x.1 e]| <= x.2)%nat (caps_of i).
Proof.
rewrite inE /caps_of; congr andb; case/andP: suffice => _ /everyP/(_ i)/andP[+ _].
by elim: (constraints c i) => // -[] //= scope most rules IH /IH->.
Qed.

Let own_limitsE i (X : {set item}) :
  within_limits (own_limits i) (fun e => only (e \in X) 1) = (X \in allowed I i) && (minimum c i <= #|X|)%nat.
Proof.
rewrite allowedE /within_limits all_cat; cbn [all sign items bound]; rewrite !all_map andbAC -andbA;
  congr [&& _, _ & _].
- apply/everyP/forall_inP => ok e; have := ok e; rewrite /= (on_listE (portrayed i)); case: (e \in X);
    case: lists => //.
  by move/(_ isT).
- by rewrite -sum_card; move: #|X| (minimum c i) => k least; lia.
apply: eq_all => x; cbn [preim sign items bound pred_of_simpl fun_of_simpl SimplPred]; rewrite sum_filter -card_within.
by move: #|_| (x.2) => k most; lia.
Qed.

(* Each row counts some items for some agents, from above or from below, up to a number that is not negative. *)
Let regular l := uniq (items l) && ((sign l =? 1) && (0 <=? bound l) || (sign l =? -1) && (bound l <=? 0)).

Let limits_regular : all regular (limits c).
Proof.
rewrite !all_cat !all_map -andbA.
by apply/and3P; split; apply/all_In => x _; rewrite /= /regular /= ?filter_uniq ?uniq_every //; lia.
Qed.

Let own_limits_regular i : all regular (own_limits i).
Proof.
rewrite all_cat /= !all_map /regular /= uniq_every; apply/and3P; split; [|lia|]; apply/all_In => x _ /=;
  first by case: on_list.
by rewrite filter_uniq ?uniq_every //; lia.
Qed.

Variable R : realFieldType.
Local Open Scope ring_scope.

Let fence (agents : {set agent}) l := (setX agents [set e in items l], Z.eqb (sign l) 1, Z.abs_nat (bound l)).
Let shared_fences := map (fence setT) (limits c).
Let own_fences := flatten [seq map (fence [set i]) (own_limits i) | i <- every n].

Let leewayE (agents : seq agent) l (y : agent * item -> R) : uniq agents -> regular l ->
  leeway (fence [set i in agents] l) y = whole (bound l) - whole (sign l) * \sum_(i <- agents) \sum_(e <- items l) y (i,
    e).
Proof.
move=> once /andP[once' signs]; rewrite /leeway /= mass_grid big_uniq // (eq_bigl (mem agents)) => [|i];
  last by rewrite inE.
rewrite (eq_bigr (fun i => \sum_(e <- items l) y (i, e))) => [|i _]; last by rewrite big_uniq //; apply: eq_bigl => e;
  rewrite inE.
rewrite -whole_nat; case/orP: signs => /andP[/Z.eqb_eq-> ?] /=; first by rewrite !mul1r; congr (whole _ - _); lia.
have -> : Z.of_nat (Z.abs_nat (bound l)) = Z.opp (bound l) by lia.
by rewrite (wholeN _ 1) wholeN !mulN1r opprB !opprK addrC.
Qed.

Let everyone : [set i in every n] = setT. Proof. by apply/setP => i; rewrite !inE mem_every. Qed.
Let alone i : [set j in [:: i]] = [set i]. Proof. by apply/setP => j; rewrite !inE. Qed.

Let fenced_admissible (A : bundles agent item) (y : agent * item -> R) : (forall i e, y (i, e) = chi (A i) e) ->
  fenced (shared_fences ++ own_fences) y = admissible c A.
Proof.
move=> E; have {}E i e : y (i, e) = whole (only (e \in A i) 1) by rewrite E whole_only mulr1.
have fits agents l : uniq agents -> regular l -> (0 <= leeway (fence [set i in agents] l) y) =
    Z.leb (Z.mul (sign l) (sum (fun i => sum (fun e => only (e \in A i) 1) (items l)) agents)) (bound l).
  move=> once reg; rewrite leewayE // subr_ge0 -(whole_le R) wholeM whole_sum; congr (_ * _ <= _).
  by apply: eq_bigr => i _; rewrite whole_sum; apply: eq_bigr => e _.
have same T (P Q : pred T) s ok : all ok s -> (forall x, ok x -> P x = Q x) -> all P s = all Q s.
  by move=> + eq; elim: s => //= x s IH /andP[/eq-> /IH->].
rewrite admissibleE /fenced all_cat andbC all_map; congr andb; last first.
  by apply: same limits_regular _ => l reg; rewrite /= -everyone fits ?uniq_every // sum_swap.
transitivity (all (fun i => within_limits (own_limits i) (fun e => only (e \in A i) 1)) (every n)).
  rewrite /own_fences; elim: (every n) => // i s IH; cbn [map flatten foldr all]; rewrite all_cat all_map;
    congr andb => //.
  by apply: same (own_limits_regular i) _ => l reg; rewrite /= -alone fits //= Z.add_0_r.
by apply/everyP/forallP => ok i; move: (ok i); rewrite own_limitsE.
Qed.

Let nest_sets (agents : {set agent}) L l l' : all_nest L -> In l L -> In l' L ->
  let X := (fence agents l).1.1 in let Y := (fence agents l').1.1 in [|| X \subset Y, Y \subset X | [disjoint X & Y]].
Proof.
move=> /allrelP nest /(List.in_map (@items m))/mem_In lL /(List.in_map (@items m))/mem_In l'L /=.
have small (s t : seq item) : (size s <= 1)%nat -> all (among t) s || ~~ has (among t) s.
  by case: s => [|e []] //= _; case: among.
have : [|| all (among (items l')) (items l), all (among (items l)) (items l'), ~~ has (among (items l')) (items l)
    | ~~ has (among (items l)) (items l')].
  case: (leqP (size (items l)) 1) => [/(small _ (items l'))/orP[]->|big]; rewrite ?orbT //.
  case: (leqP (size (items l')) 1) => [/(small _ (items l))/orP[]->|big']; rewrite ?orbT //.
  by have := nest (items l) (items l'); rewrite !mem_filter big big' => /(_ lL l'L)/or3P[]->; rewrite ?orbT.
case/or4P=> [/allP|/allP|/hasPn|/hasPn] ok; apply/or3P; [apply: Or31 | apply: Or32 | apply: Or33 | apply: Or33].
1,2: by apply/subsetP => -[i e]; rewrite !inE /= => /andP[-> /ok]; rewrite amongE.
all: by apply/pred0P => -[i e]; have := ok e; rewrite /= !inE amongE /=; case: (e \in _); case: (e \in _);
  rewrite ?andbF // => /(_ isT).
Qed.

Let shared_laminar : laminar shared_fences.
Proof.
move=> _ _ /mapP[_ /mem_In/List.in_map_iff[l [<- lL]] ->] /mapP[_ /mem_In/List.in_map_iff[l' [<- l'L]] ->].
by apply: (nest_sets _ _ lL l'L); case/andP: suffice.
Qed.

Let own_laminar : laminar own_fences.
Proof.
move=> _ _ /mapP[_ /flatten_mapP[i _ /mem_In/List.in_map_iff[l [<- lL]]] ->]
  /mapP[_ /flatten_mapP[j _ /mem_In/List.in_map_iff[l' [<- l'L]]] ->].
case: (eqVneq j i) l'L => [-> l'L|other _]; first by apply: (nest_sets _ _ lL l'L);
  case/andP: suffice => _ /everyP/(_ i)/andP[].
apply/or3P/Or33/pred0P => -[k e]; rewrite /= !inE /=; case: (eqVneq k j) => [->|_]; rewrite ?andbF //.
by rewrite (negbTE other).
Qed.

Let matrix (z : nat -> R) (k : agent * item) := if lists c k.1 k.2 then z (share_number k.1 k.2) else 0.

Let shares_formE a agents s z : evaluate (shares_form a agents s) z =
  whole a * \sum_(i <- agents) \sum_(e <- s) matrix z (i, e).
Proof.
rewrite evaluate_flatten mulr_sumr; apply: eq_bigr => i _; rewrite /evaluate big_map big_filter big_mkcond mulr_sumr.
by apply: eq_bigr => e _; rewrite /matrix (on_listE (portrayed i)) /=; case: lists; rewrite ?mulr0.
Qed.

Let is_pointE z : is_point over_shares z <-> (forall v, (v < n * m)%nat -> 0 <= z v) /\
  fenced (shared_fences ++ own_fences) (matrix z).
Proof.
have rows agents L : uniq agents -> all regular L ->
    all (fun w => 0 <= room w z) (map (wall_of agents) L) = fenced (map (fence [set i in agents]) L) (matrix z).
  by move=> once; elim: L => //= l L IH /andP[reg /IH->]; rewrite leewayE // /room shares_formE.
have E : all (fun w => 0 <= room w z) (walls over_shares) =
    all (fun w => 0 <= room w z) (not_negative (n * m)) && fenced (shared_fences ++ own_fences) (matrix z).
  cbn [walls over_shares]; rewrite /fenced 2!all_cat [in RHS]all_cat rows ?uniq_every // everyone; congr [&& _, _ & _].
  by rewrite /own_fences; elim: (every n) => // i s IH; cbn [map flatten foldr];
    rewrite all_cat [RHS]all_cat rows // alone; congr andb.
split=> [/allP|[/not_negativeP/allP ? ?]]; last by apply/allP; rewrite E; apply/andP.
by rewrite E => /andP[/allP/not_negativeP].
Qed.

Let marginals_outside (q : _ -> R) i e : feasible c q -> [set e] \notin allowed I i -> marginals q i e = 0.
Proof.
move=> fq out; rewrite -(mean_const 0 fq); apply: mean_eq fq _ => A /andP[/(Lotteries.held i) ok _].
by rewrite /chi -sub1set (contraNF (fun sub => allows_part (rules_describe (portrayed i)) sub ok) out).
Qed.

Let marginals_unlisted (q : _ -> R) i e : feasible c q -> ~~ lists c i e -> marginals q i e = 0.
Proof. by move=> fq out; apply: marginals_outside => //; apply: contra out => /allowed_lists; apply; rewrite inE. Qed.

Let top_itemsE i e (g : item -> R) : \sum_(f <- top_items i e) g f = \sum_(f in top (place I i) e | lists c i f) g f.
Proof.
rewrite big_uniq /top_items (listedE (portrayed i)) ?filter_uniq ?uniq_every //; apply: eq_bigl => f.
by rewrite !mem_filter mem_every andbT inE !(placeE (portrayed i)).
Qed.

Let count_formE (q : _ -> R) z i e : feasible c q -> (forall f, matrix z (i, f) = marginals q i f) ->
  evaluate (count_form over_shares i e) z = own I q i e.
Proof.
move=> fq E; rewrite shares_formE mul1r big_seq1 top_itemsE big_mkcondr; apply: eq_bigr => f _.
by rewrite E; case: ifPn => // /marginals_unlisted->.
Qed.

Lemma shares_represent (p : _ -> R) : feasible c p -> exists x, represents c over_shares p x.
Proof.
move=> fp; pose x v := if [pick k | share_number k.1 k.2 == v] is Some k then marginals p k.1 k.2 else 0.
have lp : lottery I p by apply: mixture_sub fp _ => A /andP[].
have xE i e : matrix x (i, e) = marginals p i e.
  rewrite /matrix /x /=; case: ifPn => [_|/marginals_unlisted->//]; case: pickP => [[j f] /eqP same|/(_ (i, e))];
    last by rewrite eqxx.
  have /(congr1 (edivn^~ m)) := same; rewrite !edivn_eq // => -[/val_inj/= -> /val_inj/= ->] //.
exists x; split=> // [|i e|i j e g|z /is_pointE[z0 ok]].
- apply/is_pointE; split=> [v _|]; first by rewrite /x; case: pickP => // k _; apply: marginals_ge0 lp _.
  apply/allP => r inside; have -> : leeway r (matrix x) = mean p (fun A => leeway r (fun k => chi (A k.1) k.2)).
    rewrite /leeway -mean_scale; congr (_ * _); rewrite /mean; under [RHS]eq_bigr do rewrite mulrBr.
    by rewrite sumrB -!/(mean _ _) (mean_const _ fp) -mean_sum; congr (_ - _); apply: eq_bigr => -[i e] _; apply: xE.
  by apply: mean_lb fp _ => A; rewrite -(@fenced_admissible A (fun k => chi (A k.1) k.2)) // => /allP; apply.
- exact: count_formE.
- cbn [lead_form over_shares]; case: ifPn => // /negPn/all_In weaker [<-];
    rewrite evaluate_cat !shares_formE !big_seq1 (wholeN _ 1) mulN1r mul1r.
  pose U := [set f in top (place I i) e | [set f] \in allowed I i].
  have overU k : \sum_(f <- [seq f <- top_items i e | allows (rules (who i)) [:: f]]) matrix x (k, f) =
    mass (marginals p k) U.
    rewrite big_filter big_mkcond top_itemsE -big_mkcondr; apply: eq_big => [f|f _]; last exact: xE.
    rewrite (allowsE (rules_describe (portrayed i))) // [f \in U]inE -andbA (_ : [set _ in _] = [set f]);
      last by apply/setP => ?; rewrite !inE.
    by congr andb; apply: andb_idl => /allowed_lists; apply; rewrite inE.
  rewrite !overU; apply: ler_sub.
    rewrite /own /mass big_mkcond [X in _ <= X]big_mkcond; apply: ler_sum => f _; rewrite [f \in U]inE.
    by case: (f \in top _ _) => //=; case: ifPn => // /marginals_outside->.
  rewrite mass_marginals; apply: mean_le lp _ => A /(Lotteries.held j);
    rewrite allowedE ler_nat => /andP[_ /all_In capped].
  apply: rank_ge; last by apply: setIS; apply/subsetP => f /setIdP[].
  rewrite allowedE; apply/andP; split; first by apply/forall_inP => f /setIP[_ /setIdP[_ /allowed_lists]]; apply;
    rewrite inE.
  apply/all_In => cap /weaker/has_In[cap' /capped fits /andP[less /everyP wider]].
  apply: leq_trans (leq_trans fits _); last by move: (cap.2) (cap'.2) less => a b; lia.
  by apply/subset_leq_card/subsetP => f /setIdP[/setIP[fA _] inside]; have := wider f; rewrite inE fA inside.
have [|q mq E] := fenced_rounding shared_laminar own_laminar _ ok.
  case=> i e; apply/andP; split.
    by rewrite /matrix; case: ifP => // _; apply: z0; rewrite /share_number /=; have := ltn_ord i; have := ltn_ord e;
      nia.
  have /(allP ok) : fence [set i] (Limit [:: e] 1 (only (on_list (who i) e) 1)) \in shared_fences ++ own_fences.
    rewrite mem_cat orbC; apply/orP; left; apply/flatten_mapP; exists i;
      rewrite ?mem_every // map_cat mem_cat -map_comp.
    by apply/orP; left; apply/mapP; exists e; rewrite ?mem_every.
  rewrite -alone leewayE //; last by case: on_list.
  by rewrite !big_seq1 mul1r subr_ge0 => /le_trans; apply; rewrite (whole_le _ _ 1); case: on_list.
have fq : feasible c (image_of (@bundles_of _ _) q).
  by apply: image_mixture mq _ => X; rewrite inE (@fenced_admissible (bundles_of X)) // => i e; rewrite chi_bundles.
exists (image_of (@bundles_of _ _) q) => // i e; apply/esym/count_formE => // f.
by rewrite E /marginals mean_image; apply: eq_mean => X; rewrite chi_bundles.
Qed.
End Shares.
