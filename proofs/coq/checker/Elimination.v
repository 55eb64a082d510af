(* Gaussian elimination over the integers finds the dimension of a span. A set of edges is a forest exactly when their
   incidence vectors are independent, so it serves graphic constraints too. *)
From Fairlot Require Export Tables.

(* a u - b v. A list is a vector with zeros after its end. *)
Fixpoint combine a b (u v : seq Z) :=
  if u is x :: u then a * x - b * head 0 v :: combine a b u (behead v) else map (fun y => - (b * y)) v.

(* Without this division the entries would double in length at each step. *)
Definition lowest_terms (u : seq Z) :=
  let g := foldr Z.gcd 0 u in if g <=? 1 then u else map (fun x => x / g) u.

Definition eliminate k (v u : seq Z) :=
  if nth 0 u k =? 0 then u else lowest_terms (combine (nth 0 v k) (nth 0 u k) u v).

(* For each entry, 1 if it has no vector or its vector is independent of the earlier ones, and otherwise 0. *)
Fixpoint pivots (d : nat) (reduce : seq Z -> seq Z) (s : seq (option (seq Z))) := match s with
  | [::] => [::]
  | None :: rest => 1 :: pivots d reduce rest
  | Some u :: rest =>
      let v := reduce u in let k := find (fun x => ~~ (x =? 0)) v in
      if (k < d)%nat && ~~ (nth 0 v k =? 0) then 1 :: pivots d (fun w => eliminate k v (reduce w)) rest
      else 0 :: pivots d reduce rest
  end.

Lemma nth_combine a b u v k : nth 0 (combine a b u v) k = a * nth 0 u k - b * nth 0 v k.
Proof.
elim: u v k => [|x u IH] v k /=; last by case: k => [|k] /=; rewrite ?IH ?nth_behead // nth0.
by rewrite nth_nil; elim: v k => [|y v IH] [|k] /=; rewrite ?IH; lia.
Qed.

Lemma lowest_termsP u : exists2 g, 0 < g & forall k, nth 0 u k = g * nth 0 (lowest_terms u) k.
Proof.
rewrite /lowest_terms; case: Z.leb_spec => big; first by exists 1 => // k; lia.
exists (foldr Z.gcd 0 u) => [|k]; first lia.
have: Z.divide (foldr Z.gcd 0 u) (nth 0 u k).
  elim: u k {big} => [|x u IH] [|k] /=; try exact: Z.divide_0_r; first exact: Z.gcd_divide_l.
  exact: Z.divide_trans (Z.gcd_divide_r _ _) (IH k).
case: (ltnP k (size u)) => size; last by rewrite !nth_default ?size_map //; lia.
by rewrite (nth_map 0) // => -[q ->]; rewrite Z.div_mul; lia.
Qed.

Lemma take_pivots d reduce s t : take t (pivots d reduce s) = pivots d reduce (take t s).
Proof. by elim: s reduce t => [|[u|] s IH] reduce [|t] //=; rewrite ?IH //; case: ifP; rewrite //= IH. Qed.

Lemma size_pivots d reduce s : size (pivots d reduce s) = size s.
Proof. by elim: s reduce => [|[u|] s IH] reduce //=; rewrite ?IH //; case: ifP; rewrite //= IH. Qed.

Local Open Scope ring_scope.

Section Spans.
Variable d : nat.
Notation vector := 'rV[rat]_d.
Definition as_row (u : seq Z) : vector := \row_k whole (nth Z0 u k).

Lemma span_shear T (f g : T -> vector) v s : (forall x, exists a b, a != 0 /\ f x = a *: g x + b *: v) ->
  (<<v :: map f s>> = <<v :: map g s>>)%VS.
Proof.
move=> shear; elim: s => //= x s; rewrite !span_cons => IH.
rewrite !addvA ![(<[v]> + _)%VS]addvC -!addvA IH !addvA; congr (_ + _)%VS; have [a [b [a0 E]]] := shear x.
have E' : g x = a^-1 *: f x + (- (a^-1 * b)) *: v by rewrite E scalerDr scalerK // scaleNr scalerA addrK.
by apply/eqP; rewrite eqEsubv !subv_add !addvSr !andbT -!memvE {1}E {3}E' !memv_add ?memvZ ?memv_line.
Qed.

Lemma free_scaled T (f g : T -> vector) s : (forall x, exists2 a, a != 0 & f x = a *: g x) ->
  free (map f s) = free (map g s).
Proof.
move=> scaled; rewrite /free !size_map; congr (\dim _ == _).
have /(span_shear s) : forall x, exists a b, a != 0 /\ f x = a *: g x + b *: 0.
  by move=> x; have [a a0 ->] := scaled x; exists a, 0; rewrite scaler0 addr0.
by rewrite !span_cons !add0v.
Qed.

Lemma span_zero_at (s : seq vector) k (v : vector) : {in s, forall u : vector, u ord0 k = 0} -> v \in <<s>>%VS ->
  v ord0 k = 0.
Proof.
move=> zero /(@coord_span _ _ _ (in_tuple s))->; rewrite summxE big1 // => j _.
by rewrite mxE zero ?mulr0 // mem_nth.
Qed.

Lemma dim_cons v (s : seq vector) : \dim <<v :: s>> = ((v \notin <<s>>%VS) + \dim <<s>>)%nat.
Proof.
rewrite span_cons; case: (boolP (v \in _)) => [inside|outside]; first by rewrite (addv_idPr _).
apply/eqP; rewrite eqn_leq (leq_trans (dimv_add_leqif _ _).1) /= ?leq_add2r ?dim_vline ?leq_b1 //.
by rewrite add1n (ltn_leqif (dimv_leqif_sup (addvSr _ _))) subv_add subvv andbT.
Qed.

