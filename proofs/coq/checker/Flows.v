(* Two nested families of sets, with whole bounds from above and from below, have only whole vertices in the cube.
   Rounding.v has this for bounds from above; floors and minimums need both. *)
From Fairlot Require Export Rounding.

Section Flows.
Variables (R : realFieldType) (T : finType).
Implicit Types (x d : T -> R).

(* A set, whether its mass is bounded from above, and the bound. *)
Notation fence := ({set T} * bool * nat)%type.
Definition leeway (r : fence) x := (if r.1.2 then 1 else -1) * (r.2%:R - mass x r.1.1).
Definition fenced (L : seq fence) x := all (fun r => 0 <= leeway r x) L.
Definition laminar (L : seq fence) := nested [seq (r.1.1, r.2) | r <- L].

Let cube : seq fence := [seq ([set e], up, nat_of_bool up) | e <- enum T, up <- [:: true; false]].

Let cubeP x : fenced cube x <-> in_cube x.
Proof.
split=> [/allP ok e|ok]; last first.
  apply/allP => _ /allpairsP[[e up] [_ _ ->]]; have /andP[? ?] := ok e.
  by rewrite /leeway mass1; case: up; rewrite /= ?mul1r ?mulN1r ?opprB subr_ge0.
have fence up : up \in [:: true; false] -> 0 <= leeway ([set e], up, nat_of_bool up) x.
  by move=> ?; apply/ok/(allpairs_f (fun e up => ([set e], up, nat_of_bool up))); rewrite ?mem_enum.
by move: (fence true isT) (fence false isT); rewrite /leeway mass1 /= mul1r mulN1r opprB !subr_ge0 => -> ->.
Qed.

Let rate (r : fence) d := (if r.1.2 then 1 else -1) * mass d r.1.1.
Let leeway_move r x a d : leeway r (fun e => x e + a * d e) = leeway r x - a * rate r d.
Proof. by rewrite /leeway /rate mass_move; ring. Qed.
Let open (W : seq fence) x := [set r : seq_sub W | leeway (val r) x != 0].

