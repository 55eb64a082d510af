(* The most weight that an allowed bundle can have, by branch and bound. Only that it is an upper bound is proved. *)
From Fairlot Require Export Constraints.

Section Search.
Variables (m : nat) (F : family m).
Notation item := 'I_m.
Notation offers := (seq (item * Z)).
Implicit Types (X : {set item}) (held : seq item) (L rest : offers).

Definition relaxed L := foldr (fun bound => Z.min (bound L))
  (sum (fun o => o.1.2 * o.2) (trims 1 (chain F) [seq (x, 1) | x <- L])) (bounds F).

(* What the rest can add to the items held. These get a weight that puts them first, which is then taken off. *)
Definition relaxed_after held rest := let heavy := sum snd rest in
  relaxed ([seq (e, heavy) | e <- held] ++ rest) - sum (fun=> heavy) held.

(* `found` is the best weight so far. Without fuel the bound itself is returned, so any fuel is sound. *)
Fixpoint search (fuel : nat) held weight rest found :=
  let bound := weight + relaxed_after held rest in
  if bound <=? found then found else
  match fuel, rest with
  | fuel.+1, (e, w) :: rest =>
      let found := if ~~ allows F (e :: held) then found else
        search fuel (e :: held) (weight + w) [seq x <- rest | allows F [:: x.1, e & held]] found in
      search fuel held weight rest found
  | _, _ => bound
  end.

Fixpoint greedy held rest := if rest isn't (e, w) :: rest then 0 else
  if allows F (e :: held) then w + greedy (e :: held) rest else greedy held rest.

Definition worthwhile held L := sort (fun x y => y.2 <=? x.2) [seq x <- L | (0 <? x.2) && ~~ among held x.1].
Definition best_addition held L := let rest := worthwhile held L in search (size rest) held 0 rest (greedy held rest).

Variable P : {set item} -> bool.
Hypothesis described : describes P F.