Lemma eliminateP k v u : nth Z0 v k <> Z0 ->
  nth Z0 (eliminate k v u) k = Z0 /\ exists a b, a != 0 /\ as_row (eliminate k v u) = a *: as_row u + b *: as_row v.
Proof.
rewrite /eliminate => v0; case: Z.eqb_spec => u0; first by split=> //; exists 1, 0; rewrite scale1r scale0r addr0.
have [g g0 E] := lowest_termsP (combine (nth Z0 v k) (nth Z0 u k) u v).
split; first by have := E k; rewrite nth_combine; nia.
have gR : whole g != 0 :> rat by rewrite whole_eq0; lia.
exists (whole (nth Z0 v k) / whole g), (- whole (nth Z0 u k) / whole g); split.
  by rewrite mulf_neq0 ?invr_eq0 // whole_eq0; lia.
apply/rowP => j; rewrite !mxE; apply: (mulfI gR); rewrite -wholeM -E nth_combine wholeB !wholeM.
by rewrite mulrDr !mulrA ![whole g * _]mulrC !mulfK // mulNr.
Qed.

Lemma sum_pivots reduce s : sum id (pivots d reduce s) =
  Z.of_nat (count (fun u => ~~ isSome u) s + \dim <<[seq as_row (reduce u) | u <- pmap id s]>>).
Proof.
elim: s reduce => [|[u|] s IH] reduce; first by rewrite /= span_nil dimv0.
  2: by cbn [pivots sum count pmap oapp isSome negb]; rewrite IH; move: (\dim _) => ?; lia.
cbn [pivots count pmap oapp isSome negb map]; set v := reduce u; set k := find _ v; case: ifP => [/andP[kd v0]|none].
  have {}v0 : nth Z0 v k <> Z0 by lia.
  rewrite -(@span_shear _ (fun w => as_row (eliminate k v (reduce w)))) => [|w]; last exact: (eliminateP _ v0).2.
  cbn [sum]; rewrite IH dim_cons (_ : _ \notin _); first by move: (\dim _) => ?; lia.
  apply/negP => /(@span_zero_at _ (Ordinal kd)) zero; suff /eqP : as_row v ord0 (Ordinal kd) =
    0 by rewrite mxE whole_eq0 /=; lia.
  by apply: zero => _ /mapP[w _ ->]; rewrite mxE (eliminateP _ v0).1.
have -> : as_row v = 0.
  apply/rowP => j; rewrite !mxE; apply/eqP; rewrite whole_eq0; case: (ltnP j k) => [/(before_find Z0)/negbFE//|kj].
  case: (ltnP k (size v)) => [|short]; last by rewrite nth_default // (leq_trans short).
  by rewrite -has_find => /(nth_find Z0) nonzero; move: none; rewrite nonzero (leq_ltn_trans kj).
by cbn [sum]; rewrite IH dim_cons mem0v.
Qed.
End Spans.

Section Independence.
Variables (m d : nat) (vector : 'I_m -> option (seq Z)).
Implicit Types (b : seq 'I_m) (X Y : {set 'I_m}).

Definition independent_part b := pivots d id (map vector b).
Definition independent b := free (map (as_row d) (pmap vector b)).

Lemma sum_independent_part b : sum id (independent_part b) =
  Z.of_nat (size b - size (pmap vector b) + \dim <<map (as_row d) (pmap vector b)>>).
Proof.
rewrite sum_pivots (_ : pmap id _ = pmap vector b); last by elim: b => //= e b ->.
by rewrite size_pmap count_map -(count_predC [eta vector] b) addKn.
Qed.

Lemma independentE b : Z.eqb (sum id (independent_part b)) (Z.of_nat (size b)) = independent b.
Proof.
rewrite sum_independent_part /independent /free size_map size_pmap; have := count_size [eta vector] b.
by move: (\dim _) (count _ _) (size _) => *; lia.
Qed.

Lemma independent_part_filter (P : pred 'I_m) b :
  Z.le (sum id (independent_part (filter P b))) (sum id (independent_part b)).
Proof.
rewrite !sum_independent_part; apply/inj_le/ssrnat.leP/leq_add.
  rewrite !size_pmap -!(count_predC [eta vector]) !addKn count_filter; apply: sub_count => e.
  by case/andP.
apply/dimvS/sub_span => _ /mapP[u + ->]; rewrite mem_pmap => /mapP[e]; rewrite mem_filter => /andP[_ eb] E.
by rewrite map_f // mem_pmap E map_f.
Qed.

Lemma independent_set b : uniq b -> independent (enum [set e in b]) = independent b.
Proof.
by move=> ub; apply/perm_free/perm_map/perm_pmap/uniq_perm; rewrite ?enum_uniq // => e; rewrite mem_enum inE.
Qed.

Lemma independent_sub X Y : X \subset Y -> independent (enum Y) -> independent (enum X).
Proof.
move=> /subsetP sub; have split : perm_eq (enum Y) (enum X ++ enum (Y :\: X)).
  apply: uniq_perm => [||e]; rewrite ?cat_uniq ?enum_uniq ?andbT //=.
    by apply/hasPn => e; rewrite /= !mem_enum inE => /andP[].
  by rewrite mem_cat !mem_enum inE; case: (boolP (e \in X)) => // /sub.
by rewrite /independent (perm_free (perm_map _ (perm_pmap vector split))) pmap_cat map_cat; apply: catl_free.
Qed.
End Independence.