Let move_to_fence W x d r : fenced W x -> {in W, forall r, leeway r x = 0 -> rate r d = 0} -> r \in W -> 0 < rate r d ->
  exists2 a, 0 < a & fenced W (fun e => x e + a * d e) /\ (#|open W (fun e => (x e + a * d e)%R)| < #|open W x|)%N.
Proof.
move=> /allP ok keeps rW pushed.
have [s up first] := @smallest _ _ (fun s : seq_sub W => 0 < rate (val s) d)
  (fun s => leeway (val s) x / rate (val s) d) (SeqSub rW) pushed.
have free : leeway (val s) x != 0 by apply: contraTneq up => /(keeps _ (ssvalP s))->; rewrite ltxx.
have a0 : 0 < leeway (val s) x / rate (val s) d by rewrite divr_gt0 // lt_def free ok ?(ssvalP s).
exists (leeway (val s) x / rate (val s) d) => //; split.
  apply/allP => u uW; rewrite leeway_move subr_ge0; case: (ltrP 0 (rate u d)) => sign.
    by rewrite -ler_pdivl_mulr //; apply: (first (SeqSub uW)).
  by rewrite (le_trans _ (ok _ uW)) // (pmulr_rle0 _ a0).
apply/proper_card/properP; split; last by exists s; rewrite inE // leeway_move divfK ?subrr ?eqxx // gt_eqF.
apply/subsetP => u; rewrite !inE leeway_move; apply: contra_neq => zero.
by rewrite zero (keeps _ (ssvalP u) zero) mulr0 subrr.
Qed.

Variables L1 L2 : seq fence.
Hypotheses (laminar1 : laminar L1) (laminar2 : laminar L2).

Let flat_direction x : in_cube x -> fractional x != set0 -> exists2 d : T -> R,
  exists e, d e != 0 & {in (L1 ++ L2) ++ cube, forall r, leeway r x = 0 -> mass d r.1.1 = 0}.
Proof.
move=> inside some; pose met (L : seq fence) := [seq l <- [seq (r.1.1, r.2) | r <- L] | mass x l.1 == l.2%:R].
have uncross L : laminar L -> uncrossable R (met L).
  by move=> nest; apply: nested_uncrossable; apply: sub_in2 nest => l; rewrite mem_filter => /andP[].
have obeyed L : obeys (met L) x by apply/allP => l; rewrite mem_filter => /andP[/eqP->].
have [d [moves out flat]] := free_direction (uncross _ laminar1) (uncross _ laminar2) (obeyed _) (obeyed _) inside some.
exists d => // r + /eqP zero; have {}zero : mass x r.1.1 = r.2%:R.
  by move: zero; rewrite mulf_eq0 subr_eq0; case: r.1.2; rewrite ?oppr_eq0 oner_eq0 => /eqP.
rewrite mem_cat => /orP[rL|/allpairsP[[e up] [_ _ E]]].
  apply/flat/hasP; exists (r.1.1, r.2); last by rewrite /= zero !eqxx.
  by rewrite -filter_cat -map_cat mem_filter /= zero eqxx (map_f (fun r : fence => (r.1.1, r.2))).
by move: zero; rewrite E /= !mass1 => xe; rewrite out // inE xe; case: (up); rewrite eqxx ?andbF.
Qed.

Lemma fenced_rounding x : in_cube x -> fenced (L1 ++ L2) x -> conv [set X | fenced (L1 ++ L2) (chi X)] x.
Proof.
move=> /cubeP inside ok; pose W := (L1 ++ L2) ++ cube; have {inside ok} : fenced W x by rewrite /fenced all_cat;
  apply/andP.
have [k] := ubnP #|open W x|; elim: k x => // k IH x size ok; have := ok;
  rewrite /fenced all_cat => /andP[rows /cubeP inside].
case: (eqVneq (fractional x) set0) => [none|/(flat_direction inside)[d [e moves] flat]].
  have E e : chi [set e | x e == 1] e = x e by rewrite /chi inE -whole_part // none inE.
  exists (certain [set e | x e == 1]) => [|e]; last by rewrite mean_certain.
  by apply: certain_mixture; rewrite inE; apply: sub_all rows => r; rewrite /leeway (eq_mass (in1W E)).
have go s : s != 0 -> exists2 a, 0 < a & conv [set X | fenced (L1 ++ L2) (chi X)] (fun e => x e + a * (s * d e)).
  move=> s0; pose up := 0 < s * d e.
  have [|||a a0 [moved fewer]] := @move_to_fence W x (fun e => s * d e) ([set e], up, nat_of_bool up) ok.
  - by move=> r rW /(flat r rW) zero; rewrite /rate /mass -mulr_sumr -/(mass _ _) zero !mulr0.
  - by rewrite mem_cat (allpairs_f (fun e up => ([set e], up, nat_of_bool up))) ?orbT ?mem_enum //; case: (up).
  - by rewrite /rate mass1 /up /=; case: (ltrgt0P (s * d e)) (mulf_neq0 s0 moves) => //;
    rewrite ?mul1r // mulN1r oppr_gt0.
  by exists a => //; apply: IH moved; apply: leq_trans fewer _.
have [a a0 forth] := go 1 (oner_neq0 _); have [|b b0 back] := go (-1); first by rewrite oppr_eq0 oner_neq0.
have ab := addr_gt0 a0 b0; apply: eq_conv (conv_blend (a := b / (a + b)) _ forth back) => [f|].
  by rewrite /blend; field; rewrite gt_eqF.
by rewrite divr_ge0 ?(ltW b0) ?(ltW ab) //= ler_pdivr_mulr // mul1r ler_addr ltW.
Qed.
End Flows.