Lemma relaxed_bound L X : ranked L -> P X -> gain X L <= relaxed L.
Proof.
move=> ok PX; rewrite /relaxed; elim: (bounds F) (bounds_hold described) => [_|g gs IH hold] /=; last first.
  by apply: Z.min_glb; [apply: hold => //; left | apply: IH => h ?; apply: hold; right].
have /and3P[once falling /all_In w0] := ok; have keys : unzip1 [seq (x, 1) | x <- L] = L by elim: (L) => //= ? ? ->.
apply: le_via (@trims_weighted _ _ _ _ _ (fun e => only (e \in X) 1) id _ (chain_nested described) _ _ _ _ _);
  rewrite ?keys //.
- by rewrite sum_map; apply: sum_le => x _ /=; case: (_ \in X) => /=; lia.
- by move=> c /(chain_implied described)[made /(_ X PX)]; rewrite Z.mul_1_l.
- by move=> e; case: (e \in X).
by move=> o /List.in_map_iff[x [<- /w0]] /=; case: (_ \in X) => /=; lia.
Qed.

Let descending : transitive (fun x y : item * Z => y.2 <=? x.2). Proof. by move=> ? ? ?; lia. Qed.
Let ready held rest :=
  [&& uniq (held ++ unzip1 rest), sorted (fun x y => y.2 <=? x.2) rest & all (fun x => 0 <=? x.2) rest].

Lemma relaxed_after_bound held rest X : ready held rest -> P X -> {subset held <= X} ->
  gain X rest <= relaxed_after held rest.
Proof.
case/and3P=> once falling pos PX sub; rewrite /relaxed_after; set heavy := sum snd rest.
have w0 x : In x rest -> 0 <= x.2 by move/(all_In _ _ pos); lia.
have /relaxed_bound/(_ PX) : ranked ([seq (e, heavy) | e <- held] ++ rest).
  rewrite /ranked /unzip1 map_cat -map_comp map_id once all_cat pos all_map andbT /=; apply/andP; split.
    elim: (held) => //= e s IH; rewrite path_sortedE // IH all_cat all_map andbT; apply/andP.
    by split; apply/all_In => x inside; apply/Z.leb_le; [apply: Z.le_refl | apply: sum_term].
  by apply/allP => e _; apply/Z.leb_le/sum_ge0.
rewrite /gain sum_cat sum_map (@sum_eq _ _ (fun=> heavy) held) => [|e /mem_In/sub/= ->] //.
by move: (relaxed _) => ?; by_sums.
Qed.

Lemma search_found fuel held weight rest found : found <= search fuel held weight rest found.
Proof.
elim: fuel held weight rest found => [|fuel IH] held weight rest found; cbn [search]; case: Z.leb_spec; try lia.
by case: rest => [|[e w] rest] ?; [lia | apply: le_via (IH _ _ _ _); case: ifP => _; [lia | apply: IH]].
Qed.

Lemma search_bound fuel held weight rest found X : ready held rest -> P X -> {subset held <= X} ->
  weight + gain X rest <= search fuel held weight rest found.
Proof.
move=> + PX; elim: fuel held weight rest found => [|fuel IH] held weight rest found ok sub;
  have := relaxed_after_bound ok PX sub; cbn [search]; case: Z.leb_spec; try lia.
case: rest ok => [|[e w] rest] ok; first lia.
have part b : uniq b -> {subset b <= X} -> allows F b.
  by move=> ub bX; rewrite (allowsE described) //; apply: (allows_part described) PX; apply/subsetP => f /[!inE]/bX.
case/and3P: ok; rewrite /= -cat1s uniq_catCA => once /path_sorted falling /andP[_ pos] _ _.
rewrite /gain /= -/(gain _ _); case: (boolP (e \in X)) => eX /=; last first.
  by apply: IH => //; apply/and3P; case/andP: once.
have more : {subset e :: held <= X} by move=> f /predU1P[->|/sub].
have := once; rewrite catA cat_uniq => /and3P[fresh /hasPn apart _].
apply: (le_via _ (@search_found _ _ _ _ _)); rewrite part //=; apply: (le_via _ (IH _ _ _ _ _ more)).
  rewrite Z.add_assoc /gain sum_filter; apply: Zplus_le_compat_l; apply: sum_le => x /mem_In inside.
  case: (boolP (x.1 \in X)) => [xX|_]; last by case: allows.
  by rewrite part //= => [||f /predU1P[->|/more]] //; [lia | apply/andP; split=> //; apply/apart/map_f].
rewrite /ready sorted_filter // all_filter; apply/and3P; split=> //; last by apply: sub_all pos => x /= ->;
  rewrite implybT.
by apply: subseq_uniq once; rewrite catA; apply/cat_subseq/map_subseq/filter_subseq.
Qed.

Lemma worthwhile_ready held L : uniq held -> uniq (unzip1 L) -> ready held (worthwhile held L).
Proof.
move=> uh once; rewrite /ready sort_sorted => [|x y]; last lia.
rewrite all_sort all_filter cat_uniq uh (perm_uniq (perm_map fst (permEl (perm_sort _ _)))).
rewrite (subseq_uniq (map_subseq _ (filter_subseq _ _)) once) /= andbT; apply/andP; split; last by apply/allP => x _ /=;
  lia.
by apply/hasPn => _ /mapP[x + ->]; rewrite mem_sort mem_filter amongE => /andP[/andP[]].
Qed.

Lemma worthwhile_gain held L X :
  sum (fun x => only ((x.1 \in X) && (x.1 \notin held)) x.2) L <= gain X (worthwhile held L).
Proof.
rewrite /gain (sum_perm _ (permEl (perm_sort _ _))) sum_filter; apply: sum_le => x _; rewrite amongE.
by case: (_ \in X); case: (_ \in held); case: Z.ltb_spec => /=; lia.
Qed.

Lemma best_addition_bound held L X : uniq held -> uniq (unzip1 L) -> P X -> {subset held <= X} ->
  sum (fun x => only ((x.1 \in X) && (x.1 \notin held)) x.2) L <= best_addition held L.
Proof.
move=> uh once PX sub; apply: (le_via (@worthwhile_gain held L X)).
exact: (@search_bound _ _ 0 _ _ X (worthwhile_ready uh once)).
Qed.
End Search.
