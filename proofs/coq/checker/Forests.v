(* A set of edges has no cycle exactly when their incidence vectors are independent. *)
From Fairlot Require Export Elimination.

Definition incidence V (ends : 'I_V * 'I_V) :=
  mkseq (fun v => only (eqn ends.1 v) 1 - only (eqn ends.2 v) 1) V.

Local Open Scope ring_scope.

Section Forests.
Variables (m V : nat) (edge : 'I_m -> option ('I_V * 'I_V)).
Implicit Types X Y : {set 'I_m}.

Let unit (v : 'I_V) : 'rV[rat]_V := \row_k (v == k)%:R.
Let row e := if edge e is Some (a, b) then unit a - unit b else 0.
Let ends e v := if edge e is Some (a, b) then ((a == v) + (b == v))%nat else 0%nat.
Let edges X := [set e in X | edge e].
Let touched Y := [set v | degree edge Y v != 0%nat].
Let acyclic X := independent V (fun e => omap (@incidence V) (edge e)) (enum X).

Let acyclicE X : acyclic X = free (map row (enum (edges X))).
Proof.
have -> : enum (edges X) = [seq e <- enum X | edge e].
  by rewrite /enum_mem -filter_predI; apply: eq_filter => e; rewrite /= inE andbC.
congr free; elim: (enum X) => //= e s IH; case E: (edge e) => [[a b]|] //=; rewrite IH; congr cons.
by rewrite /row E; apply/rowP => k; rewrite !mxE nth_mkseq // wholeB !whole_only !mulr1.
Qed.

Let handshake Y : (\sum_v degree edge Y v = 2 * #|edges Y|)%nat.
Proof.
rewrite exchange_big mulnC -sum_nat_const big_mkcond [RHS]big_mkcond; apply: eq_bigr => e _; rewrite inE.
have one (a : 'I_V) : (\sum_v (a == v) = 1)%nat by rewrite (bigD1 a) // eqxx big1 // => v; rewrite eq_sym => /negbTE->.
by case: (e \in Y) => //=; case: (edge e) => [[a b]|]; rewrite ?big_split /= ?one // big1.
Qed.

Let untouched e v : ends e v = 0%nat -> row e ord0 v = 0.
Proof. by rewrite /ends /row; case: (edge e) => [[a b]|]; rewrite !mxE //; do 2!case: (_ == v). Qed.

(* With one more vector they are still independent, and all lie in the span of the vertices that they touch. *)
Let fewer_edges Y v : acyclic Y -> v \in touched Y -> (#|edges Y| < #|touched Y|)%nat.
Proof.
rewrite acyclicE => fr vY; have /eqP : free (unit v :: map row (enum (edges Y))).
  have total a : \sum_k unit a ord0 k = 1.
    by rewrite (bigD1 a) //= big1 => [|k]; rewrite mxE ?eqxx ?addr0 // eq_sym => /negbTE->.
  rewrite free_cons fr andbT; apply/negP => /(@coord_span _ _ _ (in_tuple _)) E; move: (total v); rewrite E.
  under eq_bigr do rewrite summxE; rewrite exchange_big big1 //= => j _; under eq_bigr do rewrite mxE.
  have /mapP[e _ ->] := mem_nth 0 (ltn_ord j); rewrite -mulr_sumr /row; case: (edge e) => [[a b]|].
    by under eq_bigr do rewrite mxE [X in _ + X]mxE; rewrite sumrB !total subrr mulr0.
  by rewrite big1 ?mulr0 // => k; rewrite mxE.
rewrite /= size_map -cardE => <-; rewrite cardE -(size_map unit); apply/(leq_trans _ (dim_span _))/dimvS/span_subvP.
have inside a : a \in touched Y -> unit a \in <<map unit (enum (touched Y))>>%VS.
  by move=> aY; rewrite memv_span // map_f ?mem_enum.
move=> u /predU1P[->|/mapP[e + ->]]; first exact: inside.
rewrite mem_enum inE /row => /andP[eY]; case E: (edge e) => [[a b]|] // _.
by rewrite memvB // inside // inE /degree (bigD1 e) //= E eqxx ?addn1.
Qed.

Let leaf_edge X v : degree edge X v == 1%nat ->
  exists e, [/\ e \in X, ends e v = 1%nat & forall f, f != e -> f \in X -> ends f v = 0%nat].
Proof.
move=> one; have : degree edge X v != 0%nat by rewrite (eqP one).
rewrite sum_nat_eq0 => /forall_inPn[e eX]; rewrite -/(ends e v) => some; exists e.
move: one; rewrite /degree (bigD1 e) //= -/(ends e v); set rest := (\sum_(f | _) _)%nat => one.
have /eqP : rest = 0%nat by lia.
rewrite sum_nat_eq0 => /forall_inP zero; split=> // [|f fe fX]; first lia.
by apply/eqP/zero; rewrite fX.
Qed.

Lemma forest_independent X : respects X (Graphic edge) = acyclic X.
Proof.
apply/forall_inP/idP => [leafy|fr Y]; last first.
  rewrite inE => /independent_sub/(_ fr) {}fr; apply/implyP => /existsP[v vY]; apply: contraT => /existsPn none.
  have /(fewer_edges fr) : v \in touched Y by rewrite inE.
  rewrite ltnNge -(@leq_pmul2l 2) // -handshake mulnC -sum_nat_const big_mkcond leq_sum // => w _.
  by rewrite inE; have := none w; case: degree => [|[|]].
rewrite acyclicE; have [k] := ubnP #|X|; elim: k X leafy => // k IH X leafy size.
case: (set_0Vmem (edges X)) => [->|[e0]]; first by rewrite enum_set0 nil_free.
rewrite inE => /andP[e0X]; case E0: (edge e0) => [[a0 b0]|] // _.
have /existsP[v /leaf_edge[e [eX once others]]] : [exists v, degree edge X v == 1%nat].
  by apply/(implyP (leafy X _))/existsP; [rewrite inE | exists a0; rewrite /degree (bigD1 e0) //= E0 eqxx].
have split : perm_eq (enum (edges X)) (e :: enum (edges (X :\ e))).
  apply: uniq_perm => [||f]; rewrite /= ?enum_uniq ?inE ?mem_enum ?inE ?eqxx //.
  by case: eqP => //= ->; rewrite eX; move: once; rewrite /ends; case: (edge e).
rewrite (perm_free (perm_map row split)) /= free_cons IH => [|Y|]; first last.
- by move: size; rewrite (cardsD1 e) eX.
- by rewrite inE => /subset_trans sub; apply: leafy; rewrite inE sub ?subsetDl.
rewrite andbT; apply/negP => /(@span_zero_at _ _ v) zero.
suff: row e ord0 v = 0 by rewrite /row; move: once; rewrite /ends; case: (edge e) => [[a b]|] //; rewrite !mxE;
  do 2!case: (_ == v).
by apply: zero => _ /mapP[f + ->]; rewrite mem_enum !inE => /andP[/andP[fe fX] _]; apply/untouched/others.
Qed.
End Forests.
